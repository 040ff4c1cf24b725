//! Input at the ends of what is allowed, and beyond them.

use chainage_approx::{Error, Tolerance, least_dilation, solve};
use chainage_core::{Aim, Error as CoreError, Goal, Limits, Monitor, Pinned, Polyline};

fn path(vertices: impl IntoIterator<Item = [f64; 2]>) -> Polyline<2> {
    Polyline::new(Vec::from_iter(vertices)).unwrap()
}

fn fewest(path: &Polyline<2>, t: f64, tolerance: Tolerance) -> Vec<usize> {
    let goal = Goal::new(Aim::FewestPoints, Limits::new().with_dilation(t).unwrap()).unwrap();
    let monitor = Monitor::new();
    let solution = solve(&[Pinned::new(path)], &goal, tolerance, &monitor).unwrap();
    assert!(path.len() < 2 || monitor.progress() == 1.0);
    solution.kept()[0].to_vec()
}

fn tolerances() -> [Tolerance; 3] {
    let [tiny, usual] = [f64::from_bits(1), 0.05].map(|epsilon| Tolerance::new(epsilon).unwrap());
    [Tolerance::automatic(), tiny, usual]
}

fn triangle() -> Polyline<2> {
    path([[0.0, 0.0], [4.0, 3.0], [8.0, 0.0], [0.0, 0.0]])
}

#[test]
fn long_regular_paths_are_not_quadratic() {
    let n = 200_000;
    let zigzag = path((0..n).map(|i| [i as f64, 10.0 * (i % 2) as f64]));
    let spot = path((0..n).map(|_| [7.0, 7.0]));
    let line = path((0..n).map(|i| [0.1 * i as f64, 0.3 * i as f64]));
    for tolerance in tolerances() {
        for t in [1.0, 1.01] {
            assert_eq!(fewest(&zigzag, t, tolerance).len(), n);
            assert_eq!(fewest(&spot, t, tolerance), [0, n - 1]);
            assert_eq!(fewest(&line, t, tolerance), [0, n - 1]);
        }
    }
}

#[test]
fn the_deepest_tree_fits_the_stack() {
    let spiral = path((-530..330).flat_map(|power| {
        let size = 2.0_f64.powi(power);
        (0..8).map(move |step| [size, size * f64::from(step % 2)])
    }));
    for tolerance in tolerances() {
        let kept = fewest(&spiral, 1.01, tolerance);
        assert!(spiral.measure(&kept, 0.0).unwrap().dilation <= 1.01 * 1.05);
    }
}

#[test]
fn a_zero_chord_fails_any_limit() {
    for tolerance in tolerances() {
        assert_eq!(fewest(&triangle(), f64::MAX, tolerance).len(), 3);
        assert!(fewest(&path([]), 1.0, tolerance).is_empty());
    }
    let (ring, goal) = (triangle(), Goal::new(Aim::FewestPoints, Limits::new()));
    let (paths, monitor) = ([Pinned::new(&ring)], Monitor::new());
    let unlimited = solve(&paths, &goal.unwrap(), Tolerance::automatic(), &monitor);
    assert_eq!(*unlimited.unwrap().kept()[0], [0, 3]);
}

#[test]
fn a_limit_is_decided_to_the_last_bit() {
    let bend = path([[0.0, 0.0], [4.0, 3.0], [8.0, 0.0]]);
    let tie = bend.edge(0, 2).unwrap().dilation(0.0);
    for tolerance in &tolerances()[..2] {
        assert_eq!(fewest(&bend, tie, *tolerance), [0, 2]);
        assert_eq!(fewest(&bend, tie.next_down(), *tolerance), [0, 1, 2]);
    }
}

#[test]
fn the_search_for_a_budget_ends_at_any_scale() {
    let all_but_closed = path([[0.0, 0.0], [1e100, 0.0], [0.0, 1e-100]]);
    let all_but_straight = path([[0.0, 0.0], [1.0, 1e-7], [2.0, 0.0]]);
    for path in [all_but_closed, all_but_straight] {
        let best = path.edge(0, 2).unwrap().dilation(0.0);
        for tolerance in tolerances() {
            let paths = [Pinned::new(&path)];
            let found = least_dilation(&paths, 2, &Limits::new(), tolerance, &Monitor::new());
            let (found, epsilon) = (found.unwrap(), tolerance.epsilon().unwrap_or(0.07));
            assert_eq!(found.dilation(), best);
            assert!(found.lower_bound() <= best && best <= (1.0 + epsilon) * found.lower_bound());
        }
    }
}

#[test]
fn what_cannot_be_done_is_refused_with_the_reason() {
    for epsilon in [0.0, -0.1, 1.0 / 3.0, 2.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Tolerance::new(epsilon), Err(Error::Epsilon(_))));
    }
    let (ring, free) = (triangle(), Limits::new());
    let (budget, least) = (2, 3);
    let closed = CoreError::ClosedPath { budget, least };
    let near = free.with_offset(1.0).unwrap();
    let cancelled = Monitor::new();
    cancelled.cancel();
    for (aim, limits, error) in [
        (Aim::LeastDilation(2), free, closed.into()),
        (Aim::LeastLoss(3), free, Error::UnsupportedAim),
        (Aim::WithinLoss(0.1), free, Error::UnsupportedAim),
        (Aim::FewestPoints, near, Error::UnsupportedOffset),
        (Aim::LeastDilation(3), near, Error::UnsupportedOffset),
        (Aim::LeastDilation(3), free, CoreError::Cancelled.into()),
    ] {
        let (paths, goal) = ([Pinned::new(&ring)], Goal::new(aim, limits).unwrap());
        let result = solve(&paths, &goal, Tolerance::automatic(), &cancelled);
        assert_eq!(result, Err(error));
    }
}

#[cfg(feature = "serde")]
#[test]
fn a_stored_tolerance_is_validated() {
    for tolerance in tolerances() {
        let stored = serde_json::to_string(&tolerance).unwrap();
        assert_eq!(serde_json::from_str(&stored).ok(), Some(tolerance));
    }
    assert!(serde_json::from_str::<Tolerance>("0.5").is_err());
}
