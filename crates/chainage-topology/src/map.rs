use std::borrow::Cow;
use std::collections::HashMap;

use chainage_core::Kept;
use rayon::prelude::*;

use crate::junctions::{Survey, survey};
use crate::plane::{Point, key};
use crate::ring::{Ring, Side, is_closed, is_flat};
use crate::touches::touching_vertices;
use crate::{Border, Error};

const LARGEST_COORDINATE: f64 = 1e100;
const MOST_VERTICES: usize = 2_000_000_000;

/// The rings of any number of polygons, cut into borders that each exist once.
///
/// Shells and holes are alike here, and need not be told apart.
#[derive(Debug)]
pub struct Map<'a> {
    rings: Vec<Ring<'a>>,
    borders: Vec<Border<'a>>,
}

/// Borders by their first two positions and their last.
type Known = HashMap<[[u64; 2]; 3], usize>;

impl<'a> Map<'a> {
    /// Finds the borders, in O(n log n) unless the boxes of very many long edges overlap.
    ///
    /// Rings share a border where they have exactly the same positions in a row. Borders end at
    /// junctions and wherever a ring starts. Where a vertex lies inside another border's edge,
    /// it and that edge are pinned.
    ///
    /// Any list of positions is a ring. One that lacks its closing position is taken as closed
    /// by a straight edge. One that lies on a straight line is pinned whole.
    ///
    /// # Errors
    /// A coordinate is not a number within ±1e100, or there are over two billion vertices.
    pub fn new(rings: &[&'a [[f64; 2]]]) -> Result<Self, Error> {
        validate(rings)?;
        let mut map = Self {
            rings: Vec::with_capacity(rings.len()),
            borders: Vec::new(),
        };
        let (mut known, mut in_company) = (Known::new(), Vec::new());
        for survey in survey(rings) {
            let (first_new, has_company) = (map.borders.len(), survey.has_company);
            map.add_ring(survey, &mut known);
            if has_company {
                in_company.extend(first_new..map.borders.len());
            }
        }

        let lines = in_company.iter().map(|&id| map.borders[id].vertices());
        let touches = touching_vertices(lines.collect());
        let touches = touches.into_iter();
        map.pin_borders(touches.map(|(line, vertex)| (in_company[line], vertex)));
        for (ring, vertices) in rings.iter().enumerate() {
            if is_flat(vertices) || map.retraces_a_border(ring) {
                map.pin(ring, 0..vertices.len())?;
            } else if !is_closed(vertices) {
                map.pin(ring, [vertices.len() - 1])?;
            }
        }
        Ok(map)
    }

    /// The borders, in the order in which the rings first run along them.
    pub fn borders(&self) -> &[Border<'a>] {
        &self.borders
    }

    /// The borders along which a ring runs, in its own order. None if there is no such ring.
    pub fn borders_of(&self, ring: usize) -> impl Iterator<Item = usize> {
        let sides = self
            .rings
            .get(ring)
            .into_iter()
            .flat_map(|ring| &ring.sides);
        sides.map(|side| side.border)
    }

    /// For each vertex of a border, its index in [the border's first ring](Border::ring).
    /// None if there is no such border.
    pub fn origins(&self, border: usize) -> impl Iterator<Item = usize> {
        self.borders.get(border).into_iter().flat_map(|border| {
            let stops = border.first_stop..border.first_stop + border.vertices.len();
            stops.map(|stop| self.rings[border.ring].vertex_of(stop).unwrap_or(0))
        })
    }

    /// Whether a border is, vertex for vertex, the whole of [its first ring](Border::ring).
    pub fn is_whole_ring(&self, border: usize) -> bool {
        let ring = self.borders.get(border).map(|it| &self.rings[it.ring]);
        ring.is_some_and(|ring| ring.sides.len() == 1 && ring.is_plain())
    }

    /// Makes every result keep some vertices of a ring, and so of all rings that share them.
    ///
    /// # Errors
    /// There is no such ring or vertex. Nothing is pinned then.
    pub fn pin(
        &mut self,
        ring: usize,
        vertices: impl IntoIterator<Item = usize>,
    ) -> Result<(), Error> {
        let ring = self.rings.get_mut(ring).ok_or(Error::NoSuchVertex)?;
        let (mut places, mut extras) = (Vec::new(), Vec::new());
        for vertex in vertices {
            if vertex >= ring.vertices.len() {
                return Err(Error::NoSuchVertex);
            }
            let stop = ring.stop_of(vertex);
            let place = ring.place_of(stop);
            if place.is_none() || ring.vertex_of(stop) != Some(vertex) {
                extras.push(vertex);
            }
            places.extend(place);
        }
        ring.extras.append(&mut extras);
        ring.extras.sort_unstable();
        ring.extras.dedup();
        self.pin_borders(places.into_iter());
        Ok(())
    }

    /// The border on which a ring's vertex lies, and its index there. Of the two borders at a
    /// junction it is the earlier one.
    pub fn place_of(&self, ring: usize, vertex: usize) -> Option<(usize, usize)> {
        let ring = self.rings.get(ring)?;
        ring.vertices.get(vertex)?;
        ring.place_of(ring.stop_of(vertex))
    }

    /// How many positions a ring writes besides one for each kept edge of its borders: usually
    /// one, which closes it.
    pub fn extra_positions(&self, ring: usize) -> usize {
        self.rings.get(ring).map_or(0, |ring| {
            ring.extras.len() + usize::from(!ring.sides.is_empty() && is_closed(ring.vertices))
        })
    }

    /// Turns a result for each border into one for each ring.
    ///
    /// # Errors
    /// A border has no result, or one that drops a pin.
    pub fn rings_kept(&self, borders_kept: &[Kept]) -> Result<Vec<Kept>, Error> {
        self.check(borders_kept)?;
        let assemble = |ring: &Ring<'_>| {
            let mut kept = Vec::from_iter((!ring.sides.is_empty()).then_some(0));
            for side in &ring.sides {
                let indices = borders_kept[side.border].iter();
                let vertex_of = |stop| ring.vertex_of(stop);
                kept.reserve(indices.len());
                if side.reversed {
                    let stops = indices.rev().skip(1).map(|index| side.last - index);
                    kept.extend(stops.filter_map(vertex_of));
                } else {
                    let stops = indices.skip(1).map(|index| side.first + index);
                    kept.extend(stops.filter_map(vertex_of));
                }
            }
            if !ring.extras.is_empty() {
                kept.extend(&ring.extras);
                kept.sort_unstable();
            }
            Kept::new(kept).map_err(|_| Error::NotAResult)
        };
        self.rings.par_iter().map(assemble).collect()
    }

