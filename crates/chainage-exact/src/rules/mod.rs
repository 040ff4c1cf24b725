//! The limits as fast tests. They decide exactly as the core does, and ask it at ties.

mod dilation;
mod offset;

use chainage_core::Limits;
use fearless_simd::Simd;

pub(crate) use dilation::DilationRule;
pub(crate) use offset::OffsetRule;

use crate::blocks::Blocks;
use crate::lanes::{Points, items, lane_of, lanes_after};

/// The limits on the edges of one stretch. Each thread has a copy, as it learns witnesses.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'b, const D: usize> {
    pub(crate) blocks: &'b Blocks<'b, D>,
    pub(crate) dilation: Option<DilationRule>,
    pub(crate) offset: Option<OffsetRule>,
    limits: Limits,
}

impl<'b, const D: usize> Rules<'b, D> {
    pub(crate) fn new(blocks: &'b Blocks<'b, D>, limits: &Limits) -> Self {
        let allowance = blocks.stretch.allowance();
        let dilation = |limit| DilationRule::new(limit, limits.slack(), allowance);
        Self {
            blocks,
            dilation: limits.dilation().map(dilation),
            offset: limits
                .offset()
                .map(|limit| OffsetRule::new(limit, allowance)),
            limits: *limits,
        }
    }

    /// Whether any edge can fail.
    pub(crate) fn any(&self) -> bool {
        self.dilation.is_some() || self.offset.is_some()
    }

    /// Of `lanes`, the vertices of `leaf` to which `from` has an edge. `targets` is that leaf.
    #[inline(always)]
    pub(crate) fn edges_to_leaf<S: Simd>(
        &mut self,
        simd: S,
        from: usize,
        (leaf, targets): (usize, Points<S, D>),
        lanes: u8,
    ) -> u8 {
        let mut lanes = lanes & lanes_after(leaf, from);
        if let Some(rule) = &self.dilation {
            let (passed, tied) = rule.judge(self.blocks.stretch.splat(simd, from), targets);
            let tied = tied & lanes;
            lanes &= passed;
            if tied != 0 {
                lanes |= self.break_ties(from, leaf, tied);
            }
        }
        match &mut self.offset {
            Some(rule) if lanes != 0 => {
                rule.edges_to_leaf(simd, self.blocks, from, (leaf, targets.at), lanes)
            }
            _ => lanes,
        }
    }

    /// Whether one edge meets the limits.
    #[inline(always)]
    pub(crate) fn allows<S: Simd>(&mut self, simd: S, from: usize, to: usize) -> bool {
        self.direct_enough(from, to)
            && match &mut self.offset {
                Some(rule) => rule.allows(simd, self.blocks, from, to),
                None => true,
            }
    }

    #[inline(always)]
    fn direct_enough(&self, from: usize, to: usize) -> bool {
        let dilation = || {
            self.blocks
                .stretch
                .edge(from, to)
                .dilation(self.limits.slack())
        };
        self.limits
            .dilation()
            .is_none_or(|limit| dilation() <= limit)
    }

    #[cold]
    fn break_ties(&self, from: usize, leaf: usize, tied: u8) -> u8 {
        let passed = items(leaf, tied).filter(|&to| self.direct_enough(from, to));
        passed.fold(0, |lanes, to| lanes | lane_of(to))
    }
}
