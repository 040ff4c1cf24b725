#![doc = include_str!("../README.md")]

mod content;
mod document;
mod encoding;
mod error;
mod format;
mod formats;
mod limits;
mod number;
mod options;
mod output;
mod path;
mod points;
mod read;
mod splice;
mod xml;

pub use document::Document;
pub use error::Error;
pub use format::Format;
pub use options::ReadOptions;
pub use output::Output;
pub use path::{Path, Role};
pub use points::Points;
