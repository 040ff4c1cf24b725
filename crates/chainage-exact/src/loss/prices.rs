//! The search for the price at which the best plan meets the target.
//!
//! Each priced plan lies on the lower convex hull of (edges, lost length), and the line through
//! it, with the price as its slope, bounds every other plan from below.

use chainage_core::Error;
use libm::{exp, log};

use super::problem::{Plan, Problem};
use crate::passes::Passes;

#[derive(Clone, Copy)]
pub(super) enum Target {
    Edges(usize),
    Lost(f64),
}

impl Target {
    /// Whether a plan lies on the side of the target with more edges.
    fn is_dense(self, plan: &Plan) -> bool {
        match self {
            Self::Edges(edges) => plan.edges > edges,
            Self::Lost(lost) => plan.lost <= lost,
        }
    }

    /// By what logarithm the price of `point` seems too low, going by a power law.
    fn shortfall(self, point: &HullPoint) -> f64 {
        match self {
            Self::Edges(edges) => log(point.edges as f64 / edges as f64),
            Self::Lost(lost) => log(lost / point.lost),
        }
    }
}

/// What a priced plan proves.
#[derive(Clone, Copy)]
pub(super) struct HullPoint {
    pub(super) price: f64,
    edges: usize,
    lost: f64,
}

impl HullPoint {
    /// No plan with at most `edges` loses less, but for rounding.
    pub(super) fn least_lost(&self, edges: usize) -> f64 {
        self.lost + self.price * (self.edges as f64 - edges as f64)
    }
}

/// Two plans on either side of the target, drawing closer with each price tried.
pub(super) struct Prices {
    target: Target,
    pub(super) dense: Plan,
    pub(super) sparse: Plan,
    dense_price: f64,
    sparse_price: f64,
    /// Every price tried, in order.
    tried: Vec<HullPoint>,
    /// The last price found no plan between the two.
    stuck: bool,
    /// No price can.
    exhausted: bool,
}

impl Prices {
    /// Starts from the sparsest plan that loses nothing and a plan with the fewest edges.
    pub(super) fn new(target: Target, lossless: Plan, sparsest: Plan) -> Self {
        Self {
            target,
            dense: lossless,
            sparse: sparsest,
            dense_price: 0.0,
            sparse_price: f64::INFINITY,
            tried: Vec::new(),
            stuck: false,
            exhausted: false,
        }
    }

    /// The priced plan that proves the most about `edges`.
    pub(super) fn tightest(&self, edges: usize) -> Option<HullPoint> {
        let by_bound =
            |a: &HullPoint, b: &HullPoint| a.least_lost(edges).total_cmp(&b.least_lost(edges));
        self.tried.iter().copied().max_by(by_bound)
    }

    /// No plan with fewer edges loses at most `lost`, but for rounding.
    pub(super) fn least_edges(&self, lost: f64) -> f64 {
        let edges = |point: &HullPoint| point.edges as f64 + (point.lost - lost) / point.price;
        self.tried.iter().map(edges).fold(0.0, f64::max)
    }

    /// The slope of the line through the two plans.
    pub(super) fn slope(&self) -> f64 {
        (self.sparse.lost - self.dense.lost) / (self.dense.edges - self.sparse.edges) as f64
    }

    /// What that line loses at `edges`.
    pub(super) fn chord_at(&self, edges: usize) -> f64 {
        self.sparse.lost - self.slope() * (edges as f64 - self.sparse.edges as f64)
    }

    /// Tries one more price. Returns false if none can bring the two plans closer.
    pub(super) fn step<const D: usize>(
        &mut self,
        problem: &Problem<'_, D>,
        passes: &mut Passes<'_>,
    ) -> Result<bool, Error> {
        if self.exhausted || self.slope() <= 0.0 {
            return Ok(false);
        }
        let inside = |price: &f64| self.dense_price < *price && *price < self.sparse_price;
        // Rounding can make a price change nothing, so halving must not go on for ever.
        let wide = self.sparse_price > 2.0 * self.dense_price && self.tried.len() < 40;
        let middle = wide.then(|| (self.dense_price * self.sparse_price).sqrt());
        let guess = self.guess(problem).filter(inside).or(middle.filter(inside));
        let price = guess.unwrap_or(self.slope());
        passes.begin_whole();
        let plan = problem.priced(price)?;
        let (edges, lost) = (plan.edges, plan.lost);
        self.tried.push(HullPoint { price, edges, lost });

        let between = self.sparse.edges < edges && edges < self.dense.edges;
        let below_line = lost < self.chord_at(edges) - problem.rounding;
        self.stuck = !between;
        self.exhausted = guess.is_none() && !below_line;
        if self.target.is_dense(&plan) {
            if self.sparse.edges < edges && edges <= self.dense.edges {
                (self.dense, self.dense_price) = (plan, price);
                return Ok(true);
            }
        } else if self.sparse.edges <= edges && edges < self.dense.edges {
            (self.sparse, self.sparse_price) = (plan, price);
            return Ok(true);
        }
        self.exhausted = guess.is_none();
        Ok(true)
    }

    /// A price from the last two, taking counts and losses to follow a power law. The slope
    /// between the plans is the safe step, but on a wide bracket it only halves it.
    fn guess<const D: usize>(&self, problem: &Problem<'_, D>) -> Option<f64> {
        if self.stuck || self.dense.edges - self.sparse.edges <= 4 || self.tried.len() >= 12 {
            return None;
        }
        let (last, exponent) = match self.tried[..] {
            [] => return Some(self.first_guess(problem)),
            [last] => (last, 1.5),
            [.., before, last] => {
                let change = self.target.shortfall(&before) - self.target.shortfall(&last);
                (last, log(last.price / before.price) / change)
            }
        };
        let step = self.target.shortfall(&last) * exponent.clamp(0.25, 8.0);
        // Aim a little past the target, so that the next plan closes the bracket.
        let past = (0.1 * step.abs()).clamp(0.002, 0.05).copysign(step);
        Some(last.price * exp((step + past).clamp(-6.0, 4.0)))
    }

    /// From what an even choice of vertices loses.
    fn first_guess<const D: usize>(&self, problem: &Problem<'_, D>) -> f64 {
        let stride = match self.target {
            Target::Edges(edges) => (problem.vertices / edges).max(2),
            Target::Lost(_) => 16,
        };
        let (mut lost, mut edges) = (0.0, 0.0);
        for stretch in problem.all.iter().map(|blocks| &blocks.stretch) {
            for from in (0..stretch.last()).step_by(stride) {
                lost += stretch.edge(from, stretch.last().min(from + stride)).lost();
                edges += 1.0;
            }
        }
        0.3 * lost / edges
    }
}
