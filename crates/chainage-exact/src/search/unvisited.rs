//! The vertices of a piece that the search has yet to reach, by block.

use crate::lanes::{LANES, ancestor, lane_of, lanes_within};

/// For each group of each height, the lanes whose blocks hold an unvisited vertex.
#[derive(Default)]
pub(super) struct Unvisited {
    lanes: Vec<u8>,
    /// For each height, what to add to a group's number, wrapping, to find it in `lanes`.
    shifts: Vec<usize>,
}

impl Unvisited {
    /// Marks the vertices `first..=last`, in blocks up to the height `top`.
    pub(super) fn reset(&mut self, first: usize, last: usize, top: usize) {
        self.lanes.clear();
        self.shifts.clear();
        for height in 0..=top {
            let (first, last) = (ancestor(first, height), ancestor(last, height));
            self.shifts
                .push(self.lanes.len().wrapping_sub(first / LANES));
            let groups = first / LANES..last / LANES + 1;
            self.lanes
                .extend(groups.map(|group| lanes_within(group, first, last)));
        }
    }

    #[inline(always)]
    pub(super) fn lanes(&self, height: usize, group: usize) -> u8 {
        self.lanes[self.shifts[height].wrapping_add(group)]
    }

    #[inline(always)]
    pub(super) fn visit(&mut self, leaf: usize, lanes: u8) {
        let (mut group, mut lanes) = (leaf, lanes);
        for shift in &self.shifts {
            let left = &mut self.lanes[shift.wrapping_add(group)];
            *left &= !lanes;
            if *left != 0 {
                break;
            }
            (group, lanes) = (group / LANES, lane_of(group));
        }
    }
}
