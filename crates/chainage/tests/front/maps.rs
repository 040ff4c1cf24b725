//! Maps, judged by geo's validation and by plain comparisons of their edges.

use std::collections::{HashMap, HashSet};

use chainage::{
    Check, Coordinates, Error, Minimize, Path, Report, Request, RequestBuilder, Solver,
};
use geo::{Area, Contains, Intersects, LineString, Polygon, Relate, Validation};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::support::{Line, picked, seeded, sometimes, walk};

/// Polygons, each a shell and its holes, and then some lines. Each is a group.
struct Atlas {
    polygons: Vec<Vec<Line>>,
    lines: Vec<Line>,
}

impl Atlas {
    /// Cells with ragged borders, and lakes close to them. A lake is empty, or holds an island
    /// that fills it or one that does not. Cells that are sea have islands instead.
    fn random(random: &mut ChaCha8Rng, cells: usize) -> Self {
        let mut borders: HashMap<_, Line> = HashMap::new();
        let mut polygons = Vec::new();
        for (x, y) in (0..cells).flat_map(|x| (0..cells).map(move |y| (x, y))) {
            let corners = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1], [x, y]];
            let mut shell = Line::new();
            for ends in corners.windows(2) {
                let key = [ends[0].min(ends[1]), ends[0].max(ends[1])];
                let border = borders.entry(key).or_insert_with(|| ragged(random, key));
                let mut border = border.clone();
                if key[0] != ends[0] {
                    border.reverse();
                }
                shell.extend(&border[1..]);
            }
            let (land, mut lakes) = (shape(&[shell.clone()]), Vec::<Line>::new());
            for _ in 0..6 {
                let centre = [x, y].map(|low| low as f64 + random.random_range(-0.2..1.2));
                let lake = blob(random, centre);
                let outline = shape(std::slice::from_ref(&lake));
                let meets = |other| shape(std::slice::from_ref(other)).intersects(&outline);
                if land.contains(&outline) && !lakes.iter().any(meets) {
                    lakes.push(lake);
                }
            }
            for lake in &lakes {
                let inwards = |at: &[f64; 2]| {
                    [0, 1].map(|axis| 0.8 * at[axis] + 0.1 * (lake[0][axis] + lake[4][axis]))
                };
                let islet: Line = lake.iter().map(inwards).collect();
                let fits = shape(std::slice::from_ref(lake))
                    .contains(&shape(std::slice::from_ref(&islet)));
                match random.random_range(0..3) {
                    0 => polygons.push(vec![lake.clone()]),
                    1 if fits => polygons.push(vec![islet]),
                    _ => {}
                }
            }
            if polygons.is_empty() || random.random_bool(0.8) {
                polygons.push([vec![shell], lakes].concat());
            }
        }
        for ring in polygons.iter_mut().flatten() {
            let start = random.random_range(0..ring.len());
            ring.rotate_left(start);
            if random.random_bool(0.5) {
                ring.reverse();
            }
            ring.push(ring[0]);
            if random.random_bool(0.2) {
                ring.insert(start, ring[start]);
            }
        }
        let mut lines = Vec::from_iter((0..random.random_range(0..3)).map(|_| walk(random, 9)));
        lines.extend(random.random_bool(0.2).then(|| polygons[0][0].clone()));
        Self { polygons, lines }
    }

    fn paths(&self) -> Vec<Path<'_>> {
        let polygons = self.polygons.iter().enumerate();
        let rings = polygons.flat_map(|(group, rings)| {
            rings.iter().map(move |it| Path::ring(it).with_group(group))
        });
        rings.chain(self.lines.iter().map(Path::line)).collect()
    }

    /// The number of paths in each group.
    fn groups(&self) -> impl Iterator<Item = usize> {
        (self.polygons.iter().map(Vec::len)).chain(self.lines.iter().map(|_| 1))
    }

    fn thinned(&self, report: &Report) -> Self {
        let mut paths = report.paths.iter();
        let mut thin = |line: &Line| picked(line, &paths.next().unwrap().kept);
        Self {
            polygons: Vec::from_iter(
                self.polygons
                    .iter()
                    .map(|it| it.iter().map(&mut thin).collect()),
            ),
            lines: self.lines.iter().map(thin).collect(),
        }
    }

    /// How many rings have each position.
    fn visits(&self) -> HashMap<[u64; 2], usize> {
        let mut visits = HashMap::new();
        for ring in self.polygons.iter().flatten() {
            let positions: HashSet<_> = ring.iter().map(|it| it.map(f64::to_bits)).collect();
            for position in positions {
                *visits.entry(position).or_default() += 1;
            }
        }
        visits
    }

    fn assert_same_map(&self, result: &Self) {
        let visits = self.visits();
        for (position, count) in result.visits() {
            assert_eq!(
                count, visits[&position],
                "a neighbour dropped a shared vertex"
            );
        }
        let [before, after] =
            [self, result].map(|it| Vec::from_iter(it.polygons.iter().map(|it| shape(it))));
        for (at, polygon) in after.iter().enumerate() {
            assert!(before[at].is_valid() && polygon.is_valid(), "{polygon:?}");
            assert!(polygon.unsigned_area() > 0.0);
            assert!(result.polygons[at].iter().all(|ring| ring.len() >= 4));
            for other in 0..at {
                assert_eq!(
                    polygon.relate(&after[other]),
                    before[at].relate(&before[other])
                );
            }
        }
    }
}

