//! Networks, the checker and the envelope.

use chainage_manhattan::{Error, Network, Terminals};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::brute::{distance, grid_edges, joins};
use crate::inputs::{grid_subsets, sets};

#[test]
fn bad_input_is_named() {
    for bad in [f64::NAN, f64::INFINITY, -1e300] {
        let error = Terminals::new(&[[0.0, 0.0], [1.0, bad]]).err();
        assert_eq!(error, Some(Error::Point { point: 1 }));
        let error = Network::new([[[0.0, 0.0], [0.0, bad]]]).err();
        assert_eq!(error, Some(Error::Segment { segment: 0 }));
    }
    let error = Network::new([[[0.0, 0.0], [0.0, 1.0]], [[0.0, 0.0], [1.0, 1.0]]]).err();
    assert_eq!(error, Some(Error::Slanted { segment: 1 }));
}

#[test]
fn overlaps_count_once() {
    let network = Network::new([
        [[0.0, 1.0], [2.0, 1.0]],
        [[-0.0, 5.0], [0.0, 2.0]],
        [[9.0, 9.0], [9.0, 9.0]],
        [[0.0, 3.0], [0.0, 4.0]],
        [[0.0, 0.0], [0.0, 2.0]],
        [[3.0, 1.0], [4.0, 1.0]],
    ])
    .unwrap();
    let merged = [
        [[0.0, 0.0], [0.0, 5.0]],
        [[0.0, 1.0], [2.0, 1.0]],
        [[3.0, 1.0], [4.0, 1.0]],
    ];
    assert_eq!((network.segments(), network.length()), (&merged[..], 8.0));
}

#[test]
fn a_network_is_checked_when_it_is_loaded() {
    let text = r#"{"segments":[[[0.0,0.0],[0.0,5.0]]]}"#;
    let network: Network = serde_json::from_str(text).unwrap();
    assert_eq!(serde_json::to_string(&network).unwrap(), text);
    assert!(serde_json::from_str::<Network>(&text.replace("0.0,5", "1.0,5")).is_err());
}

#[test]
fn the_hanan_grid_joins_everything() {
    for points in sets(100, 20) {
        let terminals = Terminals::new(&points).unwrap();
        let grid = terminals.hanan_grid();
        assert_eq!(grid, Network::new(grid_edges(&points)).unwrap());
        assert_eq!(terminals.unjoined_pair(&grid), None);
    }
}

#[test]
fn the_checker_agrees_with_walking_also_off_the_hanan_grid() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let lattice: Vec<[f64; 2]> = (-2..4).map(|line| [f64::from(line); 2]).collect();
    let mut verdicts = [0; 2];
    for size in (0..1500).map(|round| 2 + round % 4) {
        let mut point = |_| [0; 2].map(|_| f64::from(random.random_range(-2..4)));
        let points: Vec<[f64; 2]> = (0..size).map(&mut point).collect();
        let mut edges = grid_edges(&lattice);
        edges.retain(|_| random.random_bool(0.8));
        let verdict =
            (Terminals::new(&points).unwrap()).unjoined_pair(&Network::new(&*edges).unwrap());
        match verdict {
            Some([a, b]) => assert!(a < b && !joins(&edges, points[a], points[b])),
            None => assert!((points.iter()).all(|&a| points.iter().all(|&b| joins(&edges, a, b)))),
        }
        verdicts[usize::from(verdict.is_some())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 300));
}

#[test]
fn the_checker_finds_one_gap_among_many_terminals() {
    let points: Vec<[f64; 2]> = (0..400).map(|x| [f64::from(x), 0.0]).collect();
    let terminals = Terminals::new(&points).unwrap();
    for gap in [0, 127, 128, 398] {
        let halves = [[points[0], points[gap]], [points[gap + 1], points[399]]];
        let [a, b] = terminals
            .unjoined_pair(&Network::new(halves).unwrap())
            .unwrap();
        assert!(a <= gap && gap < b);
    }
    // Only the last two lack a path: each reaches the line, but not the other without a detour.
    let points = [&points[..], &[[400.0, 1.0], [401.0, 1.0]]].concat();
    let comb = [
        [[0.0, 0.0], [401.0, 0.0]],
        [[400.0, 0.0], points[400]],
        [[401.0, 0.0], points[401]],
    ];
    let verdict = Terminals::new(&points)
        .unwrap()
        .unjoined_pair(&Network::new(comb).unwrap());
    assert_eq!(verdict, Some([400, 401]));
}

#[test]
fn the_envelope_holds_the_places_that_none_dominates() {
    let places: Vec<[f64; 2]> = (0..19 * 15)
        .map(|index| {
            [
                f64::from(index % 15 - 1) / 2.0,
                f64::from(index / 15 - 1) / 2.0,
            ]
        })
        .collect();
    for points in grid_subsets().skip(1).step_by(97) {
        let envelope = Terminals::new(&points).unwrap().pareto_envelope();
        for &place in &places {
            let dominates = |&other: &[f64; 2]| {
                let gains = || {
                    points
                        .iter()
                        .map(|&p| distance(place, p) - distance(other, p))
                };
                gains().all(|gain| gain >= 0.0) && gains().any(|gain| gain > 0.0)
            };
            let is_efficient = !places.iter().any(dominates);
            assert_eq!(
                envelope.contains(place),
                is_efficient,
                "{place:?} in {points:?}"
            );
        }
    }
}

#[test]
fn hull_sets_lie_on_the_boundary_of_their_envelope() {
    for points in sets(600, 14) {
        let terminals = Terminals::new(&points).unwrap();
        let envelope = terminals.pareto_envelope();
        let on_boundary = |&[x, y]: &[f64; 2]| {
            let round = [[0.5, 0.5], [0.5, -0.5], [-0.5, 0.5], [-0.5, -0.5]];
            envelope.contains([x, y])
                && !round
                    .iter()
                    .all(|d| envelope.contains([x + d[0], y + d[1]]))
        };
        assert_eq!(
            terminals.is_hull_set(),
            points.iter().all(on_boundary),
            "{points:?}"
        );
    }
}
