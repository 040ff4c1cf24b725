//! One closed ring under a binary tree of boxes, each around a range of its edges.

use crate::Rectangle;
use crate::plane::{Point, cross, turn};

/// The edges under one leaf.
const LEAF: usize = 8;

#[derive(Debug)]
pub(super) struct Outline {
    pub vertices: Vec<Point>,
    /// As a heap: the root is 1, and the second half are the leaves, of which some may be empty.
    boxes: Vec<Rectangle>,
}

impl Outline {
    pub fn new(vertices: Vec<Point>) -> Self {
        let leaves = (vertices.len() - 1).div_ceil(LEAF).next_power_of_two();
        let mut outline = Self {
            vertices,
            boxes: vec![Rectangle::EMPTY; 2 * leaves],
        };
        for node in (1..2 * leaves).rev() {
            outline.boxes[node] = if node >= leaves {
                Rectangle::around(outline.chain(node))
            } else {
                outline.boxes[2 * node].and(outline.boxes[2 * node + 1])
            };
        }
        outline
    }

    pub fn bounds(&self) -> Rectangle {
        self.boxes[1]
    }

    /// Whether a ray from `point` crosses the ring an odd number of times; `None` on the ring.
    pub fn surrounds(&self, point: Point) -> Option<bool> {
        self.parity(1, point)
    }

    fn parity(&self, node: usize, point: Point) -> Option<bool> {
        let is_low = |vertex: Point| vertex[1] <= point[1];
        let (chain, bounds) = (self.chain(node), self.boxes[node]);
        if !bounds.contains(point) {
            // A chain that is wholly to the right crosses the ray as its chord does.
            return Some(
                point[0] < bounds.low[0] && is_low(chain[0]) != is_low(chain[chain.len() - 1]),
            );
        }
        if !self.is_leaf(node) {
            return Some(self.parity(2 * node, point)? != self.parity(2 * node + 1, point)?);
        }
        chain.windows(2).try_fold(false, |odd, ends| {
            let side = turn(ends[0], ends[1], point);
            if side == 0.0 && Rectangle::around(ends).contains(point) {
                return None;
            }
            let spans = is_low(ends[0]) != is_low(ends[1]);
            Some(odd != (spans && (side > 0.0) == is_low(ends[0])))
        })
    }

    /// Whether an edge crosses one of `other`, which may be this ring.
    pub fn crosses(&self, other: &Self) -> bool {
        self.crosses_below(1, other, 1)
    }

    fn crosses_below(&self, node: usize, other: &Self, other_node: usize) -> bool {
        if !self.boxes[node].meets(&other.boxes[other_node]) {
            return false;
        }
        let (chain, other_chain) = (self.chain(node), other.chain(other_node));
        if self.is_leaf(node) && other.is_leaf(other_node) {
            let crosses = |a: &[Point], b: &[Point]| cross([a[0], a[1]], [b[0], b[1]]);
            (chain.windows(2)).any(|a| other_chain.windows(2).any(|b| crosses(a, b)))
        } else if self.is_leaf(node)
            || (!other.is_leaf(other_node) && other_chain.len() > chain.len())
        {
            other.crosses_below(other_node, self, node)
        } else {
            (0..2).any(|half| self.crosses_below(2 * node + half, other, other_node))
        }
    }

    fn is_leaf(&self, node: usize) -> bool {
        2 * node >= self.boxes.len()
    }

    /// The vertices of a node's edges. Past the end of the ring that is its last vertex alone.
    fn chain(&self, node: usize) -> &[Point] {
        let edges = (self.boxes.len() / 2 * LEAF) >> node.ilog2();
        let first = (node - (1 << node.ilog2())) * edges;
        let last = self.vertices.len() - 1;
        &self.vertices[first.min(last)..=(first + edges).min(last)]
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.vertices) + size_of_val(&*self.boxes)
    }
}
