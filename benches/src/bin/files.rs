//! How fast each format is read and written back, on a million vertices of Eurasia's coast.

use anyhow::Result;
use chainage_benches::{Coast, Table, format, race, scratch};
use chainage_core::Coordinates;
use chainage_io::{Document, Format, ReadOptions};

const VERTICES: usize = 1_000_000;

fn main() -> Result<()> {
    // Six decimals are usual in files, and the least favourable to the binary format.
    let mut coast = Coast::Eurasia.lon_lat()?;
    coast.truncate(VERTICES);
    for value in coast.as_flattened_mut() {
        *value = (*value * 1e6).round() / 1e6;
    }
    let original = Document::from_lines([coast], Coordinates::Geographic)?;
    let kept = [Vec::from_iter((0..VERTICES).step_by(9))];
    let save = |format: Format| -> Result<_> {
        let file = scratch(&format!("coast.{}", format.name()));
        original.write_all(
            original.output(Some(format), None)?,
            std::fs::File::create(&file)?,
        )?;
        Ok(file)
    };
    let options = ReadOptions::default();
    let geojson = save(Format::GeoJson)?;

    let header = [
        "format",
        "file",
        "load",
        "MB/s",
        "as fast as GeoJSON",
        "write a ninth",
    ];
    let mut table = Table::new("Loading a million vertices", header);
    use Format::*;
    for format in [Chn, GeoJson, Gpx, Tcx, Kml, Csv, Wkt, Polyline6] {
        let file = save(format)?;
        let document = Document::open(&file, &options)?;
        let output = document.output(None, None)?;
        document.write(&kept, output, std::io::sink())?;
        let [loading, reference, writing] = race([
            &mut || Document::open(&file, &options),
            &mut || Document::open(&geojson, &options),
            &mut || document.write(&kept, output, Vec::new()),
        ]);
        let bytes = std::fs::metadata(&file)?.len() as usize;
        table.row([
            format.to_string(),
            format::megabytes(bytes),
            format::seconds(loading),
            format::count((bytes as f64 / loading / 1e6) as usize),
            format::ratio(reference / loading),
            format::seconds(writing),
        ]);
    }
    table.print();
    Ok(())
}
