//! The fewest points that meet the limits.

use chainage_core::{Error, Limits, Monitor};
use rayon::prelude::*;

use crate::blocks::Blocks;
use crate::isa::with_isa;
use crate::rules::Rules;
use crate::search::{Horizons, Search, cuts};
use crate::slide::slide;
use crate::stretch::Route;

/// Later sweeps gain little.
pub(crate) const SWEEPS: usize = 3;
/// Pieces of this many vertices stay in the cache and share out evenly.
const PIECE: usize = 1 << 13;

/// For each stretch a route with the fewest edges, slid `sweeps` times to keep more length.
pub(crate) fn fewest<const D: usize>(
    all: &[Blocks<'_, D>],
    limits: &Limits,
    sweeps: usize,
    monitor: &Monitor,
) -> Result<Vec<Route>, Error> {
    all.par_iter()
        .map(|blocks| fewest_of(blocks, limits, sweeps, monitor))
        .collect()
}

pub(crate) fn fewest_of<const D: usize>(
    blocks: &Blocks<'_, D>,
    limits: &Limits,
    sweeps: usize,
    monitor: &Monitor,
) -> Result<Route, Error> {
    let rules = Rules::new(blocks, limits);
    let last = blocks.stretch.last();
    if !rules.any() {
        monitor.advance(last)?;
        return Ok(vec![0, last as u32]);
    }
    let horizons = Horizons::new(&rules);
    let solve_piece = |first, last| {
        let mut route = Search::new(rules, &horizons, monitor).route(first, last)?;
        slide(&rules, &mut route, sweeps);
        Ok(route)
    };
    if blocks.stretch.len() < 2 * PIECE {
        return solve_piece(0, last);
    }
    let cuts = with_isa!(blocks.isa, simd => cuts(simd, &rules, &horizons, PIECE));
    let pieces = cuts
        .par_windows(2)
        .map(|ends| solve_piece(ends[0], ends[1]));
    Ok(chain(&pieces.collect::<Result<Vec<_>, _>>()?))
}

/// Joins routes of which each starts where the one before ends.
pub(crate) fn chain<'a>(routes: impl IntoIterator<Item = &'a Route> + Clone) -> Route {
    let mut whole = Vec::with_capacity(routes.clone().into_iter().map(Vec::len).sum());
    for route in routes {
        whole.pop();
        whole.extend(route);
    }
    whole
}
