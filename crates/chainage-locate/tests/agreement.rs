//! Compares every structure with a plain point-in-polygon test in integers.

use std::collections::BTreeSet;

use chainage_locate::{
    ConvexPolygon, Error, Hierarchy, Locate, Longitudes, PersistentTree, Rectangle, Regions, Slabs,
};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Point = [i64; 2];
type Polygon = Vec<Vec<Point>>;
type Region = Vec<Polygon>;

fn float(point: Point) -> [f64; 2] {
    point.map(|coordinate| coordinate as f64)
}

fn turn(a: Point, b: Point, c: Point) -> i64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// Whether a point is inside; `None` on the boundary.
fn surrounds(polygon: &Polygon, point: Point) -> Option<bool> {
    let mut odd = false;
    for ring in polygon {
        for (&a, &b) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let side = turn(a, b, point);
            if side == 0 && (a.min(b)..=a.max(b)).contains(&point) {
                return None;
            }
            odd ^= (a[1] <= point[1]) != (b[1] <= point[1]) && (side > 0) == (a[1] < b[1]);
        }
    }
    Some(odd)
}

fn prepare(regions: &[Region]) -> Regions {
    let ring = |ring: &Vec<Point>| Vec::from_iter(ring.iter().copied().map(float));
    let parts = regions
        .iter()
        .map(|region| region.iter().map(|it| it.iter().map(ring)));
    Regions::new(parts).unwrap()
}

fn structures(regions: &Regions) -> [Box<dyn Locate>; 3] {
    [
        Box::new(Slabs::new(regions).unwrap()),
        Box::new(PersistentTree::new(regions).unwrap()),
        Box::new(Hierarchy::new(regions).unwrap()),
    ]
}

fn grid(size: i64) -> Vec<Point> {
    let column = |x| (-1..=size + 1).map(move |y| [x, y]);
    (-1..=size + 1).flat_map(column).collect()
}

fn assert_agreement(regions: &[Region], queries: &[Point]) -> Regions {
    let holds =
        |region: &Region, point| region.iter().any(|it| surrounds(it, point) != Some(false));
    let first = |&point: &Point| regions.iter().position(|region| holds(region, point));
    let expected: Vec<_> = queries.iter().map(first).collect();
    let (prepared, points) = (
        prepare(regions),
        Vec::from_iter(queries.iter().copied().map(float)),
    );
    for (method, structure) in structures(&prepared).iter().enumerate() {
        for ((found, expected), point) in structure
            .locate_all(&points)
            .iter()
            .zip(&expected)
            .zip(queries)
        {
            assert_eq!(
                found, expected,
                "method {method} at {point:?} in {regions:?}"
            );
        }
    }
    prepared
}

/// Cells of a grid, some with moved corners, each empty, whole, split in two or with a lake and
/// an island. Vertices are multiples of 2, so that queries hit the middles of edges.
fn subdivision(random: &mut ChaCha8Rng, cells: i64) -> Vec<Region> {
    let mut corner = |x: i64, y: i64| {
        let shift = 2 * i64::from(random.random_bool(0.4));
        [x, y].map(|at| 16 * at + 2 + shift * random.random_range(-1..=1))
    };
    let corners =
        Vec::from_iter((0..=cells).map(|x| Vec::from_iter((0..=cells).map(|y| corner(x, y)))));
    let mut polygons: Vec<Polygon> = Vec::new();
    for (x, y) in (0..cells).flat_map(|x| (0..cells).map(move |y| (x, y))) {
        let square = [[0, 0], [1, 0], [1, 1], [0, 1]];
        let [a, b, c, d] = square.map(|[i, j]| corners[(x + i) as usize][(y + j) as usize]);
        let lake = square
            .map(|[i, j]| [16 * x + 6 + 8 * i, 16 * y + 6 + 8 * j])
            .to_vec();
        let islet = vec![
            lake[0],
            [16 * x + 14, 16 * y + 10],
            [16 * x + 10, 16 * y + 12],
        ];
        polygons.extend(match random.random_range(0..6) {
            0 => vec![],
            1 => vec![vec![vec![a, b, b, c, d, a]]],
            2 => vec![vec![vec![a, b, c]], vec![vec![a, d, c]]],
            3 => vec![vec![vec![a, b, c, d], lake]],
            4 => vec![vec![vec![d, c, b, a], lake.clone()], vec![lake]],
            _ => vec![vec![vec![a, b, c, d], lake], vec![islet]],
        });
    }
    polygons.shuffle(random);
    polygons.chunks(2).map(<[_]>::to_vec).collect()
}

