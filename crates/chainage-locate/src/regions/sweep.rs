//! One sweep from left to right. It splits edges at the vertices that touch them, merges those
//! that coincide, labels them, and finds the polygons whose edges cross.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use rayon::prelude::*;

use super::covers::{Cover, Covers};
use super::status::Status;
use super::{Edge, NAMED, OUTSIDE, Overlap, Polygon};
use crate::Error;
use crate::plane::{Point, cross, turn};

#[derive(Default)]
pub(super) struct Swept {
    pub stations: Vec<Point>,
    pub labels: Vec<u32>,
    pub edges: Vec<Edge>,
    pub overlaps: BTreeSet<Overlap>,
}

/// A vertex of a ring.
struct Visit {
    point: Point,
    ring: u32,
    vertex: u32,
}

/// What is left of one polygon's edge.
#[derive(Clone, Copy)]
struct Strand {
    end: Point,
    polygon: u32,
}

/// Strands that run along each other, as far as the nearest of their ends.
#[derive(Clone, Copy)]
struct Bundle {
    ends: [Point; 2],
    strands: [u32; 2],
    above: Cover,
    edge: u32,
}

pub(super) struct Sweep<'a> {
    polygons: &'a [Polygon],
    is_crossed: &'a mut [bool],
    has_crossing: bool,
    status: Status<Bundle>,
    strands: Vec<Strand>,
    covers: Covers,
    swept: Swept,
}

impl<'a> Sweep<'a> {
    /// Sweeps the polygons that are not marked as crossed. If some cross, it marks enough of them
    /// that the rest do not, and has no result.
    pub fn run(
        polygons: &'a [Polygon],
        is_crossed: &'a mut [bool],
    ) -> Result<Option<Swept>, Error> {
        let (mut rings, mut visits) = (Vec::new(), Vec::new());
        for (polygon, index) in polygons.iter().zip(0..) {
            for vertices in polygon.rings.iter().filter(|_| !is_crossed[index as usize]) {
                let ring = rings.len() as u32;
                let open = vertices[..vertices.len() - 1].iter().zip(0..);
                visits.extend(open.map(|(&point, vertex)| Visit {
                    point,
                    ring,
                    vertex,
                }));
                rings.push((vertices, index));
            }
        }
        visits.par_sort_unstable_by(|a, b| order(a.point, b.point));

        let mut sweep = Self {
            polygons,
            is_crossed,
            has_crossing: false,
            status: Status::new(),
            strands: Vec::with_capacity(visits.len()),
            covers: Covers::new(polygons.len()),
            swept: Swept::default(),
        };
        let mut leaving = Vec::new();
        for visits in visits.chunk_by(|a, b| a.point == b.point) {
            let (point, mut label) = (visits[0].point, OUTSIDE);
            leaving.clear();
            for visit in visits {
                let ((vertices, polygon), vertex) = (rings[visit.ring as usize], visit.vertex);
                let before = (vertex as usize)
                    .checked_sub(1)
                    .unwrap_or(vertices.len() - 2);
                let ends = [vertices[before], vertices[vertex as usize + 1]].into_iter();
                leaving.extend(
                    ends.filter(|&end| end > point)
                        .map(|end| Strand { end, polygon }),
                );
                label = label.min(sweep.region(polygon));
            }
            sweep.pass(point, label, &mut leaving);
            if sweep.strands.len() > i32::MAX as usize || sweep.covers.is_full() {
                return Err(Error::TooManyVertices);
            }
        }
        sweep.swept.edges.shrink_to_fit();
        Ok((!sweep.has_crossing).then_some(sweep.swept))
    }

