//! The published solvers beside the default one. Every time includes the preparation.

use anyhow::Result;
use chainage_approx::Tolerance;
use chainage_benches::format::{count, ratio, seconds};
use chainage_benches::{Coast, Table, peak_bytes, race};
use chainage_core::{Aim, Goal, Limits, Monitor, Pinned, Polyline};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy)]
enum Solver {
    Exact,
    Table,
    Wspd(Option<f64>),
}

const PAPER: Solver = Solver::Wspd(Some(0.05));
const AUTOMATIC: Solver = Solver::Wspd(None);

impl Solver {
    fn name(self) -> String {
        match self {
            Self::Exact => "exact".into(),
            Self::Table => "table".into(),
            Self::Wspd(None) => "wspd".into(),
            Self::Wspd(Some(epsilon)) => format!("wspd, ε = {epsilon}"),
        }
    }

    fn solve(self, vertices: &[[f64; 2]], goal: &Goal) -> Result<(Polyline<2>, Vec<usize>)> {
        let path = Polyline::new(vertices)?;
        let (paths, monitor) = ([Pinned::new(&path)], Monitor::new());
        let solution = match self {
            Self::Exact => chainage_exact::solve(&paths, goal, &monitor)?,
            Self::Table => chainage_exact::table::solve(&paths, goal, &monitor)?,
            Self::Wspd(epsilon) => {
                let tolerance = epsilon.map_or(Ok(Tolerance::automatic()), Tolerance::new)?;
                chainage_approx::solve(&paths, goal, tolerance, &monitor)?
            }
        };
        Ok((path, solution.into_kept().remove(0).into_vec()))
    }
}

/// Prints a row for each solver, with its time as a ratio to the first one's.
fn compare<const N: usize>(
    title: &str,
    vertices: &[[f64; 2]],
    goal: Goal,
    solvers: [Solver; N],
) -> Result<()> {
    let mut jobs = solvers.map(|solver| move || solver.solve(vertices, &goal));
    let times = race(jobs.each_mut().map(|job| job as _));
    let over = format!("over {}", solvers[0].name());
    let header = [
        "solver",
        "points",
        "dilation",
        "time",
        &over,
        "bytes a vertex",
    ];
    let mut table = Table::new(title, header);
    for (solver, time) in solvers.into_iter().zip(times) {
        let (result, bytes) = peak_bytes(|| solver.solve(vertices, &goal));
        let (path, kept) = result?;
        table.row([
            solver.name(),
            count(kept.len()),
            format!("{:.4}", path.measure(&kept, 0.0)?.dilation),
            seconds(time),
            ratio(time / times[0]),
            count(bytes / vertices.len()),
        ]);
    }
    table.print();
    Ok(())
}

fn fewest(dilation: f64) -> Result<Goal> {
    let limits = Limits::new().with_dilation(dilation)?;
    Ok(Goal::new(Aim::FewestPoints, limits)?)
}

fn least(points: usize) -> Result<Goal> {
    Ok(Goal::new(Aim::LeastDilation(points), Limits::new())?)
}

fn main() -> Result<()> {
    let (australia, eurasia) = (Coast::Australia.planar()?, Coast::Eurasia.planar()?);
    let title = "Australia's first 20,000 vertices, t = 1.1";
    let all = [PAPER, AUTOMATIC, Solver::Table, Solver::Exact];
    compare(title, &australia[..20_000], fewest(1.1)?, all)?;

    let fast = [Solver::Exact, PAPER, AUTOMATIC];
    compare("Eurasia, t = 1.1", &eurasia, fewest(1.1)?, fast)?;
    compare("Eurasia, k = 10,000", &eurasia, least(10_000)?, fast)?;

    // The exact search's worst case: a limit just under the dilation of the line's own noise.
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let noisy = (0..1_000_000).map(|i| [f64::from(i), random.random_range(-0.4..0.4)]);
    let title = "A million vertices of a noisy line, t = 1.049";
    compare(title, &Vec::from_iter(noisy), fewest(1.049)?, fast)
}
