//! What one bridge covers.

use std::array::from_fn;

use crate::Quadtree;
use crate::bounds::{Bounds, distance, dot, greater, minus, squared_distance, squared_norm};

/// Above this dimension a box has too many corners to try.
const MOST_AXES_FOR_CORNERS: usize = 6;

/// The points q with |aq| − |bq| ≥ toll, for a bridge from a to b: the convex inside of a
/// hyperboloid round b.
///
/// The test is u·(q − b) + lead ≥ slope·|bq|, with the unit vector u from a to b. Unlike the
/// difference of two distances, it keeps its digits however far away q is.
pub(super) struct Cover<const D: usize> {
    end: [f64; D],
    direction: [f64; D],
    lead: f64,
    slope: f64,
}

impl<const D: usize> Cover<D> {
    pub fn new(start: &[f64; D], end: &[f64; D], toll: f64) -> Self {
        let length = distance(start, end);
        let slope = toll / length;
        Self {
            end: *end,
            direction: minus(end, start).map(|step| step / length),
            lead: length * (1.0 - slope * slope) / 2.0,
            slope,
        }
    }

    /// Whether it holds the ball of this radius round the point.
    #[inline]
    pub fn holds(&self, point: &[f64; D], radius: f64) -> bool {
        let offset = minus(point, &self.end);
        let ahead = dot(&self.direction, &offset) + self.lead - 2.0 * radius;
        ahead * ahead.abs() >= self.slope * self.slope * squared_norm(offset)
    }

    #[inline]
    pub fn holds_box(&self, bounds: &Bounds<D>) -> bool {
        let sides = [&bounds.low, &bounds.high];
        let corner = |choice: usize| from_fn(|axis| sides[choice >> axis & 1][axis]);
        D <= MOST_AXES_FOR_CORNERS
            && (0..1_usize.unbounded_shl(D as u32)).all(|choice| self.holds(&corner(choice), 0.0))
    }
}

/// A segment between two of a node's sites, and a distance within which it passes all the others.
/// For sites along a slanted line it fits the narrow covers of a low dilation, as no box does.
#[derive(Clone, Copy)]
pub(super) struct Capsule {
    pub ends: [u32; 2],
    pub radius: f64,
}

impl Capsule {
    /// One for each node.
    pub fn all<const D: usize>(tree: &Quadtree<D>) -> Vec<Self> {
        let mut capsules: Vec<Self> = (tree.nodes.iter())
            .map(|node| Self {
                ends: [node.representative; 2],
                radius: 0.0,
            })
            .collect();
        for id in tree.inner_nodes() {
            let children = tree.children(id).map(|child| capsules[child as usize]);
            capsules[id as usize] = Self::round(tree, children);
        }
        capsules
    }

    fn round<const D: usize>(tree: &Quadtree<D>, parts: [Self; 2]) -> Self {
        let span = |[a, b]: [u32; 2]| squared_distance(tree.site(a), tree.site(b));
        let across = [[0, 0], [0, 1], [1, 0], [1, 1]];
        let across = across.map(|[a, b]| [parts[0].ends[a], parts[1].ends[b]]);
        let longer = |a, b| if span(b) > span(a) { b } else { a };
        let ends = across.into_iter().fold(across[0], longer);
        let start = tree.site(ends[0]);
        let axis = minus(tree.site(ends[1]), start);
        let off_axis = |site: u32| {
            let offset = minus(tree.site(site), start);
            let share = (dot(&offset, &axis) / squared_norm(axis)).clamp(0.0, 1.0);
            distance(&offset, &axis.map(|step| step * share))
        };
        let [a, b] =
            parts.map(|part| part.radius + greater(off_axis(part.ends[0]), off_axis(part.ends[1])));
        Self {
            ends,
            radius: greater(a, b),
        }
    }
}
