use crate::network::{fixed_axis, on_line};
use crate::terminals::Spot;
use crate::{Network, Terminals};

/// The union of segments on the Hanan grid. Most touch what their line already holds round its
/// terminals, and only the rest need sorting.
pub(super) struct Canvas<'a> {
    terminals: &'a Terminals,
    /// For each column and each row, the interval that holds its terminals.
    trunks: [Vec<[i32; 2]>; 2],
    /// The other intervals, each after the number of its line.
    loose: [Vec<(i32, [i32; 2])>; 2],
}

impl<'a> Canvas<'a> {
    /// Starts with the segments between terminals on one line, which every network has.
    pub fn new(terminals: &'a Terminals) -> Self {
        let trunks = (terminals.lines.each_ref())
            .map(|lines| lines.numbers().map(|line| lines.extent_of(line)).collect());
        Self {
            terminals,
            trunks,
            loose: Default::default(),
        }
    }

    pub fn draw(&mut self, segment @ [a, b]: [Spot; 2]) {
        let axis = fixed_axis(&segment);
        debug_assert_eq!(a[axis], b[axis]);
        let (low, high) = (a[1 - axis].min(b[1 - axis]), a[1 - axis].max(b[1 - axis]));
        let trunk = &mut self.trunks[axis][a[axis] as usize];
        if low <= trunk[1] && trunk[0] <= high {
            *trunk = [trunk[0].min(low), trunk[1].max(high)];
        } else if low < high {
            self.loose[axis].push((a[axis], [low, high]));
        }
    }

    /// The vertical and the horizontal length so far.
    pub fn lengths(&mut self) -> [f64; 2] {
        let mut lengths = [0.0; 2];
        self.for_each_segment(|axis, _, [low, high]| lengths[axis] += high - low);
        lengths
    }

    pub fn network(mut self) -> Network {
        let most = |axis: usize| self.trunks[axis].len() + self.loose[axis].len();
        let mut segments = Vec::with_capacity(most(0) + most(1));
        self.for_each_segment(|axis, line, [low, high]| {
            segments.push([on_line(axis, line, low), on_line(axis, line, high)]);
        });
        segments.shrink_to_fit();
        Network::from_merged(segments)
    }

    /// Visits the fixed axis, the line and the ends of the merged segments, in a network's order.
    fn for_each_segment(&mut self, mut visit: impl FnMut(usize, f64, [f64; 2])) {
        let mut intervals = Vec::new();
        for axis in 0..2 {
            self.loose[axis].sort_unstable_by_key(|&(line, _)| line);
            let mut loose = self.loose[axis].iter().peekable();
            let [lines, across] = [axis, 1 - axis].map(|axis| &self.terminals.lines[axis].values);
            for (line, &trunk) in self.trunks[axis].iter().enumerate() {
                intervals.push(trunk);
                while let Some((_, interval)) = loose.next_if(|next| next.0 as usize == line) {
                    intervals.push(*interval);
                }
                intervals.sort_unstable();
                intervals.dedup_by(|next, kept| {
                    let joins = next[0] <= kept[1];
                    if joins {
                        kept[1] = kept[1].max(next[1]);
                    }
                    joins
                });
                for [low, high] in intervals.drain(..).filter(|[low, high]| low < high) {
                    visit(
                        axis,
                        lines[line],
                        [across[low as usize], across[high as usize]],
                    );
                }
            }
        }
    }
}
