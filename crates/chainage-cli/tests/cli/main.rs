//! The binary, run as a user would run it.

mod cases;
mod files;
mod messages;
mod samples;
mod support;
