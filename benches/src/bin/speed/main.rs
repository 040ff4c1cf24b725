//! The default solver beside geo's Douglas–Peucker. Our times include all preparation.
//!
//! Arguments choose among the tables `coast`, `generated` and `scaling`.

mod lines;
mod peer;

use anyhow::Result;
use chainage::{Coordinates, Minimize, Polyline, Request, RequestBuilder};
use chainage_benches::format::{count, ratio, seconds};
use chainage_benches::{Coast, Table, on_threads, peak_bytes, race, time, time_once};

use crate::peer::DouglasPeucker;

const DILATIONS: [f64; 5] = [1.001, 1.01, 1.1, 1.5, 3.0];

fn fewest(dilation: f64) -> RequestBuilder {
    Request::builder().dilation(dilation)
}

fn least_dilation(points: usize) -> RequestBuilder {
    Request::builder()
        .points(points)
        .minimize(Minimize::Dilation)
}

fn coast_jobs() -> Vec<(String, RequestBuilder)> {
    let mut jobs = Vec::from(DILATIONS.map(|t| (format!("fewest points, t = {t}"), fewest(t))));
    for points in [1_000, 10_000, 100_000] {
        jobs.push((
            format!("least dilation, k = {}", count(points)),
            least_dilation(points),
        ));
    }
    for points in [500, 10_000, 100_000] {
        jobs.push((
            format!("least loss, k = {}", count(points)),
            Request::builder().points(points),
        ));
    }
    jobs.push(("loss 10 %".into(), Request::builder().loss(0.1)));
    for offset in [100.0, 1_000.0] {
        jobs.push((
            format!("offset {} m", count(offset as usize)),
            Request::builder().offset(offset),
        ));
    }
    jobs
}

fn coast(planar: &[[f64; 2]], peer: &DouglasPeucker) -> Result<()> {
    let lon_lat = Coast::Eurasia.lon_lat()?;
    let header = [
        "job",
        "points",
        "time",
        "U",
        "U, one thread",
        "U, longitude and latitude",
        "bytes a vertex",
    ];
    let mut table = Table::new("Eurasia", header);
    let unit = time(|| peer.run());
    let kept = count(peer.run().0.len());
    table.row([
        "geo's Douglas–Peucker",
        &kept,
        &seconds(unit),
        "1",
        "1",
        "",
        "",
    ]);
    for (name, builder) in coast_jobs() {
        let on_earth = builder
            .clone()
            .coordinates(Coordinates::Geographic)
            .build()?;
        let request = builder.build()?;
        let [unit, ours, alone, geographic] = race([
            &mut || peer.run(),
            &mut || request.indices(planar),
            &mut || on_threads(1, || request.indices(planar)),
            &mut || on_earth.indices(&lon_lat),
        ]);
        let (kept, bytes) = peak_bytes(|| request.indices(planar));
        let [both, alone, geographic] = [ours, alone, geographic].map(|time| ratio(time / unit));
        table.row([
            name,
            count(kept?.len()),
            seconds(ours),
            both,
            alone,
            geographic,
            count(bytes / planar.len()),
        ]);
    }
    table.print();
    Ok(())
}

/// The slowest of the dilations, by one run of each.
fn slowest(line: &[[f64; 2]], dilations: impl IntoIterator<Item = f64>) -> Result<f64> {
    let mut slowest = (0.0, 1.0);
    for dilation in dilations {
        let request = fewest(dilation).build()?;
        let (_, seconds) = time_once(|| request.indices(line));
        if seconds > slowest.0 {
            slowest = (seconds, dilation);
        }
    }
    Ok(slowest.1)
}

fn generated(peer: &DouglasPeucker) -> Result<()> {
    let mut table = Table::new(
        "A million generated vertices",
        ["line", "job", "points", "time", "U"],
    );
    let mut row = |name: &str, line: &[[f64; 2]], job: String, builder: RequestBuilder| {
        let request = builder.build()?;
        let [unit, ours] = race([&mut || peer.run(), &mut || request.indices(line)]);
        let points = count(request.indices(line)?.len());
        table.row([name.into(), job, points, seconds(ours), ratio(ours / unit)]);
        anyhow::Ok(())
    };
    for (name, line) in [
        ("staircase", lines::staircase()),
        ("noisy line", lines::noisy()),
    ] {
        // The search is slowest just below the dilation of the whole line.
        let whole = Polyline::new(&line[..])?
            .measure(&[0, line.len() - 1], 0.0)?
            .dilation;
        let worst = slowest(
            &line,
            (6..=48).map(|step| whole - 10_f64.powf(f64::from(step) / -4.0)),
        )?;
        let job = format!("fewest points, t = {whole:.4} − {:.0e}", whole - worst);
        row(name, &line, job, fewest(worst))?;
        row(
            name,
            &line,
            "least dilation, k = 1,000".into(),
            least_dilation(1_000),
        )?;
    }
    for (name, line) in [
        ("circle", lines::circle()),
        ("laps", lines::laps()),
        ("random walk", lines::random_walk()),
        ("one spot", lines::one_spot()),
    ] {
        let worst = slowest(&line, DILATIONS)?;
        row(
            name,
            &line,
            format!("fewest points, t = {worst}"),
            fewest(worst),
        )?;
    }
    table.print();
    Ok(())
}

/// The whole coast against the mean of its ten tenths, which differ in how ragged they are.
fn scaling(planar: &[[f64; 2]]) -> Result<()> {
    let mut table = Table::new(
        "Ten times the vertices",
        ["job", "a tenth", "the whole", "times as long"],
    );
    for (name, builder) in [
        ("fewest points, t = 1.1", fewest(1.1)),
        ("offset 100 m", Request::builder().offset(100.0)),
        (
            "least loss, 1 % of the points",
            Request::builder().share(0.01),
        ),
        (
            "least dilation, 1 % of the points",
            Request::builder().share(0.01).minimize(Minimize::Dilation),
        ),
    ] {
        let request = builder.build()?;
        let tenths = || {
            planar
                .chunks_exact(planar.len() / 10)
                .map(|tenth| request.indices(tenth))
        };
        let [tenths, whole] = race([&mut || Vec::from_iter(tenths()), &mut || {
            request.indices(planar)
        }]);
        table.row([
            name.into(),
            seconds(tenths / 10.0),
            seconds(whole),
            ratio(whole / (tenths / 10.0)),
        ]);
    }
    table.print();
    Ok(())
}

fn main() -> Result<()> {
    let names: Vec<String> = std::env::args().skip(1).collect();
    let chosen = |table: &str| names.is_empty() || names.iter().any(|name| name == table);
    let planar = Coast::Eurasia.planar()?;
    let peer = DouglasPeucker::keeping(&planar, planar.len() / 5);
    if chosen("coast") {
        coast(&planar, &peer)?;
    }
    if chosen("generated") {
        generated(&peer)?;
    }
    if chosen("scaling") {
        scaling(&planar)?;
    }
    Ok(())
}
