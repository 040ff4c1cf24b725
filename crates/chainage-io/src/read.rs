//! From bytes to a document: unpack, decode, find the format and call its reader.

use std::fs::File;
use std::io::Read;

use crate::archive::{self, Archive};
use crate::content::{Content, Vertex};
use crate::error::{Fault, Parsed, quoted};
use crate::format::extension;
use crate::formats::table::{self, Layout};
use crate::formats::{chn, fit, geojson, gpx, kml, polyline, tcx, wkt};
use crate::{Document, Error, Format, ReadOptions, detect, encoding, limits};

pub(crate) fn file(path: &std::path::Path, options: &ReadOptions) -> Result<Document, Error> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|cause| unreadable(&name, cause))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    bytes(to_end(file, size, &name)?, &name, options)
}

pub(crate) fn to_end(reader: impl Read, size: u64, name: &str) -> Result<Vec<u8>, Error> {
    check_size(size, name)?;
    let mut bytes = Vec::new();
    let reserved = bytes.try_reserve_exact(usize::try_from(size).unwrap_or(usize::MAX));
    reserved.map_err(|cause| unreadable(name, cause.into()))?;
    let read = reader.take(limits::INPUT + 1).read_to_end(&mut bytes);
    read.map_err(|cause| unreadable(name, cause))?;
    Ok(bytes)
}

fn unreadable(name: &str, cause: std::io::Error) -> Error {
    let file = name.to_owned();
    Error::Read { file, cause }
}

fn check_size(size: u64, name: &str) -> Result<(), Error> {
    if size <= limits::INPUT {
        return Ok(());
    }
    let limit = limits::INPUT / limits::GIB;
    Err(Fault::new(format!("the file is larger than the limit of {limit} GiB")).in_file(name, ""))
}

pub(crate) fn bytes(bytes: Vec<u8>, name: &str, options: &ReadOptions) -> Result<Document, Error> {
    check_size(bytes.len() as u64, name)?;
    let located = |fault: Fault| fault.in_file(name, "");
    let gzipped = archive::is_gzip(&bytes);
    let bytes = if gzipped {
        archive::gunzip(bytes).map_err(located)?
    } else {
        bytes
    };
    let document = match detect::binary(&bytes, name, options.format) {
        Some(format @ (Format::Fit | Format::Chn)) => {
            let read = if format == Format::Fit {
                fit::read
            } else {
                chn::read
            };
            let (content, text) = read(&bytes).map_err(located)?;
            Document {
                text,
                ..Document::binary(name, format, content)
            }
        }
        Some(_) => zipped(bytes, name, options)?,
        None => text(bytes, name, options.format, options)?,
    };
    Ok(Document {
        gzipped,
        ..document
    })
}

fn text(
    bytes: Vec<u8>,
    name: &str,
    format: Option<Format>,
    options: &ReadOptions,
) -> Result<Document, Error> {
    let (text, encoding) = encoding::decode(bytes).map_err(|fault| fault.in_file(name, ""))?;
    let located = |fault: Fault| fault.in_file(name, &text);
    let chosen = match format {
        Some(format) => format,
        None => detect::text(&text, name).map_err(located)?,
    };
    let mut content = parse(&text, chosen, options).map_err(located)?;
    let unnamed = format.is_none() && Format::from_file_name(name) != Some(chosen);
    let tabs = content.table.as_ref().is_some_and(Layout::has_tabs);
    if chosen == Format::Polyline5 && format.is_none() && extension(name) != "polyline5" {
        polyline::question_precision(&mut content).map_err(located)?;
    }
    let format = if unnamed && tabs { Format::Tsv } else { chosen };
    Ok(Document {
        text,
        encoding,
        ..Document::binary(name, format, content)
    })
}

fn parse(text: &str, format: Format, options: &ReadOptions) -> Parsed<Content> {
    match format {
        Format::Gpx => gpx::read(text),
        Format::Tcx => tcx::read(text),
        Format::Kml => kml::read(text),
        Format::GeoJson | Format::GeoJsonLines => geojson::read(text, format),
        Format::Csv | Format::Tsv => table::read(text, options),
        Format::Wkt => wkt::read(text),
        Format::Polyline5 | Format::Polyline6 => polyline::read(text, format),
        Format::Kmz | Format::Gtfs | Format::Fit | Format::Chn => {
            Err(Fault::new(format!("{format} is not a text format")))
        }
    }
}

fn zipped(bytes: Vec<u8>, name: &str, options: &ReadOptions) -> Result<Document, Error> {
    let located = |fault: Fault| fault.in_file(name, "");
    let mut archive = Archive::open(bytes).map_err(located)?;
    let member = |archive: &Archive, index, format, options: &ReadOptions| {
        let bytes = archive.unpack(index).map_err(located)?;
        let name = format!("{name}: {}", quoted(archive.name(index)));
        text(bytes, &name, Some(format), options)
    };
    let (shapes, stops) = (archive.find("shapes.txt"), archive.find("stops.txt"));
    let tables = if options.rows_are_points {
        stops.or(shapes)
    } else {
        shapes.or(stops)
    };
    let maps = archive.maps();
    let (format, main, inner) = match (tables, maps.first(), options.format) {
        (Some(table), _, None | Some(Format::Gtfs)) => (Format::Gtfs, table, Format::Csv),
        (_, Some(&map), None | Some(Format::Kmz)) => (Format::Kmz, map, Format::Kml),
        _ => return Err(located(archive.holds_nothing_known())),
    };
    let mut document = member(&archive, main, inner, options)?;
    let content = &mut document.content;
    if format == Format::Kmz && maps.len() > 1 {
        let main = quoted(archive.name(main));
        content.warn(format!(
            "only {main} is read; the archive's other KML files stay as they are"
        ));
    }
    if let Some(stops) = stops.filter(|&stops| format == Format::Gtfs && stops != main) {
        // The shapes can be simplified without the stops, so a fault there is only a warning.
        let rows = ReadOptions {
            rows_are_points: true,
            ..ReadOptions::default()
        };
        match member(&archive, stops, Format::Csv, &rows) {
            Ok(stops) => adopt_points(content, &stops),
            Err(error) => content.warn(format!("the stops are not read: {error}")),
        }
    }
    archive.main = main;
    Ok(Document {
        name: name.to_owned(),
        format,
        archive: Some(archive),
        ..document
    })
}

fn adopt_points(content: &mut Content, from: &Document) {
    for (position, &feature) in from.lone_points().iter().zip(&from.content.point_features) {
        content.begin_feature(from.feature_name(feature).map(str::to_owned));
        content.push_point(Vertex::new(*position, f64::NAN, 0..0));
    }
}
