//! The table solvers against a trial of every subset of the vertices.

use chainage_core::{Aim, Error as CoreError, Goal, Limits, Monitor, Pinned, Polyline, Solution};
use chainage_exact::table::{self, DilationTable, Error};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A walk on a small grid, so full of ties, repeats, reversals and loops.
fn walk<const D: usize>(random: &mut ChaCha8Rng, n: usize) -> Polyline<D> {
    let mut at = [0.0; D];
    let step = |_| {
        at = at.map(|c| c + f64::from(random.random_range(-1..=2)));
        at
    };
    Polyline::new((0..n).map(step).collect::<Vec<_>>()).unwrap()
}

/// The weighted points and the dilation of every result.
fn every_result<const D: usize>(pinned: &Pinned<'_, D>, slack: f64) -> Vec<(usize, f64)> {
    let path = pinned.path();
    (0..1_u32 << path.len())
        .map(|set| Vec::from_iter((0..path.len()).filter(|vertex| set >> vertex & 1 == 1)))
        .filter(|kept| pinned.pins().iter().all(|pin| kept.contains(pin)))
        .map(|kept| figures(pinned, &kept, slack))
        .collect()
}

fn figures<const D: usize>(pinned: &Pinned<'_, D>, kept: &[usize], slack: f64) -> (usize, f64) {
    assert!(pinned.pins().iter().all(|pin| kept.contains(pin)));
    let dilation = pinned.path().measure(kept, slack).unwrap().dilation;
    (kept.len() * pinned.weight() as usize, dilation)
}

fn together(a: (usize, f64), b: (usize, f64)) -> (usize, f64) {
    (a.0 + b.0, a.1.max(b.1))
}

fn solve<const D: usize>(
    paths: &[Pinned<'_, D>],
    aim: Aim,
    limits: Limits,
) -> Result<Solution, Error> {
    table::solve(paths, &Goal::new(aim, limits).unwrap(), &Monitor::new())
}

fn compare<const D: usize>(seed: u64) {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let (long, short) = (walk::<D>(random, 9), walk(random, seed as usize % 6));
    let pins = Vec::from_iter((0..9).filter(|_| random.random_bool(0.1)));
    let weight = random.random_range(1..=2);
    let paths = [
        Pinned::new(&long).with_pins(&pins).unwrap(),
        Pinned::new(&short).with_weight(weight).unwrap(),
    ];
    let slack = [0.0, 0.0, 0.7][random.random_range(0..3)];
    let free = Limits::new().with_slack(slack).unwrap();
    let [first, second] = paths.each_ref().map(|pinned| every_result(pinned, slack));
    let pairs = first
        .iter()
        .flat_map(|&a| second.iter().map(move |&b| (a, b)));
    let all: Vec<_> = pairs.map(|(a, b)| together(a, b)).collect();
    let measure = |solution: Solution| {
        let of = |path: usize| figures(&paths[path], &solution.kept()[path], slack);
        together(of(0), of(1))
    };
    let fewest = |t: f64| all.iter().filter(|r| r.1 <= t).map(|r| r.0).min().unwrap();

    for t in [1.0, 1.05, 1.25, std::f64::consts::SQRT_2, 3.0] {
        let limits = free.with_dilation(t).unwrap();
        let (points, dilation) = measure(solve(&paths, Aim::FewestPoints, limits).unwrap());
        assert!(points == fewest(t) && dilation <= t, "seed {seed}, t = {t}");
        let (budget, least) = (points - 1, points);
        if budget >= 2 {
            let error = solve(&paths, Aim::LeastDilation(budget), limits).unwrap_err();
            assert_eq!(error, CoreError::BudgetTooSmall { budget, least }.into());
        }
    }

    let monitor = Monitor::new();
    let table = DilationTable::new(&paths, &free, &monitor).unwrap();
    for budget in 2..20 {
        let within = all.iter().filter(|result| result.0 <= budget);
        let best = within.fold(f64::INFINITY, |best, result| result.1.min(best));
        match table.solve(budget, &monitor) {
            Ok(solution) => {
                assert_eq!(measure(solution), (fewest(best), best), "seed {seed}");
                assert_eq!(table.least_dilation(budget, &monitor), Ok(best));
            }
            Err(Error::Core(
                CoreError::BudgetTooSmall { least, .. } | CoreError::ClosedPath { least, .. },
            )) => assert_eq!((best, least), (f64::INFINITY, fewest(f64::MAX))),
            Err(other) => panic!("seed {seed}: {other}"),
        }
    }
}

#[test]
fn both_problems_match_a_trial_of_every_subset() {
    for threads in [1, 2, 5] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap().install(|| {
            for seed in (0..30).map(|seed| seed + 100 * threads as u64) {
                compare::<1>(seed);
                compare::<2>(seed);
                compare::<3>(seed);
            }
        });
    }
}

#[test]
fn a_large_table_holds_every_finite_dilation_in_order() {
    let path = walk::<2>(&mut ChaCha8Rng::seed_from_u64(1), 1_100);
    let edges = (0..1_100).flat_map(|to| (0..to).map(move |from| (from, to)));
    let dilations = edges.map(|(from, to)| path.edge(from, to).unwrap().dilation(0.0));
    let mut expected: Vec<f64> = dilations.filter(|dilation| dilation.is_finite()).collect();
    expected.sort_by(f64::total_cmp);
    let paths = [Pinned::new(&path)];
    let table = DilationTable::new(&paths, &Limits::new(), &Monitor::new()).unwrap();
    assert!(table.dilations() == expected);
}

#[test]
fn too_large_a_table_is_refused_and_the_default_solver_named() {
    for (n, size) in [(20_001, "1.6 GB"), (1_000_000, "4000.0 GB")] {
        let path = Polyline::new(vec![[0.0]; n]).unwrap();
        let refusal = solve(&[Pinned::new(&path)], Aim::LeastDilation(9), Limits::new());
        let message = refusal.unwrap_err().to_string();
        assert!(message.contains(size), "{message}");
        assert!(message.contains("default solver, exact"), "{message}");
    }
}

#[test]
fn what_cannot_be_done_is_refused_with_the_reason() {
    let ring = Polyline::new(vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0]]).unwrap();
    let (paths, free) = ([Pinned::new(&ring)], Limits::new());
    let (budget, least) = (2, 3);
    let closed = CoreError::ClosedPath { budget, least };
    let near = free.with_offset(1.0).unwrap();
    for (aim, limits, error) in [
        (Aim::LeastDilation(2), free, closed.into()),
        (Aim::LeastLoss(3), free, Error::UnsupportedAim),
        (Aim::WithinLoss(0.1), free, Error::UnsupportedAim),
        (Aim::FewestPoints, near, Error::UnsupportedOffset),
        (Aim::LeastDilation(3), near, Error::UnsupportedOffset),
    ] {
        assert_eq!(solve(&paths, aim, limits), Err(error));
    }

    let monitor = Monitor::new();
    monitor.cancel();
    for aim in [Aim::FewestPoints, Aim::LeastDilation(3)] {
        let result = table::solve(&paths, &Goal::new(aim, free).unwrap(), &monitor);
        assert_eq!(result, Err(CoreError::Cancelled.into()));
    }
}

#[test]
fn no_paths_are_a_problem_too() {
    let solution = solve::<2>(&[], Aim::LeastDilation(2), Limits::new()).unwrap();
    assert!(solution.kept().is_empty());
}
