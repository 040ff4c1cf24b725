//! Finds vertices that lie inside an edge of another border.
//!
//! There the two sides meet without a common vertex, and dropping any of the three vertices
//! could open a gap.

use rayon::prelude::*;

use crate::plane::{Point, on_segment};
use crate::runs::Runs;

/// The line and index of each such vertex, and of both ends of the edge that it touches.
pub(crate) fn touching_vertices(lines: Vec<&[Point]>) -> Vec<(usize, usize)> {
    let runs = Runs::new(lines);
    let tree = runs.tree();
    let touches_of = |run: usize| {
        let (line, start) = runs.place(run);
        let (bounds, mut found) = (tree.bounds(run), Vec::new());
        tree.for_each(bounds, |other| {
            let (other_line, other_start) = runs.place(other);
            if other_line == line {
                return;
            }
            let vertices = runs.chain(other).iter().zip(other_start..);
            for (&point, vertex) in vertices.filter(|(point, _)| bounds.contains(**point)) {
                for (ends, edge) in runs.chain(run).windows(2).zip(start..) {
                    if !ends.contains(&point) && on_segment(ends[0], ends[1], point) {
                        found.extend([(other_line, vertex), (line, edge), (line, edge + 1)]);
                    }
                }
            }
        });
        found.sort_unstable();
        found.dedup();
        found
    };
    runs.all().flat_map_iter(touches_of).collect()
}
