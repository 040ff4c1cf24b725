/// Why rings or a result for them were refused. Invalid polygons are never a reason.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is NaN, infinite, or so large that exact predicates could overflow.
    #[error("vertex {vertex} of ring {ring} has a coordinate that is not a number within ±1e100")]
    Coordinate {
        /// The ring's index, from 0.
        ring: usize,
        /// The vertex's index, from 0.
        vertex: usize,
    },
    /// The rings have more vertices than a 32-bit index can count.
    #[error("a map may have at most 2,000,000,000 vertices, not {0}")]
    TooManyVertices(usize),
    /// An index names no ring, border or vertex of the map.
    #[error("the map has no such vertex")]
    NoSuchVertex,
    /// The lists of kept indices do not fit the borders.
    #[error("every border needs one result, which keeps its ends and its pins")]
    NotAResult,
}
