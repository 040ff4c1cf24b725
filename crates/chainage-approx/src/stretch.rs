//! A path from one pin to the next, with what all probes of it share.

use std::ops::RangeInclusive;

use chainage_core::{Edge, Polyline};
use chainage_wspd::{Node, SplitTree};

/// Two threads share a stretch of more vertices than this.
const PARALLEL_VERTICES: usize = 4_096;

/// Two or more vertices. Its indices count from its own first vertex.
pub(crate) struct Stretch<'a, const D: usize> {
    pub path: &'a Polyline<D>,
    /// The path's index of the first vertex.
    pub first: usize,
    pub vertices: &'a [[f64; D]],
    pub chainage: &'a [f64],
    pub slack: f64,
    pub tree: SplitTree<'a>,
    /// For each node, how far its vertices can be from a point that slides along its chord in
    /// step with the chainage.
    pub tube_radius: Vec<f64>,
}

impl<'a, const D: usize> Stretch<'a, D> {
    pub fn new(
        path: &'a Polyline<D>,
        span: RangeInclusive<usize>,
        slack: f64,
        leaf_size: usize,
    ) -> Self {
        let chainage = &path.chainage()[span.clone()];
        let tree = SplitTree::with_leaf_size(chainage, leaf_size);
        let mut stretch = Self {
            path,
            first: *span.start(),
            vertices: &path.vertices()[span],
            chainage,
            slack,
            tree: tree.expect("a chainage is finite and never falls"),
            tube_radius: Vec::new(),
        };
        let mut radii = vec![0.0; stretch.tree.node_count()];
        stretch.measure_tubes(stretch.root(), &mut radii);
        stretch.tube_radius = radii;
        stretch
    }

    pub fn root(&self) -> Node<'_> {
        self.tree.root().expect("a stretch has vertices")
    }

    pub fn last(&self) -> usize {
        self.vertices.len() - 1
    }

    /// The edge between two different vertices, in either order.
    pub fn edge(&self, a: usize, b: usize) -> Edge<'a, D> {
        let edge = self.path.edge(self.first + a.min(b), self.first + a.max(b));
        edge.expect("the vertices differ")
    }

    /// The dilation of a route's worst edge.
    pub fn dilation(&self, route: &[usize]) -> f64 {
        let edges = route.windows(2).map(|ends| self.edge(ends[0], ends[1]));
        edges.fold(1.0, |worst, edge| edge.dilation(self.slack).max(worst))
    }

    /// Fills `radii`, which holds the subtree of `node` in preorder.
    fn measure_tubes(&self, node: Node<'_>, radii: &mut [f64]) {
        let Some([left, right]) = node.children() else {
            radii[0] = self.farthest_from_slide(node, node.indices());
            return;
        };
        let (of_left, of_right) = radii[1..].split_at_mut(right.id() - left.id());
        join_if_large(
            node,
            || self.measure_tubes(left, of_left),
            || self.measure_tubes(right, of_right),
        );
        // Two sliding points are farthest apart at an end of the child.
        let split = right.indices().start;
        let through_left = of_left[0] + self.farthest_from_slide(node, [split - 1]);
        let through_right = of_right[0] + self.farthest_from_slide(node, [split]);
        radii[0] = through_left.max(through_right);
    }

    fn farthest_from_slide(&self, node: Node<'_>, among: impl IntoIterator<Item = usize>) -> f64 {
        let (indices, low) = (node.indices(), node.low());
        let (start, end) = (self.vertices[indices.start], self.vertices[indices.end - 1]);
        let per_length = 1.0 / node.width().max(f64::MIN_POSITIVE);
        let mut farthest = 0.0;
        for vertex in among {
            let share = (self.chainage[vertex] - low) * per_length;
            let slide = std::array::from_fn(|axis| (end[axis] - start[axis]) * share);
            let relative = std::array::from_fn(|axis| self.vertices[vertex][axis] - start[axis]);
            let squared = squared_distance::<D>(&slide, &relative);
            if squared > farthest {
                farthest = squared;
            }
        }
        f64::sqrt(farthest)
    }
}

#[inline]
pub(crate) fn squared_distance<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    (0..D).fold(0.0, |sum, axis| {
        sum + (a[axis] - b[axis]) * (a[axis] - b[axis])
    })
}

/// Runs two jobs on the halves of `node`, on two threads if that pays.
pub(crate) fn join_if_large<A: Send, B: Send>(
    node: Node<'_>,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    // Near the root only: a tree can be a thousand deep, and a join takes much stack.
    if node.id() == 0 && node.indices().len() > PARALLEL_VERTICES {
        rayon::join(first, second)
    } else {
        (first(), second())
    }
}
