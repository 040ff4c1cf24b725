//! The Python package beside the Rust call and beside other Python packages.

use anyhow::Result;
use chainage::Request;
use chainage_benches::format::{count, ratio, seconds};
use chainage_benches::{Coast, Table, peers, time};

fn main() -> Result<()> {
    let eurasia = Coast::Eurasia.planar()?;
    let file = peers::write_points("eurasia.f64", &eurasia)?;
    let request = Request::builder().dilation(1.1).build()?;
    let points = request.indices(&eurasia)?.len();

    // The two take turns, so that both meet the same noise.
    let (mut rust, mut python) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..4 {
        rust = rust.min(time(|| request.indices(&eurasia)));
        python = python.min(rows(&file, "indices")?[0].2);
    }
    let ours = vec![
        ("chainage::Request::indices, in Rust".into(), points, rust),
        ("chainage.indices".into(), points, python),
    ];
    let title = "Eurasia from Python, t = 1.1";
    print(title, [ours, rows(&file, "long")?].concat());
    let title = "100,000 lines of 11 vertices in one call, t = 1.1";
    print(title, rows(&file, "short")?);
    Ok(())
}

/// A call, the points that it keeps, and its seconds.
type Row = (String, usize, f64);

fn rows(file: &std::path::Path, job: &str) -> Result<Vec<Row>> {
    let mut script = peers::python_with_chainage("python_calls.py");
    let printed = peers::output(script.arg(file).arg(job))?;
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        Ok((cells[0].into(), cells[1].parse()?, cells[2].parse()?))
    };
    printed.lines().map(row).collect()
}

fn print(title: &str, rows: Vec<Row>) {
    let mut table = Table::new(title, ["call", "points", "time", "over the first"]);
    for (call, points, time) in &rows {
        let over = ratio(time / rows[0].2);
        table.row([call, &count(*points), &seconds(*time), &over]);
    }
    table.print();
}
