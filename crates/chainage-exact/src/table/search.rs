//! The fewest points, by a breadth-first search over all edges.

use std::ops::RangeInclusive;

use chainage_core::{Error, Kept, Monitor, Pinned, Polyline};
use rayon::prelude::*;

/// A search of more vertices than this takes seconds.
const SLOW_VERTICES: usize = 50_000;

pub(super) fn fewest_points<const D: usize>(
    paths: &[Pinned<'_, D>],
    dilation: f64,
    slack: f64,
    monitor: &Monitor,
) -> Result<Vec<Kept>, Error> {
    let vertices = paths.iter().map(|pinned| pinned.path().len().max(1) - 1);
    monitor.expect(vertices.sum());
    let solve = |pinned: &Pinned<'_, D>| {
        let search = |span| shortest_route(pinned.path(), span, dilation, slack, monitor);
        let stretches: Vec<_> = pinned.stretches().collect();
        let routes: Result<Vec<_>, _> = stretches.into_par_iter().map(search).collect();
        let first = pinned.pins().first().copied();
        Kept::new(first.into_iter().chain(routes?.concat()).collect())
    };
    paths.par_iter().map(solve).collect()
}

/// The vertices of a route with the fewest edges, without its first.
fn shortest_route<const D: usize>(
    path: &Polyline<D>,
    span: RangeInclusive<usize>,
    dilation: f64,
    slack: f64,
    monitor: &Monitor,
) -> Result<Vec<usize>, Error> {
    let (first, last) = span.into_inner();
    if last - first > SLOW_VERTICES {
        monitor.report_quadratic();
    }
    // For each vertex but the first, once it is reached: the one before it.
    let mut previous: Vec<Option<usize>> = vec![None; last - first];
    let mut queue = std::collections::VecDeque::from([first]);
    // Edges between neighbours always pass, so the queue lasts until the last vertex is reached.
    while let (None, Some(from)) = (previous[last - first - 1], queue.pop_front()) {
        let waiting = queue.len();
        let passes = |to| {
            path.edge(from, to)
                .is_some_and(|e| e.dilation(slack) <= dilation)
        };
        for (to, previous) in (from + 1..last + 1).zip(&mut previous[from - first..]) {
            if previous.is_none() && passes(to) {
                *previous = Some(from);
                queue.push_back(to);
            }
        }
        monitor.advance(queue.len() - waiting)?;
    }
    monitor.advance(previous.iter().filter(|before| before.is_none()).count())?;
    let back = |&vertex: &usize| previous[vertex - first - 1].filter(|&before| before > first);
    let mut route: Vec<usize> = std::iter::successors(Some(last), back).collect();
    route.reverse();
    Ok(route)
}
