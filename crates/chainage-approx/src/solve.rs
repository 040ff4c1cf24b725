use chainage_core::{Aim, Goal, Kept, Limits, Monitor, Pinned, Solution};
use rayon::prelude::*;

use crate::leaves::LANES;
use crate::route::Route;
use crate::stretch::Stretch;
use crate::tolerance::Rule;
use crate::{Error, Estimate, Tolerance, budget};

/// Simplifies paths within a tolerance of the optimum, on the current rayon pool.
///
/// # Guarantee
/// Let κ(t) be the fewest points with dilation at most t, and t\* the least dilation within the
/// budget. Pins stay, and a budget counts each path's points times its weight.
///
/// | aim | with an explicit ε | with [`Tolerance::automatic`] |
/// |---|---|---|
/// | [`Aim::FewestPoints`] | at most κ(t) points; dilation at most (1 + ε)t | at most κ(t/(1 + ε)) points; dilation at most t |
/// | [`Aim::LeastDilation`] | dilation at most (1 + ε)t\* | dilation at most 1.07 t\*, and at most 1 + 1.5 (t\* − 1) |
///
/// If no edge has a dilation in (t, (1 + ε)t], the fewest points are exactly optimal. Beside a
/// budget, a limit on dilation holds as in the first row. The offset is not bounded.
///
/// # Cost
/// O(n) memory. The fewest points take O(n log n + n·t/ε) time, and at worst the logarithm of
/// the ratio of the path's length to its shortest step times that. The least dilation takes
/// O(log t\* + log(1/ε)) such probes.
///
/// # Errors
/// The aim is about loss, or there is a limit on offset; the pins, the closed paths or the limit
/// on dilation need more points than the budget has; or `monitor` cancelled.
///
/// # Example
/// ```
/// use chainage_approx::{Aim, Goal, Limits, Monitor, Pinned, Polyline, Tolerance, solve};
///
/// let path = Polyline::new(vec![[0.0, 0.0], [5.0, 0.1], [10.0, 0.0], [10.0, 10.0]])?;
/// let goal = Goal::new(Aim::FewestPoints, Limits::new().with_dilation(1.1)?)?;
/// let solution = solve(&[Pinned::new(&path)], &goal, Tolerance::new(0.05)?, &Monitor::new())?;
/// assert_eq!(*solution.kept()[0], [0, 2, 3]);
/// # Ok::<(), chainage_approx::Error>(())
/// ```
pub fn solve<const D: usize>(
    paths: &[Pinned<'_, D>],
    goal: &Goal,
    tolerance: Tolerance,
    monitor: &Monitor,
) -> Result<Solution, Error> {
    match goal.aim() {
        Aim::FewestPoints => {
            let problem = Problem::new(paths, goal.limits())?;
            let routes = match goal.limits().dilation() {
                Some(dilation) => problem.routes(tolerance.rule(dilation), monitor)?,
                None => problem.stretches.iter().map(straight).collect(),
            };
            problem.solution(&routes)
        }
        Aim::LeastDilation(points) => {
            least_dilation(paths, points, goal.limits(), tolerance, monitor)
                .map(Estimate::into_solution)
        }
        _ => Err(Error::UnsupportedAim),
    }
}

/// As [`solve`] for [`Aim::LeastDilation`], and also returns the published solver's answer: a
/// value t with t ≤ t\* ≤ (1 + ε)t.
///
/// # Errors
/// Those of [`solve`], and a budget below 2 points.
///
/// # Example
/// ```
/// use chainage_approx::{Limits, Monitor, Pinned, Polyline, Tolerance, least_dilation};
///
/// let path = Polyline::new(vec![[0.0, 0.0], [4.0, 3.0], [8.0, 0.0], [8.0, -9.0]])?;
/// let paths = [Pinned::new(&path)];
/// let found = least_dilation(&paths, 3, &Limits::new(), Tolerance::new(0.01)?, &Monitor::new())?;
/// assert!(found.lower_bound() <= 1.25);
/// assert!(found.dilation() <= 1.01 * found.lower_bound());
/// assert_eq!(found.solution().kept()[0].len(), 3);
/// # Ok::<(), chainage_approx::Error>(())
/// ```
pub fn least_dilation<const D: usize>(
    paths: &[Pinned<'_, D>],
    points: usize,
    limits: &Limits,
    tolerance: Tolerance,
    monitor: &Monitor,
) -> Result<Estimate, Error> {
    Goal::new(Aim::LeastDilation(points), *limits)?;
    let problem = Problem::new(paths, limits)?;
    budget::search(&problem, points, limits.dilation(), tolerance, monitor)
}

pub(crate) fn straight<const D: usize>(stretch: &Stretch<'_, D>) -> Route {
    Route::new(stretch, vec![0, stretch.last()])
}

/// The paths, cut at their pins.
pub(crate) struct Problem<'a, const D: usize> {
    paths: &'a [Pinned<'a, D>],
    pub stretches: Vec<Stretch<'a, D>>,
}

impl<'a, const D: usize> Problem<'a, D> {
    fn new(paths: &'a [Pinned<'a, D>], limits: &Limits) -> Result<Self, Error> {
        if limits.offset().is_some() {
            return Err(Error::UnsupportedOffset);
        }
        let spans: Vec<_> = paths
            .iter()
            .flat_map(|pinned| pinned.stretches().map(|span| (pinned.path(), span)))
            .collect();
        let prepare = |(path, span)| Stretch::new(path, span, limits.slack(), LANES);
        let stretches = spans.into_par_iter().map(prepare).collect();
        Ok(Self { paths, stretches })
    }

    /// The shortest route of each stretch.
    pub fn routes(&self, rule: Rule, monitor: &Monitor) -> Result<Vec<Route>, Error> {
        monitor.expect(self.stretches.iter().map(|s| s.vertices.len()).sum());
        let shortest = |stretch| Ok(Route::shortest(stretch, rule, monitor)?);
        self.stretches.par_iter().map(shortest).collect()
    }

    /// What the routes count against a budget.
    pub fn points(&self, routes: &[Route]) -> usize {
        let mut routes = routes.iter();
        self.paths.iter().fold(0, |sum: usize, pinned| {
            let own = routes.by_ref().take(pinned.stretches().count());
            let between: usize = own.map(|route| route.vertices.len() - 2).sum();
            let points = pinned.pins().len() + between;
            sum.saturating_add(points.saturating_mul(pinned.weight() as usize))
        })
    }

    pub fn solution(&self, routes: &[Route]) -> Result<Solution, Error> {
        let mut routes = routes.iter();
        let kept = self.paths.iter().map(|pinned| {
            let mut kept = Vec::from_iter(pinned.pins().first().copied());
            for (span, route) in pinned.stretches().zip(&mut routes) {
                kept.extend(route.vertices[1..].iter().map(|index| span.start() + index));
            }
            Kept::new(kept)
        });
        Ok(Solution::new(kept.collect::<Result<_, _>>()?))
    }
}
