use std::borrow::Cow;

use crate::plane::Point;

/// A line from one junction to the next, along which one or more rings run.
/// A ring that shares nothing is one closed border.
#[derive(Clone, Debug)]
pub struct Border<'a> {
    pub(crate) vertices: Cow<'a, [Point]>,
    pub(crate) pins: Vec<usize>,
    pub(crate) weight: u32,
    /// The first ring that runs along it, and that ring's stop at its first vertex.
    pub(crate) ring: usize,
    pub(crate) first_stop: usize,
}

impl Border<'_> {
    /// Its vertices, at least two, in the direction of the first ring that runs along it.
    pub fn vertices(&self) -> &[[f64; 2]] {
        &self.vertices
    }

    /// The vertices that every result must keep, rising, the ends included.
    pub fn pins(&self) -> &[usize] {
        &self.pins
    }

    /// How many times rings run along it, and so how often its edges are written.
    pub fn weight(&self) -> u32 {
        self.weight
    }

    /// The first ring that runs along it.
    pub fn ring(&self) -> usize {
        self.ring
    }
}
