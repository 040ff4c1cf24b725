//! The decomposition against its definition.

use chainage_wspd::{Error, SplitTree};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Sorted numbers of every awkward kind.
fn families(n: usize, seed: u64) -> Vec<(&'static str, Vec<f64>)> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut sorted = |value: &dyn Fn(usize, f64) -> f64| {
        let mut values: Vec<f64> = (0..n).map(|i| value(i, random.random())).collect();
        values.sort_by(f64::total_cmp);
        values
    };
    let adjacent = |from: f64, i: usize| f64::from_bits(from.to_bits() + i as u64);
    vec![
        ("even", sorted(&|i, _| i as f64)),
        ("uniform", sorted(&|_, r| r - 0.5)),
        ("clustered", sorted(&|i, r| (i % 7) as f64 + r * 1e-6)),
        ("equal", sorted(&|_, _| 7.0)),
        ("zeros", sorted(&|_, r| 0.0_f64.copysign(r - 0.5))),
        ("runs", sorted(&|_, r| (r * n as f64 / 4.0).floor())),
        ("adjacent", sorted(&|i, _| adjacent(1.0, i))),
        ("subnormal", sorted(&|i, _| adjacent(0.0, i))),
        ("exponential", sorted(&|i, _| 1.1_f64.powi(i as i32))),
        ("any size", sorted(&|_, r| (r * 2000.0 - 1000.0).exp2())),
    ]
}

fn assert_decomposes(name: &str, values: &[f64], leaf_size: usize, separation: f64) {
    let n = values.len();
    let tree = SplitTree::with_leaf_size(values, leaf_size).unwrap();
    let mut covered = vec![0_u8; n * n];
    for pair in tree.pairs(separation).unwrap() {
        let (before, after) = (&values[pair.before.clone()], &values[pair.after.clone()]);
        let width = |run: &[f64]| run[run.len() - 1] - run[0];
        let gap = after[0] - before[before.len() - 1];
        let wider = width(before).max(width(after));
        assert!(
            2.0 * gap >= separation * wider * (1.0 - 1e-15),
            "{name}: {pair:?}"
        );
        for low in pair.before {
            pair.after
                .clone()
                .for_each(|high| covered[low * n + high] += 1);
        }
    }
    for (place, &times) in covered.iter().enumerate() {
        let (low, high) = (place / n, place % n);
        assert_eq!(times, u8::from(low < high), "{name}: {low} and {high}");
    }
}

#[test]
fn every_two_numbers_lie_in_exactly_one_separated_pair() {
    for (seed, n) in [0, 1, 2, 3, 5, 17, 64, 200].into_iter().enumerate() {
        for (name, values) in families(n, seed as u64) {
            for separation in [1e-300, 0.5, 2.0, 7.3, 100.0, 1e300] {
                for leaf_size in [0, 1, 5, 16] {
                    assert_decomposes(name, &values, leaf_size, separation);
                }
            }
        }
    }
}

fn count(values: &[f64], separation: f64) -> f64 {
    let tree = SplitTree::new(values).unwrap();
    tree.pairs(separation).unwrap().count() as f64
}

#[test]
fn the_count_is_at_most_proportional_to_s_times_n() {
    for n in [500, 4_000] {
        for (name, values) in families(n, 1) {
            for s in [1.0, 8.0, 64.0] {
                let each = count(&values, s) / n as f64;
                assert!(each <= 1.5 * s + 2.0, "{name}: {each} a number at s = {s}");
            }
        }
    }
}

#[test]
fn the_count_doubles_with_s_and_with_n() {
    let even = |n: u32| (0..n).map(f64::from).collect::<Vec<_>>();
    let base = count(&even(4_096), 32.0);
    for doubled in [count(&even(8_192), 32.0), count(&even(4_096), 64.0)] {
        assert!((1.8..2.2).contains(&(doubled / base)), "{doubled} {base}");
    }
}

#[test]
fn the_deepest_tree_needs_no_deep_stack() {
    let doubling = std::iter::successors(Some(f64::from_bits(1)), |value| Some(value * 2.0));
    let values: Vec<f64> = doubling.take_while(|value| value.is_finite()).collect();
    let tree = SplitTree::new(&values).unwrap();
    let spine = std::iter::successors(tree.root(), |node| Some(node.children()?[0]));
    assert!(spine.count() > 2_000);
    assert_eq!(tree.node_count(), 2 * values.len() - 1);
    assert_decomposes("deep", &values, 1, 4.0);
}

#[test]
fn nodes_split_at_the_midpoint_of_their_values() {
    let tree = SplitTree::new(&[0.0, 1.0, 2.0, 5.0, 10.0]).unwrap();
    let [first, second] = tree.root().unwrap().children().unwrap();
    assert_eq!((first.indices(), first.id(), first.width()), (0..4, 1, 5.0));
    assert_eq!((second.indices(), second.id()), (4..5, 8));
    assert!(second.children().is_none());
}

#[test]
fn bad_input_is_refused() {
    let error = |values: &[f64]| SplitTree::new(values).unwrap_err();
    assert_eq!(error(&[f64::NAN]), Error::NotFinite(0));
    assert_eq!(error(&[0.0, f64::NAN, 1.0]), Error::NotFinite(1));
    assert_eq!(error(&[0.0, 1.0, f64::INFINITY]), Error::NotFinite(2));
    assert_eq!(error(&[0.0, 2.0, 1.0]), Error::NotSorted(2));
    assert_eq!(error(&[f64::MIN, f64::MAX]), Error::TooWide);
    let tree = SplitTree::new(&[0.0, 1.0]).unwrap();
    for separation in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(tree.pairs(separation), Err(Error::Separation(_))));
    }
}
