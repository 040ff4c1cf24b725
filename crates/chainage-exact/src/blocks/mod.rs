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
use crate::lanes::{LANES, ancestor};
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
        let mut groups: Vec<Vec<Group<D>>> = Vec::new();
        let mut blocks = stretch.leaves();
        while blocks > 1 && stretch.leaves() > FEW_LEAVES {
            blocks = blocks.div_ceil(LANES);
            let indices = (0..blocks).into_par_iter().with_min_len(GROUPS_PER_TASK);
            let height = indices.map(|group| match groups.last() {
                None => with_isa!(isa, simd => group_of_leaves(simd, &stretch, group)),
                Some(below) => with_isa!(isa, simd => group_above(simd, below, group)),
            });
            groups.push(height.collect());
        }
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
fn group_of_leaves<S: Simd, const D: usize>(
    simd: S,
    stretch: &Stretch<'_, D>,
    group: usize,
) -> Group<D> {
    let mut tubes = [Tube::bare(([0.0; D], 0.0), ([0.0; D], 0.0)); LANES];
    let leaves = group * LANES..stretch.leaves().min((group + 1) * LANES);
    for (tube, leaf) in tubes.iter_mut().zip(leaves.clone()) {
        let (first, last) = (leaf * LANES, stretch.last().min(leaf * LANES + LANES - 1));
        let (first, last) = (stretch.station(first), stretch.station(last));
        *tube = Tube::around(simd, stretch.leaf(simd, leaf), first, last);
    }
    Group::of(&tubes[..leaves.len()])
}

#[simd]
fn group_above<S: Simd, const D: usize>(simd: S, below: &[Group<D>], group: usize) -> Group<D> {
    let children = &below[group * LANES..below.len().min((group + 1) * LANES)];
    let mut tubes = [children[0].lane(0); LANES];
    for (tube, child) in tubes.iter_mut().zip(children) {
        *tube = child.enclosure(simd);
    }
    Group::of(&tubes[..children.len()])
}
