use crate::Terminals;
use crate::terminals::{Quadrant, Spot};

/// The Pareto envelope: the places from which no move comes nearer to one terminal without going
/// farther from another, in |Δx| + |Δy|. Some shortest network lies within it.
#[derive(Clone, Debug, PartialEq)]
pub struct Envelope {
    rectangles: Vec<[[f64; 2]; 2]>,
}

impl Envelope {
    /// Closed rectangles whose union it is, each as its lower left and its upper right corner.
    ///
    /// They run from left to right: one of width 0 at each x value of the terminals, and one
    /// between every two such values. Heights may be 0 too.
    pub fn rectangles(&self) -> &[[[f64; 2]; 2]] {
        &self.rectangles
    }

    /// Whether the point is inside or on the boundary, in O(log n).
    pub fn contains(&self, [x, y]: [f64; 2]) -> bool {
        let from = self.rectangles.partition_point(|[_, high]| high[0] < x);
        let mut above = (self.rectangles[from..].iter()).take_while(|[low, _]| low[0] <= x);
        above.any(|[low, high]| (low[1]..=high[1]).contains(&y))
    }
}

impl Terminals {
    /// The Pareto envelope, in O(n).
    ///
    /// ```
    /// let terminals = chainage_manhattan::Terminals::new(&[[0.0, 0.0], [2.0, 0.0], [1.0, 3.0]])?;
    /// let envelope = terminals.pareto_envelope();
    /// assert!(envelope.contains([1.0, 2.0]) && !envelope.contains([0.5, 2.0]));
    /// # Ok::<(), chainage_manhattan::Error>(())
    /// ```
    pub fn pareto_envelope(&self) -> Envelope {
        let sides = Sides::of(self);
        let rectangle = |left: usize, right: usize, [low, high]: [i32; 2]| {
            [[left as i32, low], [right as i32, high]].map(|corner| self.position(corner))
        };
        let mut rectangles = Vec::new();
        for column in self.lines[0].numbers() {
            if column > 0 {
                rectangles.push(rectangle(column - 1, column, sides.slab(column - 1)));
            }
            rectangles.push(rectangle(column, column, sides.column(self, column)));
        }
        Envelope { rectangles }
    }

    /// Whether all terminals lie on the boundary of their Pareto envelope, in O(n). That is so if
    /// each has an open quadrant without terminals, as have points in convex position.
    ///
    /// ```
    /// # use chainage_manhattan::Terminals;
    /// let dice = [[0.0, 0.0], [2.0, 0.0], [0.0, 2.0], [2.0, 2.0], [1.0, 1.0]];
    /// assert!(Terminals::new(&dice[..4])?.is_hull_set());
    /// assert!(!Terminals::new(&dice)?.is_hull_set());
    /// # Ok::<(), chainage_manhattan::Error>(())
    /// ```
    pub fn is_hull_set(&self) -> bool {
        let sides = Sides::of(self);
        let is_exposed = |&spot: &Spot| Quadrant::ALL.iter().any(|&q| sides.is_empty(spot, q));
        self.spots.iter().all(is_exposed)
    }
}

/// For each column, the lowest and the highest row of the terminals strictly to either side.
pub(crate) struct Sides {
    left: Vec<[i32; 2]>,
    right: Vec<[i32; 2]>,
}

fn hull(a: [i32; 2], b: [i32; 2]) -> [i32; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

impl Sides {
    pub fn of(terminals: &Terminals) -> Self {
        let columns = &terminals.lines[0];
        let before = |seen: &mut [i32; 2], column| {
            let widened = hull(*seen, columns.extent_of(column));
            Some(std::mem::replace(seen, widened))
        };
        let none = [i32::MAX, i32::MIN];
        let left = columns.numbers().scan(none, before).collect();
        let mut right: Vec<_> = columns.numbers().rev().scan(none, before).collect();
        right.reverse();
        Self { left, right }
    }

    /// Whether the open quadrant at a spot holds no terminal.
    pub fn is_empty(&self, [column, row]: Spot, Quadrant([x, y]): Quadrant) -> bool {
        let side = if x < 0 { &self.left } else { &self.right };
        let [lowest, highest] = side[column as usize];
        if y < 0 { lowest >= row } else { highest <= row }
    }

    /// The envelope's first and last row between a column and the next.
    pub fn slab(&self, column: usize) -> [i32; 2] {
        let (left, right) = (self.left[column + 1], self.right[column]);
        let (a, b) = (left[0].max(right[0]), left[1].min(right[1]));
        [a.min(b), a.max(b)]
    }

    /// The envelope's first and last row on a column.
    pub fn column(&self, terminals: &Terminals, column: usize) -> [i32; 2] {
        let slabs = column.saturating_sub(1)..(column + 1).min(self.left.len() - 1);
        let own = terminals.lines[0].extent_of(column);
        slabs.map(|slab| self.slab(slab)).fold(own, hull)
    }
}
