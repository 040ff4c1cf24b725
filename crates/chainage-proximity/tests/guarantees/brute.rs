//! The slow, obvious way.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub fn distance<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    (0..D).fold(0.0, |sum: f64, axis| sum.hypot(a[axis] - b[axis]))
}

/// The distance of every two points.
pub fn table<const D: usize>(points: &[[f64; D]]) -> Vec<Vec<f64>> {
    let row = |a| points.iter().map(|b| distance(a, b)).collect();
    points.iter().map(row).collect()
}

/// The edge lengths of a minimum spanning tree, by Prim's algorithm.
pub fn tree_lengths(table: &[Vec<f64>]) -> Vec<f64> {
    let mut outside: Vec<(f64, usize)> = (1..table.len()).map(|p| (table[0][p], p)).collect();
    let mut lengths = Vec::new();
    while let Some(next) = (0..outside.len()).min_by(|&a, &b| outside[a].0.total_cmp(&outside[b].0))
    {
        let (length, joined) = outside.swap_remove(next);
        lengths.push(length);
        for (gap, point) in &mut outside {
            *gap = gap.min(table[joined][*point]);
        }
    }
    lengths
}

pub struct Graph(Vec<Vec<(usize, f64)>>);

impl Graph {
    pub fn new<const D: usize>(points: &[[f64; D]], edges: &[[usize; 2]]) -> Self {
        let mut neighbours = vec![Vec::new(); points.len()];
        for &[a, b] in edges {
            let length = distance(&points[a], &points[b]);
            neighbours[a].push((b, length));
            neighbours[b].push((a, length));
        }
        Self(neighbours)
    }

    /// The shortest route to every point, by Dijkstra's algorithm.
    pub fn routes(&self, from: usize) -> Vec<f64> {
        let mut routes = vec![f64::INFINITY; self.0.len()];
        routes[from] = 0.0;
        let mut queue = BinaryHeap::from([Reverse((0, from))]);
        while let Some(Reverse((bits, point))) = queue.pop() {
            if bits == routes[point].to_bits() {
                for &(next, length) in &self.0[point] {
                    if routes[point] + length < routes[next] {
                        routes[next] = routes[point] + length;
                        queue.push(Reverse((routes[next].to_bits(), next)));
                    }
                }
            }
        }
        routes
    }
}
