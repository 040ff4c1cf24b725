use std::fmt;
use std::str::FromStr;

use crate::Error;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Format {
    /// GPX 1.0 or 1.1.
    Gpx,
    /// Garmin's Training Center XML.
    Tcx,
    /// KML.
    Kml,
    /// KML in a zip archive.
    Kmz,
    /// GeoJSON.
    GeoJson,
    /// GeoJSON with one value a line.
    #[cfg_attr(feature = "serde", serde(rename = "geojsonl"))]
    GeoJsonLines,
    /// A table with any separator, such as a GTFS `shapes.txt`.
    Csv,
    /// A table with tabs.
    Tsv,
    /// A whole GTFS feed in a zip archive. Only a feed can be written as one.
    Gtfs,
    /// Well-known text.
    Wkt,
    /// Encoded polylines with five decimals, one a line.
    Polyline5,
    /// Encoded polylines with six decimals, one a line.
    Polyline6,
    /// Garmin's binary FIT. It can only be read.
    Fit,
    /// Chainage's own binary format.
    Chn,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Gpx,
        Self::Tcx,
        Self::Kml,
        Self::Kmz,
        Self::GeoJson,
        Self::GeoJsonLines,
        Self::Csv,
        Self::Tsv,
        Self::Gtfs,
        Self::Wkt,
        Self::Polyline5,
        Self::Polyline6,
        Self::Fit,
        Self::Chn,
    ];

    /// The name that [`FromStr`] takes, such as `geojson`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gpx => "gpx",
            Self::Tcx => "tcx",
            Self::Kml => "kml",
            Self::Kmz => "kmz",
            Self::GeoJson => "geojson",
            Self::GeoJsonLines => "geojsonl",
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Gtfs => "gtfs",
            Self::Wkt => "wkt",
            Self::Polyline5 => "polyline5",
            Self::Polyline6 => "polyline6",
            Self::Fit => "fit",
            Self::Chn => "chn",
        }
    }

    /// The format that a file's extension stands for, looking past a `.gz`.
    ///
    /// Extensions that several formats share, such as `.txt` and `.xml`, give `None`.
    pub fn from_file_name(name: &str) -> Option<Self> {
        extension(name).parse().ok()
    }

    pub(crate) fn is_binary(self) -> bool {
        matches!(self, Self::Kmz | Self::Gtfs | Self::Fit | Self::Chn)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Ok(match name.to_ascii_lowercase().as_str() {
            "json" => Self::GeoJson,
            "ndjson" | "jsonl" | "geojsons" | "geojsonseq" | "ndgeojson" => Self::GeoJsonLines,
            "tab" => Self::Tsv,
            "ewkt" => Self::Wkt,
            "polyline" => Self::Polyline5,
            lower => *Self::ALL
                .iter()
                .find(|format| format.name() == lower)
                .ok_or_else(|| Error::UnknownFormat(name.to_owned()))?,
        })
    }
}

/// The name as people write it, such as `GeoJSON`.
impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::GeoJson => formatter.pad("GeoJSON"),
            Self::GeoJsonLines => formatter.pad("newline-delimited GeoJSON"),
            Self::Polyline5 | Self::Polyline6 => formatter.pad(self.name()),
            _ => formatter.pad(&self.name().to_ascii_uppercase()),
        }
    }
}

pub(crate) fn names() -> String {
    let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
    names.join(", ")
}

/// A name's extension in lower case, looking past a `.gz`. It may be empty.
pub(crate) fn extension(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let name = std::path::Path::new(name.strip_suffix(".gz").unwrap_or(&name));
    let extension = name.extension().unwrap_or_default();
    extension.to_string_lossy().into_owned()
}
