use chainage::{Coordinates, Metric, Path, Request, measure};
use geographiclib_rs::{DirectGeodesic, Geodesic};
use rand::RngExt;

use crate::support::*;

fn length(line: &[[f64; 2]], coordinates: Coordinates) -> f64 {
    let kept = [[0, line.len() - 1]];
    let report = measure(&[Path::line(line)], &kept, Metric::new(coordinates), 0.0);
    report.unwrap().length_in
}

#[test]
fn lengths_are_geodesic_at_every_scale() {
    let (mut random, earth) = (seeded(1), Geodesic::wgs84());
    for _ in 0..5000 {
        let from = [
            random.random_range(-180.0..360.0),
            random.random_range(-90.0..90.0),
        ];
        let metres = 10_f64.powf(random.random_range(-1.0..7.28));
        let azimuth = random.random_range(0.0..360.0);
        let (latitude, longitude) = earth.direct(from[1], from[0], azimuth, metres);
        let ours = length(&[from, [longitude, latitude]], Coordinates::Geographic);
        assert!((ours / metres - 1.0).abs() < 1e-7, "{ours} for {metres}");
    }
}

#[test]
fn web_mercator_is_measured_on_the_ground() {
    // 60° north, and one degree of longitude.
    let projected = [
        [0.0, 8_399_737.889_818],
        [111_319.490_793, 8_399_737.889_818],
    ];
    let expected = length(&[[0.0, 60.0], [1.0, 60.0]], Coordinates::Geographic);
    assert!((length(&projected, Coordinates::WebMercator) - expected).abs() < 1e-3);
}

#[test]
fn a_line_crosses_the_pole_like_any_other_place() {
    let line = [
        [10.0, 89.8],
        [10.0, 89.9],
        [77.0, 90.0],
        [-170.0, 89.9],
        [-170.0, 89.8],
    ];
    let request = Request::builder()
        .dilation(1.0001)
        .coordinates(Coordinates::Geographic);
    assert_eq!(request.build().unwrap().indices(&line).unwrap(), [0, 4]);
}

#[test]
fn height_counts_only_when_asked() {
    let climb = [Path::line(&[[8.0, 47.0, 0.0], [8.0, 47.0, 300.0]])];
    let metric = Metric::new(Coordinates::Geographic);
    let length = |metric| measure(&climb, &[[0, 1]], metric, 0.0).unwrap().length_in;
    assert_eq!(length(metric), 0.0);
    assert!((length(metric.with_elevation(true)) - 300.0).abs() < 1e-6);
}

#[test]
fn the_thread_count_changes_nothing() {
    let mut random = seeded(2);
    let mut line = |vertices| -> Line {
        let steps = walk(&mut random, vertices).into_iter();
        steps
            .map(|at| at.map(|coordinate| coordinate * 1e-4))
            .collect()
    };
    let lines = [line(20_000), line(300), line(2000)];
    let paths: Vec<_> = lines.iter().map(Path::line).collect();
    let request = Request::builder()
        .dilation(1.05)
        .coordinates(Coordinates::Geographic);
    let request = request.build().unwrap();
    let report = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| request.simplify(&paths).unwrap().report())
    };
    assert_eq!(report(1), report(3));
}
