use chainage::{
    Coordinates, CoreError, Error, Measures, Metric, Minimize, Monitor, Path, Report, Request,
    RequestBuilder, SimplifyGeometry, Solver, measure,
};
use geo_types::{Geometry, GeometryCollection, LineString, Point, Polygon};
use rand::RngExt;

use crate::support::*;

/// Two paths, one with a pin, under every combination of limits and budget.
#[test]
fn every_combination_matches_brute_force() {
    let mut random = seeded(1);
    for round in 0..600 {
        let lines = [walk(&mut random, 8), walk(&mut random, 6)];
        let pin = random.random_range(0..8);
        let paths = [
            Path::line(&lines[0]).with_pins([pin]),
            Path::line(&lines[1]),
        ];
        let dilation = sometimes(&mut random, 1.0..1.5);
        let offset = sometimes(&mut random, 0.0..1.5);
        let slack = sometimes(&mut random, 0.0..0.3).unwrap_or(0.0);
        let mut allowed: Vec<(usize, Measures)> = Vec::new();
        for first in all_results(8).filter(|kept| kept.contains(&pin)) {
            let one = measures(&lines[0], &first, slack);
            for second in all_results(6) {
                let both = one.and(measures(&lines[1], &second, slack));
                allowed.extend(
                    within(&both, dilation, offset).then_some((first.len() + second.len(), both)),
                );
            }
        }
        let fewest = |loss: f64| {
            let enough = allowed.iter().filter(|(_, found)| found.loss() <= loss);
            enough.map(|(points, _)| *points).min().unwrap()
        };
        let budget = random.random_range(2..14);
        let least = |figure: fn(&Measures) -> f64| {
            let affordable = allowed.iter().filter(|(points, _)| *points <= budget);
            affordable
                .map(|(_, found)| figure(found))
                .fold(f64::INFINITY, f64::min)
        };

        let limits = Request::builder()
            .dilation(dilation)
            .offset(offset)
            .slack(slack);
        let loss = random.random_range(0.0..0.2);
        let request = match round % 4 {
            0 if dilation.or(offset).is_none() => continue,
            0 => limits,
            1 => limits.loss(loss),
            2 => limits.points(budget),
            _ => limits.points(budget).minimize(Minimize::Dilation),
        };
        let report = match request.build().unwrap().simplify(&paths) {
            Ok(result) => result.report(),
            Err(Error::BudgetTooSmall { least, .. }) => {
                assert!(budget < least && least == fewest(1.0), "round {round}");
                continue;
            }
            Err(other) => panic!("round {round}: {other}"),
        };
        assert!(report.paths[0].kept.contains(&pin));
        assert!(report.dilation <= dilation.unwrap_or(f64::INFINITY));
        assert!(report.offset <= offset.unwrap_or(f64::INFINITY));
        let is_best = match round % 4 {
            0 => report.points_out == fewest(1.0),
            1 => report.loss <= loss && report.points_out <= fewest(loss) + 1,
            2 => {
                assert!(report.least_loss.unwrap() <= least(Measures::loss) + 1e-12);
                report.points_out <= budget && report.loss <= 1.01 * least(Measures::loss) + 1e-12
            }
            _ => report.points_out <= budget && report.dilation == least(|found| found.dilation),
        };
        assert!(is_best, "round {round}: {report:?}");
    }
}

#[test]
fn contradictions_are_refused() {
    let new = Request::builder;
    let wspd = || new().solver(Solver::Wspd);
    let only_dilation = Error::OnlyDilation(Solver::Wspd);
    let refusals = [
        (new().slack(1.0).each(true), Error::NoGoal),
        (new().points(5).loss(0.1), Error::TwoBudgets),
        (new().points(5).share(0.1), Error::TwoBudgets),
        (new().points(1), Error::Goal(CoreError::Points(1))),
        (new().share(0.0), Error::Share(0.0)),
        (new().loss(2.0), Error::Goal(CoreError::Loss(2.0))),
        (new().dilation(0.5), Error::Goal(CoreError::Dilation(0.5))),
        (
            new().loss(0.1).minimize(Minimize::Loss),
            Error::MinimizeWithoutPoints,
        ),
        (new().dilation(1.1).epsilon(0.1), Error::EpsilonWithoutWspd),
        (wspd().dilation(1.1).epsilon(0.4), Error::Epsilon(0.4)),
        (wspd().offset(1.0), only_dilation.clone()),
        (wspd().loss(0.1), only_dilation.clone()),
        (wspd().points(5).minimize(Minimize::Loss), only_dilation),
    ];
    for (settings, error) in refusals {
        assert_eq!(settings.build(), Err(error));
    }
}

