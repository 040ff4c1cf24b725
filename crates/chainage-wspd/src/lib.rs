#![doc = include_str!("../README.md")]

mod pairs;
mod tree;

pub use pairs::{Pair, Pairs};
pub use tree::{Node, SplitTree};

/// Why numbers or a separation were refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The number at this index is NaN or infinite.
    #[error("number {0} is not finite")]
    NotFinite(usize),
    /// The number at this index is less than the one before it.
    #[error("the numbers must be sorted, but number {0} is less than the one before it")]
    NotSorted(usize),
    /// The difference of the last and the first number overflows.
    #[error("the numbers lie so far apart that their difference overflows")]
    TooWide,
    /// A separation that is not above 0, or not finite.
    #[error("the separation must be a finite number above 0, not {0}")]
    Separation(f64),
}
