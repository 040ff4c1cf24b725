//! The command line beside mapshaper and GPSBabel, as whole processes on the same files.

use std::process::Command;

use anyhow::Result;
use chainage_benches::format::{megabytes, ratio, seconds};
use chainage_benches::{Coast, Table, peak_process_bytes, peers, race, scratch};
use chainage_core::Coordinates;
use chainage_io::{Document, Format};

fn compare(
    table: &mut Table,
    job: &str,
    mut ours: Command,
    peer: &str,
    mut theirs: Command,
) -> Result<()> {
    let memory = [peak_process_bytes(&ours)?, peak_process_bytes(&theirs)?];
    let [our_time, their_time] = race([&mut || peers::output(&mut ours), &mut || {
        peers::output(&mut theirs)
    }]);
    table.row([
        job.into(),
        seconds(our_time),
        megabytes(memory[0]),
        peer.into(),
        seconds(their_time),
        megabytes(memory[1]),
        ratio(their_time / our_time),
    ]);
    Ok(())
}

fn main() -> Result<()> {
    let header = [
        "job",
        "time",
        "memory",
        "peer",
        "its time",
        "its memory",
        "times as fast",
    ];
    let mut table = Table::new("Whole processes", header);

    let mut coast = Coast::Eurasia.lon_lat()?;
    for value in coast.as_flattened_mut() {
        *value = (*value * 1e6).round() / 1e6;
    }
    let (input, output) = (scratch("eurasia.geojson"), scratch("small.geojson"));
    let document = Document::from_lines([coast], Coordinates::Geographic)?;
    document.write_all(
        document.output(Some(Format::GeoJson), None)?,
        std::fs::File::create(&input)?,
    )?;
    for goal in [["--points", "20%"], ["--dilation", "1.1"]] {
        let (mut ours, mut theirs) = (peers::chainage(), peers::npm("mapshaper"));
        ours.arg("simplify")
            .arg(&input)
            .args(goal)
            .arg("-o")
            .arg(&output);
        theirs
            .arg(&input)
            .args(["-simplify", "20%", "-o"])
            .arg(&output);
        let job = format!("Eurasia as GeoJSON, `{}`", goal.join(" "));
        compare(&mut table, &job, ours, "mapshaper, 20 %", theirs)?;
    }

    if let Some(ride) = peers::ride_for_gpsbabel() {
        let (mut ours, output) = (peers::chainage(), scratch("small.gpx"));
        ours.arg("simplify")
            .arg(&ride)
            .args(["--points", "500", "-o"])
            .arg(&output);
        let theirs = peers::gpsbabel(&ride, "count=500", &output);
        compare(
            &mut table,
            "the ride as GPX, `--points 500`",
            ours,
            "GPSBabel",
            theirs,
        )?;
    }
    table.print();
    Ok(())
}
