//! Networks, staircases and envelopes against brute force and the exact solver.

mod brute;
mod geometry;
mod inputs;
mod solvers;
mod staircases;
