use chainage_core::{Aim, Error, Limits, Pinned, Polyline};

use super::shapes::Dice;
use super::{brute, for_seeds, solve_valid};

#[test]
fn short_paths_match_brute_force() {
    fn check<const D: usize>(seed: u64) {
        let mut dice = Dice::new(seed);
        let len = 2 + dice.below(70);
        let paths = dice.paths::<D>(len);
        let pinned = dice.pinned(&paths);
        let (dilation, offset) = (dice.below(5) == 0, dice.below(4) == 0);
        let limits = dice.limits(&paths[0], dilation, offset);
        let best = brute::least_dilations(&pinned, &limits, 2 * len + 4);
        for points in [2, 2 + dice.below(8).min(len), 2 + dice.below(len)] {
            match solve_valid(&pinned, Aim::LeastDilation(points), limits) {
                Ok(solved) => {
                    assert!(solved.points <= points, "seed {seed}");
                    assert_eq!(
                        solved.measures.dilation, best[points],
                        "seed {seed}, {points} points"
                    );
                }
                Err(Error::BudgetTooSmall { least, .. } | Error::ClosedPath { least, .. }) => {
                    assert!(least > points, "seed {seed}");
                    assert_eq!(
                        best.iter().position(|dilation| dilation.is_finite()),
                        Some(least)
                    );
                }
                Err(other) => panic!("seed {seed}: {other}"),
            }
        }
    }
    for_seeds!(500, check);
}

/// Long enough to be cut into pieces, some of which settle early.
#[test]
fn on_long_paths_nothing_lower_fits_the_budget() {
    fn check<const D: usize>(seed: u64) {
        let mut dice = Dice::new(seed);
        let paths = dice.paths::<D>(1500);
        let pinned = dice.pinned(&paths);
        let points = 50 + dice.below(900);
        let solved = solve_valid(&pinned, Aim::LeastDilation(points), Limits::new()).unwrap();
        assert!(solved.points <= points);
        if let Ok(lower) = Limits::new().with_dilation(solved.measures.dilation.next_down()) {
            assert!(
                brute::fewest_points(&pinned, &lower) > points,
                "seed {seed}"
            );
        }
    }
    for_seeds!(48, check);
}

#[test]
fn a_closed_path_needs_three_points() {
    let ring = Polyline::new([[0.0, 0.0], [3.0, 0.0], [3.0, 3.0], [0.0, 0.0]]).unwrap();
    let refusal = Error::ClosedPath {
        budget: 2,
        least: 3,
    };
    assert_eq!(crate::least_dilation(&ring, 2), Err(refusal));
    assert_eq!(*crate::least_dilation(&ring, 3).unwrap(), [0, 2, 3]);
}

#[test]
fn paths_share_one_budget() {
    let gentle = Polyline::new([[0.0, 0.0], [10.0, 1.0], [20.0, 0.0]]).unwrap();
    let sharp = Polyline::new([[0.0, 0.0], [1.0, 1.0], [2.0, 0.0]]).unwrap();
    let paths = [Pinned::new(&gentle), Pinned::new(&sharp)];
    let solved = solve_valid(&paths, Aim::LeastDilation(5), Limits::new()).unwrap();
    assert_eq!(
        solved
            .solution
            .kept()
            .iter()
            .map(|kept| kept.len())
            .collect::<Vec<_>>(),
        [2, 3]
    );
}
