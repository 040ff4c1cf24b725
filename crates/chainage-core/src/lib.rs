#![doc = include_str!("../README.md")]

mod coordinates;
mod edge;
mod error;
mod goal;
mod kept;
mod limits;
mod measures;
mod monitor;
mod pinned;
mod polyline;
#[cfg(feature = "serde")]
mod serial;

pub use coordinates::Coordinates;
pub use edge::Edge;
pub use error::Error;
pub use goal::{Aim, Goal};
pub use kept::{Kept, Solution};
pub use limits::Limits;
pub use measures::Measures;
pub use monitor::Monitor;
pub use pinned::Pinned;
pub use polyline::Polyline;
