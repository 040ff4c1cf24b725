#![doc = include_str!("../README.md")]

mod solve;
pub mod table;

pub use solve::solve;
