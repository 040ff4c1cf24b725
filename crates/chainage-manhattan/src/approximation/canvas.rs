use std::hint::select_unpredictable;

use rayon::prelude::*;

use crate::network::{fixed_axis, on_line};
use crate::terminals::Spot;
use crate::{Network, Terminals};

/// How many segments wait to be drawn together. Each looks up a line at random, and in a loop
/// without branches those cache misses overlap.
const BATCH: usize = 1024;

/// The number of a line, and an interval on it.
type Stretch = (i32, [i32; 2]);

/// The union of segments on the Hanan grid. Most touch what their line already holds round its
/// terminals, and only the rest need sorting.
pub(super) struct Canvas<'a> {
    terminals: &'a Terminals,
    /// The columns, and the rows.
    layers: [Layer; 2],
}

struct Layer {
    /// For each line, the interval that holds its terminals.
    trunks: Vec<[i32; 2]>,
    /// What did not touch those.
    loose: Vec<Stretch>,
    waiting: Vec<Stretch>,
}

impl<'a> Canvas<'a> {
    /// Starts with the segments between terminals on one line, which every network has.
    pub fn new(terminals: &'a Terminals) -> Self {
        let layers = terminals.lines.each_ref().map(|lines| Layer {
            trunks: lines.numbers().map(|line| lines.extent_of(line)).collect(),
            loose: Vec::new(),
            waiting: Vec::new(),
        });
        Self { terminals, layers }
    }

    #[inline]
    pub fn draw(&mut self, segment @ [a, b]: [Spot; 2]) {
        let axis = fixed_axis(&segment);
        debug_assert_eq!(a[axis], b[axis]);
        let (from, to) = (a[1 - axis], b[1 - axis]);
        let layer = &mut self.layers[axis];
        layer.waiting.push((a[axis], [from.min(to), from.max(to)]));
        if layer.waiting.len() == BATCH {
            layer.flush();
        }
    }

    /// The vertical and the horizontal length so far.
    pub fn lengths(&mut self) -> [f64; 2] {
        let length = |axis: usize, stretches: Vec<Stretch>| {
            let at = |end: i32| self.terminals.lines[1 - axis].values[end as usize];
            let lengths = stretches.iter().map(|&(_, [low, high])| at(high) - at(low));
            lengths.fold(0.0, |sum, length| sum + length)
        };
        let [columns, rows] = &mut self.layers;
        rayon::join(|| length(0, columns.merged()), || length(1, rows.merged())).into()
    }

    pub fn network(self) -> Network {
        let [mut columns, mut rows] = self.layers;
        let layers: [_; 2] = rayon::join(move || columns.merged(), move || rows.merged()).into();
        let mut segments = Vec::with_capacity(layers[0].len() + layers[1].len());
        for (axis, stretches) in layers.into_iter().enumerate() {
            let [lines, across] = [axis, 1 - axis].map(|axis| &self.terminals.lines[axis].values);
            let at =
                |line: i32, end: i32| on_line(axis, lines[line as usize], across[end as usize]);
            let segment = |(line, [low, high]): Stretch| [at(line, low), at(line, high)];
            segments.par_extend(stretches.into_par_iter().map(segment));
        }
        Network::from_merged(segments)
    }
}

impl Layer {
    fn flush(&mut self) {
        let mut loose = 0;
        for index in 0..self.waiting.len() {
            let stretch @ (line, [low, high]) = self.waiting[index];
            let trunk = &mut self.trunks[line as usize];
            let touches = (low <= trunk[1]) & (trunk[0] <= high);
            *trunk = select_unpredictable(touches, [trunk[0].min(low), trunk[1].max(high)], *trunk);
            self.waiting[loose] = stretch;
            loose += usize::from(!touches & (low < high));
        }
        self.loose.extend(&self.waiting[..loose]);
        self.waiting.clear();
    }

    /// The union as rising stretches that do not touch and are not empty.
    fn merged(&mut self) -> Vec<Stretch> {
        self.flush();
        let order = |&(line, [low, _]): &Stretch| i64::from(line) << 32 | i64::from(low);
        self.loose.sort_unstable_by_key(order);
        let mut merged = Vec::with_capacity(self.trunks.len() + self.loose.len());
        let mut loose = self.loose.iter().peekable();
        for trunk in (0..).zip(self.trunks.iter().copied()) {
            while let Some(&before) = loose.next_if(|next| order(next) < order(&trunk)) {
                merged.push(before);
            }
            if trunk.1[0] < trunk.1[1] {
                merged.push(trunk);
            }
        }
        merged.extend(loose);
        merged.dedup_by(|(line, next), (kept_line, kept)| {
            let joins = (line == kept_line) & (next[0] <= kept[1]);
            kept[1] = select_unpredictable(joins, kept[1].max(next[1]), kept[1]);
            joins
        });
        merged
    }
}
