//! The Dask example's rate, on tracks cut from Eurasia's coast.

use anyhow::Result;
use chainage_benches::format::{count, ratio, seconds};
use chainage_benches::{Coast, Table, peers};

fn main() -> Result<()> {
    let file = peers::write_points("eurasia-lon-lat.f64", &Coast::Eurasia.lon_lat()?)?;
    let printed = peers::output(peers::python_with_chainage("cluster_rate.py").arg(file))?;
    let title = "Tracks of 1,000 fixes in Parquet, dilation 1.01 and offset 10 m";
    let rate = "million fixes a second a core";
    let mut table = Table::new(title, ["job", "fixes", "cores", "time", rate]);
    for line in printed.lines() {
        let cells: Vec<&str> = line.split('\t').collect();
        let (fixes, cores): (usize, f64) = (cells[1].parse()?, cells[2].parse()?);
        let time: f64 = cells[3].parse()?;
        let rate = ratio(fixes as f64 / 1e6 / time / cores);
        table.row([cells[0], &count(fixes), cells[2], &seconds(time), &rate]);
    }
    table.print();
    Ok(())
}
