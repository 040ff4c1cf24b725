/// Why a shape was refused or a structure was not built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A corner of a rectangle or a convex polygon is NaN, infinite or too large.
    #[error("corner {corner} has a coordinate that is not a number within ±1e100")]
    Corner {
        /// Its index, from 0.
        corner: usize,
    },
    /// A vertex of a region is NaN, infinite or too large.
    #[error("region {region} has a coordinate that is not a number within ±1e100")]
    Coordinate {
        /// Its index, from 0.
        region: usize,
    },
    /// The corners do not go once round a convex polygon with some area.
    #[error("the corners do not make a convex polygon with some area")]
    NotConvex,
    /// The structure would have more parts than its 32-bit indices can count.
    #[error("the regions have too many vertices for 32-bit indices")]
    TooManyVertices,
    /// The slabs would take more memory than allowed.
    #[error(
        "slabs for these regions would take {} MiB, and the limit is {} MiB; \
         the persistent tree needs only linear memory",
        .bytes.div_ceil(1 << 20),
        .limit >> 20
    )]
    SlabsTooLarge {
        /// What they would take.
        bytes: u64,
        /// What they may take.
        limit: u64,
    },
    /// The triangulation behind the hierarchy cannot take these coordinates.
    #[error(
        "the hierarchy needs coordinates that are 0 or between 1e-42 and 1e58 in size; \
         the persistent tree takes any"
    )]
    HierarchyRange,
}