    /// Moves the sweep line past one station, from which `leaving` start.
    fn pass(&mut self, point: Point, mut label: u32, leaving: &mut Vec<Strand>) {
        let side = |bundle: &Bundle| {
            let [start, end] = bundle.ends;
            if end == point {
                0.0
            } else {
                turn(start, end, point)
            }
        };
        self.status.seek(|bundle| side(bundle) > 0.0);
        let mut cover = self.status.below().map_or(Cover::Empty, |it| it.above);
        label = label.min(self.label(cover));

        let (own, mut passing) = (leaving.len(), 0);
        while let Some(bundle) = self.status.above().filter(|it| side(it) == 0.0) {
            self.status.remove_above();
            let edge = &mut self.swept.edges[bundle.edge as usize];
            edge.to = self.swept.stations.len() as u32;
            label = label.min(edge.on);
            let before = leaving.len();
            leaving.extend(self.strands_of(bundle).iter().filter(|it| it.end != point));
            passing += usize::from(leaving.len() > before);
        }
        if passing > 1 {
            self.has_crossing = true;
            for strand in leaving.drain(own..) {
                self.is_crossed[strand.polygon as usize] = true;
            }
        }

        let bend = |a: &Strand, b: &Strand| {
            if a.end == b.end {
                0.0
            } else {
                turn(point, a.end, b.end)
            }
        };
        leaving.sort_unstable_by(|a, b| {
            let upwards = 0.0.partial_cmp(&bend(a, b)).unwrap_or(Ordering::Equal);
            upwards.then_with(|| order(a.end, b.end))
        });
        for strands in leaving.chunk_by(|a, b| bend(a, b) == 0.0) {
            let bundle = self.bundle(point, strands, cover);
            (cover, label) = (
                bundle.above,
                label.min(self.swept.edges[bundle.edge as usize].on),
            );
            // Those from one station cannot cross each other, so most often only the lowest is
            // in question here.
            match self.status.below() {
                Some(below) if below.ends[0] != point && cross(below.ends, bundle.ends) => {
                    self.status.remove_below();
                    self.set_aside([below, bundle]);
                }
                _ => self.status.insert(bundle),
            }
        }
        while let Some((below, above)) = self.status.below().zip(self.status.above())
            && cross(below.ends, above.ends)
        {
            self.status.remove_below();
            self.status.remove_above();
            self.set_aside([below, above]);
        }
        self.swept.stations.push(point);
        self.swept.labels.push(label);
    }

    /// Makes an edge of strands that leave `start` together, over a face with the cover `below`.
    fn bundle(&mut self, start: Point, strands: &[Strand], below: Cover) -> Bundle {
        // Leaving a polygon before entering its neighbour keeps covers small.
        let only = strands
            .iter()
            .position(|it| below == Cover::One(it.polygon));
        let (later, sooner) = strands.split_at(only.unwrap_or(0));
        let (mut above, mut on) = (below, self.label(below));
        for strand in sooner.iter().chain(later) {
            above = self.covers.toggle(above, strand.polygon);
            on = on.min(self.region(strand.polygon));
        }
        if matches!(above, Cover::Several(_)) && !self.has_crossing {
            self.note_overlaps(above, strands);
        }
        let from = self.swept.stations.len() as u32;
        self.swept.edges.push(Edge {
            from,
            to: from,
            above: self.label(above),
            on,
        });
        let first = self.strands.len();
        self.strands.extend(strands);
        Bundle {
            ends: [start, strands[0].end],
            strands: [first as u32, self.strands.len() as u32],
            above,
            edge: self.swept.edges.len() as u32 - 1,
        }
    }

    fn note_overlaps(&mut self, cover: Cover, strands: &[Strand]) {
        let mut named = Vec::new();
        self.covers.find(cover, &mut |polygon| {
            named.push(polygon);
            named.len() == NAMED
        });
        let owners = strands.iter().map(|strand| strand.polygon);
        named.extend(owners.filter(|&polygon| self.covers.contains(cover, polygon)));
        let first = self.label(cover);
        for polygon in named {
            let region = self.region(polygon);
            (self.swept.overlaps).extend((region != first).then(|| Overlap::of(first, region)));
        }
    }

    fn set_aside(&mut self, bundles: [Bundle; 2]) {
        self.has_crossing = true;
        for [first, end] in bundles.map(|bundle| bundle.strands) {
            for strand in &self.strands[first as usize..end as usize] {
                self.is_crossed[strand.polygon as usize] = true;
            }
        }
    }

    fn strands_of(&self, bundle: Bundle) -> &[Strand] {
        &self.strands[bundle.strands[0] as usize..bundle.strands[1] as usize]
    }

    fn region(&self, polygon: u32) -> u32 {
        self.polygons[polygon as usize].region
    }

    fn label(&self, cover: Cover) -> u32 {
        (self.covers.first(cover)).map_or(OUTSIDE, |polygon| self.region(polygon))
    }
}

fn order(a: Point, b: Point) -> Ordering {
    a[0].total_cmp(&b[0]).then_with(|| a[1].total_cmp(&b[1]))
}
