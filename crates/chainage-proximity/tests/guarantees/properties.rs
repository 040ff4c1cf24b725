use chainage_proximity::{Cluster, Network, Pair, Quadtree};

use crate::brute::{self, Graph};
use crate::inputs::{KINDS, points};

const ROUNDING: f64 = 1.0 + 1e-12;

struct Case<const D: usize> {
    name: String,
    points: Vec<[f64; D]>,
    tree: Quadtree<D>,
    table: Vec<Vec<f64>>,
}

fn cases<const D: usize>(counts: &[usize]) -> impl Iterator<Item = Case<D>> {
    let sized = |kind| counts.iter().enumerate().map(move |size| (kind, size));
    KINDS
        .into_iter()
        .flat_map(sized)
        .map(|(kind, (seed, &count))| {
            let points = points(kind, count, (100 * D + seed) as u64);
            Case {
                name: format!("{count} points, {kind:?}, in {D} dimensions"),
                tree: Quadtree::new(&points).unwrap(),
                table: brute::table(&points),
                points,
            }
        })
}

macro_rules! property {
    ($name:ident, $counts:expr, $check:ident) => {
        #[test]
        fn $name() {
            cases::<1>(&$counts).for_each($check);
            cases::<2>(&$counts).for_each($check);
            cases::<3>(&$counts).for_each($check);
            cases::<4>(&$counts).for_each($check);
        }
    };
}

property!(
    pairs_are_separated_and_split_every_two_points_once,
    [0, 1, 2, 9, 90],
    check_pairs
);
property!(
    extremes_are_exact,
    [2, 3, 9, 10, 30, 31, 100, 101, 500],
    check_extremes
);
property!(
    spanning_trees_are_shortest,
    [0, 1, 2, 5, 6, 7, 40, 41, 150, 700],
    check_trees
);
property!(
    sparse_spanners_keep_their_dilation,
    [0, 1, 2, 3, 40, 280],
    check_sparse
);
property!(
    plain_spanners_keep_their_dilation,
    [0, 1, 2, 12, 70],
    check_plain
);
property!(
    repulsion_keeps_its_error_bound,
    [0, 1, 2, 12, 150],
    check_repulsion
);

#[test]
fn many_dimensions_work_too() {
    cases::<7>(&[260]).for_each(check_one_sparse);
    cases::<9>(&[60]).for_each(check_trees);
    cases::<9>(&[60]).for_each(check_extremes);
}

fn close(a: f64, b: f64) -> bool {
    a <= b * ROUNDING && b <= a * ROUNDING
}

fn check_pairs<const D: usize>(case: Case<D>) {
    // Twice the centre of a cluster's box, from `origin`, and its diagonal.
    let ball = |cluster: &Cluster<'_, D>, origin: &[f64; D]| {
        let along = |axis: usize| cluster.points().map(move |p| (p, axis));
        let offset = |(p, axis): (usize, usize)| case.points[p][axis] - origin[axis];
        let low = std::array::from_fn(|axis| along(axis).map(offset).fold(f64::MAX, f64::min));
        let high = std::array::from_fn(|axis| along(axis).map(offset).fold(f64::MIN, f64::max));
        let centre: [f64; D] = std::array::from_fn(|axis| low[axis] + high[axis]);
        (centre, brute::distance::<D>(&low, &high))
    };
    for separation in [0.5, 2.0, 9.0] {
        let mut splits = vec![vec![0; case.points.len()]; case.points.len()];
        for (a, b) in case.tree.separated_pairs(separation).unwrap() {
            assert!(a.points().any(|point| point == a.representative()));
            let origin = &case.points[a.representative()];
            let (first, second) = (ball(&a, origin), ball(&b, origin));
            let needed = (separation + 2.0) * first.1.max(second.1);
            let apart = brute::distance(&first.0, &second.0);
            assert!(apart * ROUNDING >= needed, "{}", case.name);
            for (p, q) in a.points().flat_map(|p| b.points().map(move |q| (p, q))) {
                splits[p][q] += 1;
                splits[q][p] += 1;
            }
        }
        for (splits, distance) in splits.concat().into_iter().zip(case.table.concat()) {
            assert_eq!(splits, i32::from(distance > 0.0), "{}", case.name);
        }
    }
}

