//! How far each vertex's edges can reach at most.
//!
//! Without this, each step of a search would start at the root to rule out the rest of the path.

use fearless_simd::Simd;
use fearless_simd_macros::simd;
use rayon::prelude::*;

use super::wedge;
use crate::blocks::{Blocks, GROUPS_PER_TASK, Tube, covering_height};
use crate::isa::with_isa;
use crate::lanes::{LANES, ancestor, descendants, items, lanes_within};
use crate::rules::{DilationRule, Rules};

/// The bounds to try for one block, after which a loose horizon will do.
const TESTS_PER_BLOCK: usize = 48;

/// For each vertex, the last one to which it may have an edge. They hold for stricter limits too.
pub(crate) struct Horizons {
    last_reached: Vec<u32>,
    /// The height of the blocks that share an entry: leaves for dilation, vertices for offset.
    height: usize,
}

impl Horizons {
    pub(crate) fn new<const D: usize>(rules: &Rules<'_, D>) -> Self {
        let blocks = rules.blocks;
        let stretch = &blocks.stretch;
        let by_leaf = match rules.dilation {
            Some(rule) if blocks.top() > 0 => by_dilation(blocks, &rule),
            _ => vec![stretch.last() as u32; stretch.leaves()],
        };
        let (last_reached, height) = match rules.offset {
            Some(rule) if blocks.top() > 0 => {
                (wedge::horizons(blocks, rule.safe_reach(), &by_leaf), 0)
            }
            _ => (by_leaf, 1),
        };
        Self {
            last_reached,
            height,
        }
    }

    #[inline(always)]
    pub(crate) fn of(&self, vertex: usize) -> usize {
        self.last_reached[ancestor(vertex, self.height)] as usize
    }

    /// The farthest horizon of a leaf's vertices.
    #[inline(always)]
    pub(crate) fn of_leaf(&self, leaf: usize) -> usize {
        (leaf * LANES..(leaf + 1) * LANES).fold(0, |most, vertex| self.of(vertex).max(most))
    }
}

/// Works down the tree, each block searching backwards from its parent's horizon.
fn by_dilation<const D: usize>(blocks: &Blocks<'_, D>, rule: &DilationRule) -> Vec<u32> {
    let last = blocks.stretch.last();
    let mut parents = vec![last as u32];
    for height in (1..=blocks.top()).rev() {
        let mut horizons = vec![0; ancestor(last, height) + 1];
        let groups = horizons.par_chunks_mut(LANES).zip(&parents).enumerate();
        groups.with_min_len(GROUPS_PER_TASK).for_each(|(group, (horizons, &parent))| {
            horizons.fill(parent);
            with_isa!(blocks.isa, simd => tighten_group(simd, blocks, rule, height, group, horizons));
        });
        parents = horizons;
    }
    parents
}

#[simd]
fn tighten_group<S: Simd, const D: usize>(
    simd: S,
    blocks: &Blocks<'_, D>,
    rule: &DilationRule,
    height: usize,
    group: usize,
    horizons: &mut [u32],
) {
    for (block, horizon) in (group * LANES..).zip(horizons) {
        // No bound can rule out the next block.
        let (first, last) = (descendants(block + 2, height).0, *horizon as usize);
        if first > last {
            continue;
        }
        let mut scan = Scan {
            blocks,
            rule,
            source: blocks.tube(height, block),
            finest: height,
            first,
            last,
            tests_left: TESTS_PER_BLOCK,
        };
        let top = covering_height(height, first, last);
        let mut reached = first - 1;
        for group in (ancestor(first, top + 1)..=ancestor(last, top + 1)).rev() {
            if let Some(vertex) = scan.last_in_reach(simd, top, group) {
                reached = vertex.min(last);
                break;
            }
        }
        *horizon = reached as u32;
    }
}

/// The search for one block's horizon among the vertices `first..=last`.
struct Scan<'a, const D: usize> {
    blocks: &'a Blocks<'a, D>,
    rule: &'a DilationRule,
    source: Tube<D>,
    finest: usize,
    first: usize,
    last: usize,
    tests_left: usize,
}

impl<const D: usize> Scan<'_, D> {
    #[simd]
    fn last_in_reach<S: Simd>(&mut self, simd: S, height: usize, group: usize) -> Option<usize> {
        let lanes = lanes_within(
            group,
            ancestor(self.first, height),
            ancestor(self.last, height),
        );
        let targets = self.blocks.group(height, group).wide(simd);
        let lanes = self
            .rule
            .tube_to_tube(&self.source.wide(simd), &targets, lanes);
        self.tests_left = self.tests_left.saturating_sub(1);
        for block in items(group, lanes).rev() {
            if height == self.finest || self.tests_left == 0 {
                return Some(descendants(block, height).1);
            }
            if let Some(vertex) = self.last_in_reach(simd, height - 1, block) {
                return Some(vertex);
            }
        }
        None
    }
}
