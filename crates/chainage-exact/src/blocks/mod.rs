//! An implicit tree over a stretch's indices, with a tube around each block.
//!
//! A block of height h holds 8^h vertices: height 0 is a vertex and height 1 a leaf. The eight
//! children of a block form a group, which is tested in one go.

mod tube;

use fearless_simd::Simd;
use fearless_simd_macros::simd;
use rayon::prelude::*;

pub(crate) use tube::{Group, Tube, WideTubes};

use crate::isa::{Isa, with_isa};
use crate::lanes::{LANES, ancestor, descendants};
use crate::stretch::Stretch;

/// So many leaves are cheaper to scan than to bound. A stretch with no more has no tree.
pub(crate) const FEW_LEAVES: usize = 4;
/// The least number of groups worth handing to another thread.
pub(crate) const GROUPS_PER_TASK: usize = 128;

/// A stretch with its tree.
pub(crate) struct Blocks<'a, const D: usize> {
    pub(crate) stretch: Stretch<'a, D>,
    pub(crate) isa: Isa,
    /// The groups of each height from 1 up; the top height has one.
    groups: Vec<Vec<Group<D>>>,
}

impl<'a, const D: usize> Blocks<'a, D> {
    pub(crate) fn new(stretch: Stretch<'a, D>, isa: Isa) -> Self {
        let mut top = 0;
        while stretch.leaves() > FEW_LEAVES && ancestor(stretch.last(), top + 1) > 0 {
            top += 1;
        }
        let groups_at = |height: usize| {
            let groups = (0..ancestor(stretch.last(), height + 1) + 1).into_par_iter();
            let groups = groups.with_min_len(ancestor(GROUPS_PER_TASK, height - 1).max(1));
            groups
                .map(|group| with_isa!(isa, simd => enclose(simd, &stretch, height, group)))
                .collect()
        };
        let groups = match stretch.leaves() > LANES * GROUPS_PER_TASK {
            true => (1..top + 1).into_par_iter().map(groups_at).collect(),
            false => (1..top + 1).map(groups_at).collect(),
        };
        Self {
            stretch,
            isa,
            groups,
        }
    }

    /// For work without limits, which needs no tubes.
    pub(crate) fn without_tree(stretch: Stretch<'a, D>, isa: Isa) -> Self {
        let groups = Vec::new();
        Self {
            stretch,
            isa,
            groups,
        }
    }

    /// The greatest height with tubes, or 0.
    #[inline(always)]
    pub(crate) fn top(&self) -> usize {
        self.groups.len()
    }

    #[inline(always)]
    pub(crate) fn group(&self, height: usize, group: usize) -> &Group<D> {
        &self.groups[height - 1][group]
    }

    #[inline(always)]
    pub(crate) fn tube(&self, height: usize, block: usize) -> Tube<D> {
        self.group(height, block / LANES).lane(block % LANES)
    }
}

/// The least height from `lowest` up at which a few groups cover the vertices `first..=last`.
#[inline(always)]
pub(crate) fn covering_height(lowest: usize, first: usize, last: usize) -> usize {
    let mut height = lowest;
    while ancestor(last, height + 1) - ancestor(first, height + 1) >= FEW_LEAVES {
        height += 1;
    }
    height
}

#[simd]
fn enclose<S: Simd, const D: usize>(
    simd: S,
    stretch: &Stretch<'_, D>,
    height: usize,
    group: usize,
) -> Group<D> {
    let mut tubes = [Tube::bare(([0.0; D], 0.0), ([0.0; D], 0.0)); LANES];
    let blocks = group * LANES..(ancestor(stretch.last(), height) + 1).min((group + 1) * LANES);
    for (tube, block) in tubes.iter_mut().zip(blocks.clone()) {
        let (first, last) = descendants(block, height);
        let last = last.min(stretch.last());
        let leaves = first / LANES..last / LANES + 1;
        let ends = (stretch.station(first), stretch.station(last));
        *tube = Tube::around(
            simd,
            leaves,
            #[inline(always)]
            |leaf| stretch.leaf(simd, leaf),
            ends.0,
            ends.1,
        );
    }
    Group::of(&tubes[..blocks.len()])
}
