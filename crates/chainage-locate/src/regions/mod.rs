//! Turns polygons as people have them into edges that do not cross, each knowing its regions.

mod covers;
mod direct;
mod outline;
mod stations;
mod status;
mod sweep;

use std::sync::Arc;

use crate::plane::{Point, is_in_range};
use crate::{Error, Rectangle};
use direct::Direct;
use stations::Stations;
use sweep::Sweep;

/// The label of what no region holds. It is the greatest, so the first region is the least.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// How many overlaps are noted for one face or polygon, which keeps their list linear.
const NAMED: usize = 8;

const MOST_VERTICES: usize = 200_000_000;

/// Regions prepared for [`Slabs`](crate::Slabs), a [`PersistentTree`](crate::PersistentTree) or
/// a [`Hierarchy`](crate::Hierarchy).
///
/// A region holds the points of any of its polygons. A polygon holds the points that are on one
/// of its rings or inside an odd number of them. Where regions overlap or touch, the first wins.
#[derive(Clone, Debug)]
pub struct Regions {
    pub(crate) common: Arc<Common>,
    /// By their first vertex, and then from bottom to top.
    pub(crate) edges: Arc<Vec<Edge>>,
    overlaps: Vec<Overlap>,
}

/// Two regions that cross or overlap, or twice the same one if it crosses itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Overlap {
    /// The index of the earlier region.
    pub first: usize,
    /// The index of the later region.
    pub second: usize,
}

impl Overlap {
    fn of(a: u32, b: u32) -> Self {
        Self {
            first: a.min(b) as usize,
            second: a.max(b) as usize,
        }
    }
}

/// An edge between two stations, the lesser first. No station lies inside it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    /// The label of the face above it.
    pub above: u32,
    /// The label of the points inside it.
    pub on: u32,
}

/// What every structure needs besides its own search.
#[derive(Debug)]
pub(crate) struct Common {
    pub bounds: Rectangle,
    pub stations: Stations,
    crossed: Direct,
}

/// A polygon as it was given, but with every ring closed and none empty.
struct Polygon {
    region: u32,
    rings: Vec<Vec<Point>>,
}

impl Regions {
    /// Prepares regions, each a list of polygons, each a list of rings, in O(n log n).
    ///
    /// Rings may run either way, be closed or not, repeat vertices, share borders and touch.
    /// A polygon with an edge that crosses another stays out of the structures, and is tested
    /// through boxes over its rings instead. That gives the same answers, though with no bound
    /// below O(n) on their time.
    ///
    /// # Errors
    /// A coordinate is not a number within ±1e100, or there are over 200 million vertices.
    pub fn new<Ring: AsRef<[[f64; 2]]>>(
        regions: impl IntoIterator<Item = impl IntoIterator<Item = impl IntoIterator<Item = Ring>>>,
    ) -> Result<Self, Error> {
        let (mut polygons, mut size) = (Vec::new(), 0);
        for (region, parts) in regions.into_iter().enumerate() {
            for rings in parts {
                let polygon = Polygon::new(region, rings)?;
                size += polygon.rings.iter().map(Vec::len).sum::<usize>();
                if size.max(region) > MOST_VERTICES {
                    return Err(Error::TooManyVertices);
                }
                polygons.extend((!polygon.rings.is_empty()).then_some(polygon));
            }
        }
        let rings = polygons.iter().flat_map(|polygon| &polygon.rings);
        let boxes = rings.map(|ring| Rectangle::around(ring));
        let bounds = boxes.fold(Rectangle::EMPTY, Rectangle::and);

        let mut is_crossed = vec![false; polygons.len()];
        let mut swept = loop {
            if let Some(swept) = Sweep::run(&polygons, &mut is_crossed)? {
                break swept;
            }
        };
        let crossed = Direct::of_crossed(polygons, &is_crossed, &mut swept.overlaps);
        Ok(Self {
            common: Arc::new(Common {
                bounds,
                stations: Stations::new(swept.stations, swept.labels),
                crossed,
            }),
            edges: Arc::new(swept.edges),
            overlaps: swept.overlaps.into_iter().collect(),
        })
    }

    /// Regions that cross or overlap, in order. Where many do so in one place, the list names
    /// the regions but not every pair of them.
    pub fn overlaps(&self) -> &[Overlap] {
        &self.overlaps
    }

    /// For each station in turn, its index and the range of the edges that start there.
    pub(crate) fn departures(&self) -> impl Iterator<Item = (usize, std::ops::Range<usize>)> {
        let mut end = 0;
        (0..self.common.stations.points.len()).map(move |station| {
            let start = end;
            let starts_here = |edge: &&Edge| edge.from as usize == station;
            end += self.edges[start..].iter().take_while(starts_here).count();
            (station, start..end)
        })
    }
}

impl Polygon {
    fn new(region: usize, rings: impl IntoIterator<Item: AsRef<[Point]>>) -> Result<Self, Error> {
        let mut closed = Vec::new();
        for ring in rings {
            let ring = ring.as_ref();
            if !ring.iter().all(|&vertex| is_in_range(vertex)) {
                return Err(Error::Coordinate { region });
            }
            let is_open = ring.len() == 1 || ring.first() != ring.last();
            let vertices = ring.iter().chain(ring.first().filter(|_| is_open));
            // Adding 0 turns −0 into +0, which a total order would tell apart.
            let vertices: Vec<_> = vertices.map(|vertex| vertex.map(|c| c + 0.0)).collect();
            closed.extend((!ring.is_empty()).then_some(vertices));
        }
        Ok(Self {
            region: region as u32,
            rings: closed,
        })
    }
}

impl Common {
    /// The least of `label` and the regions of crossed polygons that hold or touch `point`.
    #[inline]
    pub fn first_with_crossed(&self, point: Point, label: u32) -> u32 {
        self.crossed.first_holding(point, label)
    }

    pub fn bytes(&self) -> usize {
        self.stations.bytes() + self.crossed.bytes()
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// Maps of growing size in which a vertical line meets a fixed share of all edges, each with
    /// its number of vertices: a comb with ragged teeth, and a staircase of long triangles.
    pub fn hard_maps() -> impl Iterator<Item = (usize, Regions)> {
        let mut random = ChaCha8Rng::seed_from_u64(9);
        [300, 1_500, 9_000].into_iter().flat_map(move |size: u32| {
            let mut tooth = |i| {
                [
                    f64::from(i % 2) + random.random_range(0.0..0.9),
                    f64::from(i),
                ]
            };
            let mut comb: Vec<Point> = (0..size - 2).map(&mut tooth).collect();
            comb.extend([[-1.0, f64::from(size)], [-1.0, -1.0]]);
            let step = |i: f64| [[[[i, i], [i + f64::from(size), i], [i, i + 0.5]]]];
            let stairs = (0..size / 3).map(f64::from).map(step);
            [Regions::new([[[comb]]]), Regions::new(stairs)].map(|regions| {
                let regions = regions.unwrap();
                assert_eq!(regions.common.stations.points.len(), size as usize);
                (size as usize, regions)
            })
        })
    }
}
