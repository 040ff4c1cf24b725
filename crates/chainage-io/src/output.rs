//! Choosing how to write a document, and writing it.

use std::io::{BufWriter, Write};

use flate2::{Compression, write::GzEncoder};

use crate::format::extension;
use crate::{Document, Error, Format, archive, convert, splice};

/// Extensions that promise a format which is not ours to write.
const FOREIGN: &[&str] = &[
    "7z", "bz2", "dxf", "fgb", "gml", "gpkg", "igc", "nmea", "osm", "parquet", "pbf", "pdf", "png",
    "shp", "svg", "topojson", "wkb", "xls", "xlsx", "xz", "zst",
];

/// How a document is to be written. [`Document::output`] gives one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Output {
    format: Format,
    gzipped: bool,
}

impl Output {
    /// The format.
    pub fn format(self) -> Format {
        self.format
    }

    /// Whether the bytes are not text, and so unfit for a terminal.
    pub fn is_binary(self) -> bool {
        self.gzipped || self.format.is_binary()
    }

    /// The usual extension, without its first dot: `gpx` or `gpx.gz`.
    pub fn extension(self) -> String {
        let plain = match self.format {
            Format::Gtfs => "zip",
            format => format.name(),
        };
        format!("{plain}{}", if self.gzipped { ".gz" } else { "" })
    }
}

pub(crate) fn choose(
    document: &Document,
    format: Option<Format>,
    file_name: Option<&str>,
) -> Result<Output, Error> {
    let gzipped = match file_name {
        Some(name) => name.to_ascii_lowercase().ends_with(".gz"),
        None => document.gzipped && format.is_none() && document.format != Format::Fit,
    };
    let format = match format {
        Some(format) => format,
        None => by_extension(document, &extension(file_name.unwrap_or("")))?,
    };
    check_writable(document, format)?;
    Ok(Output { format, gzipped })
}

fn by_extension(document: &Document, wanted: &str) -> Result<Format, Error> {
    use Format::*;
    let own = document.format;
    Ok(match (wanted, own) {
        _ if own != Fit
            && wanted.parse::<Format>().is_err()
            && wanted == extension(&document.name) =>
        {
            own
        }
        ("txt", Tsv | Wkt | Polyline5 | Polyline6) | ("zip", Kmz) | ("polyline", Polyline6) => own,
        ("txt", _) => Csv,
        ("zip", _) => Gtfs,
        _ if FOREIGN.contains(&wanted) => {
            return Err(Error::Unwritable(format!(
                "cannot write .{wanted} files; choose another extension, or a format with --to"
            )));
        }
        (_, Fit) => wanted.parse().unwrap_or(Gpx),
        _ => wanted.parse().unwrap_or(own),
    })
}

fn check_writable(document: &Document, format: Format) -> Result<(), Error> {
    let refusal = match format {
        Format::Fit => "FIT can only be read; write GPX or TCX instead",
        Format::Gtfs if document.format != Format::Gtfs => {
            "only a GTFS feed can be written as a .zip; choose another extension"
        }
        _ => return convert::check_coordinates(document, format),
    };
    Err(Error::Unwritable(refusal.into()))
}

pub(crate) fn write(
    document: &Document,
    kept: &[&[usize]],
    output: Output,
    out: &mut dyn Write,
) -> Result<Vec<String>, Error> {
    check_kept(document, kept)?;
    check_writable(document, output.format)?;
    if !output.gzipped {
        return buffered(out, |out| write_plain(document, kept, output.format, out));
    }
    let mut packer = GzEncoder::new(out, Compression::default());
    let notes = buffered(&mut packer, |out| {
        write_plain(document, kept, output.format, out)
    })?;
    packer.finish()?.flush()?;
    Ok(notes)
}

pub(crate) fn buffered<T>(
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let result = write(&mut out)?;
    out.flush()?;
    Ok(result)
}

fn write_plain(
    document: &Document,
    kept: &[&[usize]],
    format: Format,
    out: &mut dyn Write,
) -> Result<Vec<String>, Error> {
    use Format::*;
    let spliced = |out: &mut dyn Write| {
        splice::write(document, kept, document.encoding, out)?;
        Ok(Vec::new())
    };
    match (document.format, format, &document.archive) {
        (Kmz, Kmz, Some(archive)) | (Gtfs, Gtfs, Some(archive)) => archive.rewrite(out, spliced),
        (Kml, Kmz, _) => archive::create(out, spliced),
        (_, Kmz, _) => archive::create(out, |out| convert::write(document, kept, Kml, out)),
        (Kmz, Kml, Some(archive)) | (Gtfs, Csv, Some(archive)) => {
            spliced(out)?;
            Ok(archive.left_behind())
        }
        (from, to, _) if from == to && !matches!(to, Chn | Polyline5 | Polyline6) => spliced(out),
        _ => convert::write(document, kept, format, out),
    }
}

fn check_kept(document: &Document, kept: &[&[usize]]) -> Result<(), Error> {
    let paths = &document.content.paths;
    if kept.len() != paths.len() {
        let (results, paths) = (kept.len(), paths.len());
        let cause = format!("there are {results} results for {paths} paths");
        return Err(Error::Mismatch(cause));
    }
    for (index, (kept, path)) in kept.iter().zip(paths).enumerate() {
        let whole = kept.first().is_none_or(|&first| first == 0)
            && kept.last().copied() == path.vertices.len().checked_sub(1);
        if !whole || !kept.is_sorted_by(|a, b| a < b) {
            return Err(Error::Mismatch(format!(
                "the indices for path {index} do not rise from its first vertex to its last"
            )));
        }
    }
    Ok(())
}
