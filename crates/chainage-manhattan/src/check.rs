//! Checks all pairs by a sweep that shares no reasoning with the solvers.

use crate::network::fixed_axis;
use crate::{Network, Terminals};

/// A set of terminals, out of those that one sweep follows.
type Set = u128;

impl Terminals {
    /// Two points that the network does not join by a path of length |Δx| + |Δy|, as rising indices
    /// of the input; or `None` if it is a Manhattan network.
    ///
    /// Segments may lie anywhere, also off the Hanan grid. For the grid of all x and y values of
    /// terminals and segments it takes O(grid · n / 128) time, which suits some thousands of
    /// terminals, and memory linear in the input.
    ///
    /// ```
    /// # use chainage_manhattan::{Network, Terminals};
    /// let terminals = Terminals::new(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0]])?;
    /// let detour = [[[0.0, 0.0], [0.0, 1.0]], [[0.0, 1.0], [2.0, 1.0]], [[2.0, 1.0], [2.0, 0.0]]];
    /// assert_eq!(terminals.unjoined_pair(&Network::new(detour)?), Some([0, 1]));
    /// assert_eq!(terminals.unjoined_pair(&terminals.hanan_grid()), None);
    /// # Ok::<(), chainage_manhattan::Error>(())
    /// ```
    pub fn unjoined_pair(&self, network: &Network) -> Option<[usize; 2]> {
        [1.0, -1.0].into_iter().find_map(|y_sign| {
            let grid = Grid::new(self, network, y_sign);
            let mut batches = grid.terminals.chunks(Set::BITS as usize);
            let [a, b] = batches.find_map(|sources| grid.unreached(sources))?;
            Some([a.min(b), a.max(b)])
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Terminal {
    column: usize,
    row: usize,
    input: usize,
}

/// What lies on one vertical line of the grid.
#[derive(Clone, Default)]
struct Column {
    terminals: Vec<Terminal>,
    /// The row and the last column of each horizontal segment that starts here.
    horizontals: Vec<[usize; 2]>,
    /// The first and the last row of each vertical segment.
    verticals: Vec<[usize; 2]>,
}

struct Grid {
    columns: Vec<Column>,
    rows: usize,
    /// By column, then by row.
    terminals: Vec<Terminal>,
}

impl Grid {
    fn new(terminals: &Terminals, network: &Network, y_sign: f64) -> Self {
        let positions = || terminals.spots.iter().map(|&spot| terminals.position(spot));
        let signs = [1.0, y_sign];
        let values = [0, 1].map(|axis| {
            let ends = network.segments().as_flattened().iter().copied();
            let all = positions().chain(ends).map(|p| p[axis] * signs[axis]);
            let mut values: Vec<f64> = all.collect();
            values.sort_unstable_by(f64::total_cmp);
            values.dedup();
            values
        });
        let place = |point: [f64; 2]| {
            [0, 1].map(|axis| values[axis].partition_point(|&v| v < point[axis] * signs[axis]))
        };
        let mut columns = vec![Column::default(); values[0].len()];
        for segment in network.segments() {
            let [a, b] = segment.map(place);
            let column = &mut columns[a[0]];
            match fixed_axis(segment) {
                0 => column.verticals.push([a[1].min(b[1]), a[1].max(b[1])]),
                _ => column.horizontals.push([a[1], b[0]]),
            }
        }
        let mut terminals: Vec<Terminal> = (positions().map(place).zip(&terminals.inputs))
            .map(|([column, row], &input)| Terminal {
                column,
                row,
                input: input as usize,
            })
            .collect();
        terminals.sort_unstable();
        for &terminal in &terminals {
            columns[terminal.column].terminals.push(terminal);
        }
        Self {
            columns,
            rows: values[1].len(),
            terminals,
        }
    }

    /// One of the sources and a terminal to its upper right that no rising path from it reaches.
    fn unreached(&self, sources: &[Terminal]) -> Option<[usize; 2]> {
        // For each row, the sources that reach it in this column, and the last column that the
        // row's segment carries them to.
        let mut reach: Vec<(Set, usize)> = vec![(0, 0); self.rows];
        for (here, column) in self.columns.iter().enumerate().skip(sources[0].column) {
            let enter = |cell: &mut (Set, usize)| {
                if cell.1 < here {
                    *cell = (0, here);
                }
            };
            if here == sources[0].column {
                let earlier = self.columns[..here].iter().flat_map(|c| &c.horizontals);
                earlier.for_each(|&[row, last]| reach[row].1 = last);
            }
            for &[row, last] in &column.horizontals {
                enter(&mut reach[row]);
                reach[row].1 = last;
            }
            for terminal in &column.terminals {
                enter(&mut reach[terminal.row]);
                if let Ok(bit) = sources.binary_search(terminal) {
                    reach[terminal.row].0 |= 1 << bit;
                }
            }
            for &[first, last] in &column.verticals {
                let mut carried = 0;
                for cell in &mut reach[first..=last] {
                    enter(cell);
                    carried |= cell.0;
                    cell.0 = carried;
                }
            }
            for terminal in &column.terminals {
                let missing = |(bit, source): &(usize, &Terminal)| {
                    let is_due = source.column <= here && source.row <= terminal.row;
                    is_due && reach[terminal.row].0 >> bit & 1 == 0
                };
                if let Some((_, source)) = sources.iter().enumerate().find(missing) {
                    return Some([source.input, terminal.input]);
                }
            }
        }
        None
    }
}
