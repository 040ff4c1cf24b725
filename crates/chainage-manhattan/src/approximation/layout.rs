//! Settles where every path runs, and draws the network's four parts.

use super::Variant;
use super::canvas::Canvas;
use super::groups::{Groups, Head};
use super::strips::{Strip, strips};
use crate::envelope::Sides;
use crate::staircase::{balanced_split, cuts, outline};
use crate::terminals::{Quadrant, Spot};
use crate::{Search, Terminals};

pub(super) struct Layout<'a> {
    terminals: &'a Terminals,
    variant: Variant,
    /// Between the columns, and between the rows.
    strips: [Vec<Option<Strip>>; 2],
    groups: Vec<Groups>,
}

/// Fewer than 6n pairs of terminals. A network that joins these joins all.
#[cfg(feature = "exact")]
pub(crate) fn generating_pairs(terminals: &Terminals) -> Vec<[Spot; 2]> {
    let layout = Layout::new(terminals, Variant::Plain);
    let mut pairs = Vec::new();
    for (lines, strips) in terminals.lines.iter().zip(&layout.strips) {
        super::strips::for_each_pair(lines, strips, |pair| {
            pairs.push(pair.map(|end| terminals.spot(end)))
        });
    }
    for groups in &layout.groups {
        for (head, members) in groups.iter() {
            let pair = |&member| [head.anchors[0], member].map(|end| groups.quadrant.mirror(end));
            pairs.extend(members.iter().map(pair));
        }
    }
    pairs.iter_mut().for_each(|pair| pair.sort_unstable());
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

impl<'a> Layout<'a> {
    pub fn new(terminals: &'a Terminals, variant: Variant) -> Self {
        let strips = terminals.lines.each_ref().map(strips);
        let mut layout = Self {
            terminals,
            variant,
            groups: Groups::all(terminals, &strips),
            strips,
        };
        if variant == Variant::Refined {
            let sides = Sides::of(terminals);
            layout.merge_double_strips(&sides);
            layout.pull_crossings_back(&sides);
        }
        layout
    }

    /// A pair with both a strip of columns and a strip of rows takes one L for the two, round a
    /// corner that has no terminals beyond it.
    fn merge_double_strips(&mut self, sides: &Sides) {
        let [columns, rows] = &mut self.strips;
        for (column, strip) in columns.iter_mut().enumerate() {
            let Some(strip) = strip else { continue };
            let [left, .., right] = strip.path(0, column);
            if left[1].abs_diff(right[1]) != 1 {
                continue;
            }
            let Some(twin) = &mut rows[left[1].min(right[1]) as usize] else {
                continue;
            };
            if !strip
                .terminals()
                .iter()
                .all(|end| twin.terminals().contains(end))
            {
                continue;
            }
            let ahead = Quadrant([1, left[1] - right[1]]);
            let corners = [
                ([left[0], right[1]], ahead),
                ([right[0], left[1]], ahead.opposite()),
            ];
            if let Some(&(corner, _)) = corners.iter().find(|(at, side)| sides.is_empty(*at, *side))
            {
                [twin.switch, strip.switch] = corner;
            }
        }
    }

    /// Where nothing lies to the lower right of a group's second guide, the path to that guide
    /// rises no later than at the first guide's column.
    fn pull_crossings_back(&mut self, sides: &Sides) {
        for groups in &self.groups {
            let Quadrant([x_sign, y_sign]) = groups.quadrant;
            for (head, _) in groups.iter().filter(|(head, _)| head.guide_shares_anchor) {
                let real = |spot| groups.quadrant.mirror(spot);
                let (anchor, guide) = (real(head.anchors[1]), real(head.guides[1]));
                let column = real(head.guides[0])[0];
                if anchor[1] != guide[1]
                    && sides.is_empty(guide, Quadrant([x_sign, -y_sign]))
                    && let Some(strip) = &mut self.strips[1][anchor[1].min(guide[1]) as usize]
                    && strip.switch * x_sign > column * x_sign
                {
                    strip.switch = column;
                }
            }
        }
    }

    /// The strips' parts along their lines. No network is shorter than these.
    pub fn draw_cover(&self, canvas: &mut Canvas<'_>) {
        for [start, turn, turn_back, end] in self.strip_paths() {
            canvas.draw([start, turn]);
            canvas.draw([turn_back, end]);
        }
    }

    pub fn draw_crossings(&self, canvas: &mut Canvas<'_>) {
        for [_, turn, turn_back, _] in self.strip_paths() {
            canvas.draw([turn, turn_back]);
        }
    }

    fn strip_paths(&self) -> impl Iterator<Item = [Spot; 4]> {
        (0..2).flat_map(|axis| {
            let strips = self.strips[axis].iter().enumerate();
            strips.filter_map(move |(line, strip)| Some(strip.as_ref()?.path(axis, line)))
        })
    }

    /// Each group's staircase, and what joins its corner to the strips.
    pub fn draw_outlines(&self, canvas: &mut Canvas<'_>) {
        let mut steps = Vec::new();
        for groups in &self.groups {
            let quadrant = groups.quadrant;
            let mut draw =
                |[a, b]: [Spot; 2]| canvas.draw([quadrant.mirror(a), quadrant.mirror(b)]);
            // Looked up in a loop of their own, so that the cache misses overlap.
            let rises: Vec<i32> = groups
                .iter()
                .map(|(head, _)| self.switch(quadrant, head, 1))
                .collect();
            for ((head, members), rise) in groups.iter().zip(rises) {
                self.fill_steps(&mut steps, head, members);
                let (first, last) = (steps[0], steps[steps.len() - 1]);
                // The path from the second anchor to its guide rises from `low` to `high`.
                let (low, high) = (head.anchors[1][1], head.guides[1][1]);
                let rises_later = rise > first[0];
                if self.variant == Variant::Refined {
                    draw([first, [first[0], if rises_later { low } else { high }]]);
                    draw([[first[0], last[1]], last]);
                } else if rises_later && self.switch(quadrant, head, 0) > high {
                    draw([[first[0], low], first]);
                }
                if steps.len() > 2 {
                    outline(&steps, &mut draw);
                }
            }
        }
    }

    /// Each staircase's decomposition.
    pub fn draw_cuts(&self, canvas: &mut Canvas<'_>) {
        let (mut steps, mut positions) = (Vec::new(), Vec::new());
        for groups in &self.groups {
            let quadrant = groups.quadrant;
            let position = |&step: &Spot| {
                let [x, y] = self.terminals.position(quadrant.mirror(step));
                [x * f64::from(quadrant.0[0]), y * f64::from(quadrant.0[1])]
            };
            for (head, members) in groups.iter().filter(|(_, members)| members.len() > 2) {
                self.fill_steps(&mut steps, head, members);
                positions.clear();
                positions.extend(steps.iter().map(position));
                let split =
                    |first, last| balanced_split(&positions, first, last, Search::default());
                let at = |[x, y]: [usize; 2]| quadrant.mirror([steps[x][0], steps[y][1]]);
                cuts(steps.len(), split, |cut| canvas.draw(cut.map(at)));
            }
        }
    }

    /// A group's staircase. The plain one has its corner between the guides, the refined one
    /// between the first and the last member.
    fn fill_steps(&self, steps: &mut Vec<Spot>, head: &Head, members: &[Spot]) {
        let corner =
            (self.variant == Variant::Plain).then_some([head.guides[0][0], head.guides[1][1]]);
        steps.clear();
        steps.extend(corner.iter().chain(members).chain(&corner));
    }

    /// Where the path from a group's anchor reaches the line of its guide, mirrored.
    #[inline]
    fn switch(&self, quadrant: Quadrant, head: &Head, axis: usize) -> i32 {
        let (anchor, guide) = (
            quadrant.mirror(head.anchors[axis]),
            quadrant.mirror(head.guides[axis]),
        );
        let between = anchor[axis].min(guide[axis]) as usize;
        let strip = (anchor[axis] != guide[axis]).then(|| self.strips[axis][between]);
        debug_assert!(strip.is_none_or(|strip| {
            let ends = strip.map(|strip| strip.terminals().map(|end| self.terminals.spot(end)));
            ends == Some([anchor, guide]) || ends == Some([guide, anchor])
        }));
        let switch = strip
            .flatten()
            .map_or(anchor[1 - axis], |strip| strip.switch);
        switch * quadrant.0[1 - axis]
    }
}
