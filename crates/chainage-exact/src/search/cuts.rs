//! Cuts: vertices that no edge can skip. Every route keeps them, so the pieces between them can
//! be solved apart, on any thread.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::Horizons;
use crate::lanes::{LANES, lanes_within};
use crate::rules::Rules;

/// Cuts are looked for only where no edge is longer than this.
const NEAR: usize = 8 * LANES;

/// The ends of the stretch and cuts between them, about `spacing` vertices apart or more.
#[simd]
pub(crate) fn cuts<S: Simd, const D: usize>(
    simd: S,
    rules: &Rules<'_, D>,
    horizons: &Horizons,
    spacing: usize,
) -> Vec<usize> {
    let mut rules = *rules;
    let last = rules.blocks.stretch.last();
    let mut cuts = vec![0];
    // No vertex before `earliest` has an edge past the candidate.
    let (mut earliest, mut candidate) = (0, spacing);
    while candidate + spacing / 2 < last {
        while earliest < candidate && horizons.of_leaf(earliest / LANES) <= candidate {
            earliest += LANES;
        }
        let farthest = horizons.of_leaf(earliest.min(candidate) / LANES);
        if farthest > candidate + NEAR || candidate > earliest + NEAR {
            candidate = farthest.max(candidate + 1);
            continue;
        }
        match skip_over(simd, &mut rules, horizons, earliest, candidate) {
            Some(landing) => candidate = landing,
            None => {
                cuts.push(candidate);
                (earliest, candidate) = (candidate / LANES * LANES, candidate + spacing);
            }
        }
    }
    cuts.push(last);
    cuts
}

/// Where an edge that may skip `candidate` lands, if there is one.
#[inline(always)]
fn skip_over<S: Simd, const D: usize>(
    simd: S,
    rules: &mut Rules<'_, D>,
    horizons: &Horizons,
    earliest: usize,
    candidate: usize,
) -> Option<usize> {
    let stretch = rules.blocks.stretch;
    for from in (earliest..candidate).rev() {
        let horizon = horizons.of(from);
        if horizon > candidate + NEAR {
            return Some(horizon);
        }
        for leaf in ((candidate + 1) / LANES..=horizon / LANES).rev() {
            let lanes = lanes_within(leaf, candidate + 1, horizon);
            let reached = rules.edges_to_leaf(simd, from, (leaf, stretch.leaf(simd, leaf)), lanes);
            if let Some(lane) = reached.checked_ilog2() {
                return Some(leaf * LANES + lane as usize);
            }
        }
    }
    None
}
