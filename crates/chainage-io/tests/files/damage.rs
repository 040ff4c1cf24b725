//! Cuts and mutates valid files. Whatever is still read must also be written.

use chainage_io::{Document, Format};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::binary::reseal;
use crate::examples::{self, fit_file, fit_messages};
use crate::support::*;

/// Says whether the file was read.
fn exercise(name: &str, bytes: &[u8]) -> bool {
    let Ok(document) = Document::from_bytes(bytes, name, &Default::default()) else {
        return false;
    };
    let kept = keeping(&document, |_| false);
    for &format in Format::ALL
        .iter()
        .filter(|&&format| format != Format::Kmz || name.ends_with("kmz"))
    {
        if let Ok(output) = document.output(Some(format), None) {
            let written = document.write(&kept, output, std::io::sink());
            assert!(
                written.is_ok() || output.is_binary(),
                "{written:?} for {}",
                String::from_utf8_lossy(bytes)
            );
        }
    }
    let labels = vec![""; document.points().positions().len()];
    document
        .write_points("label", &labels, std::io::sink())
        .unwrap();
    let _ = document.property("name");
    if matches!(
        document.format(),
        Format::Gpx | Format::Tcx | Format::Kml | Format::GeoJson | Format::Wkt
    ) {
        let thinned = read(name, write(&document, &kept, None).0);
        assert_eq!(
            lines(&thinned),
            kept_lines(&document, &kept),
            "{}",
            String::from_utf8_lossy(bytes)
        );
    }
    true
}

fn mutate(bytes: &[u8], random: &mut ChaCha8Rng) -> Vec<u8> {
    const TOKENS: &[&str] = &[
        "<", ">", "/", "\"", ",", ";", "[", "]", "{", "}", "(", ")", " ", "\n", "\\", "&", "-",
        "1e999", "é", "7",
    ];
    let mut bytes = bytes.to_vec();
    for _ in 0..random.random_range(1..=3) {
        let start = random.random_range(0..=bytes.len());
        let end = bytes.len().min(start + random.random_range(0..12));
        let (range, new) = match random.random_range(0..4) {
            0 => (start..end, Vec::new()),
            1 => (start..start, bytes[start..end].to_vec()),
            2 => (start..end.min(start + 1), vec![random.random()]),
            _ => (
                start..start,
                TOKENS[random.random_range(0..TOKENS.len())].into(),
            ),
        };
        bytes.splice(range, new);
    }
    bytes
}

#[test]
fn a_file_may_be_cut_anywhere() {
    for (name, bytes) in examples::all() {
        assert!(exercise(name, &bytes), "{name}");
        let read =
            (0..bytes.trim_ascii_end().len()).filter(|&length| exercise(name, &bytes[..length]));
        let has_an_end = ["gpx", "tcx", "kml", "geojson", "chn", "fit", "gz"]
            .iter()
            .any(|end| name.ends_with(end));
        assert!(
            read.count() == 0 || !has_an_end,
            "a part of {name} passes for the whole"
        );
    }
}

#[test]
fn a_file_may_be_mutated_anywhere() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    for (name, bytes) in examples::all() {
        for _ in 0..600 {
            let mutated = mutate(&bytes, &mut random);
            exercise(name, &mutated);
            exercise("-", &mutated);
            // With a right checksum, the damage reaches the parser behind it.
            match name {
                "a.chn" => exercise(name, &reseal(mutated)),
                "a.fit" => exercise(name, &fit_file(&mutate(&fit_messages(), &mut random))),
                _ => continue,
            };
        }
    }
}
