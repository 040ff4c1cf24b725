//! Real files from devices, agencies and maps, found through `CHAINAGE_SHARED`.

use chainage_io::{Document, Format};

use crate::support::*;

/// Each file with its numbers of paths, vertices and lone points.
const SAMPLES: &[(&str, usize, usize, usize)] = &[
    ("garmin-ride-hr-8k.gpx", 1, 8234, 0),
    ("garmin-run-out-and-back-hr.gpx", 2, 988, 0),
    ("gpsmap64s-hike.gpx", 2, 3540, 0),
    ("gpsbabel-gpx10-multitrack.gpx", 4, 871, 2),
    ("utf8-bom-tiny.gpx", 0, 0, 1),
    ("run-10km-short-loop-laps.tcx", 1, 1281, 0),
    ("course-small.tcx", 1, 30, 0),
    ("garmin-fenix2-run.fit", 1, 2809, 0),
    ("gx-multitrack-small.kml", 2, 26, 2),
    ("us-states-polygons.kml", 133, 13679, 50),
    ("gtfs-trimet-dist-shapes.txt", 14, 8241, 0),
    ("gtfs-israel-unsorted-shapes.txt", 1, 150, 0),
    ("bus-liverpool-quoted.csv", 16, 1533, 0),
    ("ne-50m-rivers.geojson", 895, 25641, 0),
    ("ne-110m-countries.geojson", 289, 10654, 0),
    ("ne-110m-geographic-lines.geojson", 10, 2399, 0),
    ("strava-run-coordtimes.geojson", 1, 1118, 0),
    ("fiji-past-180.geojson", 1, 61, 0),
    ("norway-main.wkt", 1, 8854, 0),
    ("nl-plots-epsg28992.wkt", 343, 3791, 0),
];

fn bytes(name: &str) -> Vec<u8> {
    let folder = std::env::var("CHAINAGE_SHARED").expect("CHAINAGE_SHARED is not set");
    std::fs::read(format!("{folder}/samples/{name}")).unwrap()
}

fn sample(name: &str) -> Document {
    read(name, bytes(name))
}

#[test]
#[ignore = "needs CHAINAGE_SHARED"]
fn every_sample_is_read_by_name_and_by_content() {
    for &(name, paths, vertices, points) in SAMPLES {
        for document in [sample(name), read("-", bytes(name))] {
            let lines = lines(&document);
            let found = (
                lines.len(),
                lines.concat().len(),
                document.lone_points().len(),
            );
            assert_eq!(found, (paths, vertices, points), "{name}");
            assert_eq!(document.warnings(), [""; 0], "{name}");
        }
    }
}

#[test]
#[ignore = "needs CHAINAGE_SHARED"]
fn every_sample_comes_back_as_it_was_and_converts() {
    for &(name, ..) in SAMPLES {
        let document = sample(name);
        let kept = keeping(&document, |index| index % 7 == 3);
        if document.format() != Format::Fit {
            assert!(
                write(&document, &keeping(&document, |_| true), None).0 == bytes(name),
                "{name}"
            );
            assert_subsequence(&write(&document, &kept, None).0, &bytes(name));
        }
        if !kept.is_empty() {
            assert_converts(&document, &kept);
        }
    }
}

#[test]
#[ignore = "needs CHAINAGE_SHARED"]
fn laps_are_pinned_and_trackpoints_without_a_position_counted() {
    let document = sample("run-10km-short-loop-laps.tcx");
    assert_eq!(document.path(0).unwrap().pinned().len(), 20);
    assert!(document.notes()[0].starts_with("72 trackpoints without"));
}

#[test]
#[ignore = "needs CHAINAGE_SHARED"]
fn times_and_heart_rates_are_thinned_with_the_run() {
    let document = sample("strava-run-coordtimes.geojson");
    let (written, _) = write(&document, &[vec![0, 500, 1117]], None);
    let parse = |bytes: &[u8]| serde_json::from_slice::<serde_json::Value>(bytes).unwrap();
    let (before, after) = (
        parse(&bytes("strava-run-coordtimes.geojson")),
        parse(&written),
    );
    for key in ["coordTimes", "heartRates"] {
        let all = &before["features"][0]["properties"][key];
        let expected = serde_json::json!([all[0], all[500], all[1117]]);
        assert_eq!(after["features"][0]["properties"][key], expected);
    }
}
