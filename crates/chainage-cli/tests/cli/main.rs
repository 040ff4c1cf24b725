//! The binary, run as a user would run it.

mod cases;
mod files;
mod locate;
mod maps;
mod messages;
mod networks;
mod samples;
mod support;
