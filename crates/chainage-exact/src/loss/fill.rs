//! Spends what is left of a budget, one vertex at a time, where it keeps the most length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use chainage_core::Error;
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::problem::Problem;
use crate::budget::count_edges;
use crate::isa::with_isa;
use crate::rules::Rules;
use crate::slide::best_place;
use crate::stretch::Route;

/// A vertex to add within an edge. The greatest comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Split {
    /// The bits of a length that is not negative, which sort like it.
    gain: u64,
    span: u32,
    stretch: Reverse<usize>,
    from: Reverse<u32>,
    vertex: u32,
}

/// Adds vertices until `routes` have `edges` edges, or the limits allow no more.
pub(super) fn fill<const D: usize>(
    problem: &Problem<'_, D>,
    routes: &mut [Route],
    edges: usize,
) -> Result<(), Error> {
    let mut spare = edges - count_edges(problem.all, routes);
    if spare == 0 {
        return Ok(());
    }
    let mut scratch = Vec::new();
    let mut split = |stretch: usize, from: u32, to: u32| {
        if to - from < 2 {
            return None;
        }
        let (rules, edge) = (problem.rules(stretch), (from as usize, to as usize));
        let (gain, vertex) =
            with_isa!(rules.blocks.isa, simd => best_split(simd, rules, edge, &mut scratch))?;
        Some(Split {
            gain: gain.to_bits(),
            span: to - from,
            stretch: Reverse(stretch),
            from: Reverse(from),
            vertex: vertex as u32,
        })
    };
    let mut splits = BinaryHeap::new();
    for (stretch, route) in routes.iter().enumerate() {
        splits.extend(
            route
                .windows(2)
                .filter_map(|ends| split(stretch, ends[0], ends[1])),
        );
    }
    while let Some(best) = splits.pop().filter(|_| spare > 0) {
        problem.monitor.advance(0)?;
        let (Reverse(stretch), Reverse(from)) = (best.stretch, best.from);
        if let Some(left) = spare.checked_sub(problem.all[stretch].stretch.weight) {
            spare = left;
            routes[stretch].push(best.vertex);
            splits.extend(split(stretch, from, best.vertex));
            splits.extend(split(stretch, best.vertex, from + best.span));
        }
    }
    routes.iter_mut().for_each(|route| route.sort());
    Ok(())
}

/// The length gained and the vertex. Where nothing can be gained, the middle one.
#[simd]
fn best_split<S: Simd, const D: usize>(
    simd: S,
    mut rules: Rules<'_, D>,
    (from, to): (usize, usize),
    scratch: &mut Vec<(f64, usize)>,
) -> Option<(f64, usize)> {
    let stretch = rules.blocks.stretch;
    let (edge, middle) = (stretch.edge(from, to), from.midpoint(to));
    if edge.lost() == 0.0 && rules.allows(simd, from, middle) && rules.allows(simd, middle, to) {
        return Some((0.0, middle));
    }
    let (length, vertex) = best_place(simd, &mut rules, (from, to), 0.0, scratch)?;
    Some(((length - edge.chord()).max(0.0).abs(), vertex))
}
