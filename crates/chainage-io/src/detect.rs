//! Finds a file's format. The extension decides, unless the content is plainly something else.

use crate::Format;
use crate::error::{Fault, Parsed, quoted};
use crate::formats::{chn, fit, geojson, wkt};
use crate::xml::Xml;

/// The binary format of a file, if it has one. Any zip archive counts as KMZ.
pub(crate) fn binary(bytes: &[u8], name: &str, given: Option<Format>) -> Option<Format> {
    if given.is_some() {
        given.filter(|format| format.is_binary())
    } else if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
        Some(Format::Kmz)
    } else if fit::has_signature(bytes) {
        Some(Format::Fit)
    } else if bytes.starts_with(chn::MAGIC) {
        Some(Format::Chn)
    } else if bytes.starts_with(b"<") {
        None
    } else {
        Format::from_file_name(name).filter(|format| format.is_binary())
    }
}

pub(crate) fn text(text: &str, name: &str) -> Parsed<Format> {
    let named = Format::from_file_name(name).filter(|format| !format.is_binary());
    let body = text.trim_start_matches(geojson::is_filler);
    if body.is_empty() {
        // Only the formats with one record a line can have no records.
        return named
            .filter(|format| {
                !matches!(
                    format,
                    Format::Gpx | Format::Tcx | Format::Kml | Format::GeoJson
                )
            })
            .ok_or_else(|| Fault::new("the file is empty"));
    }
    if is_binary(body) {
        return Err(Fault::new(format!(
            "the file is in none of the formats that can be read: {}",
            crate::format::names()
        )));
    }
    if body.starts_with('<') && !matches!(named, Some(Format::Csv | Format::Tsv)) {
        return by_root(text);
    }
    Ok(match named {
        Some(format @ (Format::GeoJson | Format::GeoJsonLines)) => format,
        _ if is_json(body) && geojson::is_a_sequence(body) => Format::GeoJsonLines,
        _ if is_json(body) => Format::GeoJson,
        Some(format) => format,
        None if wkt::is_a_file(body) => Format::Wkt,
        None if is_polyline(body) => Format::Polyline5,
        None => Format::Csv,
    })
}

fn by_root(text: &str) -> Parsed<Format> {
    let Some(root) = Xml::new(text).child()? else {
        return Err(Fault::new("the XML has no elements"));
    };
    match root.name {
        "gpx" => Ok(Format::Gpx),
        "TrainingCenterDatabase" => Ok(Format::Tcx),
        "kml" | "Document" | "Folder" | "Placemark" => Ok(Format::Kml),
        other => Err(Fault::at(
            root.start,
            format!(
                "the root element {} is not that of GPX, TCX or KML",
                quoted(other)
            ),
        )),
    }
}

/// An encoded polyline may begin with a bracket too, but never holds a quote.
fn is_json(body: &str) -> bool {
    let object = body.strip_prefix('[').unwrap_or(body).trim_start();
    let members = object.strip_prefix('{');
    members.is_some_and(|members| members.trim_start().starts_with('"'))
}

fn is_polyline(body: &str) -> bool {
    let mut words = body.lines().map(str::trim);
    words.all(|word| word.bytes().all(|byte| (63..=126).contains(&byte)))
}

/// Text may hold a stray NUL, or be padded with them, but not a mix of control characters.
fn is_binary(body: &str) -> bool {
    let head = || body.trim_end_matches('\0').bytes().take(1024);
    let controls = head().filter(|byte| matches!(byte, 0..=8 | 14..=25));
    20 * controls.count() > head().count().max(40)
}
