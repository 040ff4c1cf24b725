/// Why points or a parameter were refused. Points are counted from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is NaN or infinite.
    #[error("point {point} has a coordinate that is not a finite number")]
    NotFinite {
        /// Its index.
        point: usize,
    },
    /// A coordinate is so large that sums of lengths could overflow.
    #[error("point {point} has a coordinate beyond ±1e290, where lengths could overflow")]
    TooLarge {
        /// Its index.
        point: usize,
    },
    /// The coordinates span more orders of magnitude than squared distances can.
    #[error(
        "point {point} has digits some 300 orders of magnitude below the largest coordinate, \
         where distances could underflow; round it"
    )]
    TooFine {
        /// Its index.
        point: usize,
    },
    /// There are more points than 32-bit indices of tree nodes allow.
    #[error("there may be at most 2,000,000,000 points, not {0}")]
    TooManyPoints(usize),
    /// A spanner's dilation is not above 1, or not finite.
    #[error("a spanner's dilation must be a finite number above 1, not {0}")]
    Dilation(f64),
    /// An ε that is not above 0, or not finite.
    #[error("epsilon must be a finite number above 0, not {0}")]
    Epsilon(f64),
    /// A separation that is not above 0, or not finite.
    #[error("the separation must be a finite number above 0, not {0}")]
    Separation(f64),
    /// The spanner would be too large to build.
    #[error(
        "a dilation of {dilation} is too near 1 for these points: \
         it takes more than {limit} candidate edges"
    )]
    TooManyEdges {
        /// The dilation that was given.
        dilation: f64,
        /// The most edges that are considered for this many points.
        limit: usize,
    },
}

/// Passes a finite `value` above `floor`.
pub(crate) fn above(floor: f64, value: f64, error: fn(f64) -> Error) -> Result<f64, Error> {
    if value > floor && value.is_finite() {
        Ok(value)
    } else {
        Err(error(value))
    }
}
