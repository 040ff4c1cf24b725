//! The least loss for a budget, and the fewest points for a loss.
//!
//! A search over prices brackets the target between two optimal plans and proves a bound. A blend
//! of the two meets the budget. Where a gap to the bound remains, an exact program closes it.

mod blend;
mod counted;
mod fill;
mod priced;
mod prices;
mod problem;
mod settle;
mod sources;

use chainage_core::{Error, Limits, Monitor};
use rayon::prelude::*;

use self::prices::{Prices, Target};
use self::problem::{Plan, Problem};
use self::settle::Search;
use crate::blocks::Blocks;
use crate::budget::Budget;
use crate::fewest::{SWEEPS, fewest, fewest_of};
use crate::passes::Passes;
use crate::stretch::Route;

/// About how many passes over all vertices a search takes.
const PASSES: usize = 8;

/// Routes within `budget` and `limits`, and a weighted length that all such routes lose.
pub(crate) fn least_loss<const D: usize>(
    all: &[Blocks<'_, D>],
    budget: Budget,
    limits: &Limits,
    monitor: &Monitor,
) -> Result<(Vec<Route>, f64), Error> {
    let mut passes = Passes::new(all, PASSES, monitor);
    let problem = Problem::new(all, limits, monitor);
    let sparsest = sparsest(&problem, &mut passes)?;
    let edges = budget.edges(sparsest.edges)?;
    if edges
        >= all
            .iter()
            .map(|blocks| blocks.stretch.weight * blocks.stretch.last())
            .sum()
    {
        let whole = |blocks: &Blocks<'_, D>| (0..blocks.stretch.len() as u32).collect();
        return Ok((all.iter().map(whole).collect(), 0.0));
    }
    let mut lossless = lossless(&problem, &mut passes)?;
    if lossless.edges <= edges {
        fill::fill(&problem, &mut lossless.routes, edges)?;
        return Ok((lossless.routes, 0.0));
    }
    let prices = Prices::new(Target::Edges(edges), lossless, sparsest);
    let mut search = Search {
        problem,
        prices,
        passes,
    };
    let (plan, least_lost) = search.best_for(edges)?;
    Ok((plan.routes, least_lost))
}

/// Routes within `limits` that lose at most the weighted length `lost`, with few edges.
pub(crate) fn within_loss<const D: usize>(
    all: &[Blocks<'_, D>],
    lost: f64,
    limits: &Limits,
    monitor: &Monitor,
) -> Result<Vec<Route>, Error> {
    let mut passes = Passes::new(all, PASSES, monitor);
    let problem = Problem::new(all, limits, monitor);
    let sparsest = sparsest(&problem, &mut passes)?;
    if sparsest.lost <= lost {
        return Ok(sparsest.routes);
    }
    let lossless = lossless(&problem, &mut passes)?;
    if lost == 0.0 || lossless.edges == sparsest.edges {
        return Ok(lossless.routes);
    }
    let prices = Prices::new(Target::Lost(lost), lossless, sparsest);
    Search {
        problem,
        prices,
        passes,
    }
    .fewest_within(lost)
    .map(|plan| plan.routes)
}

/// A plan with the fewest edges that the limits allow.
fn sparsest<const D: usize>(
    problem: &Problem<'_, D>,
    passes: &mut Passes<'_>,
) -> Result<Plan, Error> {
    passes.begin_whole();
    Ok(problem.plan(fewest(
        problem.all,
        &problem.limits,
        SWEEPS,
        problem.monitor,
    )?))
}

/// The plan with the fewest edges that loses nothing.
fn lossless<const D: usize>(
    problem: &Problem<'_, D>,
    passes: &mut Passes<'_>,
) -> Result<Plan, Error> {
    passes.begin_whole();
    let limits = problem.limits.with_dilation(1.0)?.with_slack(0.0)?;
    let route = |blocks: &Blocks<'_, D>| match blocks.top() {
        // This tree is gone before the priced runs take their memory.
        0 => fewest_of(
            &Blocks::new(blocks.stretch, blocks.isa),
            &limits,
            0,
            problem.monitor,
        ),
        _ => fewest_of(blocks, &limits, 0, problem.monitor),
    };
    Ok(problem.plan(
        problem
            .all
            .par_iter()
            .map(route)
            .collect::<Result<_, _>>()?,
    ))
}
