//! Every guarantee against brute force, in one to four dimensions.

mod brute;
mod inputs;
mod limits;
mod properties;
