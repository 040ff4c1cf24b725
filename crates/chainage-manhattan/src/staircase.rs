//! Staircase polygons.
//!
//! Inside, a staircase is a slice of *steps*: its points, after one entry that gives the corner's x
//! and before one that gives its y. So every part of a staircase is a subslice.

use crate::error::{MOST_POINTS, check_count, check_points, in_range};
use crate::{Error, Network};

/// A corner, and points to its upper right whose x rises while their y falls.
///
/// The outline runs up from the corner, down the steps and back. A *decomposition* is a set of
/// segments that, with the outline, joins every point to the corner by a path of length
/// |Δx| + |Δy|. It cuts the polygon into rectangles.
#[derive(Clone, Debug, PartialEq)]
pub struct Staircase {
    steps: Vec<[f64; 2]>,
}

/// How the factor-2 decomposition looks for each cut. Both searches give the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Search {
    /// In doubling strides from both ends, which makes the decomposition O(n).
    #[default]
    Exponential,
    /// By halving, which makes it O(n log n).
    Binary,
}

impl Staircase {
    /// The most points that [`shortest_decomposition`](Self::shortest_decomposition) takes.
    pub const EXACT_LIMIT: usize = 2000;

    /// Checks the points, in O(n).
    ///
    /// # Errors
    /// A coordinate is not a finite number within ±1e290. Or a point does not lie strictly right of
    /// and above the corner, and strictly right of and below the point before it. Or there are over two
    /// billion points.
    pub fn new(corner: [f64; 2], points: &[[f64; 2]]) -> Result<Self, Error> {
        if !in_range(&corner) {
            return Err(Error::Corner);
        }
        check_count(points.len(), MOST_POINTS)?;
        check_points(points)?;
        let mut before = [corner[0], f64::INFINITY];
        for (point, &[x, y]) in points.iter().enumerate() {
            if x <= before[0] || y >= before[1] || y <= corner[1] {
                return Err(Error::NotAStep { point });
            }
            before = [x, y];
        }
        let steps = [&[corner], points, &[corner]].concat();
        Ok(Self { steps })
    }

    /// The boundary of the polygon.
    pub fn outline(&self) -> Network {
        let mut segments = Vec::new();
        outline(&self.steps, |segment| segments.push(segment));
        Network::merged(segments)
    }

    /// A decomposition at most twice as long as the shortest (Widmann, 2005), in O(n).
    ///
    /// ```
    /// let points = [[3.0, 9.0], [4.0, 6.0], [7.0, 5.0], [8.0, 4.0]];
    /// let staircase = chainage_manhattan::Staircase::new([0.0, 0.0], &points)?;
    /// assert_eq!(staircase.decomposition().length(), 7.0);
    /// # Ok::<(), chainage_manhattan::Error>(())
    /// ```
    pub fn decomposition(&self) -> Network {
        self.decomposition_with(Search::default())
    }

    /// [`decomposition`](Self::decomposition) with a choice of search.
    pub fn decomposition_with(&self, search: Search) -> Network {
        self.network(|first, last| balanced_split(&self.steps, first, last, search))
    }

    /// The shortest decomposition, by a dynamic program in O(n³) time and O(n²) memory.
    ///
    /// # Errors
    /// There are more than [`EXACT_LIMIT`](Self::EXACT_LIMIT) points.
    ///
    /// ```
    /// let points = [[3.0, 9.0], [4.0, 6.0], [7.0, 5.0], [8.0, 4.0]];
    /// let staircase = chainage_manhattan::Staircase::new([0.0, 0.0], &points)?;
    /// assert_eq!(staircase.shortest_decomposition()?.length(), 4.0);
    /// # Ok::<(), chainage_manhattan::Error>(())
    /// ```
    pub fn shortest_decomposition(&self) -> Result<Network, Error> {
        let (steps, size) = (&self.steps, self.steps.len());
        check_count(size - 2, Self::EXACT_LIMIT)?;
        // Row `first` holds what each split costs above it, row `last` what it costs to its right.
        let mut above = vec![0.0; size * size];
        let mut right = vec![0.0; size * size];
        let cheapest = |above: &[f64], right: &[f64], first: usize, last: usize| {
            let costs =
                (first..last).map(|k| (above[first * size + k] + right[last * size + k], k));
            costs.fold((f64::INFINITY, first), |a, b| if b.0 < a.0 { b } else { a })
        };
        for first in (1..size - 1).rev() {
            for last in first..size - 1 {
                let inside = match last - first {
                    0 | 1 => 0.0,
                    _ => cheapest(&above, &right, first, last).0,
                };
                above[first * size + last + 1] = inside + (steps[last][0] - steps[first - 1][0]);
                if first >= 2 {
                    right[last * size + first - 2] =
                        inside + (steps[first][1] - steps[last + 1][1]);
                }
            }
        }
        Ok(self.network(|first, last| cheapest(&above, &right, first, last).1))
    }

