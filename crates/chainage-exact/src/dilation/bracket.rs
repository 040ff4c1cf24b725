//! Chooses the limits to probe, two at a time, until the least dilation is pinned down.
//!
//! The logarithm of the count is close to linear in the *logit* of the limit, log((t − 1) /
//! (ceiling − t)), where the ceiling is the dilation with the fewest points possible. That fits
//! coasts, whose count falls as a power of t − 1, and noisy lines, whose count collapses at the
//! ceiling. Logarithms come from `libm`, so that the probes are the same on every platform.

use libm::{exp, log};

/// A limit on dilation, and the fewest edges that meet it.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) limit: f64,
    pub(super) edges: usize,
}

pub(super) struct Bracket {
    budget: usize,
    ceiling: f64,
    /// The greatest limit known to be over the budget, and the one before.
    failed: Option<Sample>,
    failed_before: Option<Sample>,
    /// The least dilation reached within the budget, and the one before.
    reached: Sample,
    reached_before: Option<Sample>,
    /// The bracket's width before the last round.
    last_width: f64,
    /// How many rounds in a row have not halved it.
    stalls: u32,
    rounds: u32,
}

/// Logits beyond this are 1 or the ceiling, to within rounding.
const EXTREME: f64 = 37.0;

impl Bracket {
    pub(super) fn new(budget: usize, sparsest: Sample) -> Self {
        Self {
            budget,
            ceiling: sparsest.limit,
            failed: None,
            failed_before: None,
            reached: sparsest,
            reached_before: None,
            last_width: f64::INFINITY,
            stalls: 0,
            rounds: 0,
        }
    }

    pub(super) fn reached(&self) -> f64 {
        self.reached.limit
    }

    /// Whether all limits still to probe are so alike that they can share their horizons.
    pub(super) fn is_narrow(&self) -> bool {
        self.width() < 0.25
    }

    pub(super) fn fail(&mut self, sample: Sample) {
        self.failed_before = self.failed.replace(sample);
    }

    pub(super) fn succeed(&mut self, sample: Sample) {
        self.reached_before = Some(std::mem::replace(&mut self.reached, sample));
    }

    /// Notes a lower dilation with the same count.
    pub(super) fn improve(&mut self, dilation: f64) {
        self.reached.limit = dilation;
    }

    /// Two limits to probe, the lower first, or none once nothing lower can succeed.
    pub(super) fn next_probes(&mut self) -> Option<[f64; 2]> {
        let lowest = self.failed.map_or(1.0, |failed| failed.limit.next_up());
        let highest = self.reached.limit.next_down();
        if lowest > highest {
            return None;
        }
        let width = self.width();
        self.stalls = if width > self.last_width / 2.0 {
            self.stalls + 1
        } else {
            0
        };
        self.last_width = width;
        self.rounds += 1;
        let [lower, upper] = match self.failed {
            Some(failed) if self.reached_before.is_some() => self.between(failed),
            _ => self.beyond(),
        };
        Some([lower.clamp(lowest, highest), upper.clamp(lowest, highest)])
    }

    /// Probes while all so far fell on one side.
    fn beyond(&self) -> [f64; 2] {
        let (last, before, direction) = match self.failed {
            Some(failed) => (failed, self.failed_before, 1.0),
            None if self.reached_before.is_some() => (self.reached, self.reached_before, -1.0),
            None => {
                return [0.1, 1.0]
                    .map(|excess| 1.0 + excess / (1.0 + excess / (self.ceiling - 1.0) * 1.1));
            }
        };
        let slope = before
            .filter(|before| before.limit < self.ceiling)
            .map(|before| {
                (self.logit(last.limit) - self.logit(before.limit))
                    / (self.excess(before) - self.excess(last))
            });
        let slope = slope
            .filter(|slope| slope.is_finite())
            .unwrap_or(1.0)
            .clamp(0.1, 4.0);
        // Each round that stays on one side reaches twice as far, so that there are few.
        let least = exp(f64::from(self.rounds) * std::f64::consts::LN_2) / 64.0;
        let step = (self.excess(last).abs() * slope).max(least);
        let [near, far] = [0.8, 1.3].map(|share| self.logit(last.limit) + direction * share * step);
        [near.min(far), near.max(far)].map(|logit| self.limit(logit))
    }

    /// Probes on both sides of where the count should cross the budget.
    fn between(&self, failed: Sample) -> [f64; 2] {
        let (low, high) = (self.logit(failed.limit), self.logit(self.reached.limit));
        let at = |share: f64| match high - low < 1e-3 {
            true => failed.limit + (self.reached.limit - failed.limit) * share,
            false => self.limit(low + (high - low) * share),
        };
        let steps = failed.edges - self.reached.edges;
        if steps <= 2 || self.stalls > 0 {
            // Counts say nothing more. What was reached may well be the least, so test that too.
            return match self.rounds % 2 {
                0 => [at(0.5), self.reached.limit],
                _ => [at(1.0 / 3.0), at(2.0 / 3.0)],
            };
        }
        let crossing = self.excess(failed) / (self.excess(failed) - self.excess(self.reached));
        // The count wanders like a random walk about a curve that is not quite straight.
        let wander = (crossing * (1.0 - crossing) / steps as f64).sqrt();
        let bend = crossing * (1.0 - crossing) * ((high - low) / 4.0).min(0.5);
        let spread = (wander + bend).max(0.5 / steps as f64);
        [
            (crossing - spread).max(crossing / 4.0),
            (crossing + spread).min((crossing + 3.0) / 4.0),
        ]
        .map(at)
    }

    /// Above 0 exactly when the sample is over the budget.
    fn excess(&self, sample: Sample) -> f64 {
        log(sample.edges as f64 / (self.budget as f64 + 0.5))
    }

    fn width(&self) -> f64 {
        let low = self
            .failed
            .map_or(f64::NEG_INFINITY, |failed| self.logit(failed.limit));
        self.logit(self.reached.limit) - low
    }

    fn logit(&self, limit: f64) -> f64 {
        let room = (1.0 - (limit - 1.0) / (self.ceiling - 1.0)).max(exp(-EXTREME));
        log((limit - 1.0).max(exp(-EXTREME)) / room)
    }

    fn limit(&self, logit: f64) -> f64 {
        1.0 + 1.0 / (exp(-logit) + 1.0 / (self.ceiling - 1.0))
    }
}
