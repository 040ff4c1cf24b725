//! The integer program: choose edges of the Hanan grid so that a unit of flow can pass between each
//! generating pair, always towards its end.

use std::collections::BTreeMap;
use std::time::Duration;

use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, SolveOptions, Variable};

use crate::approximation::generating_pairs;
use crate::envelope::Sides;
use crate::error::check_count;
use crate::terminals::Spot;
use crate::{Error, Network, Terminals};

/// The width plus the height of the terminals, in the program's unit. The solver's tolerances are
/// absolute, so they must not depend on the input's unit.
const EXTENT: f64 = 1e4;
/// The number of points does not foretell the time: long staircases are far harder than the rest.
const MOST_SECONDS: u64 = 300;

impl Terminals {
    /// The most distinct points that [`shortest`](Self::shortest) and [`lp_bound`](Self::lp_bound)
    /// take.
    pub const EXACT_LIMIT: usize = 50;

    /// A shortest Manhattan network, from an integer program with O(n³) variables. It is shortest
    /// up to the floating-point solver's tolerance, and is checked before it is returned.
    ///
    /// # Errors
    /// There are more than [`EXACT_LIMIT`](Self::EXACT_LIMIT) distinct points; or the solver fails,
    /// or has no proof after five minutes, as can happen if 30 or more points form one staircase.
    ///
    /// ```
    /// let windmill = [[0.0, 1.0], [1.0, 3.0], [2.0, 0.0], [3.0, 2.0]];
    /// assert_eq!(chainage_manhattan::Terminals::new(&windmill)?.shortest()?.length(), 8.0);
    /// # Ok::<(), chainage_manhattan::Error>(())
    /// ```
    pub fn shortest(&self) -> Result<Network, Error> {
        if self.len() < 2 {
            return Ok(Network::default());
        }
        let program = Program::new(self, Problem::add_binary_var)?;
        let solution = program.solve()?;
        let chosen = (program.edges.iter()).filter(|(_, used)| solution.var_value(**used) > 0.5);
        let segments = chosen.map(|(edge, _)| edge.map(|end| self.position(end)));
        let network = Network::merged(segments.collect());
        match self.unjoined_pair(&network) {
            None => Ok(network),
            Some([a, b]) => Err(Error::Solver(format!(
                "it left points {a} and {b} unjoined"
            ))),
        }
    }

    /// The least length if edges may be bought in part. The shortest network is at least that long,
    /// up to the solver's tolerance, and at most twice (Chepoi, Nouioua and Vaxès); mostly the two
    /// are equal.
    ///
    /// # Errors
    /// There are more than [`EXACT_LIMIT`](Self::EXACT_LIMIT) distinct points; or the solver fails,
    /// or is not done after five minutes.
    ///
    /// ```
    /// let terminals = chainage_manhattan::Terminals::new(&[[0.0, 0.0], [3.0, 4.0]])?;
    /// assert!((terminals.lp_bound()? - 7.0).abs() < 1e-9);
    /// # Ok::<(), chainage_manhattan::Error>(())
    /// ```
    pub fn lp_bound(&self) -> Result<f64, Error> {
        if self.len() < 2 {
            return Ok(0.0);
        }
        let program = Program::new(self, |problem, cost| problem.add_var(cost, (0.0, 1.0)))?;
        let solution = program.solve()?;
        let paid = |(&edge, &used)| self.span(edge) * solution.var_value(used);
        Ok(program.edges.iter().map(paid).sum())
    }

    fn span(&self, ends: [Spot; 2]) -> f64 {
        let [a, b] = ends.map(|end| self.position(end));
        (a[0] - b[0]).abs() + (a[1] - b[1]).abs()
    }
}

struct Program {
    problem: Problem,
    /// Whether each edge is used, by its lower and its higher end.
    edges: BTreeMap<[Spot; 2], Variable>,
}

impl Program {
    fn new(
        terminals: &Terminals,
        edge_variable: impl Fn(&mut Problem, f64) -> Variable,
    ) -> Result<Self, Error> {
        check_count(terminals.len(), Terminals::EXACT_LIMIT)?;
        let far_corner = [0, 1].map(|axis| terminals.lines[axis].values.len() as i32 - 1);
        let extent = terminals.span([[0, 0], far_corner]);
        let sides = Sides::of(terminals);
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut edges = BTreeMap::new();
        for [start, end] in generating_pairs(terminals) {
            let mut balances: BTreeMap<Spot, Vec<(Variable, f64)>> = BTreeMap::new();
            for [from, to] in steps_between(start, end) {
                let edge = [from.min(to), from.max(to)];
                if !in_envelope(terminals, &sides, edge) {
                    continue;
                }
                let cost = terminals.span(edge) / extent * EXTENT;
                let used =
                    *(edges.entry(edge)).or_insert_with(|| edge_variable(&mut problem, cost));
                let flow = problem.add_var(0.0, (0.0, 1.0));
                problem.add_constraint([(flow, 1.0), (used, -1.0)], ComparisonOp::Le, 0.0);
                balances.entry(from).or_default().push((flow, 1.0));
                balances.entry(to).or_default().push((flow, -1.0));
            }
            // The end's balance follows from the others.
            balances.remove(&end);
            for (spot, flows) in balances {
                problem.add_constraint(flows, ComparisonOp::Eq, f64::from(spot == start));
            }
        }
        Ok(Self { problem, edges })
    }

    fn solve(&self) -> Result<Solution, Error> {
        let mut options = SolveOptions::default();
        options.time_limit = Some(Duration::from_secs(MOST_SECONDS));
        let outcome =
            (self.problem.solve_with(options)).map_err(|e| Error::Solver(e.to_string()))?;
        let is_optimal = outcome.is_optimal();
        (outcome.into_solution().ok().filter(|_| is_optimal))
            .ok_or_else(|| Error::Solver(format!("no proof after {MOST_SECONDS} seconds")))
    }
}

/// The edges in the box of two spots, directed from the left one towards the other.
fn steps_between(start: Spot, end: Spot) -> Vec<[Spot; 2]> {
    let mut steps = Vec::new();
    for x in start[0]..=end[0] {
        for y in start[1].min(end[1])..=start[1].max(end[1]) {
            if x != end[0] {
                steps.push([[x, y], [x + 1, y]]);
            }
            if y != end[1] {
                steps.push([[x, y], [x, y + (end[1] - y).signum()]]);
            }
        }
    }
    steps
}

fn in_envelope(terminals: &Terminals, sides: &Sides, [low, high]: [Spot; 2]) -> bool {
    let [bottom, top] = if low[0] == high[0] {
        sides.column(terminals, low[0] as usize)
    } else {
        sides.slab(low[0] as usize)
    };
    bottom <= low[1] && high[1] <= top
}
