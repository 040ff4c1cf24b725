//! One module for each format.

pub(crate) mod chn;
pub(crate) mod fit;
pub(crate) mod geojson;
pub(crate) mod gpx;
pub(crate) mod kml;
pub(crate) mod polyline;
pub(crate) mod table;
pub(crate) mod tcx;
pub(crate) mod wkt;
