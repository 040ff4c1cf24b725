//! What every fuzz target checks.

use std::io::sink;

use chainage_io::{Document, Format, ReadOptions};

/// Reads `bytes`. If they are a file, checks that it comes back whole, that a thinned copy holds
/// just the kept vertices, and that a conversion can be read again.
pub fn exercise(bytes: &[u8], format: Option<Format>) {
    let mut options = ReadOptions::default();
    options.format = format;
    let Ok(document) = Document::from_bytes(bytes, "input", &options) else {
        return;
    };
    let _ = document.property("name");
    let labels = vec![""; document.points().positions().len()];
    document.write_points("label", &labels, sink()).unwrap();

    let ends = |length: usize| Vec::from_iter((0..length).filter(|&i| i == 0 || i == length - 1));
    let kept: Vec<_> = document
        .paths()
        .map(|path| ends(path.positions().len()))
        .collect();
    let own = document.output(None, None).unwrap();
    let is_spliced = !matches!(
        document.format(),
        Format::Fit | Format::Polyline5 | Format::Polyline6
    );
    if is_spliced && !own.is_binary() {
        let mut whole = Vec::new();
        document.write_all(own, &mut whole).unwrap();
        assert!(whole == bytes);
    } else {
        let _ = document.write(&kept, own, sink());
    }

    // A table's layout is found from its rows, so on noise a thinned one may be read otherwise.
    let is_table = matches!(document.format(), Format::Csv | Format::Tsv | Format::Gtfs);
    let other = Format::ALL[bytes.len() % Format::ALL.len()];
    for format in [document.format(), other] {
        let Ok(output) = document.output(Some(format), None) else {
            continue;
        };
        let mut written = Vec::new();
        if document.write(&kept, output, &mut written).is_err() {
            assert!(output.is_binary());
            continue;
        }
        let is_exact = match format {
            Format::Csv | Format::Tsv | Format::Gtfs => {
                !is_table && !shape_of(&document).is_empty()
            }
            Format::Polyline5 | Format::Polyline6 => false,
            _ => true,
        };
        if is_exact {
            options.format = Some(format);
            let again = Document::from_bytes(written, "output", &options).unwrap();
            assert_eq!(shape_of(&again), shape_of(&document), "as {format}");
            assert!(again.paths().all(|path| path.positions().len() <= 2));
        }
    }
}

/// For each path with vertices, whether it has more than one.
fn shape_of(document: &Document) -> Vec<bool> {
    let lengths = document.paths().map(|path| path.positions().len());
    lengths
        .filter(|&length| length > 0)
        .map(|length| length > 1)
        .collect()
}