    /// No two cuts share a line, so filing them by their step sorts them in linear time.
    fn network(&self, split: impl FnMut(usize, usize) -> usize) -> Network {
        let size = self.steps.len();
        // Where the vertical cut at each step's x starts, and the horizontal one at its y.
        const NONE: u32 = u32::MAX;
        let mut starts = vec![[NONE; 2]; size];
        let mut count = 0;
        cuts(size, split, |[[x, y], end]| {
            if x == end[0] {
                starts[x][0] = y as u32;
            } else {
                starts[y][1] = x as u32;
            }
            count += 1;
        });
        let start = |step: usize, axis: usize| {
            let start = starts[step][axis];
            (start != NONE).then_some(start as usize)
        };
        let at = |x: usize, y: usize| [self.steps[x][0] + 0.0, self.steps[y][1] + 0.0];
        let vertical = |x: usize| Some([at(x, start(x, 0)?), at(x, x + 1)]);
        let horizontal = |y: usize| Some([at(start(y, 1)?, y), at(y - 1, y)]);
        let mut segments = Vec::with_capacity(count);
        segments.extend((0..size).filter_map(vertical));
        segments.extend((0..size).rev().filter_map(horizontal));
        Network::from_merged(segments)
    }
}

pub(crate) fn outline<T: Copy>(steps: &[[T; 2]], mut draw: impl FnMut([[T; 2]; 2])) {
    let [first, .., last] = *steps else { return };
    let [left, bottom] = [first[0], last[1]];
    for step in 1..steps.len() - 1 {
        let [x, y] = steps[step];
        draw([[steps[step - 1][0], y], [x, y]]);
        draw([[x, y], [x, steps[step + 1][1]]]);
    }
    draw([[left, bottom], [left, steps[1][1]]]);
    draw([[left, bottom], [steps[steps.len() - 2][0], bottom]]);
}

/// Cuts a staircase of `size` steps. For the points `first..=last`, `split` names the k for which
/// points k and k + 1 share the corner's rectangle. A cut's ends are given as the step with their x
/// and the step with their y.
pub(crate) fn cuts(
    size: usize,
    mut split: impl FnMut(usize, usize) -> usize,
    mut cut: impl FnMut([[usize; 2]; 2]),
) {
    let mut pending = vec![(1, size - 2)];
    while let Some((first, last)) = pending.pop() {
        if last < first + 2 {
            continue;
        }
        let k = split(first, last);
        if k + 1 < last {
            cut([[k + 1, last + 1], [k + 1, k + 2]]);
            pending.push((k + 2, last));
        }
        if k > first {
            cut([[first - 1, k], [k - 1, k]]);
            pending.push((first, k - 1));
        }
    }
}

/// Splits where cutting to the left stops being shorter than cutting downwards.
pub(crate) fn balanced_split(
    steps: &[[f64; 2]],
    first: usize,
    last: usize,
    search: Search,
) -> usize {
    let leftwards = |step: usize| steps[step][0] - steps[first - 1][0];
    let downwards = |step: usize| steps[step + 1][1] - steps[last + 1][1];
    let is_narrow = |step: usize| leftwards(step) <= downwards(step);
    let (mut narrow, mut wide) = (first, last - 1);
    if !is_narrow(narrow) {
        return narrow;
    }
    if is_narrow(wide) {
        return wide;
    }
    // Strides cost the logarithm of the smaller side, and those costs sum to O(n).
    let mut stride = 1;
    while search == Search::Exponential && narrow + stride < wide {
        if !is_narrow(narrow + stride) {
            wide = narrow + stride;
            break;
        }
        narrow += stride;
        if narrow + stride >= wide {
            break;
        }
        if is_narrow(wide - stride) {
            narrow = wide - stride;
            break;
        }
        wide -= stride;
        stride *= 2;
    }
    while narrow + 1 < wide {
        let middle = narrow.midpoint(wide);
        *if is_narrow(middle) {
            &mut narrow
        } else {
            &mut wide
        } = middle;
    }
    if leftwards(narrow) >= downwards(wide) {
        narrow
    } else {
        wide
    }
}
