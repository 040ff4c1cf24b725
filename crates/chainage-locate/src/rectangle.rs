use crate::Error;
use crate::plane::{Point, is_in_range};

/// A rectangle with sides along the axes.
///
/// ```
/// let rectangle = chainage_locate::Rectangle::new([4., 0.], [0., 3.])?;
/// assert!(rectangle.contains([4., 1.]));
/// assert!(!rectangle.contains([4., 3.5]));
/// # Ok::<(), chainage_locate::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    pub(crate) low: Point,
    pub(crate) high: Point,
}

impl Rectangle {
    pub(crate) const EMPTY: Self = Self {
        low: [f64::INFINITY; 2],
        high: [f64::NEG_INFINITY; 2],
    };

    /// The rectangle between two opposite corners.
    ///
    /// # Errors
    /// A coordinate is not a number within ±1e100.
    pub fn new(corner: [f64; 2], opposite: [f64; 2]) -> Result<Self, Error> {
        let corners = [corner, opposite];
        match corners.iter().position(|&corner| !is_in_range(corner)) {
            Some(corner) => Err(Error::Corner { corner }),
            None => Ok(Self::around(&corners)),
        }
    }

    /// Whether a point is inside or on the boundary, in O(1).
    #[inline]
    pub fn contains(&self, [x, y]: [f64; 2]) -> bool {
        (self.low[0] <= x) & (x <= self.high[0]) & (self.low[1] <= y) & (y <= self.high[1])
    }

    pub(crate) fn around(points: &[Point]) -> Self {
        let boxes = points.iter().map(|&low| Self { low, high: low });
        boxes.fold(Self::EMPTY, Self::and)
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            low: [0, 1].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1].map(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    pub(crate) fn meets(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.low[axis] <= other.high[axis] && other.low[axis] <= self.high[axis])
    }
}