fn report(settings: RequestBuilder, paths: &[Path<'_>]) -> Result<Report, Error> {
    Ok(settings.build()?.simplify(paths)?.report())
}

#[test]
fn the_solvers_agree() {
    let line = walk(&mut seeded(2), 300);
    let run = |settings: RequestBuilder| report(settings, &[Path::line(&line)]).unwrap();
    let fewest = |solver| Request::builder().dilation(1.1).solver(solver);
    let exact = run(fewest(Solver::Exact)).points_out;
    assert_eq!(run(fewest(Solver::Table)).points_out, exact);
    assert!(run(fewest(Solver::Wspd)).dilation <= 1.1);
    let loose = run(fewest(Solver::Wspd).epsilon(0.05));
    assert!(loose.points_out <= exact && loose.dilation <= 1.1 * 1.05);

    let budget = Request::builder().points(40);
    let least = run(budget.clone().minimize(Minimize::Dilation)).dilation;
    assert_eq!(run(budget.clone().solver(Solver::Table)).dilation, least);
    assert!(run(budget.solver(Solver::Wspd).epsilon(0.05)).dilation <= 1.05 * least);
}

#[test]
fn a_share_is_rounded_down_as_a_decimal() {
    let line = walk(&mut seeded(3), 100);
    let kept = |share: f64| report(Request::builder().share(share), &[Path::line(&line)]);
    assert_eq!(kept(0.29).unwrap().points_out, 29);
    assert_eq!(kept(0.299).unwrap().points_out, 29);
    assert!(matches!(
        kept(0.01),
        Err(Error::BudgetTooSmall {
            budget: 1,
            least: 2,
            ..
        })
    ));
    assert_eq!(
        report(Request::builder().share(0.5), &[])
            .unwrap()
            .points_out,
        0
    );
}

#[test]
fn each_group_gets_the_budget() {
    let line = walk(&mut seeded(4), 30);
    let path = || Path::line(&line);
    let paths = [path().with_group(7), path(), path().with_group(7)];
    let each = |points| report(Request::builder().points(points).each(true), &paths);
    let counts = each(10)
        .unwrap()
        .paths
        .into_iter()
        .map(|path| path.points_out);
    let counts: Vec<_> = counts.collect();
    assert_eq!([counts[0] + counts[2], counts[1]], [10, 10]);
    assert!(matches!(
        each(3),
        Err(Error::BudgetTooSmall {
            least: 4,
            path: Some(0),
            ..
        })
    ));
}

#[test]
fn a_closed_line_needs_three_points() {
    let square = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]];
    for minimize in [Minimize::Dilation, Minimize::Loss] {
        let settings = Request::builder().points(2).minimize(minimize);
        let refusal = report(settings, &[Path::line(&square)]).unwrap_err();
        assert!(matches!(
            refusal,
            Error::BudgetTooSmall {
                least: 3,
                closed: true,
                ..
            }
        ));
    }
}

#[test]
fn heights_count_as_asked_and_gaps_are_filled() {
    let summit = [[0.0, 0.0, 0.0], [40.0, 0.0, 30.0], [80.0, 0.0, 0.0]];
    let settings = Request::builder().dilation(1.01);
    let indices = |settings: RequestBuilder| settings.build().unwrap().indices(&summit).unwrap();
    assert_eq!(indices(settings.clone()), [0, 1, 2]);
    assert_eq!(indices(settings.elevation(false)), [0, 2]);

    let plan = [0.0, 4.0, 8.0, 12.0, 16.0].map(|x| [x, 0.0]);
    let ramp = Path::line(&plan).with_heights(&[f64::NAN, 0.0, f64::NAN, 6.0, f64::NAN]);
    let measured = measure(&[ramp.unwrap()], &[[0, 4]], Metric::default(), 0.0).unwrap();
    assert_eq!(measured.length_in, 4.0 + 5.0 + 5.0 + 4.0);
    assert!(Path::line(&plan).with_heights(&[1.0]).is_err());
}

