//! A budget of points, as the edges that it leaves to the stretches.

use chainage_core::{Error, Pinned};

use crate::blocks::Blocks;
use crate::stretch::Route;

/// Each path has one point more than it has edges. Both count by the path's weight.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    points: usize,
    first_points: usize,
}

impl Budget {
    pub(crate) fn new<const D: usize>(points: usize, paths: &[Pinned<'_, D>]) -> Self {
        let with_vertices = paths.iter().filter(|pinned| !pinned.path().is_empty());
        Self {
            points,
            first_points: with_vertices.map(|pinned| pinned.weight() as usize).sum(),
        }
    }

    /// The edges that the budget allows, given that no result has fewer than `least_edges`.
    pub(crate) fn edges(&self, least_edges: usize) -> Result<usize, Error> {
        let least = self.first_points + least_edges;
        if self.points < least {
            let budget = self.points;
            return Err(Error::BudgetTooSmall { budget, least });
        }
        Ok(self.points - self.first_points)
    }
}

/// The edges of one route for each stretch, each counted by its weight.
pub(crate) fn count_edges<const D: usize>(all: &[Blocks<'_, D>], routes: &[Route]) -> usize {
    let edges =
        |(blocks, route): (&Blocks<'_, D>, &Route)| blocks.stretch.weight * (route.len() - 1);
    all.iter().zip(routes).map(edges).sum()
}
