#![doc = include_str!("../README.md")]

mod approximation;
mod check;
mod envelope;
mod error;
#[cfg(feature = "exact")]
mod exact;
mod network;
mod staircase;
mod terminals;

pub use approximation::{Approximation, Variant};
pub use envelope::Envelope;
pub use error::Error;
pub use network::{Network, Segment};
pub use staircase::{Search, Staircase};
pub use terminals::Terminals;