    pub(crate) fn check(&self, borders_kept: &[Kept]) -> Result<(), Error> {
        let fits = |(border, kept): (&Border<'_>, &Kept)| {
            let is_kept = |pin| kept.binary_search(pin).is_ok();
            kept.last() == border.pins.last() && border.pins.iter().all(is_kept)
        };
        let mut pairs = self.borders.iter().zip(borders_kept);
        if borders_kept.len() == self.borders.len() && pairs.all(fits) {
            Ok(())
        } else {
            Err(Error::NotAResult)
        }
    }

    fn add_ring(&mut self, survey: Survey<'a>, known: &mut Known) {
        let Survey { mut ring, cuts, .. } = survey;
        for ends in cuts.windows(2) {
            let (first, last) = (ends[0], ends[1]);
            let vertices = if ring.is_plain() {
                Cow::Borrowed(&ring.vertices[first..=last])
            } else {
                (first..=last).map(|stop| ring.position(stop)).collect()
            };
            let found = self.find(&vertices, known);
            let (border, reversed) = found.unwrap_or((self.borders.len(), false));
            if found.is_none() {
                if survey.has_company {
                    let name = [vertices[0], vertices[1], vertices[last - first]];
                    known.insert(name.map(key), border);
                }
                self.borders.push(Border {
                    vertices,
                    pins: vec![0, last - first],
                    weight: 0,
                    ring: self.rings.len(),
                    first_stop: first,
                });
            }
            self.borders[border].weight += 1;
            ring.sides.push(Side {
                border,
                reversed,
                first,
                last,
            });
        }
        self.rings.push(ring);
    }

    /// The known border with these vertices, and whether it has them the other way round.
    fn find(&self, vertices: &[Point], known: &Known) -> Option<(usize, bool)> {
        let last = vertices.len() - 1;
        let named = |indices: [usize; 3]| {
            let id = *known.get(&indices.map(|index| key(vertices[index])))?;
            Some((id, self.borders[id].vertices()))
        };
        let forwards = named([0, 1, last]).filter(|(_, other)| *other == vertices);
        forwards.map(|(id, _)| (id, false)).or_else(|| {
            let (id, other) = named([last, last - 1, 0])?;
            other.iter().rev().eq(vertices).then_some((id, true))
        })
    }

    /// Such a ring is invalid, and could lose all its area without any two edges meeting.
    fn retraces_a_border(&self, ring: usize) -> bool {
        let mut borders: Vec<usize> = self.borders_of(ring).collect();
        borders.sort_unstable();
        borders.windows(2).any(|pair| pair[0] == pair[1])
    }

    fn pin_borders(&mut self, places: impl Iterator<Item = (usize, usize)>) {
        let mut places: Vec<_> = places.collect();
        places.sort_unstable();
        for places in places.chunk_by(|a, b| a.0 == b.0) {
            let pins = &mut self.borders[places[0].0].pins;
            pins.extend(places.iter().map(|place| place.1));
            pins.sort();
            pins.dedup();
        }
    }
}

fn validate(rings: &[&[Point]]) -> Result<(), Error> {
    let total = rings.iter().map(|ring| ring.len()).sum();
    if total > MOST_VERTICES {
        return Err(Error::TooManyVertices(total));
    }
    let in_range =
        |[x, y]: &Point| (x.abs() <= LARGEST_COORDINATE) & (y.abs() <= LARGEST_COORDINATE);
    for (ring, vertices) in rings.iter().enumerate() {
        if let Some(vertex) = vertices.iter().position(|vertex| !in_range(vertex)) {
            return Err(Error::Coordinate { ring, vertex });
        }
    }
    Ok(())
}
