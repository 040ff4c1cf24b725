//! Vectors and axis-parallel boxes.

use std::array::from_fn;

#[inline]
pub(crate) fn minus<const D: usize>(a: &[f64; D], b: &[f64; D]) -> [f64; D] {
    from_fn(|axis| a[axis] - b[axis])
}

#[inline]
pub(crate) fn dot<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    (0..D).map(|axis| a[axis] * b[axis]).sum()
}

#[inline]
pub(crate) fn squared_norm<const D: usize>(vector: [f64; D]) -> f64 {
    dot(&vector, &vector)
}

#[inline]
pub(crate) fn squared_distance<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    squared_norm(minus(a, b))
}

#[inline]
pub(crate) fn distance<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    squared_distance(a, b).sqrt()
}

/// One instruction, where `f64::min` takes several to allow for NaN.
#[inline]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The tight box round some points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds<const D: usize> {
    pub low: [f64; D],
    pub high: [f64; D],
}

impl<const D: usize> Bounds<D> {
    #[inline]
    pub fn at(point: &[f64; D]) -> Self {
        Self {
            low: *point,
            high: *point,
        }
    }

    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Self {
            low: from_fn(|axis| lesser(self.low[axis], other.low[axis])),
            high: from_fn(|axis| greater(self.high[axis], other.high[axis])),
        }
    }

    #[inline]
    pub fn squared_diagonal(&self) -> f64 {
        squared_distance(&self.low, &self.high)
    }

    /// No point of this box is nearer to a point of the other.
    #[inline]
    pub fn squared_gap(&self, other: &Self) -> f64 {
        squared_norm::<D>(from_fn(|axis| {
            let below = other.low[axis] - self.high[axis];
            let above = self.low[axis] - other.high[axis];
            greater(greater(below, above), 0.0)
        }))
    }

    /// No point of this box is farther from a point of the other.
    #[inline]
    pub fn squared_span(&self, other: &Self) -> f64 {
        squared_norm::<D>(from_fn(|axis| {
            let up = other.high[axis] - self.low[axis];
            greater(up, self.high[axis] - other.low[axis])
        }))
    }

    /// The radius of the smallest ball round `centre` that holds the box.
    #[inline]
    pub fn radius_round(&self, centre: &[f64; D]) -> f64 {
        self.squared_span(&Self::at(centre)).sqrt()
    }

    /// The distance between the centres. It subtracts first, as a small box far from the origin
    /// has no centre in `f64`.
    #[inline]
    pub fn centre_distance(&self, other: &Self) -> f64 {
        let (low, high) = (minus(&self.low, &other.low), minus(&self.high, &other.high));
        squared_norm::<D>(from_fn(|axis| low[axis] + high[axis])).sqrt() / 2.0
    }
}
