const LARGEST_COORDINATE: f64 = 1e290;
/// Points are numbered in 32 bits, with a sign for mirroring.
pub(crate) const MOST_POINTS: usize = 2_000_000_000;

/// Why input was refused, or the exact solver gave up. Everything is counted from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A point's coordinate is NaN, infinite, or so large that lengths could overflow.
    #[error("point {point} has a coordinate that is not a finite number within ±1e290")]
    Point {
        /// Its index.
        point: usize,
    },
    /// A staircase's corner has such a coordinate.
    #[error("the corner has a coordinate that is not a finite number within ±1e290")]
    Corner,
    /// A segment's end has such a coordinate.
    #[error("segment {segment} has a coordinate that is not a finite number within ±1e290")]
    Segment {
        /// Its index.
        segment: usize,
    },
    /// A segment is neither horizontal nor vertical.
    #[error("segment {segment} is neither horizontal nor vertical")]
    Slanted {
        /// Its index.
        segment: usize,
    },
    /// A point does not continue the staircase.
    #[error(
        "point {point} is no step: it must lie strictly right of and above the corner, \
         and strictly right of and below the point before it"
    )]
    NotAStep {
        /// Its index.
        point: usize,
    },
    /// There are more points than the method takes.
    #[error("this method takes at most {limit} distinct points, not {points}")]
    TooManyPoints {
        /// How many there are.
        points: usize,
        /// How many there may be.
        limit: usize,
    },
    /// The linear or integer program was not solved.
    #[error("the exact solver gave up: {0}")]
    Solver(String),
}

pub(crate) fn in_range(point: &[f64; 2]) -> bool {
    point.iter().all(|c| c.abs() <= LARGEST_COORDINATE)
}

pub(crate) fn check_points(points: &[[f64; 2]]) -> Result<(), Error> {
    match points.iter().position(|point| !in_range(point)) {
        Some(point) => Err(Error::Point { point }),
        None => Ok(()),
    }
}

pub(crate) fn check_count(points: usize, limit: usize) -> Result<(), Error> {
    if points > limit {
        return Err(Error::TooManyPoints { points, limit });
    }
    Ok(())
}
