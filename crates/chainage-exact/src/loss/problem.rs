//! The stretches and limits of a search for the least loss, and its candidate results.

use chainage_core::{Error, Limits, Monitor};
use rayon::prelude::*;

use super::priced::priced_route;
use crate::blocks::Blocks;
use crate::budget::count_edges;
use crate::rules::Rules;
use crate::search::Horizons;
use crate::stretch::Route;

/// One route for each stretch. Edges and lost length count by weight.
#[derive(Clone)]
pub(super) struct Plan {
    pub(super) routes: Vec<Route>,
    pub(super) edges: usize,
    pub(super) lost: f64,
}

pub(super) struct Problem<'a, const D: usize> {
    pub(super) all: &'a [Blocks<'a, D>],
    pub(super) limits: Limits,
    /// One for each stretch if there are limits, and otherwise none.
    pub(super) horizons: Vec<Horizons>,
    pub(super) vertices: usize,
    /// The most that rounding adds to a sum of lengths with each edge.
    pub(super) rounding: f64,
    pub(super) monitor: &'a Monitor,
}

impl<'a, const D: usize> Problem<'a, D> {
    pub(super) fn new(all: &'a [Blocks<'a, D>], limits: &Limits, monitor: &'a Monitor) -> Self {
        let farthest = |blocks: &Blocks<'_, D>| blocks.stretch.chainage[blocks.stretch.last()];
        let rules = all.par_iter().map(|blocks| Rules::new(blocks, limits));
        Self {
            all,
            limits: *limits,
            horizons: rules
                .filter(Rules::any)
                .map(|rules| Horizons::new(&rules))
                .collect(),
            vertices: all.iter().map(|blocks| blocks.stretch.len()).sum(),
            rounding: 8.0 * f64::EPSILON * all.iter().map(farthest).fold(0.0, f64::max),
            monitor,
        }
    }

    pub(super) fn rules(&self, stretch: usize) -> Rules<'a, D> {
        Rules::new(&self.all[stretch], &self.limits)
    }

    pub(super) fn plan(&self, routes: Vec<Route>) -> Plan {
        let lost = |(blocks, route): (&Blocks<'_, D>, &Route)| blocks.stretch.weighted_loss(route);
        // Summed in order, so that the threads do not change the rounding.
        let lost: Vec<f64> = self.all.par_iter().zip(&routes).map(lost).collect();
        Plan {
            edges: count_edges(self.all, &routes),
            lost: lost.iter().sum(),
            routes,
        }
    }

    /// The plan with the least loss plus `price` for each edge.
    pub(super) fn priced(&self, price: f64) -> Result<Plan, Error> {
        let route = |stretch| {
            priced_route(
                &self.rules(stretch),
                self.horizons.get(stretch),
                price,
                self.monitor,
            )
        };
        let routes = (0..self.all.len()).into_par_iter().map(route);
        Ok(self.plan(routes.collect::<Result<_, _>>()?))
    }
}
