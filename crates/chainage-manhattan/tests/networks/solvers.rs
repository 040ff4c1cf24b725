use std::path::Path;

use chainage_manhattan::{Error, Network, Terminals, Variant};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::brute::{grid_edges, joins, least_subset};
use crate::inputs::{grid_subsets, sets};

const VARIANTS: [Variant; 2] = [Variant::Plain, Variant::Refined];

fn terminals(points: &[[i32; 2]]) -> Terminals {
    Terminals::new(&points.iter().map(|p| p.map(f64::from)).collect::<Vec<_>>()).unwrap()
}

fn length(terminals: &Terminals, variant: Variant) -> f64 {
    terminals.approximate_with(variant).network.length()
}

#[test]
fn worked_examples() {
    let optimum = |terminals: &Terminals| terminals.shortest().unwrap().length();
    let chain = [
        [2, 12],
        [4, 10],
        [5, 9],
        [7, 7],
        [9, 6],
        [10, 5],
        [12, 4],
        [0, 2],
        [1, 0],
    ];
    let windmill = [[0, 1], [1, 3], [2, 0], [3, 2]];
    for (set, lengths) in [
        (&chain[..], [42.0, 63.0, 52.0]),
        (&windmill, [8.0, 11.0, 11.0]),
    ] {
        let set = terminals(set);
        let [plain, refined] = VARIANTS.map(|variant| length(&set, variant));
        assert_eq!([optimum(&set), plain, refined], lengths);
    }
    let needs_refining = terminals(&[[-36, -72], [-30, -81], [-27, -82], [5, 22], [6, 24]]);
    assert_eq!(optimum(&needs_refining), 160.0);
    assert_eq!(length(&needs_refining, Variant::Plain), 395.0);
    assert!(needs_refining.is_hull_set() && length(&needs_refining, Variant::Refined) <= 320.0);
    let nearly_twice = terminals(&[[-94, -138], [-3, -2], [-2, -4], [168, 132]]);
    assert_eq!(optimum(&nearly_twice), 535.0);
    assert_eq!(nearly_twice.approximate().network.length(), 1064.0);
}

#[test]
fn fewer_than_two_distinct_points_need_nothing() {
    for points in [
        vec![],
        vec![[0.0, 1.0], [-0.0, 1.0]],
        vec![[7.0, 7.0]; 200_000],
    ] {
        let terminals = Terminals::new(&points).unwrap();
        assert_eq!(terminals.approximate().network, Network::default());
        assert_eq!(terminals.hanan_grid(), Network::default());
        assert_eq!(terminals.shortest(), Ok(Network::default()));
        assert_eq!(terminals.lp_bound(), Ok(0.0));
        assert_eq!(terminals.unjoined_pair(&Network::default()), None);
        assert_eq!(
            terminals.pareto_envelope().contains([7.0, 7.0]),
            points.len() > 2
        );
        assert!(terminals.is_hull_set());
    }
}

#[test]
fn approximations_join_every_pair() {
    // Entering the pool once spares each small set the wait for a thread.
    rayon::scope(|_| {
        for points in sets(2000, 30).chain(sets(24, 600)).chain(grid_subsets()) {
            let terminals = Terminals::new(&points).unwrap();
            for variant in VARIANTS {
                let network = terminals.approximate_with(variant).network;
                assert_eq!(
                    terminals.unjoined_pair(&network),
                    None,
                    "{variant:?} {points:?}"
                );
                assert_eq!(network, Network::new(network.segments()).unwrap());
            }
        }
    });
}

/// Returns the default's length over the optimum.
fn assert_factors(terminals: &Terminals, optimum: f64) -> f64 {
    let refined_factor = if terminals.is_hull_set() { 2.0 } else { 3.0 };
    for (variant, factor) in VARIANTS.into_iter().zip([3.0, refined_factor]) {
        let found = terminals.approximate_with(variant);
        assert!(found.lower_bound <= optimum, "{terminals:?}");
        let allowed = optimum..=factor * optimum;
        assert!(
            allowed.contains(&found.network.length()),
            "{variant:?} {terminals:?}"
        );
    }
    let bound = terminals.lp_bound().unwrap();
    assert!(
        bound <= optimum + 1e-6 && optimum <= 2.0 * bound,
        "{terminals:?}"
    );
    terminals.approximate().network.length() / optimum
}

#[test]
fn the_factors_hold_against_the_exact_solver() {
    for points in sets(400, 11).chain(grid_subsets().step_by(59)) {
        let terminals = Terminals::new(&points).unwrap();
        assert_factors(&terminals, terminals.shortest().unwrap().length());
    }
}

#[test]
fn the_exact_solver_equals_trying_all_edges() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for round in 0..40 {
        let columns = 3 + usize::from(round % 10 == 0);
        let mut point = |_| {
            let x = [0.0, 1.0, 3.0, 4.0][random.random_range(0..columns)];
            [x, [0.0, 2.0, 3.0][random.random_range(0..3)]]
        };
        let points: Vec<[f64; 2]> = (0..3 + round % 4).map(&mut point).collect();
        let least = least_subset(&grid_edges(&points), |edges| {
            (points.iter()).all(|&a| points.iter().all(|&b| joins(edges, a, b)))
        });
        assert_eq!(
            Terminals::new(&points)
                .unwrap()
                .shortest()
                .unwrap()
                .length(),
            least
        );
    }
}

#[test]
fn the_exact_solver_works_in_any_unit() {
    for unit in [0.5_f64.powi(600), 2_f64.powi(900)] {
        let windmill = [[0.0, 1.0], [1.0, 3.0], [2.0, 0.0], [3.0, 2.0]];
        let terminals = Terminals::new(&windmill.map(|p| p.map(|c| c * unit))).unwrap();
        assert_eq!(terminals.shortest().unwrap().length(), 8.0 * unit);
    }
}

#[test]
fn the_exact_solver_states_its_limit() {
    let limit = Terminals::EXACT_LIMIT;
    let diagonal: Vec<[i32; 2]> = (0..=limit as i32).map(|i| [i, i]).collect();
    let error = Error::TooManyPoints {
        points: limit + 1,
        limit,
    };
    assert_eq!(terminals(&diagonal).shortest(), Err(error.clone()));
    assert_eq!(terminals(&diagonal).lp_bound(), Err(error));
    let length = terminals(&diagonal[1..]).shortest().unwrap().length();
    assert_eq!(length, 2.0 * (limit - 1) as f64);
}

#[test]
#[ignore = "reads the solved sets in CHAINAGE_SHARED"]
fn the_solved_sets() {
    let shared = std::env::var_os("CHAINAGE_SHARED").expect("CHAINAGE_SHARED is set");
    let file = std::fs::read(Path::new(&shared).join("algorithms/manhattan-optima.json")).unwrap();
    let sets: Vec<serde_json::Value> = serde_json::from_slice(&file).unwrap();
    let ratios = sets.iter().map(|set| {
        let points: Vec<[f64; 2]> = serde_json::from_value(set["points"].clone()).unwrap();
        let (terminals, optimum) = (
            Terminals::new(&points).unwrap(),
            set["optimum"].as_f64().unwrap(),
        );
        assert_eq!(
            terminals.shortest().unwrap().length(),
            optimum,
            "{points:?}"
        );
        assert_eq!(
            terminals.unjoined_pair(&terminals.approximate().network),
            None
        );
        assert!(set["kind"] != "hull" || terminals.is_hull_set());
        assert_factors(&terminals, optimum)
    });
    let mean = ratios.sum::<f64>() / sets.len() as f64;
    println!("mean ratio to the optimum: {mean}");
    assert!(mean <= 1.2);
}
