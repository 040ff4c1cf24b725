use std::ops::Range;

use rayon::prelude::*;

use crate::error::{MOST_POINTS, check_count, check_points};
use crate::network::{on_line, sort_key};
use crate::{Error, Network};

/// A vertex of the Hanan grid: the number of its column and of its row. Negating mirrors it.
pub(crate) type Spot = [i32; 2];

/// The points that a network must join. Equal points count once.
#[derive(Clone, Debug)]
pub struct Terminals {
    /// By column, then by row. A terminal's number is its place here.
    pub(crate) spots: Vec<Spot>,
    /// The columns, and the rows.
    pub(crate) lines: [Lines; 2],
    /// For each terminal, its first index in the input.
    pub(crate) inputs: Vec<u32>,
}

/// The columns or the rows of the Hanan grid.
#[derive(Clone, Debug)]
pub(crate) struct Lines {
    /// The coordinate of each line, rising.
    pub values: Vec<f64>,
    /// The terminals line by line, and rising within a line.
    pub stops: Vec<Stop>,
    /// Where each line starts in `stops`, and where the last one ends.
    starts: Vec<u32>,
}

/// A terminal on a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    pub terminal: u32,
    /// The number of the line that crosses there.
    pub across: i32,
}

impl Lines {
    /// From the coordinate of each terminal in rising order, with its stop.
    fn new(sorted: impl ExactSizeIterator<Item = (f64, Stop)>) -> Self {
        let mut values = Vec::with_capacity(sorted.len());
        let mut starts = Vec::with_capacity(sorted.len() + 1);
        let mut stops = Vec::with_capacity(sorted.len());
        for (value, stop) in sorted {
            if values.last() != Some(&value) {
                values.push(value + 0.0);
                starts.push(stops.len() as u32);
            }
            stops.push(stop);
        }
        starts.push(stops.len() as u32);
        Self {
            values,
            stops,
            starts,
        }
    }

    pub fn numbers(&self) -> Range<usize> {
        0..self.values.len()
    }

    pub fn stops_on(&self, line: usize) -> &[Stop] {
        &self.stops[self.starts[line] as usize..self.starts[line + 1] as usize]
    }

    /// The first and the last stop of a line.
    pub fn ends_of(&self, line: usize) -> [Stop; 2] {
        let stops = self.stops_on(line);
        [stops[0], stops[stops.len() - 1]]
    }

    /// Where those two are.
    pub fn extent_of(&self, line: usize) -> [i32; 2] {
        self.ends_of(line).map(|stop| stop.across)
    }
}

impl Terminals {
    /// Checks and sorts the points, each `[x, y]`, in O(n log n). Any number of points will do.
    ///
    /// # Errors
    /// A coordinate is not a finite number within ±1e290, or there are over two billion points.
    pub fn new(points: &[[f64; 2]]) -> Result<Self, Error> {
        check_count(points.len(), MOST_POINTS)?;
        check_points(points)?;
        let mut sorted: Vec<([f64; 2], u32)> = points.iter().copied().zip(0..).collect();
        sorted.par_sort_unstable_by_key(|(point, _)| sort_key(point[0]));
        for column in sorted.chunk_by_mut(|a, b| a.0[0] == b.0[0]) {
            column.sort_unstable_by_key(|&(point, input)| (sort_key(point[1]), input));
        }
        sorted.dedup_by_key(|(point, _)| *point);

        let stop = |terminal| Stop {
            terminal,
            across: 0,
        };
        let numbered = || sorted.iter().zip(0..sorted.len() as u32);
        let mut columns = Lines::new(numbered().map(|(s, terminal)| (s.0[0], stop(terminal))));
        let mut by_y: Vec<(f64, u32)> = numbered().map(|(s, id)| (s.0[1], id)).collect();
        by_y.par_sort_unstable_by_key(|&(y, _)| sort_key(y));
        for row in by_y.chunk_by_mut(|a, b| a.0 == b.0) {
            row.sort_unstable_by_key(|&(_, terminal)| terminal);
        }
        let mut rows = Lines::new(by_y.into_iter().map(|(y, terminal)| (y, stop(terminal))));

        let mut spots = vec![[0; 2]; sorted.len()];
        for (axis, lines) in [&columns, &rows].into_iter().enumerate() {
            for line in lines.numbers() {
                for stop in lines.stops_on(line) {
                    spots[stop.terminal as usize][axis] = line as i32;
                }
            }
        }
        for (axis, lines) in [&mut columns, &mut rows].into_iter().enumerate() {
            for stop in &mut lines.stops {
                stop.across = spots[stop.terminal as usize][1 - axis];
            }
        }
        Ok(Self {
            spots,
            lines: [columns, rows],
            inputs: sorted.iter().map(|&(_, input)| input).collect(),
        })
    }

    /// The number of distinct points.
    pub fn len(&self) -> usize {
        self.spots.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.spots.is_empty()
    }

    /// The horizontal and the vertical line through each terminal, across their bounding box, in
    /// O(n). It is a Manhattan network, and a shortest one is part of it.
    ///
    /// ```
    /// let terminals = chainage_manhattan::Terminals::new(&[[0.0, 0.0], [1.0, 5.0], [2.0, 0.0]])?;
    /// assert_eq!(terminals.hanan_grid().length(), 3.0 * 5.0 + 2.0 * 2.0);
    /// # Ok::<(), chainage_manhattan::Error>(())
    /// ```
    pub fn hanan_grid(&self) -> Network {
        let mut segments = Vec::new();
        for axis in 0..2 {
            if let [first, .., last] = self.lines[1 - axis].values[..] {
                let across = |&line: &f64| [first, last].map(|end| on_line(axis, line, end));
                segments.extend(self.lines[axis].values.iter().map(across));
            }
        }
        Network::from_merged(segments)
    }

    pub(crate) fn spot(&self, terminal: u32) -> Spot {
        self.spots[terminal as usize]
    }

    pub(crate) fn position(&self, [column, row]: Spot) -> [f64; 2] {
        [
            self.lines[0].values[column as usize],
            self.lines[1].values[row as usize],
        ]
    }
}

/// The signs of x and y in a quadrant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Quadrant(pub [i32; 2]);

impl Quadrant {
    pub const ALL: [Self; 4] = [Self([1, 1]), Self([-1, 1]), Self([1, -1]), Self([-1, -1])];

    /// Its place in `ALL`.
    pub fn index(self) -> usize {
        usize::from(self.0[0] < 0) + 2 * usize::from(self.0[1] < 0)
    }

    pub fn opposite(self) -> Self {
        Self([-self.0[0], -self.0[1]])
    }

    /// Maps into the frame in which this quadrant is the upper right one, and back.
    pub fn mirror(self, [x, y]: Spot) -> Spot {
        [x * self.0[0], y * self.0[1]]
    }
}
