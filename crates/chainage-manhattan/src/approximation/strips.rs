//! The pairs of terminals on neighbouring lines.

use crate::network::on_line;
use crate::terminals::{Lines, Spot, Stop};

/// Two neighbouring lines whose terminals do not overlap, joined between their nearest two. The
/// path runs along the first line, crosses over, and runs along the second.
#[derive(Clone, Copy)]
pub(super) struct Strip {
    pub ends: [Stop; 2],
    /// The line on which the path crosses over.
    pub switch: i32,
}

impl Strip {
    /// The four corners of the path, if the first line is number `line` on `axis`.
    pub fn path(&self, axis: usize, line: usize) -> [Spot; 4] {
        let (first, second) = (line as i32, line as i32 + 1);
        [
            on_line(axis, first, self.ends[0].across),
            on_line(axis, first, self.switch),
            on_line(axis, second, self.switch),
            on_line(axis, second, self.ends[1].across),
        ]
    }

    pub fn terminals(&self) -> [u32; 2] {
        self.ends.map(|stop| stop.terminal)
    }
}

/// The strip after each line but the last. Each path reuses all it can of what the one before drew
/// on their common line, so that the parts along the lines are as short as can be.
pub(super) fn strips(lines: &Lines) -> Vec<Option<Strip>> {
    let mut switch_before: Option<i32> = None;
    let strip = |line: usize| {
        let ([low, high], [next_low, next_high]) = (lines.ends_of(line - 1), lines.ends_of(line));
        let drawn = switch_before.unwrap_or(low.across);
        let strip = if high.across < next_low.across {
            Some(([high, next_low], drawn.clamp(high.across, next_low.across)))
        } else if low.across > next_high.across {
            Some(([low, next_high], drawn.clamp(next_high.across, low.across)))
        } else {
            None
        };
        switch_before = strip.map(|(_, switch)| switch);
        strip.map(|(ends, switch)| Strip { ends, switch })
    };
    lines.numbers().skip(1).map(strip).collect()
}

/// Visits the pairs that lie next to each other on a line, or at the ends of a strip.
pub(super) fn for_each_pair(
    lines: &Lines,
    strips: &[Option<Strip>],
    mut visit: impl FnMut([u32; 2]),
) {
    for line in lines.numbers() {
        for pair in lines.stops_on(line).windows(2) {
            visit([pair[0].terminal, pair[1].terminal]);
        }
    }
    strips
        .iter()
        .flatten()
        .map(Strip::terminals)
        .for_each(visit);
}
