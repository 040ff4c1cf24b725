use chainage::{Check, Coordinates, Error, Limit, Limits, Metric, Path, Request, Verdict};
use rand::RngExt;

use crate::support::*;

fn limits(dilation: Option<f64>, offset: Option<f64>) -> Limits {
    let limits = dilation.map_or(Limits::new(), |t| Limits::new().with_dilation(t).unwrap());
    offset.map_or(limits, |offset| limits.with_offset(offset).unwrap())
}

fn check(original: &[[f64; 2]], result: &[[f64; 2]], limits: Limits) -> Result<Verdict, Error> {
    Check::new(Metric::default(), limits).run(&[Path::line(original)], &[Path::line(result)])
}

#[test]
fn it_passes_exactly_if_some_matching_does() {
    let mut random = seeded(1);
    let mut passes = 0;
    for round in 0..3000 {
        let mut line = on_grid(&mut random, 11, 2 + round % 2);
        line[10] = [3.0, 1.0];
        // In every other round the original has digits that the result lacks.
        let rounded = line.clone();
        if round % 4 >= 2 {
            for coordinate in line.as_flattened_mut() {
                *coordinate += random.random_range(-0.2..0.2);
            }
        }
        let kept = all_results(11).nth(random.random_range(0..512)).unwrap();
        let result = picked(&rounded, &kept);
        let dilation = sometimes(&mut random, 1.0..6.0);
        let offset = sometimes(&mut random, 0.0..2.5);
        let loss = sometimes(&mut random, 0.2..0.7).unwrap_or(1.0);
        let matchings = all_results(11).filter(|kept| picked(&rounded, kept) == result);
        let mut all = matchings.map(|kept| measures(&line, &kept, 0.0));
        let expected = all.any(|found| within(&found, dilation, offset) && found.loss() <= loss);

        let check = Check::new(Metric::default(), limits(dilation, offset));
        let verdict = check
            .with_loss(loss)
            .unwrap()
            .run(&[Path::line(&line)], &[Path::line(&result)]);
        let verdict = verdict.unwrap();
        assert_eq!(verdict.broken.is_empty(), expected, "round {round}");
        assert_eq!(picked(&rounded, &verdict.report.paths[0].kept), result);
        passes += usize::from(expected);
    }
    assert!((600..2400).contains(&passes), "{passes}");
}

/// So few places that there are far more candidates than the first pass tries.
#[test]
fn our_own_output_passes_however_positions_repeat() {
    let mut random = seeded(2);
    for round in 0..120 {
        let line = on_grid(&mut random, 600, 2 + round % 2);
        let offset = sometimes(&mut random, 0.5..2.0);
        let dilation = sometimes(&mut random, 1.0..9.0).or(offset.is_none().then_some(4.0));
        let settings = Request::builder().dilation(dilation).offset(offset);
        let loss = sometimes(&mut random, 0.1..0.9);
        let result = picked(
            &line,
            &settings.loss(loss).build().unwrap().indices(&line).unwrap(),
        );
        let check = Check::new(Metric::default(), limits(dilation, offset));
        let check = check.with_loss(loss.unwrap_or(1.0)).unwrap();
        let verdict = check.run(&[Path::line(&line)], &[Path::line(&result)]);
        assert_eq!(verdict.unwrap().broken, [], "round {round}");
    }
}

#[test]
fn long_repeats_are_not_quadratic() {
    let strict = limits(Some(1.0), Some(0.0));
    let spot = vec![[7.0, 7.0]; 200_000];
    for kept in [1, 2, 100_000, 200_000] {
        assert_eq!(check(&spot, &spot[..kept], strict).unwrap().broken, []);
    }
    let elsewhere = [&spot[..1000], &[[8.0, 8.0]], &spot[..1]].concat();
    assert!(matches!(
        check(&spot, &elsewhere, strict),
        Err(Error::NoMatch { vertex: 1000, .. })
    ));

    let shuttle: Line = (0..180_001).map(|at| [f64::from(at % 2), 0.0]).collect();
    let broken = |dilation| check(&shuttle, &shuttle[..60_001], limits(Some(dilation), None));
    assert_eq!(broken(3.0).unwrap().broken, []);
    assert_eq!(broken(2.9).unwrap().broken, [Limit::Dilation]);
}

#[test]
fn other_tools_may_round_in_many_ways() {
    let steps = walk(&mut seeded(3), 400).into_iter();
    let line: Line = steps
        .map(|[x, y]| [8.0 + x / 99.0, 47.0 + y / 99.0])
        .collect();
    let kept: Vec<_> = (0..400).step_by(7).collect();
    let roundings: [fn(f64) -> f64; 6] = [
        |value| format!("{value:.9}").parse().unwrap(),
        |value| (value * 1e5).round() / 1e5,
        |value| (value * 1e6).trunc() / 1e6,
        |value| format!("{value:.6e}").parse().unwrap(),
        |value| f64::from(value as f32),
        |value| (value / 180.0 * 2_f64.powi(31)).trunc() * 180.0 / 2_f64.powi(31),
    ];
    let check = Check::new(Metric::new(Coordinates::Geographic), Limits::new());
    for round in roundings {
        let mut result: Line = kept.iter().map(|&vertex| line[vertex].map(round)).collect();
        let verdict = check.run(&[Path::line(&line)], &[Path::line(&result)]);
        assert_eq!(verdict.unwrap().report.paths[0].kept, kept);

        result[9][1] = round(result[9][1] + 1e-4);
        let moved = check.run(&[Path::line(&line)], &[Path::line(&result)]);
        assert!(matches!(
            moved,
            Err(Error::NoMatch {
                path: 0,
                vertex: 9,
                ..
            })
        ));
    }
}

