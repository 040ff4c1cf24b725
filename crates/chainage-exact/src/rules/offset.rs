//! The limit on offset.
//!
//! Passing takes a look at every dropped vertex, or at tubes around them. Failing takes one
//! *witness* that lies too far, and a witness against one edge usually fells its neighbours too,
//! so the last few are remembered and tried first.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use crate::blocks::{Blocks, WideTubes, covering_height};
use crate::lanes::{
    LANES, Vectors, ancestor, descendants, items, lane_of, lanes_after, lanes_within,
};
use crate::stretch::Stretch;
use crate::wide::{Wide, wide};

const WITNESSES: usize = 4;
/// Covers the rounding of the squared comparison against the core's root.
const TIE: f64 = 16.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub(crate) struct OffsetRule {
    limit: f64,
    /// The limit plus the allowance.
    reach: f64,
    /// Squared distances below the first surely pass, and above the second surely fail.
    near: f64,
    far: f64,
    /// Covers the rounding in tubes and bounds, so that they err towards not pruning.
    margin: f64,
    /// The most recently useful first.
    witnesses: [usize; WITNESSES],
}

impl OffsetRule {
    pub(crate) fn new(limit: f64, allowance: f64) -> Self {
        let reach = limit + allowance;
        Self {
            limit,
            reach,
            near: reach * reach * (1.0 - TIE),
            far: reach * reach * (1.0 + TIE),
            margin: 4.0 * allowance + reach * TIE,
            witnesses: [0; WITNESSES],
        }
    }

    /// A distance from an edge that no dropped vertex reaches, rounding included.
    pub(crate) fn safe_reach(&self) -> f64 {
        self.reach + self.margin
    }

    /// Of `lanes`, those whose edge from `from` to that vertex of `leaf` passes.
    #[simd]
    #[inline(never)]
    pub(crate) fn edges_to_leaf<S: Simd, const D: usize>(
        &mut self,
        simd: S,
        blocks: &Blocks<'_, D>,
        from: usize,
        (leaf, targets): (usize, Vectors<S, D>),
        mut lanes: u8,
    ) -> u8 {
        let stretch = &blocks.stretch;
        let start = Vectors::splat(simd, &stretch.vertices[from]);
        let mut passed = 0;
        let mut untried = WITNESSES;
        loop {
            for slot in 0..untried {
                let witness = self.witnesses[slot];
                let behind = lanes & lanes_after(leaf, witness);
                if witness > from && behind != 0 {
                    let point = Vectors::splat(simd, &stretch.vertices[witness]);
                    lanes &= !(behind & point.beside(start, targets).squared().above(self.far));
                    if lanes == 0 {
                        self.promote(slot);
                        return passed;
                    }
                }
            }
            let Some(to) = items(leaf, lanes).next() else {
                return passed;
            };
            let lane = lane_of(to);
            lanes &= !lane;
            let passes = self.verify(simd, blocks, from, to);
            passed |= if passes { lane } else { 0 };
            untried = usize::from(!passes);
        }
    }

    /// Whether one edge passes.
    pub(crate) fn allows<S: Simd, const D: usize>(
        &mut self,
        simd: S,
        blocks: &Blocks<'_, D>,
        from: usize,
        to: usize,
    ) -> bool {
        let stretch = &blocks.stretch;
        if to - from > LANES {
            for slot in 0..WITNESSES {
                let witness = self.witnesses[slot];
                if stretch.offset_of(witness, from, to) > self.limit {
                    self.promote(slot);
                    return false;
                }
            }
        }
        self.verify(simd, blocks, from, to)
    }

    /// Of `lanes`, those where an edge from the tube `from` to the tube `to` may pass. `from`
    /// ends at the vertex `after`, and `to` holds the blocks of `group` at `height`.
    ///
    /// A witness rules a pair out if, in some direction, it lies more than the limit beyond that
    /// part of every edge which could come near it.
    #[simd]
    #[inline(never)]
    pub(crate) fn bound<S: Simd, const D: usize>(
        &self,
        simd: S,
        stretch: &Stretch<'_, D>,
        (from, after): (&WideTubes<S, D>, usize),
        (to, height, group): (&WideTubes<S, D>, usize, usize),
        mut lanes: u8,
    ) -> u8 {
        let reach = self.safe_reach();
        let ((start, start_radius), (end, end_radius)) = (ball(simd, from), ball(simd, to));
        let per_length = wide(simd, 1.0)
            / ((end - start).norm() - start_radius - end_radius - reach).max(f64::MIN_POSITIVE);
        for witness in self.witnesses {
            let behind = lanes & lanes_after(group, ancestor(witness, height));
            if witness <= after || behind == 0 {
                continue;
            }
            let point = Vectors::splat(simd, &stretch.vertices[witness]);
            let away = point.beside(start, end);
            let (at_start, at_end) = (clearance(from, point, away), clearance(to, point, away));
            // How far along an edge, from either end, a point near the witness can be.
            let from_start =
                (((point - start).norm() + start_radius + reach) * per_length).min(1.0);
            let from_end = (((point - end).norm() + end_radius + reach) * per_length).min(1.0);
            let rise = at_end - at_start;
            let clearance = (at_start + rise * from_start).min(at_end - rise * from_end);
            lanes &= !(behind & clearance.above(away.norm() * reach));
            if lanes == 0 {
                break;
            }
        }
        lanes
    }