#[test]
fn subdivisions_with_holes_and_islands() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for case in 0..100 {
        let cells = 1 + case % 5;
        let regions = subdivision(&mut random, cells);
        assert_eq!(
            assert_agreement(&regions, &grid(16 * cells + 4)).overlaps(),
            []
        );
    }
}

#[test]
fn scribbles_that_cross_touch_and_overlap() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for case in 0..4000 {
        let size = [2, 3, 4, 8][case % 4];
        let mut ring = |_| {
            let length = random.random_range(0..[4, 5, 7, 30][case / 4 % 4]);
            Vec::from_iter((0..length).map(|_| [(); 2].map(|()| 4 * random.random_range(0..size))))
        };
        let mut polygon = |_| Vec::from_iter((0..=case / 16 % 2).map(&mut ring));
        let mut region = |_| Vec::from_iter((0..=case / 32 % 2).map(&mut polygon));
        let regions = Vec::from_iter((0..=case % 3).map(&mut region));
        assert_agreement(&regions, &grid(4 * (size - 1)));
    }
}

#[test]
fn overlapping_boxes_are_named() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for case in 0..1500 {
        // With a vertex at every step, outlines overlap without any two edges crossing.
        let step = if case % 2 == 0 { 2 } else { 100 };
        let mut outline = |_| {
            let [x, y] = [(); 2].map(|()| 2 * random.random_range(0..6));
            let [right, top] = [x, y].map(|low| low + 2 * random.random_range(1..5));
            let mut ring = Vec::from_iter((x..right).step_by(step).map(|x| [x, y]));
            ring.extend((y..top).step_by(step).map(|y| [right, y]));
            ring.extend((x + 1..=right).rev().step_by(step).map(|x| [x, top]));
            ring.extend((y + 1..=top).rev().step_by(step).map(|y| [x, y]));
            vec![vec![ring]]
        };
        let regions = Vec::from_iter((0..2 + case % 5).map(&mut outline));
        let mut expected = BTreeSet::new();
        for point in grid(18) {
            let inside = |&index: &usize| surrounds(&regions[index][0], point) == Some(true);
            let over = Vec::from_iter((0..regions.len()).filter(inside));
            expected.extend(over.iter().filter(|_| over.len() > 1));
        }
        let prepared = assert_agreement(&regions, &grid(18));
        let named = prepared
            .overlaps()
            .iter()
            .flat_map(|it| [it.first, it.second]);
        assert_eq!(named.collect::<BTreeSet<_>>(), expected, "{regions:?}");
    }
}

#[test]
fn thousands_of_edges_on_one_vertical_line() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for height in [2, 3] {
        let mut sliver = |row: i64| {
            let [left, right] = [0, 50].map(|low| low + random.random_range(0..50));
            let top = 2 * row + if random.random_bool(0.1) { height } else { 2 };
            vec![vec![vec![[left, 2 * row], [right, 2 * row], [right, top]]]]
        };
        let regions = Vec::from_iter((0..1500).map(&mut sliver));
        let query = |_| [random.random_range(0..100), random.random_range(0..3000)];
        assert_agreement(&regions, &Vec::from_iter((0..3000).map(query)));
    }
}

#[test]
fn a_ring_that_crosses_itself_is_named() {
    let bow_tie = vec![vec![vec![[0, 0], [8, 8], [8, 0], [0, 8]]]];
    let neighbour = vec![vec![vec![[8, 0], [12, 4], [8, 8]]]];
    let regions = assert_agreement(&[neighbour, bow_tie], &grid(12));
    let overlaps = Vec::from_iter(regions.overlaps().iter().map(|it| (it.first, it.second)));
    assert_eq!(overlaps, [(1, 1)]);
}

