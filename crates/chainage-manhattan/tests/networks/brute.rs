//! The slow, obvious way, for whole coordinates.

use chainage_manhattan::Segment;

/// Whether unit steps along the segments lead from `from` to `to` without ever turning back.
pub fn joins(segments: &[Segment], from: [f64; 2], to: [f64; 2]) -> bool {
    let holds = |[low, high]: &Segment, point: [f64; 2]| {
        (0..2).all(|axis| (low[axis]..=high[axis]).contains(&point[axis]))
    };
    let mut reached = vec![from];
    while !reached.is_empty() && reached != [to] {
        let mut next = Vec::new();
        for (here, axis) in reached.iter().flat_map(|&here| [(here, 0), (here, 1)]) {
            let mut there = here;
            there[axis] += (to[axis] - here[axis]).clamp(-1.0, 1.0);
            let is_open = segments.iter().any(|s| holds(s, here) && holds(s, there));
            if there != here && is_open && !next.contains(&there) {
                next.push(there);
            }
        }
        reached = next;
    }
    !reached.is_empty()
}

/// The least length of a subset of `edges` that is `enough`.
pub fn least_subset(edges: &[Segment], enough: impl Fn(&[Segment]) -> bool) -> f64 {
    let mut least = f64::INFINITY;
    for mask in 0..1_u32 << edges.len() {
        let chosen = (0..edges.len()).filter(|edge| mask >> edge & 1 == 1);
        let chosen: Vec<Segment> = chosen.map(|edge| edges[edge]).collect();
        let length: f64 = chosen.iter().map(|[a, b]| distance(*a, *b)).sum();
        if length < least && enough(&chosen) {
            least = length;
        }
    }
    least
}

/// The edges between neighbouring vertices of the Hanan grid.
pub fn grid_edges(points: &[[f64; 2]]) -> Vec<Segment> {
    let [xs, ys] = [0, 1].map(|axis| {
        let mut values: Vec<f64> = points.iter().map(|point| point[axis]).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    });
    let level = xs
        .windows(2)
        .flat_map(|x| ys.iter().map(|&y| [[x[0], y], [x[1], y]]));
    let upright = ys
        .windows(2)
        .flat_map(|y| xs.iter().map(|&x| [[x, y[0]], [x, y[1]]]));
    level.chain(upright).collect()
}

pub fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).abs() + (a[1] - b[1]).abs()
}
