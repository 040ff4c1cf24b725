//! Time and memory of the whole command on large files. Arguments choose the formats.

use std::path::Path;

use anyhow::Result;
use chainage_benches::{Table, format, peak_process_bytes, peers, scratch, time_once};
use chainage_core::Coordinates;
use chainage_io::{Document, Format};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The number of paths, and of vertices in each.
const SIZES: [(usize, usize); 3] = [(1, 1_000_000), (1, 10_000_000), (100_000, 10)];

fn main() -> Result<()> {
    let given = std::env::args().skip(1).map(|name| name.parse());
    let mut formats: Vec<Format> = given.collect::<Result<_, _>>()?;
    if formats.is_empty() {
        formats = vec![Format::GeoJson, Format::Gpx, Format::Csv];
    }
    let header = [
        "format",
        "paths",
        "vertices",
        "file",
        "time",
        "peak memory",
        "twice the file + 150 B a vertex",
    ];
    let mut table = Table::new("simplify --dilation 1.01 on large files", header);
    for format in formats {
        for (paths, each) in SIZES {
            let input = scratch(&format!("large.{}", format.name()));
            let output = scratch(&format!("large-result.{}", format.name()));
            let (vertices, bytes) = (paths * each, save_walk(&input, format, paths, each)?);
            let mut command = peers::chainage();
            command
                .arg("simplify")
                .arg(&input)
                .args(["-q", "-t", "1.01", "-o"])
                .arg(&output);
            let (peak, seconds) = time_once(|| peak_process_bytes(&command));
            table.row([
                format.to_string(),
                format::count(paths),
                format::count(vertices),
                format::megabytes(bytes),
                format::seconds(seconds),
                format::megabytes(peak?),
                format::megabytes(2 * bytes + 150 * vertices),
            ]);
            std::fs::remove_file(input)?;
            std::fs::remove_file(output)?;
        }
    }
    table.print();
    Ok(())
}

/// Saves a walk of steps of about 10 m that turns at random, and gives the file's size.
fn save_walk(file: &Path, format: Format, paths: usize, each: usize) -> Result<usize> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let (mut place, mut heading) = ([10.0, 45.0], 0.0_f64);
    let step = |_| {
        heading += random.random_range(-0.2..0.2);
        place = [
            place[0] + 1e-4 * heading.cos(),
            place[1] + 1e-4 * heading.sin(),
        ];
        place.map(|value| (value * 1e6).round() / 1e6)
    };
    let walk: Vec<[f64; 2]> = (0..paths * each).map(step).collect();
    let document = Document::from_lines(walk.chunks(each), Coordinates::Geographic)?;
    document.write_all(
        document.output(Some(format), None)?,
        std::fs::File::create(file)?,
    )?;
    Ok(std::fs::metadata(file)?.len() as usize)
}