#[test]
fn a_ring_may_start_elsewhere_and_run_the_other_way() {
    let ring = [
        [5.0, 1.0],
        [10.0, 0.0],
        [10.0, 10.0],
        [5.0, 10.0],
        [0.0, 10.0],
        [0.0, 0.0],
        [5.0, 1.0],
    ];
    let results = [
        (vec![2, 4, 5, 0, 1, 2], vec![0, 1, 2, 4, 5, 6], 0.0),
        (vec![0, 5, 4, 2, 1, 0], vec![0, 1, 2, 4, 5, 6], 0.0),
        (vec![4, 5, 1, 2, 4], vec![1, 2, 4, 5, 1], 1.0),
        (vec![2, 1, 5, 4, 2], vec![1, 2, 4, 5, 1], 1.0),
    ];
    for (written, kept, offset) in results {
        let result = picked(&ring, &written);
        let check = Check::new(Metric::default(), Limits::new());
        let report = check
            .run(&[Path::ring(&ring)], &[Path::ring(&result)])
            .unwrap()
            .report;
        assert_eq!(report.paths[0].kept, kept);
        assert!((report.offset - offset).abs() < 1e-9);
    }
}

#[test]
fn heights_tell_repeated_places_apart() {
    let mast = [
        [0.0, 0.0, 0.0],
        [9.0, 0.0, 0.0],
        [9.0, 0.0, 9.0],
        [18.0, 0.0, 0.0],
    ];
    let check = Check::new(Metric::default(), Limits::new());
    for vertex in [1, 2] {
        let result = [mast[0], mast[vertex], mast[3]];
        let verdict = check.run(&[Path::line(&mast)], &[Path::line(&result)]);
        assert_eq!(verdict.unwrap().report.paths[0].kept, [0, vertex, 3]);
    }
}

#[test]
fn what_is_no_result_is_an_error() {
    let line = [[0.0, 0.0], [4.0, 3.0], [8.0, 0.0], [12.0, 3.0]];
    let error = |kept: &[usize]| check(&line, &picked(&line, kept), Limits::new()).unwrap_err();
    assert!(matches!(
        error(&[0, 2, 1, 3]),
        Error::NoMatch { vertex: 2, .. }
    ));
    assert!(matches!(error(&[0, 2]), Error::EndsDiffer { .. }));
    assert!(matches!(error(&[1, 3]), Error::EndsDiffer { .. }));
    assert!(matches!(
        error(&[]),
        Error::PathCount {
            original: 1,
            simplified: 0,
            ..
        }
    ));

    let with_empty = [Path::line(&line[..0]), Path::line(&line)];
    let verdict = Check::new(Metric::default(), Limits::new()).run(&with_empty, &with_empty[1..]);
    assert_eq!(verdict.unwrap().report.points_out, 4);
}

#[test]
fn a_track_may_lose_the_ends_between_its_segments() {
    let first = [[0.0, 0.0], [5.0, 0.0], [10.0, 0.0], [10.0, 2.0]];
    let second = [[20.0, 1.0], [20.0, 0.0], [40.0, 0.0]];
    let run = |groups: [usize; 2], results: [&[[f64; 2]]; 2]| {
        let original = [
            Path::line(&first).with_group(groups[0]),
            Path::line(&second).with_group(groups[1]),
        ];
        Check::new(Metric::default(), Limits::new()).run(&original, &results.map(Path::line))
    };
    let cut = [&[first[0], first[2]], &second[1..]];
    let report = run([0, 0], cut).unwrap().report;
    assert_eq!(
        [&report.paths[0].kept, &report.paths[1].kept],
        [&[0, 2], &[1, 2]]
    );
    assert_eq!((report.length_in, report.length_out), (33.0, 30.0));
    for (figure, expected) in [
        (report.loss, 3.0 / 33.0),
        (report.dilation, 1.2),
        (report.offset, 2.0),
    ] {
        assert!((figure - expected).abs() < 1e-9, "{report:?}");
    }
    let lone = run([0, 0], [&first[..1], &second]).unwrap().report;
    assert_eq!((lone.points_out, lone.dilation), (4, f64::INFINITY));
    assert!(matches!(
        run([0, 1], cut),
        Err(Error::EndsDiffer { path: 0, .. })
    ));
    assert!(matches!(
        run([0, 0], [&first[1..], &second]),
        Err(Error::EndsDiffer { .. })
    ));
}

#[test]
fn a_longitude_may_be_wrapped() {
    let original = [[179.9, 1.0], [180.002, 1.0], [180.1, 1.0], [540.2, 1.0]];
    let wrapped = [[179.9, 1.0], [-179.998, 1.0], [-179.8, 1.0]];
    let run = |coordinates| {
        let check = Check::new(Metric::new(coordinates), Limits::new());
        check.run(&[Path::line(&original)], &[Path::line(&wrapped)])
    };
    assert_eq!(
        run(Coordinates::Geographic).unwrap().report.paths[0].kept,
        [0, 1, 3]
    );
    assert!(matches!(
        run(Coordinates::Planar),
        Err(Error::NoMatch { vertex: 1, .. })
    ));
}
