//! Reads and writes files through the public interface.

mod samples;
mod support;
