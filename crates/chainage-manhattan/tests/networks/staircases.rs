use chainage_manhattan::{Error, Network, Search, Segment, Staircase};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::brute::{grid_edges, joins, least_subset};

const CORNER: [f64; 2] = [0.0, 0.0];

fn random_steps(count: usize, tallest: i32, seed: u64) -> Vec<[f64; 2]> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut rising = || {
        let mut sum = 0.0;
        let mut grow = |_| {
            sum += f64::from(random.random_range(1..=tallest).pow(2));
            sum
        };
        (0..count).map(&mut grow).collect::<Vec<f64>>()
    };
    let steps = rising().into_iter().zip(rising().into_iter().rev());
    steps.map(Into::into).collect()
}

fn decomposes(staircase: &Staircase, points: &[[f64; 2]], cuts: &[Segment]) -> bool {
    let segments = [staircase.outline().segments(), cuts].concat();
    points.iter().all(|&point| joins(&segments, CORNER, point))
}

#[test]
fn a_worked_example() {
    let points = [[2, 12], [4, 10], [5, 9], [7, 7], [9, 6], [10, 5], [12, 4]];
    let staircase = Staircase::new(CORNER, &points.map(|p| p.map(f64::from))).unwrap();
    let cuts = [[[4, 7], [4, 9]], [[9, 0], [9, 5]], [[0, 7], [5, 7]]];
    let cuts = cuts.map(|cut| cut.map(|end| end.map(f64::from)));
    assert_eq!(staircase.decomposition().segments(), cuts);
    assert_eq!(staircase.shortest_decomposition().unwrap().length(), 12.0);
    assert_eq!(staircase.outline().length(), 48.0);
}

#[test]
fn what_is_no_staircase_is_refused() {
    for bad in [[1.0, 2.0], [2.0, 3.0], [2.0, 0.0], [0.5, 1.0]] {
        let error = Staircase::new(CORNER, &[[1.0, 3.0], bad]).err();
        assert_eq!(error, Some(Error::NotAStep { point: 1 }));
    }
    assert_eq!(
        Staircase::new(CORNER, &[[0.0, 1.0]]),
        Err(Error::NotAStep { point: 0 })
    );
    assert_eq!(
        Staircase::new(CORNER, &[[f64::NAN, 1.0]]),
        Err(Error::Point { point: 0 })
    );
    assert_eq!(Staircase::new([f64::NAN, 0.0], &[]), Err(Error::Corner));
    let long = Staircase::new(CORNER, &random_steps(Staircase::EXACT_LIMIT + 1, 3, 0)).unwrap();
    assert!(matches!(
        long.shortest_decomposition(),
        Err(Error::TooManyPoints { .. })
    ));
}

#[test]
fn the_dynamic_program_equals_trying_all_edges() {
    for seed in 0..30 {
        let points = random_steps(3 + seed as usize % 2, 3, seed);
        let staircase = Staircase::new(CORNER, &points).unwrap();
        let mut inner = grid_edges(&[&points[..], &[CORNER]].concat());
        inner.retain(|[low, high]| {
            let middle = [0, 1].map(|axis| (low[axis] + high[axis]) / 2.0);
            let is_under = |p: &[f64; 2]| (0..2).all(|a| 0.0 < middle[a] && middle[a] < p[a]);
            points.iter().any(is_under)
        });
        let least = least_subset(&inner, |cuts| decomposes(&staircase, &points, cuts));
        assert_eq!(staircase.shortest_decomposition().unwrap().length(), least);
    }
}

#[test]
fn both_searches_agree_and_stay_within_twice_the_shortest() {
    for seed in 0..2000 {
        let tallest = [1, 3, 40][seed as usize % 3];
        let points = random_steps(seed as usize % 70, tallest, seed);
        let staircase = Staircase::new(CORNER, &points).unwrap();
        let (quick, shortest) = (
            staircase.decomposition(),
            staircase.shortest_decomposition().unwrap(),
        );
        assert_eq!(quick, staircase.decomposition_with(Search::Binary));
        assert!((shortest.length()..=2.0 * shortest.length()).contains(&quick.length()));
        for network in [quick, shortest] {
            assert_eq!(network, Network::new(network.segments()).unwrap());
            if tallest < 40 && points.len() < 16 {
                assert!(decomposes(&staircase, &points, network.segments()));
            }
        }
    }
}

#[test]
fn cuts_may_nest_as_deep_as_the_staircase_is_long() {
    let step = |index| [f64::from(index) * 1e6, f64::from(200_001 - index)];
    let points: Vec<[f64; 2]> = (1..=200_000).map(step).collect();
    let cuts = Staircase::new(CORNER, &points).unwrap().decomposition();
    assert_eq!(cuts.segments().len(), 99_999);
}
