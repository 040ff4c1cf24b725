//! The sweep against a search over the explicit graph of good pairs.

#[path = "../tests/common/mod.rs"]
mod common;

use chainage_core::{Monitor, Polyline};
use chainage_wspd::Pair;
use fearless_simd::Level;

use crate::Tolerance;
use crate::leaves::{EdgeTest, LANES};
use crate::route::Route;
use crate::stretch::Stretch;
use crate::tolerance::Rule;

fn good_pairs(stretch: &Stretch<'_, 2>, rule: Rule) -> Vec<Pair> {
    let nearest = |pair: &Pair| stretch.edge(pair.before.end - 1, pair.after.start);
    let pairs = stretch.tree.pairs(rule.separation).unwrap();
    pairs
        .filter(|pair| nearest(pair).dilation(0.0) <= rule.pair_limit)
        .collect()
}

/// The vertices on a shortest route over every edge of every pair.
fn fewest_over(pairs: &[Pair], n: usize) -> usize {
    let mut is_edge = vec![false; n * n];
    for pair in pairs {
        for from in pair.before.clone() {
            is_edge[from * n..][pair.after.clone()].fill(true);
        }
    }
    let mut fewest = vec![n; n];
    fewest[0] = 1;
    for from in 0..n {
        for to in (from..n).filter(|to| is_edge[from * n + to]) {
            fewest[to] = fewest[to].min(fewest[from] + 1);
        }
    }
    fewest[n - 1]
}

fn whole(path: &Polyline<2>, leaf_size: usize) -> Stretch<'_, 2> {
    Stretch::new(path, 0..=path.len() - 1, 0.0, leaf_size)
}

fn search(stretch: &Stretch<'_, 2>, rule: Rule, test: EdgeTest) -> Route {
    Route::search(stretch, rule, test, &Monitor::new()).unwrap()
}

#[test]
fn the_count_is_that_of_the_explicit_graph() {
    let (mut largest_pair, mut edges_over_the_limit) = (0, 0);
    for (seed, t) in [1.0, 1.03, 1.1, 1.2, 1.4, 2.0].into_iter().enumerate() {
        for path in common::paths(900, seed as u64) {
            let rule = Tolerance::new(0.31).unwrap().rule(t);
            // Leaves of one vertex give the paper's own graph.
            for leaf_size in [1, LANES] {
                let stretch = whole(&path, leaf_size);
                let pairs = good_pairs(&stretch, rule);
                let route = search(&stretch, rule, EdgeTest::Quick(Level::new()));
                assert_eq!(route.vertices.len(), fewest_over(&pairs, path.len()));
                for ends in route.vertices.windows(2) {
                    let holds =
                        |p: &Pair| p.before.contains(&ends[0]) && p.after.contains(&ends[1]);
                    if stretch.dilation(ends) > rule.edge_limit {
                        assert!(pairs.iter().any(holds));
                        edges_over_the_limit += 1;
                    }
                }
                let sizes = pairs.iter().map(|p| p.before.len().min(p.after.len()));
                largest_pair = sizes.fold(largest_pair, usize::max);
            }
        }
    }
    // Otherwise the paths would be too easy to prove anything.
    assert!(largest_pair > 2 * LANES);
    assert!(edges_over_the_limit > 0);
}

#[test]
fn every_edge_of_a_good_pair_keeps_the_guarantee() {
    for path in common::paths(700, 9) {
        let stretch = whole(&path, 1);
        for pair in good_pairs(&stretch, Tolerance::new(0.3).unwrap().rule(1.1)) {
            for from in pair.before {
                let within = |to| stretch.dilation(&[from, to]) <= 1.3 * 1.1;
                assert!(pair.after.clone().all(within));
            }
        }
    }
}

#[test]
fn vector_and_scalar_code_take_the_same_route() {
    for path in common::paths(1_000, 7) {
        let stretch = whole(&path, LANES);
        for t in [1.0, 1.01, 1.3] {
            let rule = Tolerance::automatic().rule(t);
            let exact = search(&stretch, rule, EdgeTest::Exact).vertices;
            for level in [Level::baseline(), Level::new()] {
                let quick = search(&stretch, rule, EdgeTest::Quick(level));
                assert_eq!(quick.vertices, exact);
            }
        }
    }
}
