//! The route with the least loss plus a price for each edge. It is the best for its own count.
//!
//! `length[j]` is the most length that a route to j can keep, less its prices, and a source's
//! *cost* at j is the chainage of j less what going through that source keeps. By the triangle
//! inequality a source's cost never falls as j moves on. So a cost computed earlier is a lower
//! bound, and a leaf of sources can sleep until the best cost has risen to it. Without limits, a
//! source that is no better at j than j itself never wins again, and is dropped.

use std::array::from_fn;

use chainage_core::{Error, Monitor};
use fearless_simd::Simd;
use fearless_simd_macros::simd;

use crate::isa::with_isa;
use crate::lanes::{LANES, Points, items, lanes_after, lanes_within};
use crate::rules::Rules;
use crate::search::Horizons;
use crate::stretch::Route;
use crate::wide::{Wide, load, wide};

/// How many tests pass between two looks at the monitor.
const TESTS_PER_REPORT: usize = 1 << 16;
/// Real lines take a few tests a vertex. This many, in a run of some size, are reported.
const QUADRATIC_TESTS_PER_VERTEX: usize = 256;
const QUADRATIC_TESTS: usize = 1 << 26;

/// `horizons` must be given if there are limits. Reports one unit of work for each edge.
pub(super) fn priced_route<const D: usize>(
    rules: &Rules<'_, D>,
    horizons: Option<&Horizons>,
    price: f64,
    monitor: &Monitor,
) -> Result<Route, Error> {
    let stretch = &rules.blocks.stretch;
    let mut run = Run {
        rules: *rules,
        horizons,
        price,
        length: Vec::with_capacity(stretch.leaves()),
        source: Vec::with_capacity(stretch.leaves()),
        sleepers: Vec::new(),
        wake_at: Vec::new(),
        next_purge: LANES,
        tests: 0,
    };
    with_isa!(rules.blocks.isa, simd => run.all_leaves(simd, monitor))?;
    let source = run.source.as_flattened();
    let earlier = |&vertex: &u32| (vertex > 0).then(|| source[vertex as usize]);
    let mut route: Route = std::iter::successors(Some(stretch.last() as u32), earlier).collect();
    route.reverse();
    Ok(route)
}

struct Run<'a, const D: usize> {
    rules: Rules<'a, D>,
    horizons: Option<&'a Horizons>,
    price: f64,
    /// By leaf and lane. Lengths start at the first vertex's chainage.
    length: Vec<[f64; LANES]>,
    source: Vec<[u32; LANES]>,
    /// The leaves that may still hold a best source, and a lower bound on the cost of each.
    sleepers: Vec<u32>,
    wake_at: Vec<f64>,
    /// At this many sleepers all are woken, so that those that cannot win do not pile up.
    next_purge: usize,
    tests: usize,
}

/// The leaf being solved, with the best way found to each vertex, before its last edge's price.
struct Targets<S: Simd, const D: usize> {
    leaf: usize,
    lanes: u8,
    points: Points<S, D>,
    length: Wide<S>,
    source: Wide<S>,
}

