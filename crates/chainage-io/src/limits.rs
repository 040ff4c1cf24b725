//! The sizes past which a file is refused. `docs/formats.md` states them.

use crate::error::Fault;

pub(crate) const GIB: u64 = 1 << 30;

/// The largest input, in bytes.
pub(crate) const INPUT: u64 = 8 * GIB;

/// The deepest nesting of XML elements, JSON values or WKT collections.
pub(crate) const DEPTH: usize = 200;

/// The most cells in a row of a table.
pub(crate) const COLUMNS: usize = 100_000;

/// The most that `packed` bytes may unpack to. Real tracks shrink by a factor of 5 to 40, and
/// a file made to exhaust memory by about 1,000.
pub(crate) fn unpacked(packed: u64) -> u64 {
    packed.saturating_mul(200).clamp(GIB / 4, INPUT)
}

pub(crate) fn too_deep(offset: usize) -> Fault {
    Fault::at(
        offset,
        format!("the nesting is deeper than the limit of {DEPTH} levels"),
    )
}
