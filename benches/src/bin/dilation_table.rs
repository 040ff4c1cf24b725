//! The dilation table's build and search, on one thread and on two.

use anyhow::Result;
use chainage_benches::format::{ratio, seconds};
use chainage_benches::{Coast, Table, on_threads, race};
use chainage_core::{Limits, Monitor, Pinned, Polyline};
use chainage_exact::table::DilationTable;

fn main() -> Result<()> {
    let path = Polyline::new(&Coast::Australia.planar()?[..5_000])?;
    let (paths, monitor) = ([Pinned::new(&path)], Monitor::new());
    let build = || DilationTable::new(&paths, &Limits::new(), &monitor);
    let built = build()?;
    let search = || built.least_dilation(500, &monitor);
    search()?;

    let builds = race([&mut || on_threads(1, build), &mut || on_threads(2, build)]);
    let searches = race([&mut || on_threads(1, search), &mut || on_threads(2, search)]);
    let title = "The dilation table of Australia's first 5,000 vertices";
    let mut table = Table::new(title, ["step", "one thread", "two threads", "gain"]);
    for (step, [one, two]) in [("build and sort", builds), ("search, k = 500", searches)] {
        table.row([step, &seconds(one), &seconds(two), &ratio(one / two)]);
    }
    table.print();
    Ok(())
}
