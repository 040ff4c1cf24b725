use crate::Error;
use crate::plane::{Point, is_in_range, turn};

/// A convex polygon, which answers by a binary search over wedges.
///
/// The wedges fan out from a corner. A computed inner point would do as well, but in a thin
/// polygon rounding can put it outside.
///
/// ```
/// let kite = chainage_locate::ConvexPolygon::new(&[[0., 0.], [2., -1.], [6., 0.], [2., 1.]])?;
/// assert!(kite.contains([4., 0.5]));
/// assert!(!kite.contains([4., 0.6]));
/// # Ok::<(), chainage_locate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct ConvexPolygon {
    /// Anticlockwise, with a strict turn at each.
    corners: Vec<Point>,
}

impl ConvexPolygon {
    /// Checks the corners, in O(n). They may run either way and repeat, the first may come again
    /// at the end, and some may lie along a side.
    ///
    /// # Errors
    /// A coordinate is not a number within ±1e100, or the polygon is not convex or has no area.
    pub fn new(corners: &[[f64; 2]]) -> Result<Self, Error> {
        if let Some(corner) = corners.iter().position(|&corner| !is_in_range(corner)) {
            return Err(Error::Corner { corner });
        }
        let mut ring = corners.to_vec();
        ring.dedup();
        if ring.first() == ring.last() {
            ring.pop();
        }
        let (mut corners, mut lefts, mut reversals) = (Vec::new(), 0, 0);
        for index in 0..ring.len() {
            let [before, corner, after] = [0, 1, 2].map(|step| ring[(index + step) % ring.len()]);
            let reverses = (before < corner) != (corner < after);
            let turn = turn(before, corner, after);
            if turn != 0.0 {
                corners.push(corner);
            } else if reverses {
                return Err(Error::NotConvex);
            }
            lefts += usize::from(turn > 0.0);
            reversals += usize::from(reverses);
        }
        // A star also turns one way only, but goes back and forth more than once.
        if reversals != 2 || (lefts != 0 && lefts != corners.len()) {
            return Err(Error::NotConvex);
        }
        if lefts == 0 {
            corners.reverse();
        }
        Ok(Self { corners })
    }

    /// Whether a point is inside or on the boundary, exactly and in O(log n).
    pub fn contains(&self, point: [f64; 2]) -> bool {
        let (apex, rim) = (self.corners[0], &self.corners[1..]);
        let last = rim.len() - 1;
        let is_in_fan = || turn(apex, rim[0], point) >= 0.0 && turn(apex, rim[last], point) <= 0.0;
        is_in_range(point) && is_in_fan() && {
            let wedge = rim[1..last].partition_point(|&ray| turn(apex, ray, point) >= 0.0);
            turn(rim[wedge], rim[wedge + 1], point) >= 0.0
        }
    }
}