fn shape(rings: &[Line]) -> Polygon {
    let mut rings = rings.iter().cloned().map(LineString::from);
    Polygon::new(rings.next().unwrap(), rings.collect())
}

/// It stays within the diamond on its side of the grid, so no two borders cross.
fn ragged(random: &mut ChaCha8Rng, ends: [[usize; 2]; 2]) -> Line {
    let [from, to] = ends.map(|end| end.map(|it| it as f64));
    let (along, steps) = (
        [to[0] - from[0], to[1] - from[1]],
        random.random_range(1..9),
    );
    let vertex = |step| {
        let share = f64::from(step) / f64::from(steps);
        let aside = share.min(1.0 - share) * random.random_range(-0.95..0.95);
        [0, 1].map(|axis| from[axis] + share * along[axis] + aside * along[1 - axis])
    };
    (0..=steps).map(vertex).collect()
}

fn blob(random: &mut ChaCha8Rng, [x, y]: [f64; 2]) -> Line {
    let vertex = |step| {
        let (sin, cos) = (f64::from(step) * std::f64::consts::FRAC_PI_4).sin_cos();
        let radius = random.random_range(0.03..0.1);
        [x + radius * cos, y + radius * sin]
    };
    (0..8).map(vertex).collect()
}

fn run(settings: RequestBuilder, paths: &[Path<'_>]) -> Result<Report, Error> {
    Ok(settings.build()?.simplify(paths)?.report())
}

/// Random limits and a solver that knows them.
fn random_settings(random: &mut ChaCha8Rng) -> (RequestBuilder, Solver) {
    let solvers = [
        Solver::Exact,
        Solver::Exact,
        Solver::Exact,
        Solver::Table,
        Solver::Wspd,
    ];
    let solver = solvers[random.random_range(0..solvers.len())];
    let settings = Request::builder()
        .solver(solver)
        .dilation(sometimes(random, 1.05..4.0))
        .offset(sometimes(random, 0.05..0.6).filter(|_| solver == Solver::Exact))
        .slack(sometimes(random, 0.0..0.1));
    (settings, solver)
}

/// Solves, and asserts what holds for any aim.
fn judged(settings: RequestBuilder, atlas: &Atlas, paths: &[Path<'_>]) -> Report {
    let request = settings.build().unwrap();
    let report = request.simplify(paths).unwrap().report();
    let limits = *request.limits();
    assert!(limits.dilation().is_none_or(|most| report.dilation <= most));
    assert!(limits.offset().is_none_or(|most| report.offset <= most));
    assert!(report.topology_points.unwrap() <= report.points_out);
    let result = atlas.thinned(&report);
    atlas.assert_same_map(&result);
    let verdict = Check::new(request.metric(), limits).run(paths, &result.paths());
    assert_eq!(verdict.unwrap().broken, []);
    report
}

#[test]
fn limits_keep_random_maps_whole_at_the_cost_reported() {
    let (mut random, mut broken_alone) = (seeded(61), 0);
    for case in 0..80 {
        let atlas = Atlas::random(&mut random, 1 + case % 3);
        let pin = |path: Path<'_>| path.len() / 2 * (case % 2);
        let paths = Vec::from_iter(
            atlas
                .paths()
                .into_iter()
                .map(|it| it.clone().with_pins([pin(it)])),
        );
        let settings = random_settings(&mut random)
            .0
            .dilation(random.random_range(1.05..4.0));
        let report = judged(settings.clone(), &atlas, &paths);
        for (path, result) in paths.iter().zip(&report.paths) {
            assert!(result.kept.contains(&pin(path.clone())));
        }
        let alone = run(settings.topology(false), &paths).unwrap();
        let cost = report.points_out.saturating_sub(alone.points_out);
        assert_eq!(
            (report.topology_points, alone.topology_points),
            (Some(cost), None)
        );
        let polygons = atlas.thinned(&alone).polygons;
        broken_alone += usize::from(!polygons.iter().all(|it| shape(it).is_valid()));
    }
    assert!(broken_alone > 20, "the maps are too easy");
}

#[test]
fn budgets_hold_and_a_refusal_names_one_that_does() {
    let mut random = seeded(62);
    for case in 0..100 {
        let atlas = Atlas::random(&mut random, 1 + case % 3);
        let (paths, each) = (atlas.paths(), case % 2 == 1);
        let (settings, solver) = random_settings(&mut random);
        let minimize = (solver != Solver::Exact || case % 5 == 0).then_some(Minimize::Dilation);
        let settings = settings.each(each).minimize(minimize);
        let refused = |budget: usize| match run(settings.clone().points(budget), &paths) {
            Err(Error::BudgetTooSmall { least, .. }) => least,
            other => panic!("{other:?}"),
        };
        let least = refused(2);
        let is_met = |&budget: &usize| run(settings.clone().points(budget), &paths).is_ok();
        let lower = Some(least - 1).filter(is_met);
        assert!(lower.is_some() || refused(least - 1) == least);
        let higher = least + random.random_range(1..=least / 2);
        for budget in lower.into_iter().chain([least, higher]) {
            let report = judged(settings.clone().points(budget), &atlas, &paths);
            let mut counts = report.paths.iter().map(|path| path.points_out);
            let groups = atlas.groups().map(|size| counts.by_ref().take(size).sum());
            let most = if each {
                groups.max().unwrap()
            } else {
                report.points_out
            };
            assert!(most <= budget, "{most} of {budget} in case {case}");
            assert!(minimize.is_none() || report.dilation.is_finite());
        }
    }
}

#[test]
fn close_contours_meet_a_budget_that_needs_no_mending() {
    let contour = |level: u32| {
        let vertex = |step: u32| {
            let angle = f64::from(step % 200) * std::f64::consts::TAU / 200.0 + f64::from(level);
            [angle.cos(), angle.sin()].map(|it| it * f64::from(200 + level))
        };
        Path::ring(Vec::from_iter((0..=200).map(vertex)))
    };
    let paths = Vec::from_iter((0..10).map(contour));
    let report = run(Request::builder().points(410), &paths).unwrap();
    assert_eq!((report.points_out, report.topology_points), (410, Some(0)));
}

#[test]
fn a_loss_holds_for_the_file_or_for_each_feature() {
    let mut random = seeded(63);
    for case in 0..40 {
        let atlas = Atlas::random(&mut random, 1 + case % 3);
        let (share, each) = (random.random_range(0.0..0.4), case % 2 == 1);
        let settings = random_settings(&mut random).0.solver(Solver::Exact);
        let report = judged(settings.loss(share).each(each), &atlas, &atlas.paths());
        assert!(report.loss <= share);
        let mut rest = report.paths.as_slice();
        for size in atlas.groups().filter(|_| each) {
            let group = rest.split_off(..size).unwrap();
            let lost: f64 = group.iter().map(|it| it.loss * it.length_in).sum();
            assert!(lost <= share * group.iter().map(|it| it.length_in).sum::<f64>());
        }
    }
}

#[test]
fn the_thread_count_changes_nothing() {
    let atlas = Atlas::random(&mut seeded(64), 12);
    let with_threads = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap()
            .install(|| run(Request::builder().share(0.5), &atlas.paths()).unwrap())
    };
    let report = with_threads(1);
    assert!(
        report.points_out + 2 >= report.points_in / 2,
        "the budget is not spent"
    );
    assert_eq!(report, with_threads(3));
}

fn kept(settings: RequestBuilder, paths: &[Path<'_>]) -> Vec<Vec<usize>> {
    let paths = run(settings, paths).unwrap().paths;
    paths.into_iter().map(|path| path.kept).collect()
}

const WEST: [[f64; 2]; 6] = [
    [0., 0.],
    [10., 0.],
    [11., 5.],
    [10., 10.],
    [0., 10.],
    [0., 0.],
];
const EAST: [[f64; 2]; 6] = [
    [20., 0.],
    [20., 10.],
    [10., 10.],
    [11., 5.],
    [10., 0.],
    [20., 0.],
];

#[test]
fn neighbours_drop_or_keep_a_vertex_together() {
    let settings = || Request::builder().dilation(1.05);
    let (west, east, all) = (Path::ring(&WEST), Path::ring(&EAST), Vec::from_iter(0..6));
    let dropped = kept(settings(), &[west.clone(), east.clone()]);
    assert_eq!(dropped, [[0, 1, 3, 4, 5], [0, 1, 2, 4, 5]]);
    assert_eq!(
        kept(settings(), &[west.clone(), east.with_pins([3])]),
        [&all[..]; 2]
    );
    let starting_there = Vec::from_iter((3..9).map(|vertex| EAST[vertex % 5]));
    assert_eq!(
        kept(settings(), &[west, Path::ring(starting_there)]),
        [&all[..]; 2]
    );
}

#[test]
fn a_neighbours_heights_count_too() {
    let west = Path::ring(&WEST).with_heights(&[0.0; 6]).unwrap();
    for (peak, points) in [(0.0, 5), (9.0, 6)] {
        let east = Path::ring(&EAST).with_heights(&[0., 0., 0., peak, 0., 0.]);
        let kept = kept(
            Request::builder().dilation(1.05),
            &[west.clone(), east.unwrap()],
        );
        assert_eq!([kept[0].len(), kept[1].len()], [points; 2]);
    }
}

#[test]
fn lines_are_no_obstacles() {
    let track = [[10.5, 5.0], [10.6, 5.1], [10.7, 5.2]];
    let kept = kept(
        Request::builder().dilation(1.05),
        &[Path::line(&track), Path::ring(&WEST)],
    );
    assert_eq!(kept, [&[0, 2][..], &[0, 1, 3, 4, 5]]);
}

#[test]
fn crossings_are_judged_in_longitude_and_latitude() {
    // Along the great circle the shortcut passes north of the island, but a map draws it south.
    let land = [[0., 60.], [30., 63.5], [60., 60.], [30., 20.], [0., 60.]];
    let lake = [[29., 61.], [31., 61.], [30., 62.], [29., 61.]];
    let settings = || {
        Request::builder()
            .dilation(1.01)
            .coordinates(Coordinates::Geographic)
    };
    assert_eq!(kept(settings(), &[Path::ring(&land)])[0].len(), 4);
    assert_eq!(
        kept(settings(), &[Path::ring(&land), Path::ring(&lake)])[0].len(),
        5
    );
}

#[test]
fn invalid_rings_are_never_refused() {
    let mut random = seeded(65);
    for case in 0..600 {
        let mut scribble = |_| {
            let vertices = random.random_range(0..12);
            let mut ring = crate::support::on_grid(&mut random, vertices, 4);
            ring.extend(ring.first().copied().filter(|_| case % 7 != 0));
            Path::ring(ring)
        };
        let paths = Vec::from_iter((0..=case % 4).map(&mut scribble));
        let report = run(Request::builder().dilation(3.0), &paths).unwrap();
        assert!(report.dilation <= 3.0);
        assert!(run(Request::builder().loss(0.3), &paths).unwrap().loss <= 0.3);
        let budget = report.points_out.max(2) + case % 3;
        let minimize = [Minimize::Loss, Minimize::Dilation][case % 2];
        let settings = Request::builder().dilation(3.0).minimize(minimize);
        let result = run(settings.points(budget), &paths).unwrap();
        assert!(result.points_out <= budget && result.dilation <= 3.0);
    }
}