#[test]
fn bad_paths_are_named() {
    let good = [[0.0, 0.0], [1.0, 1.0]];
    let run = |bad, coordinates| {
        let settings = Request::builder().dilation(1.1).coordinates(coordinates);
        report(settings, &[Path::line(&good), bad]).unwrap_err()
    };
    for coordinates in [Coordinates::Planar, Coordinates::Geographic] {
        let error = run(Path::line(&[[0.0, 0.0], [f64::NAN, 1.0]]), coordinates);
        assert!(matches!(
            error,
            Error::Path {
                path: 1,
                cause: CoreError::NotFinite { vertex: 1 },
                ..
            }
        ));
    }
    let error = run(Path::line(&[[45.0, 120.0]]), Coordinates::Geographic);
    assert!(matches!(
        error,
        Error::OffTheEarth {
            path: 1,
            vertex: 0,
            ..
        }
    ));
    let error = run(Path::line(&good).with_pins([2]), Coordinates::Planar);
    assert!(matches!(error, Error::Path { path: 1, .. }));
    assert!(measure(&[Path::line(&good)], &[[0]], Metric::default(), 0.0).is_err());
}

#[test]
fn a_monitor_cancels() {
    let line = walk(&mut seeded(5), 2000);
    let monitor = Monitor::new();
    monitor.cancel();
    for solver in [Solver::Exact, Solver::Table, Solver::Wspd] {
        let request = Request::builder()
            .dilation(1.1)
            .solver(solver)
            .build()
            .unwrap();
        let paths = [Path::line(&line)];
        assert_eq!(
            request.simplify_with(&paths, &monitor).err(),
            Some(Error::Cancelled)
        );
    }
}

#[test]
fn deserialising_validates() {
    let request = Request::builder()
        .points(9)
        .offset(2.0)
        .coordinates(Coordinates::Geographic);
    let request = request.build().unwrap();
    let stored = serde_json::to_string(&request).unwrap();
    assert_eq!(serde_json::from_str::<Request>(&stored).unwrap(), request);
    assert!(serde_json::from_str::<Request>(r#"{"dilation": 1.5}"#).is_ok());
    for bad in ["{}", r#"{"dilation": 0.5}"#, r#"{"points": 5, "ofset": 1}"#] {
        assert!(serde_json::from_str::<Request>(bad).is_err(), "{bad}");
    }

    let paths = [Path::line(&[[0.0, 0.0], [1.0, 0.0], [0.0, 0.0]]).with_name("back")];
    let stored = serde_json::to_string(&paths).unwrap();
    assert_eq!(serde_json::from_str::<Vec<Path>>(&stored).unwrap(), paths);
    let report = measure(&paths, &[[0, 2]], Metric::default(), 0.0).unwrap();
    let stored = serde_json::to_string(&report).unwrap();
    assert!(stored.contains(r#""dilation":null"#));
    assert_eq!(serde_json::from_str::<Report>(&stored).unwrap(), report);
}

#[test]
fn each_row_of_a_curve_is_what_its_budget_gives() {
    for vertices in [0, 1, 2, 3, 7, 60, 400] {
        let line = walk(&mut seeded(6), vertices);
        let paths = [Path::line(&line), Path::line(&line)];
        let curve = Request::builder().curve(&paths, &Monitor::new()).unwrap();
        assert!(curve.rows.len() >= if vertices < 7 { 1 } else { 6 });
        assert!(curve.rows.len() <= 16);
        for row in curve.rows {
            let report = report(Request::builder().points(row.budget), &paths).unwrap();
            assert_eq!((row.points, row.loss), (report.points_out, report.loss));
        }
    }
}

#[test]
fn geo_types_come_back_as_they_went_in() {
    let ring = vec![
        (0.0, 0.0),
        (5.0, 0.0),
        (9.0, 0.0),
        (9.0, 9.0),
        (0.0, 9.0),
        (0.0, 0.0),
    ];
    let line = vec![(20.0, 0.0), (25.0, 0.0), (29.0, 0.0)];
    let collection = |ring: Vec<_>, line: Vec<_>| {
        let polygon = Geometry::from(Polygon::new(LineString::from(ring), vec![]));
        GeometryCollection(vec![
            polygon,
            Point::new(1.0, 2.0).into(),
            LineString::from(line).into(),
        ])
    };
    let without_second = |vertices: &[(f64, f64)]| [&vertices[..1], &vertices[2..]].concat();
    let expected = collection(without_second(&ring), without_second(&line));
    let request = Request::builder().dilation(1.01).build().unwrap();
    assert_eq!(
        collection(ring, line).simplified(&request).unwrap(),
        expected
    );
}
