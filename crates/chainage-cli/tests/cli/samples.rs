//! Real files, against values from an independent brute force and against geo's heuristics.

use chainage::{Coordinates, Metric, Path, Request, RequestBuilder, measure};
use chainage_io::{Document, ReadOptions};
use geo::{LineString, Simplify, SimplifyVw};

use crate::support::{Folder, assert_near, sample};

const RIDE: &str = "garmin-ride-hr-8k.gpx";
const HIKE: &str = "gpsmap64s-hike.gpx";
const RUN: &str = "garmin-run-out-and-back-hr.gpx";

const TRACKS: [&str; 12] = [
    RIDE,
    HIKE,
    RUN,
    "gpsbabel-gpx10-multitrack.gpx",
    "run-10km-short-loop-laps.tcx",
    "course-small.tcx",
    "garmin-fenix2-run.fit",
    "gx-multitrack-small.kml",
    "gtfs-trimet-dist-shapes.txt",
    "gtfs-israel-unsorted-shapes.txt",
    "bus-liverpool-quoted.csv",
    "strava-run-coordtimes.geojson",
];

fn folder_with(name: &str) -> Folder {
    let folder = Folder::new();
    folder.write(name, std::fs::read(sample(name)).unwrap());
    folder
}

#[test]
#[ignore = "reads the sample files"]
fn fewest_points() {
    let expected = [
        (RIDE, 123_061.0, [684, 162, 3]),
        (HIKE, 18_214.5, [1753, 797, 174]),
        (RUN, 12_817.5, [179, 53, 10]),
    ];
    for (name, length, counts) in expected {
        let folder = folder_with(name);
        for (dilation, count) in ["1.01", "1.05", "1.2"].into_iter().zip(counts) {
            let report = folder.report(&format!("simplify {name} -t {dilation}"));
            assert_eq!(report["points_out"], count, "{name} at {dilation}");
            assert_near(&report["length_in"], length, 0.06);
        }
    }
    let folder = folder_with(RUN);
    let points = |flags| folder.report(&format!("simplify {RUN} {flags}"))["points_out"].clone();
    assert_eq!(points("--offset 10m"), 89);
    assert_eq!(points("--offset 10m -t 1.01"), 183);
    assert_eq!(points("-t 1.01 --solver table"), 179);
}

#[test]
#[ignore = "reads the sample files"]
fn best_for_a_budget() {
    let expected = [
        (RIDE, 500, 1.015_425, 0.0062, 5e-5),
        (RUN, 50, 1.060_686, 0.028_57, 5e-6),
    ];
    for (name, points, dilation, loss, tolerance) in expected {
        let folder = folder_with(name);
        let report = folder.report(&format!("simplify {name} -k {points} --minimize dilation"));
        // The reference is rounded up, so that it is a limit which can be met.
        assert_near(&report["dilation"], dilation - 5e-7, 5e-7);
        let report = folder.report(&format!("simplify {name} -k {points}"));
        assert_eq!(report["points_out"], points);
        assert_near(&report["loss"], loss, tolerance);
        assert_near(
            &report["least_loss"],
            report["loss"].as_f64().unwrap(),
            0.01 * loss,
        );
    }
}

#[test]
#[ignore = "reads the sample files"]
fn every_sample_works_in_every_command() {
    let entries = std::fs::read_dir(sample("")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<_> = names.filter(|name| name != "README.md").collect();
    assert!(names.len() >= 20);
    for name in names {
        let folder = folder_with(&name);
        for (goal, limit) in [
            ("-t 1.05", "-t 1.05"),
            ("--loss 1%", "--loss 1%"),
            ("-k 80%", ""),
        ] {
            let made = folder.report(&format!("simplify {name} {goal} -o out/ --plot out.svg"));
            let out = folder.list("out").remove(0);
            let checked = folder.report(&format!("check {name} out/{out} {limit}"));
            assert_eq!(made["points_out"], checked["points_out"], "{name} {goal}");
            assert_near(&checked["loss"], made["loss"].as_f64().unwrap(), 1e-6);
        }
        assert!(folder.ok(&format!("curve {name}")).lines().count() >= 2);
    }
}

/// A line in metres east and north, as one would give it to a planar simplifier.
fn projected(line: &[[f64; 2]], latitude: f64) -> LineString {
    let east = 111_195.0 * latitude.to_radians().cos();
    line.iter()
        .map(|&[x, y]| (x * east, y * 111_195.0))
        .collect()
}

#[test]
#[ignore = "reads the sample files"]
fn more_length_than_douglas_peucker_and_visvalingam() {
    type Peer = fn(&LineString, f64) -> Vec<usize>;
    let peers: [Peer; 2] = [
        |line, metres| line.simplify_idx(metres),
        |line, metres| line.simplify_vw_idx(10.0 * metres * metres),
    ];
    let metric = Metric::new(Coordinates::Geographic);
    for name in TRACKS {
        let document = Document::open(sample(name), &ReadOptions::default()).unwrap();
        let lines = document.paths().map(|path| path.positions());
        let lines: Vec<_> = lines.filter(|line| line.len() > 1).collect();
        let paths: Vec<_> = lines.iter().map(|&line| Path::line(line)).collect();
        let loss = |settings: RequestBuilder| {
            let request = settings.metric(metric).build().unwrap();
            request.simplify(&paths).unwrap().report().loss
        };
        for (peer, metres) in peers
            .iter()
            .flat_map(|peer| [2.0, 8.0, 30.0].map(|m| (peer, m)))
        {
            let theirs = lines
                .iter()
                .map(|line| peer(&projected(line, lines[0][0][1]), metres));
            let theirs = measure(&paths, &theirs.collect::<Vec<_>>(), metric, 0.0).unwrap();
            let budget = Request::builder().points(theirs.points_out);
            for ours in [loss(budget.clone()), loss(budget.offset(theirs.offset))] {
                // With few points a heuristic may hit on the best result.
                let margin = if theirs.points_out < 100 {
                    1e-12
                } else {
                    -1e-12
                };
                assert!(
                    ours <= theirs.loss + margin,
                    "{name} at {metres}: {ours} {}",
                    theirs.loss
                );
            }
        }
    }
}