fn check_extremes<const D: usize>(case: Case<D>) {
    let all = || (case.table.iter().enumerate()).flat_map(|(p, row)| row[..p].iter().copied());
    let measured = |pair: Option<Pair>| {
        let Pair {
            points: [a, b],
            distance,
            ..
        } = pair.unwrap();
        assert!(a < b && close(distance, case.table[a][b]), "{}", case.name);
        distance
    };
    let (least, most) = (all().fold(f64::MAX, f64::min), all().fold(0.0, f64::max));
    assert!(
        close(measured(case.tree.closest_pair()), least),
        "{}",
        case.name
    );
    assert!(
        close(measured(case.tree.farthest_pair()), most),
        "{}",
        case.name
    );
    for epsilon in [1e-3, 0.03, 0.3, 1e300] {
        let found = measured(case.tree.approximate_farthest_pair(epsilon).unwrap());
        assert!(most <= (1.0 + epsilon) * found * ROUNDING, "{}", case.name);
    }
}

fn check_edges<const D: usize>(case: &Case<D>, network: &Network) {
    assert!(network.edges().is_sorted_by(|a, b| a < b), "{}", case.name);
    assert_eq!(network.edges().len(), network.lengths().len());
    for (&[a, b], &length) in network.edges().iter().zip(network.lengths()) {
        assert!(a < b && close(length, case.table[a][b]), "{}", case.name);
    }
}

/// The rising edge lengths of what must be a spanning tree.
fn tree_lengths<const D: usize>(case: &Case<D>, network: &Network) -> Vec<f64> {
    check_edges(case, network);
    assert_eq!(network.edges().len(), case.points.len().saturating_sub(1));
    if !case.points.is_empty() {
        let routes = Graph::new(&case.points, network.edges()).routes(0);
        assert!(
            routes.iter().all(|route| route.is_finite()),
            "{}",
            case.name
        );
    }
    let mut lengths = network.lengths().to_vec();
    lengths.sort_by(f64::total_cmp);
    lengths
}

fn check_trees<const D: usize>(case: Case<D>) {
    let mut shortest = brute::tree_lengths(&case.table);
    shortest.sort_by(f64::total_cmp);
    // Edge by edge, as the total would hide the short ones.
    for (found, least) in tree_lengths(&case, &case.tree.spanning_tree())
        .iter()
        .zip(&shortest)
    {
        assert!(close(*found, *least), "{}", case.name);
    }
    for epsilon in [0.01, 0.5, 1e300] {
        let network = case.tree.approximate_spanning_tree(epsilon).unwrap();
        let length: f64 = tree_lengths(&case, &network).iter().sum();
        assert!(close(length, network.length()));
        let allowed = (1.0 + epsilon) * shortest.iter().sum::<f64>() * ROUNDING;
        assert!(length <= allowed, "{}", case.name);
    }
}

fn check_spanner<const D: usize>(case: &Case<D>, network: &Network, dilation: f64) {
    check_edges(case, network);
    let graph = Graph::new(&case.points, network.edges());
    for (from, distances) in case.table.iter().enumerate() {
        for (route, distance) in graph.routes(from).into_iter().zip(distances) {
            let allowed = dilation * distance * ROUNDING;
            assert!(route <= allowed, "{} at {dilation}", case.name);
        }
    }
    let length: f64 = tree_lengths(case, &network.spanning_tree()).iter().sum();
    let shortest: f64 = brute::tree_lengths(&case.table).iter().sum();
    assert!(length <= dilation * shortest * ROUNDING, "{}", case.name);
}

fn check_sparse<const D: usize>(case: Case<D>) {
    for dilation in [1.0 + f64::EPSILON, 1.1, 1.5, 4.0, 1e30] {
        if dilation > 1.01 || case.points.len() < 50 {
            check_spanner(&case, &case.tree.spanner(dilation).unwrap(), dilation);
        }
    }
}

fn check_one_sparse<const D: usize>(case: Case<D>) {
    check_spanner(&case, &case.tree.spanner(2.0).unwrap(), 2.0);
}

fn check_plain<const D: usize>(case: Case<D>) {
    for dilation in [1.1, 2.0, 1e30] {
        check_spanner(&case, &case.tree.plain_spanner(dilation).unwrap(), dilation);
    }
}

fn check_repulsion<const D: usize>(case: Case<D>) {
    for epsilon in [1e-3, 0.1, 0.5, 3.0] {
        let forces = case.tree.repulsion(epsilon).unwrap();
        assert_eq!(forces.len(), case.points.len());
        for ((p, force), distances) in case.points.iter().zip(forces).zip(&case.table) {
            let (mut exact, mut strength) = ([0.0; D], 0.0);
            for (q, distance) in case.points.iter().zip(distances).filter(|(_, d)| **d > 0.0) {
                (0..D).for_each(|axis| exact[axis] += (p[axis] - q[axis]) / distance / distance);
                strength += 1.0 / distance;
            }
            assert!(
                brute::distance(&force, &exact) <= epsilon * strength,
                "{}",
                case.name
            );
        }
    }
}
