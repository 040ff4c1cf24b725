#![doc = include_str!("../README.md")]

mod chart;
mod figure;
mod projection;
mod svg;
mod trace;

pub use chainage_core::Coordinates;
pub use chart::Chart;
pub use figure::{Figure, Style};
