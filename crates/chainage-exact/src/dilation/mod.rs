//! The least dilation for a budget: a search over limits, with the fewest points as its probe.

mod bracket;
mod pieces;

use chainage_core::{Error, Limits, Monitor};
use rayon::prelude::*;

use self::bracket::{Bracket, Sample};
use self::pieces::{Pieces, Probe};
use crate::blocks::Blocks;
use crate::budget::{Budget, count_edges};
use crate::fewest::fewest;
use crate::passes::Passes;
use crate::stretch::Route;

/// About how many passes over all vertices the probes add up to.
const PASSES: usize = 12;

/// For each stretch a route, all within `budget` and `limits`, whose worst dilation is least.
pub(crate) fn least_dilation<const D: usize>(
    all: &[Blocks<'_, D>],
    budget: Budget,
    limits: &Limits,
    monitor: &Monitor,
) -> Result<Vec<Route>, Error> {
    let mut passes = Passes::new(all, PASSES, monitor);
    passes.begin_whole();
    let sparsest = sparsest(all, limits, monitor)?;
    let mut edges = count_edges(all, &sparsest);
    let budget = budget
        .edges(edges)
        .map_err(|error| explain(error, all, limits))?;

    let start = |(blocks, route)| Pieces::new(blocks, route, limits.slack());
    let mut stretches: Vec<_> = all.par_iter().zip(sparsest).map(start).collect();
    let worst =
        |stretches: &[Pieces<'_, D>]| stretches.iter().map(Pieces::dilation).fold(1.0, f64::max);
    let limit = worst(&stretches);
    let mut bracket = Bracket::new(budget, Sample { limit, edges });

    while let Some([lower, upper]) = bracket.next_probes() {
        let work = |limit| {
            stretches
                .iter()
                .map(|pieces| pieces.work(limit))
                .sum::<usize>()
        };
        passes.begin(work(lower) + if upper > lower { work(upper) } else { 0 });
        let probe = |limit: f64| {
            let limits = limits.with_dilation(limit)?;
            let each = stretches
                .par_iter()
                .map(|pieces| pieces.probe(&limits, bracket.is_narrow(), monitor));
            let probes: Vec<Probe> = each.collect::<Result<_, _>>()?;
            let edges = edges + probes.iter().map(|probe| probe.more_edges).sum::<usize>();
            Ok::<_, Error>((Sample { limit, edges }, probes))
        };
        let (low, high) = rayon::join(|| probe(lower), || (upper > lower).then(|| probe(upper)));
        let (mut failures, mut successes): (Vec<_>, Vec<_>) = [Some(low?), high.transpose()?]
            .into_iter()
            .flatten()
            .partition(|(sample, _)| sample.edges > budget);

        let mut fresh_horizons = vec![false; stretches.len()];
        while let Some((sample, probes)) = successes.pop() {
            for ((pieces, probe), fresh) in
                stretches.iter_mut().zip(probes).zip(&mut fresh_horizons)
            {
                *fresh |= pieces.take_all_changes(probe);
            }
            edges = sample.edges;
            bracket.succeed(Sample {
                limit: worst(&stretches),
                edges,
            });
        }
        for (sample, _) in &failures {
            bracket.fail(*sample);
        }
        while let Some((_, probes)) = failures.pop() {
            for (pieces, probe) in stretches.iter_mut().zip(probes) {
                pieces.take_free_changes(probe);
            }
        }
        bracket.improve(worst(&stretches));
        let reached = limits.with_dilation(bracket.reached())?;
        let to_split = stretches
            .par_iter_mut()
            .zip(fresh_horizons)
            .filter(|(_, fresh)| *fresh);
        to_split.for_each(|(pieces, _)| pieces.split(&reached));
    }

    let least = limits.with_dilation(bracket.reached())?;
    Ok(stretches
        .into_par_iter()
        .map(|pieces| pieces.finish(&least))
        .collect())
}

/// The routes with the fewest edges whose dilation is finite.
fn sparsest<const D: usize>(
    all: &[Blocks<'_, D>],
    limits: &Limits,
    monitor: &Monitor,
) -> Result<Vec<Route>, Error> {
    let finite = limits.with_dilation(limits.dilation().unwrap_or(f64::MAX))?;
    // Sliding brings the first dilation reached down to the path's own scale.
    fewest(all, &finite, 1, monitor)
}

/// Says so if a budget is too small only because closed stretches need a third point.
fn explain<const D: usize>(error: Error, all: &[Blocks<'_, D>], limits: &Limits) -> Error {
    let closed = |blocks: &Blocks<'_, D>| {
        let stretch = &blocks.stretch;
        stretch
            .edge(0, stretch.last())
            .dilation(limits.slack())
            .is_infinite()
    };
    match error {
        Error::BudgetTooSmall { budget, least }
            if limits.dilation().or(limits.offset()).is_none() && all.iter().any(closed) =>
        {
            Error::ClosedPath { budget, least }
        }
        other => other,
    }
}