    #[inline(always)]
    fn promote(&mut self, slot: usize) {
        self.witnesses.swap(0, slot);
    }

    /// Looks at all dropped vertices, and remembers a witness if there is one.
    #[simd]
    fn verify<S: Simd, const D: usize>(
        &mut self,
        simd: S,
        blocks: &Blocks<'_, D>,
        from: usize,
        to: usize,
    ) -> bool {
        if to - from < 2 {
            return true;
        }
        let mut witness = None;
        if to - from <= 8 * LANES {
            witness = self.witness_among(simd, &blocks.stretch, (from, to), from + 1, to - 1);
        } else {
            let height = covering_height(1, from + 1, to - 1);
            for group in ancestor(from + 1, height + 1)..=ancestor(to - 1, height + 1) {
                witness = self.witness_below(simd, blocks, (from, to), height, group);
                if witness.is_some() {
                    break;
                }
            }
        }
        let Some(witness) = witness else { return true };
        self.witnesses.copy_within(..WITNESSES - 1, 1);
        self.witnesses[0] = witness;
        false
    }

    /// The farthest of the vertices `first..=last`, if it is too far from `edge`.
    #[inline(always)]
    fn witness_among<S: Simd, const D: usize>(
        &self,
        simd: S,
        stretch: &Stretch<'_, D>,
        (from, to): (usize, usize),
        first: usize,
        last: usize,
    ) -> Option<usize> {
        let (start, end) = (stretch.splat(simd, from).at, stretch.splat(simd, to).at);
        let (mut witness, mut worst) = (None, self.near);
        for eight in (first..=last).step_by(LANES) {
            let squared = stretch
                .eight_from(simd, eight)
                .at
                .beside(start, end)
                .squared();
            let suspects = squared.above(worst) & lanes_within(0, 0, last - eight);
            for lane in items(0, suspects) {
                let vertex = eight + lane;
                let fails = || stretch.offset_of(vertex, from, to) > self.limit;
                if squared[lane] > worst && (squared[lane] > self.far || fails()) {
                    (witness, worst) = (Some(vertex), squared[lane]);
                }
            }
        }
        witness
    }

    /// A witness against `edge` in the blocks of one group, whose tubes vouch for most.
    #[simd]
    fn witness_below<S: Simd, const D: usize>(
        &self,
        simd: S,
        blocks: &Blocks<'_, D>,
        (from, to): (usize, usize),
        height: usize,
        group: usize,
    ) -> Option<usize> {
        let stretch = &blocks.stretch;
        let (start, end) = (stretch.splat(simd, from).at, stretch.splat(simd, to).at);
        let tubes = blocks.group(height, group).wide(simd);
        let (back, front, width) = tubes.capsule();
        let ends = back
            .beside(start, end)
            .squared()
            .max(front.beside(start, end).squared());
        let farthest = ends.sqrt() + width;
        // Rounding here is relative to the edge and the block, not to the whole path.
        let lengths = (tubes.end.chainage - tubes.start.chainage)
            + (stretch.chainage[to] - stretch.chainage[from]);
        let mut doubtful =
            lanes_within(group, ancestor(from + 1, height), ancestor(to - 1, height))
                & (farthest + lengths * TIE).above(self.reach);
        while doubtful != 0 {
            // The most suspect block first, as a far witness fells more edges than a near one.
            let most = |a: &usize, b: &usize| farthest[*a].total_cmp(&farthest[*b]);
            let lane = items(0, doubtful).max_by(most)?;
            doubtful ^= 1 << lane;
            let block = group * LANES + lane;
            let witness = if height == 1 {
                let (first, last) = descendants(block, 1);
                self.witness_among(
                    simd,
                    stretch,
                    (from, to),
                    first.max(from + 1),
                    last.min(to - 1),
                )
            } else {
                self.witness_below(simd, blocks, (from, to), height - 1, block)
            };
            if witness.is_some() {
                return witness;
            }
        }
        None
    }
}

/// The centre and radius of a ball around a tube.
#[inline(always)]
fn ball<S: Simd, const D: usize>(simd: S, tube: &WideTubes<S, D>) -> (Vectors<S, D>, Wide<S>) {
    let half = (tube.start.at - tube.end.at).scaled(wide(simd, 0.5));
    (tube.start.at - half, half.norm() + tube.radius)
}

/// How far `point` lies beyond the tube in the direction `away`, times that vector's length.
#[inline(always)]
fn clearance<S: Simd, const D: usize>(
    tube: &WideTubes<S, D>,
    point: Vectors<S, D>,
    away: Vectors<S, D>,
) -> Wide<S> {
    let ends = (point - tube.start.at)
        .dot(away)
        .min((point - tube.end.at).dot(away));
    ends - tube.extent_along(away).1
}
