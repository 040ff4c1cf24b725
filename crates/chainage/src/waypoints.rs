use rayon::prelude::*;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use crate::metric::{squared_distance, squared_distance_to_edge};
use crate::prepared::polyline;
use crate::{Coordinates, Error, Metric, Path};

type Point = [f64; 3];

/// Places, such as transit stops, at which the paths that pass them must keep a vertex.
///
/// ```
/// use chainage::{Coordinates, Path, Request, Waypoints};
///
/// let mut paths = [Path::line(&[[0.0, 0.0], [30.0, 0.0], [60.0, 1.0], [100.0, 0.0]])];
/// let stops = Waypoints::new(&[[60.0, 2.0]], Coordinates::Planar)?;
/// assert_eq!(stops.pin(&mut paths, Coordinates::Planar, 5.0)?, 1);
///
/// let request = Request::builder().dilation(1.01).build()?;
/// assert_eq!(*request.simplify(&paths)?.kept()[0], [0, 2, 3]);
/// # Ok::<(), chainage::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Waypoints {
    places: RTree<GeomWithData<Point, usize>>,
    on_earth: bool,
}

impl Waypoints {
    /// Indexes the positions.
    ///
    /// # Errors
    /// One is not finite, or not on the Earth.
    pub fn new(positions: &[[f64; 2]], coordinates: Coordinates) -> Result<Self, Error> {
        let metric = Metric::new(coordinates);
        let place = |(at, &[x, y]): (usize, &[f64; 2])| {
            if !metric.accepts([x, y]) || x.abs().max(y.abs()) > 1e100 {
                return Err(Error::Waypoint(at));
            }
            Ok(GeomWithData::new(metric.place([x, y, 0.0]), at))
        };
        let places: Result<_, _> = positions.iter().enumerate().map(place).collect();
        Ok(Self {
            places: RTree::bulk_load(places?),
            on_earth: metric.on_earth(),
        })
    }

    /// For each waypoint, pins the nearest vertex of every path that passes `within` that
    /// distance of it, ignoring heights. Returns how many waypoints some path passes.
    ///
    /// # Errors
    /// `within` or a coordinate is out of range, or only one of the waypoints and the paths is
    /// planar.
    pub fn pin(
        &self,
        paths: &mut [Path<'_>],
        coordinates: Coordinates,
        within: f64,
    ) -> Result<usize, Error> {
        let metric = Metric::new(coordinates).with_elevation(false);
        if !(within.is_finite() && within >= 0.0) {
            return Err(Error::Reach(within));
        }
        if metric.on_earth() != self.on_earth {
            return Err(Error::MixedCoordinates);
        }
        let pin = |(at, path): (usize, &mut Path<'_>)| {
            let plan = Path::line(path.plan().into_owned());
            let line = polyline::<3>(at, &plan, metric)?;
            let found = self.near(line.vertices(), within + line.allowance());
            path.add_pins(found.iter().map(|&(_, vertex)| vertex));
            Ok(found)
        };
        let found: Vec<Result<_, Error>> = paths.par_iter_mut().enumerate().map(pin).collect();
        let mut passed = vec![false; self.places.size()];
        for found in found {
            for (waypoint, _) in found? {
                passed[waypoint] = true;
            }
        }
        Ok(passed.into_iter().filter(|&passed| passed).count())
    }

    /// Each waypoint that the line passes, with its nearest vertex.
    fn near(&self, vertices: &[Point], within: f64) -> Vec<(usize, usize)> {
        if vertices.is_empty() {
            return Vec::new();
        }
        let boxes = Boxes::new(vertices);
        let [low, high] = boxes.boxes[1];
        let around = AABB::from_corners(low.map(|c| c - within), high.map(|c| c + within));
        let candidates = self.places.locate_in_envelope(around);
        candidates
            .filter(|place| boxes.passes(place.geom(), within))
            .map(|place| (place.data, boxes.nearest(place.geom())))
            .collect()
    }
}

/// Edges in each leaf of [`Boxes`].
const LEAF: usize = 16;

/// Bounding boxes of a line's stretches, as a binary heap whose root is 1.
struct Boxes<'a> {
    vertices: &'a [Point],
    boxes: Vec<[Point; 2]>,
}

impl<'a> Boxes<'a> {
    fn new(vertices: &'a [Point]) -> Self {
        let empty = [[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]];
        let union = |a: [Point; 2], b: [Point; 2]| {
            let low = std::array::from_fn(|axis| a[0][axis].min(b[0][axis]));
            let high = std::array::from_fn(|axis| a[1][axis].max(b[1][axis]));
            [low, high]
        };
        let leaves = vertices.len().div_ceil(LEAF).next_power_of_two();
        let boxes = vec![empty; 2 * leaves];
        let mut tree = Self { vertices, boxes };
        for node in (1..2 * leaves).rev() {
            tree.boxes[node] = match tree.leaf(node) {
                Some(range) => range.map(|at| [vertices[at]; 2]).fold(empty, union),
                None => union(tree.boxes[2 * node], tree.boxes[2 * node + 1]),
            };
        }
        tree
    }

    /// The vertices of a leaf, of which the last is also the next leaf's first.
    fn leaf(&self, node: usize) -> Option<std::ops::Range<usize>> {
        let first = node.checked_sub(self.boxes.len() / 2)? * LEAF;
        Some(first..self.vertices.len().min(first + LEAF + 1))
    }

    fn squared_gap(&self, node: usize, point: &Point) -> f64 {
        let [low, high] = self.boxes[node];
        let gap = |axis: usize| (low[axis] - point[axis]).max(point[axis] - high[axis]);
        (0..3).map(|axis| gap(axis).max(0.0).powi(2)).sum()
    }

    /// The vertex of least `cost`, if that is at most `most`. Costs are squared distances to
    /// something within a leaf that holds the vertex.
    fn least(&self, point: &Point, most: f64, cost: impl Fn(usize) -> f64) -> Option<usize> {
        let mut best = (most, None);
        let mut stack = vec![1];
        while let Some(node) = stack.pop() {
            let gap = self.squared_gap(node, point);
            if gap > best.0 || (gap == best.0 && best.1.is_some()) {
                continue;
            }
            let Some(range) = self.leaf(node) else {
                let (left, right) = (2 * node, 2 * node + 1);
                let left_first = self.squared_gap(left, point) <= self.squared_gap(right, point);
                stack.extend(if left_first {
                    [right, left]
                } else {
                    [left, right]
                });
                continue;
            };
            for (cost, vertex) in range.map(|vertex| (cost(vertex), vertex)) {
                if cost < best.0 || (cost == best.0 && best.1.is_none()) {
                    best = (cost, Some(vertex));
                }
            }
        }
        best.1
    }

    fn passes(&self, point: &Point, within: f64) -> bool {
        let to_edge = |to: usize| {
            squared_distance_to_edge(
                point,
                self.vertices[to.saturating_sub(1)],
                self.vertices[to],
            )
        };
        self.least(point, within * within, to_edge).is_some()
    }

    fn nearest(&self, point: &Point) -> usize {
        let to_vertex = |at: usize| squared_distance(point, &self.vertices[at]);
        self.least(point, f64::INFINITY, to_vertex).unwrap_or(0)
    }
}
