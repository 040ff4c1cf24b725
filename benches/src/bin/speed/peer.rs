//! geo's Douglas–Peucker, whose time at a fifth of Eurasia's points is the unit U.

use geo::{LineString, Simplify};

/// A line, and the tolerance at which Douglas–Peucker keeps about a given count of it.
pub struct DouglasPeucker {
    line: LineString,
    tolerance: f64,
}

impl DouglasPeucker {
    /// Finds a tolerance that keeps `points` to within half a percent.
    pub fn keeping(vertices: &[[f64; 2]], points: usize) -> Self {
        let line = LineString::from(vertices.to_vec());
        let mut peer = Self {
            line,
            tolerance: 0.0,
        };
        let (mut low, mut high) = (1e-3_f64, 1e6);
        for _ in 0..40 {
            peer.tolerance = (low * high).sqrt();
            match peer.run().0.len() {
                kept if kept.abs_diff(points) * 200 <= points => break,
                kept if kept > points => low = peer.tolerance,
                _ => high = peer.tolerance,
            }
        }
        peer
    }

    /// Simplifies the line.
    pub fn run(&self) -> LineString {
        self.line.simplify(self.tolerance)
    }
}
