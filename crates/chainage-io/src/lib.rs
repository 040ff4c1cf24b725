#![doc = include_str!("../README.md")]

mod archive;
mod content;
mod convert;
mod crs;
mod detect;
mod document;
mod encoding;
mod error;
mod format;
mod formats;
mod json;
mod limits;
mod number;
mod options;
mod output;
mod path;
mod points;
mod properties;
mod read;
mod splice;
mod time;
mod xml;

pub use document::Document;
pub use error::Error;
pub use format::Format;
pub use options::ReadOptions;
pub use output::Output;
pub use path::{Path, Role};
pub use points::Points;