#[test]
fn convex_polygons_and_rectangles() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let mut accepted = 0;
    for case in 0..6000 {
        let mut point = |_| [(); 2].map(|()| 2 * random.random_range(0..6));
        let mut ring = Vec::from_iter((0..case % 9).map(&mut point));
        if case % 2 == 0 {
            let angle = |point: &Point| (point[1] as f64 - 5.1).atan2(point[0] as f64 - 4.9);
            ring.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
            if case % 4 == 0 {
                ring.reverse();
            }
        }
        let edges = || ring.iter().zip(ring.iter().cycle().skip(1));
        let turns = edges().flat_map(|(&a, &b)| ring.iter().map(move |&c| turn(a, b, c).signum()));
        let turns: BTreeSet<i64> = turns.filter(|&sign| sign != 0).collect();
        let floats = Vec::from_iter(ring.iter().copied().map(float));
        let Ok(convex) = ConvexPolygon::new(&floats) else {
            let goes_round_twice = ring.iter().collect::<BTreeSet<_>>().len() + 3 <= ring.len();
            assert!(turns.len() != 1 || goes_round_twice, "{ring:?}");
            continue;
        };
        assert_eq!(turns.len(), 1, "{ring:?}");
        accepted += 1;
        let rectangle = Rectangle::new(floats[0], floats[1]).unwrap();
        let outline = vec![
            ring[0],
            [ring[1][0], ring[0][1]],
            ring[1],
            [ring[0][0], ring[1][1]],
        ];
        let shapes = [vec![ring], vec![outline]];
        for point in grid(10) {
            let found = [
                convex.contains(float(point)),
                rectangle.contains(float(point)),
            ];
            assert_eq!(
                found,
                shapes
                    .each_ref()
                    .map(|it| surrounds(it, point) != Some(false))
            );
        }
    }
    assert!(accepted > 500);
}

#[test]
fn the_last_bit_decides() {
    let regions = Regions::new([[[[[0.1, 0.1], [24.3, 24.3], [0.1, 24.3]]]]]).unwrap();
    for structure in structures(&regions) {
        for x in (1..200).map(|step| 0.1 + f64::from(step) * 0.11) {
            let found = [x.next_down(), x, x.next_up()].map(|y| structure.locate([x, y]));
            assert_eq!(found, [None, Some(0), Some(0)]);
        }
        for odd in [f64::NAN, f64::INFINITY, f64::MIN] {
            assert_eq!(
                structure.locate_all(&[[odd, 9.0], [1.0, odd]]),
                [None, None]
            );
        }
    }
}

#[test]
fn longitudes_meet_across_the_antimeridian() {
    let band = |west, east| vec![vec![vec![[west, 0], [east, 0], [east, 9], [west, 9]]]];
    let regions = prepare(&[band(175, 185), band(-180, -170), band(350, 360)]);
    let earth = Longitudes::new(PersistentTree::new(&regions).unwrap(), &regions);
    let found = [-177.0, -172.0, 188.0, -5.0, 90.0].map(|x| earth.locate([x, 5.0]));
    assert_eq!(found, [Some(0), Some(1), Some(1), Some(2), None]);
}

#[test]
fn refusals() {
    let triangle = |size: f64| Regions::new([[[[[0.0, 0.0], [size, 0.0], [0.0, size]]]]]);
    assert_eq!(
        triangle(f64::NAN).unwrap_err(),
        Error::Coordinate { region: 0 }
    );
    for size in [1e-60, 1e80] {
        let regions = triangle(size).unwrap();
        assert_eq!(Hierarchy::new(&regions).unwrap_err(), Error::HierarchyRange);
        let tree = PersistentTree::new(&regions).unwrap();
        assert_eq!(tree.locate([size / 4.0; 2]), Some(0));
    }
    assert_eq!(
        Rectangle::new([0.0; 2], [f64::NAN; 2]),
        Err(Error::Corner { corner: 1 })
    );

    let step = |i: i64| vec![vec![vec![[i, 2 * i], [i + 90_000, 2 * i], [i, 2 * i + 1]]]];
    let stairs = prepare(&Vec::from_iter((0..15_000).map(step)));
    let error = Slabs::new(&stairs).unwrap_err();
    assert!(matches!(error, Error::SlabsTooLarge { bytes, .. } if bytes > Slabs::LIMIT));
}
