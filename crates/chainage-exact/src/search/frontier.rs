//! A tree over the vertices that the last level reached.
//!
//! Tubes around these alone are far tighter than the stretch's own, which also hold the vertices
//! between them. That decides the time on staircases and noisy lines.

use std::array::from_fn;
use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::Horizons;
use crate::blocks::{Group, Tube};
use crate::lanes::LANES;
use crate::stretch::Stretch;

pub(super) struct Node<const D: usize> {
    pub(super) tube: Tube<D>,
    /// Its first and last vertex, and the last that one of them may reach.
    pub(super) first: usize,
    pub(super) last: usize,
    pub(super) horizon: usize,
    /// Places in the search's queue for a leaf, and other nodes otherwise.
    pub(super) children: Range<usize>,
    pub(super) is_leaf: bool,
}

/// Refills `nodes` with the tree over the rising vertices `queue[places]`, the root last.
#[simd]
pub(super) fn build<S: Simd, const D: usize>(
    simd: S,
    stretch: &Stretch<'_, D>,
    horizons: &Horizons,
    (queue, places): (&[u32], Range<usize>),
    nodes: &mut Vec<Node<D>>,
) {
    nodes.clear();
    for children in eights(places) {
        let vertices =
            from_fn(|lane| queue[(children.start + lane).min(children.end - 1)] as usize);
        let (first, last) = (vertices[0], vertices[LANES - 1]);
        let points = stretch.gather(simd, vertices);
        nodes.push(Node {
            tube: Tube::around(simd, points, stretch.station(first), stretch.station(last)),
            first,
            last,
            horizon: vertices
                .iter()
                .fold(0, |most, &vertex| horizons.of(vertex).max(most)),
            children,
            is_leaf: true,
        });
    }
    let mut level = 0..nodes.len();
    while level.len() > 1 {
        for children in eights(level.clone()) {
            let below = &nodes[children.clone()];
            let tubes: [_; LANES] = from_fn(|lane| below[lane.min(below.len() - 1)].tube);
            nodes.push(Node {
                tube: Group::of(&tubes).enclosure(simd),
                first: below[0].first,
                last: below[below.len() - 1].last,
                horizon: below.iter().fold(0, |most, node| node.horizon.max(most)),
                children,
                is_leaf: false,
            });
        }
        level = level.end..nodes.len();
    }
}

fn eights(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let end = range.end;
    range
        .step_by(LANES)
        .map(move |start| start..end.min(start + LANES))
}
