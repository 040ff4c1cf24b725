#![doc = include_str!("../README.md")]

mod solve;

pub use solve::solve;