impl<const D: usize> Run<'_, D> {
    #[simd]
    fn all_leaves<S: Simd>(&mut self, simd: S, monitor: &Monitor) -> Result<(), Error> {
        let stretch = self.rules.blocks.stretch;
        let (mut reported, mut next_report) = (0, TESTS_PER_REPORT);
        for leaf in 0..stretch.leaves() {
            let mut targets = Targets {
                leaf,
                lanes: lanes_within(leaf, 0, stretch.last()),
                points: stretch.leaf(simd, leaf),
                length: wide(simd, f64::NEG_INFINITY),
                source: wide(simd, 0.0),
            };
            if leaf == 0 {
                targets.length[0] = stretch.chainage[0] + self.price;
            } else {
                self.relax_from_earlier_leaves(simd, &mut targets);
            }
            for vertex in leaf * LANES..stretch.last().min(leaf * LANES + LANES - 1) {
                let length = targets.length[vertex % LANES] - self.price;
                self.relax(simd, vertex, length, &mut targets);
            }
            self.length.push((targets.length - self.price).to_array());
            self.source
                .push(from_fn(|lane| targets.source[lane] as u32));
            self.sleepers.push(leaf as u32);
            self.wake_at.push(f64::NEG_INFINITY);

            if self.tests >= next_report {
                monitor.advance(leaf * LANES - reported)?;
                (reported, next_report) = (leaf * LANES, self.tests + TESTS_PER_REPORT);
                if self.tests > QUADRATIC_TESTS.max(QUADRATIC_TESTS_PER_VERTEX * reported) {
                    monitor.report_quadratic();
                }
            }
        }
        monitor.advance(stretch.last() - reported)
    }

    #[inline(always)]
    fn relax_from_earlier_leaves<S: Simd>(&mut self, simd: S, targets: &mut Targets<S, D>) {
        let stretch = self.rules.blocks.stretch;
        let previous = targets.leaf * LANES - 1;
        let likely = self.source.as_flattened()[previous] as usize;
        for vertex in [likely, previous] {
            self.relax(simd, vertex, self.length.as_flattened()[vertex], targets);
        }
        // A source matters only if its cost at `previous` is below that of some target.
        let restart = stretch.chainage[previous] - self.length.as_flattened()[previous];
        let dominated = match self.horizons {
            None => restart - stretch.allowance(),
            Some(_) => f64::INFINITY,
        };
        let costs = (targets.points.chainage - targets.length).select(targets.lanes, f64::MIN);
        let worst = costs.greatest().min(restart + LANES as f64 * self.price);
        let purge = self.sleepers.len() >= self.next_purge;
        let alarm = if purge { f64::MAX } else { worst };

        let at = stretch.splat(simd, previous);
        let (count, mut dropped) = (self.sleepers.len(), 0);
        self.wake_at.extend([f64::INFINITY; LANES]);
        for group in 0..count.div_ceil(LANES) {
            let woken = load(simd, &self.wake_at.as_chunks().0[group]).below(alarm);
            for place in items(group, woken) {
                let leaf = self.sleepers[place] as usize;
                let lengths = self.length[leaf];
                let chords = (at.at - stretch.leaf(simd, leaf).at).norm();
                let costs = at.chainage - (load(simd, &lengths) + chords);
                self.wake_at[place] = costs.least();
                self.tests += 1;
                let out_of_reach = self
                    .horizons
                    .is_some_and(|horizons| horizons.of_leaf(leaf) <= previous);
                if out_of_reach || (self.wake_at[place] >= dominated && leaf + 1 < targets.leaf) {
                    self.wake_at[place] = f64::INFINITY;
                    dropped += 1;
                    continue;
                }
                for vertex in items(leaf, costs.below(worst.min(dominated))) {
                    self.relax(simd, vertex, lengths[vertex % LANES], targets);
                }
            }
        }
        self.wake_at.truncate(count);
        self.tests += count / 64;
        if purge || dropped * 4 > count {
            self.forget_dropped();
        }
        if purge {
            self.next_purge = self.sleepers.len() * 3 / 2 + LANES;
        }
    }

    #[inline(always)]
    fn forget_dropped(&mut self) {
        let mut kept = 0;
        for place in 0..self.sleepers.len() {
            (self.sleepers[kept], self.wake_at[kept]) = (self.sleepers[place], self.wake_at[place]);
            kept += usize::from(self.wake_at[place] < f64::INFINITY);
        }
        self.sleepers.truncate(kept);
        self.wake_at.truncate(kept);
    }

    /// Offers each target the edge from `vertex`, to which a route keeps `length`.
    #[inline(always)]
    fn relax<S: Simd>(&mut self, simd: S, vertex: usize, length: f64, targets: &mut Targets<S, D>) {
        self.tests += 1;
        let from = self.rules.blocks.stretch.splat(simd, vertex);
        let length = (targets.points.at - from.at).norm() + length;
        let mut better = length.above(targets.length) & lanes_after(targets.leaf, vertex);
        if let Some(horizons) = self.horizons {
            better &= targets.lanes & lanes_within(targets.leaf, 0, horizons.of(vertex));
            if better == 0 {
                return;
            }
            better = self.allowed(simd, vertex, targets, better);
        }
        targets.length = length.select(better, targets.length);
        targets.source = wide(simd, vertex as f64).select(better, targets.source);
    }

    #[simd]
    #[inline(never)]
    fn allowed<S: Simd>(
        &mut self,
        simd: S,
        vertex: usize,
        targets: &Targets<S, D>,
        lanes: u8,
    ) -> u8 {
        self.rules
            .edges_to_leaf(simd, vertex, (targets.leaf, targets.points), lanes)
    }
}
