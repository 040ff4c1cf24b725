//! A tree over the vertices that the last level reached.
//!
//! Tubes around these alone are far tighter than the stretch's own, which also hold the vertices
//! between them. That decides the time on staircases and noisy lines.

use std::array::from_fn;
use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::Horizons;
use crate::blocks::Tube;
use crate::lanes::{LANES, descendants};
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
    let vertices = |eight: Range<usize>| {
        from_fn(|lane| queue[(eight.start + lane).min(eight.end - 1)] as usize)
    };
    let mut points = Vec::with_capacity(places.len().div_ceil(LANES));
    for eight in eights(places.clone()) {
        points.push(stretch.gather(simd, vertices(eight)));
    }
    let (mut level, mut height) = (places.clone(), 1);
    while height == 1 || level.len() > 1 {
        let built = nodes.len();
        for (index, children) in eights(level).enumerate() {
            let (first, last) = descendants(index, height);
            let last = last.min(places.len() - 1);
            let eights = first / LANES..last / LANES + 1;
            let [first, last] = [first, last].map(|place| queue[places.start + place] as usize);
            let (start, end) = (stretch.station(first), stretch.station(last));
            let tube = Tube::around(
                simd,
                eights,
                #[inline(always)]
                |eight| points[eight],
                start,
                end,
            );
            let horizon = |child: usize| match height {
                1 => horizons.of(queue[child] as usize),
                _ => nodes[child].horizon,
            };
            nodes.push(Node {
                tube,
                first,
                last,
                horizon: children.clone().map(horizon).fold(0, usize::max),
                children,
                is_leaf: height == 1,
            });
        }
        (level, height) = (built..nodes.len(), height + 1);
    }
}

fn eights(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let end = range.end;
    range
        .step_by(LANES)
        .map(move |start| start..end.min(start + LANES))
}
