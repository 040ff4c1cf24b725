//! What keeping a polygon valid adds to the solver's time, and how that grows.

use anyhow::Result;
use chainage::{Path, Request};
use chainage_benches::{Coast, Table, format, race};
use chainage_core::{Aim, Goal, Limits, Monitor, Pinned, Polyline};

const DILATION: f64 = 1.1;
const HEADER: [&str; 8] = [
    "vertices",
    "kept",
    "for topology",
    "solver",
    "as lines",
    "as a map",
    "added, over the solver",
    "added ns / (n log₂ n)",
];

fn main() -> Result<()> {
    let coast = Coast::Eurasia.planar()?;
    let title =
        "Eurasia as a polygon at t = 1.1; the smaller ones take every 64th, 16th and 4th vertex";
    let mut table = Table::new(title, HEADER);
    for step in [64, 16, 4, 1] {
        let mut ring = Vec::from_iter(coast.iter().copied().step_by(step));
        if ring.first() != ring.last() {
            ring.push(ring[0]);
        }
        table.row(measure(&[ring])?);
    }
    table.print();

    let title = "Squares that tile the plane at t = 1.1, with 100 vertices of that coast a side";
    let mut table = Table::new(title, HEADER);
    for side in [14, 28, 56] {
        table.row(measure(&tiles(&coast, side))?);
    }
    table.print();
    Ok(())
}

fn measure(rings: &[Vec<[f64; 2]>]) -> Result<[String; 8]> {
    let paths: Vec<_> = rings.iter().map(Path::ring).collect();
    let outlines: Vec<_> = rings.iter().map(Path::line).collect();
    let request = Request::builder().dilation(DILATION).build()?;
    let lines = rings.iter().map(|ring| Polyline::new(ring.as_slice()));
    let lines = lines.collect::<Result<Vec<_>, _>>()?;
    let lines: Vec<_> = lines.iter().map(Pinned::new).collect();
    let goal = Goal::new(Aim::FewestPoints, Limits::new().with_dilation(DILATION)?)?;

    let [solver, without, with] = race([
        &mut || chainage_exact::solve(&lines, &goal, &Monitor::new()),
        &mut || request.simplify(&outlines),
        &mut || request.simplify(&paths),
    ]);
    let report = request.simplify(&paths)?.report();
    let (added, size) = (with - without, report.points_in as f64);
    Ok([
        format::count(report.points_in),
        format::count(report.points_out),
        format::count(report.topology_points.unwrap_or(0)),
        format::seconds(solver),
        format::seconds(without),
        format::seconds(with),
        format::ratio(added / solver),
        format!("{:.2}", 1e9 * added / (size * size.log2())),
    ])
}

/// Each side is another piece of the coast, turned and scaled to join two corners.
fn tiles(coast: &[[f64; 2]], side: usize) -> Vec<Vec<[f64; 2]>> {
    let border = |x: usize, y: usize, upwards: bool| {
        let piece = &coast[100 * (2 * (x * (side + 1) + y) + usize::from(upwards))..][..=100];
        let [dx, dy] = [0, 1].map(|axis| piece[100][axis] - piece[0][axis]);
        piece.iter().map(move |vertex| {
            let [u, v] = [0, 1].map(|axis| vertex[axis] - piece[0][axis]);
            let [along, aside] =
                [u * dx + v * dy, v * dx - u * dy].map(|it| it / (dx * dx + dy * dy));
            let [u, v] = if upwards {
                [-aside, along]
            } else {
                [along, aside]
            };
            [x as f64 + u, y as f64 + v]
        })
    };
    let tile = |(x, y)| {
        let mut ring: Vec<_> = border(x, y, false).collect();
        ring.extend(border(x + 1, y, true).skip(1));
        ring.extend(border(x, y + 1, false).rev().skip(1));
        ring.extend(border(x, y, true).rev().skip(1));
        ring
    };
    let places = (0..side).flat_map(|x| (0..side).map(move |y| (x, y)));
    places.map(tile).collect()
}
