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
mod sources;

use chainage_core::{Error, Limits, Monitor};
use rayon::prelude::*;

use self::counted::{MOST_STEPS, Outcome, best_for_count};
use self::prices::{Prices, Target};
use self::problem::{Plan, Problem};
use crate::blocks::Blocks;
use crate::budget::Budget;
use crate::fewest::{SWEEPS, fewest, fewest_of};
use crate::passes::Passes;
use crate::slide::slide;
use crate::stretch::Route;

/// About how many passes over all vertices a search takes.
const PASSES: usize = 8;
/// A gap to the bound below this share of the loss, and of the price of all edges, is let stand.
const TOLERANCE: f64 = 1e-4;
/// Up to so many vertices no gap is let stand.
const SMALL: usize = 2_000;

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

struct Search<'a, const D: usize> {
    problem: Problem<'a, D>,
    prices: Prices,
    passes: Passes<'a>,
}

impl<const D: usize> Search<'_, D> {
    /// Tries counts upwards from the least that the prices allow.
    fn fewest_within(&mut self, lost: f64) -> Result<Plan, Error> {
        // The counts from `low` to just below `high` are open.
        let low = |prices: &Prices| (prices.least_edges(lost) * (1.0 - 1e-9)).ceil() as usize;
        loop {
            let edges = low(&self.prices).clamp(self.prices.sparse.edges, self.prices.dense.edges);
            if self.is_promising(edges) || !self.prices.step(&self.problem, &mut self.passes)? {
                break;
            }
        }
        let mut best = self.prices.dense.clone();
        let (mut low, mut stride) = (low(&self.prices).max(self.prices.sparse.edges), 0);
        let negligible = (best.edges as f64 * TOLERANCE) as usize;
        while low + negligible < best.edges {
            let edges = (low + stride).min(low.midpoint(best.edges));
            if edges < self.prices.sparse.edges {
                low = self.prices.sparse.edges;
                continue;
            }
            let (plan, _) = self.best_for(edges)?;
            if plan.lost <= lost {
                best = plan;
            } else {
                (low, stride) = (
                    edges + 1,
                    2 * stride + negligible + usize::from(edges > low),
                );
            }
        }
        Ok(best)
    }

    /// The best plan found with at most `edges`, and a length that every such plan loses.
    fn best_for(&mut self, edges: usize) -> Result<(Plan, f64), Error> {
        let mut blended = None;
        loop {
            if self.is_promising(edges) {
                let plan = self.blend(edges)?;
                let done = self.gap(&plan, edges) <= self.tolerance(edges);
                blended = Some(plan);
                if done {
                    break;
                }
            }
            if !self.prices.step(&self.problem, &mut self.passes)? {
                break;
            }
            blended = None;
        }
        let mut plan = blended.map_or_else(|| self.blend(edges), Ok)?;
        let mut least_lost = plan.lost - self.gap(&plan, edges);
        if self.gap(&plan, edges) > self.tolerance(edges) && self.close_gap(&mut plan, edges)? {
            least_lost = plan.lost;
        }
        Ok((plan, (least_lost - self.rounding(edges)).max(0.0)))
    }

    /// Whether a perfect blend of the two plans would be close enough to the bound.
    fn is_promising(&self, edges: usize) -> bool {
        let gap = |bound: f64| self.prices.chord_at(edges) - bound;
        let bound = self
            .prices
            .tightest(edges)
            .map(|point| point.least_lost(edges));
        bound.is_some_and(|bound| gap(bound) <= self.tolerance(edges))
    }

    fn blend(&self, edges: usize) -> Result<Plan, Error> {
        let Prices { sparse, dense, .. } = &self.prices;
        if let Some(plan) = [dense, sparse].into_iter().find(|plan| plan.edges == edges) {
            return Ok(plan.clone());
        }
        self.finish(blend::blend(&self.problem, sparse, dense, edges), edges)
    }

    /// Spends the rest of the budget, and slides.
    fn finish(&self, mut routes: Vec<Route>, edges: usize) -> Result<Plan, Error> {
        fill::fill(&self.problem, &mut routes, edges)?;
        let each = routes.par_iter_mut().enumerate();
        each.for_each(|(stretch, route)| slide(&self.problem.rules(stretch), route, SWEEPS));
        Ok(self.problem.plan(routes))
    }

    /// Improves `plan` by the exact program. Returns whether it is then the best of all.
    fn close_gap(&mut self, plan: &mut Plan, edges: usize) -> Result<bool, Error> {
        let price = self.prices.tightest(edges).map_or(0.0, |point| point.price);
        // The program looks at about two edges' worth of sources for each candidate.
        let affordable = (MOST_STEPS / 16).saturating_mul(edges).isqrt();
        for size in [affordable, affordable / 4, affordable / 16] {
            let complete = self.problem.vertices <= size;
            if !complete && size < 2 * edges {
                break;
            }
            let candidates = match complete {
                true => self
                    .problem
                    .all
                    .iter()
                    .map(|blocks| (0..blocks.stretch.len() as u32).collect())
                    .collect(),
                false => self.candidates(plan, price, size)?,
            };
            let gap = self.gap(plan, edges) + self.rounding(edges);
            match best_for_count(&self.problem, &candidates, edges, price, gap)? {
                Outcome::GaveUp => continue,
                Outcome::NoBetter => {}
                Outcome::Best(routes) => {
                    let found = self.finish(routes, edges)?;
                    if found.lost < plan.lost {
                        *plan = found;
                    }
                }
            }
            return Ok(complete);
        }
        Ok(false)
    }

    /// Up to about `size` vertices that good plans are likely to keep: those of lower prices.
    fn candidates(
        &mut self,
        plan: &Plan,
        mut price: f64,
        size: usize,
    ) -> Result<Vec<Route>, Error> {
        let mut candidates = plan.routes.clone();
        let mut add = |plan: &Plan| {
            for (candidates, route) in candidates.iter_mut().zip(&plan.routes) {
                candidates.extend(route);
                candidates.sort();
                candidates.dedup();
            }
            candidates.iter().map(Vec::len).sum::<usize>()
        };
        let mut count = add(&self.prices.sparse);
        let mut next = self.prices.dense.clone();
        while count + next.routes.iter().map(Vec::len).sum::<usize>() <= size {
            count = add(&next);
            price /= 6.0;
            if next.lost == 0.0 || price <= self.problem.rounding {
                break;
            }
            self.passes.begin_whole();
            next = self.problem.priced(price)?;
        }
        Ok(candidates)
    }

    /// How much more `plan` loses than the prices prove that `edges` must.
    fn gap(&self, plan: &Plan, edges: usize) -> f64 {
        plan.lost
            - self
                .prices
                .tightest(edges)
                .map_or(0.0, |point| point.least_lost(edges))
    }

    fn tolerance(&self, edges: usize) -> f64 {
        let share = if self.problem.vertices <= SMALL {
            0.0
        } else {
            TOLERANCE
        };
        let scale = self.prices.tightest(edges).map_or(0.0, |point| {
            point.least_lost(edges).min(point.price * edges as f64)
        });
        (share * scale).max(self.rounding(edges))
    }

    /// The most that rounding can add to a bound, whose sums also hold the price of every edge.
    fn rounding(&self, edges: usize) -> f64 {
        let prices = self
            .prices
            .tightest(edges)
            .map_or(0.0, |point| point.price * edges as f64);
        edges as f64 * (self.problem.rounding + 8.0 * f64::EPSILON * prices)
    }
}
