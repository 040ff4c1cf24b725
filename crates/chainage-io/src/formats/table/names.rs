//! What a column's header says about it.

pub(super) const LATITUDE: &[&str] = &[
    "lat",
    "latitude",
    "lattitude",
    "latitud",
    "latitudine",
    "latdd",
    "gpslat",
    "decimallatitude",
    "breite",
    "breitengrad",
    "breedtegraad",
    "широта",
    "纬度",
    "緯度",
    "위도",
];
pub(super) const LONGITUDE: &[&str] = &[
    "lon",
    "lng",
    "long",
    "longitude",
    "longtitude",
    "longitud",
    "longitudine",
    "londd",
    "longdd",
    "gpslon",
    "decimallongitude",
    "länge",
    "laenge",
    "längengrad",
    "laengengrad",
    "lengtegraad",
    "долгота",
    "经度",
    "経度",
    "經度",
    "경도",
];
pub(super) const X: &[&str] = &["x", "xcoord", "easting", "east", "rechtswert"];
pub(super) const Y: &[&str] = &["y", "ycoord", "northing", "north", "hochwert"];
pub(super) const HEIGHT: &[&str] = &[
    "z",
    "zcoord",
    "ele",
    "elev",
    "elevation",
    "alt",
    "altitude",
    "height",
    "höhe",
];
pub(super) const FEET: &[&str] = &["ft", "feet"];

/// Words that do not change what a column holds, as in `shape_pt_lat` or `Latitude (deg)`.
const FILLERS: &[&str] = &[
    "above",
    "coord",
    "coordinate",
    "coords",
    "dd",
    "dec",
    "decimal",
    "deg",
    "degree",
    "degrees",
    "e",
    "ellipsoid",
    "enhanced",
    "feet",
    "ft",
    "geo",
    "gps",
    "in",
    "location",
    "m",
    "meters",
    "metres",
    "msl",
    "n",
    "point",
    "pos",
    "position",
    "pt",
    "shape",
    "stop",
    "utm",
    "wgs",
    "wgs84",
];

/// Words that make a column something else, as in `lat_error`.
const SPOILERS: &[&str] = &[
    "acc", "accel", "accuracy", "dir", "err", "error", "name", "ref", "sd", "std",
];

/// A header's words in lower case. `startLat` has two.
pub(super) fn words(header: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower = false;
    for letter in header.chars().take(100) {
        if after_lower && letter.is_uppercase() {
            spaced.push(' ');
        }
        after_lower = letter.is_lowercase();
        spaced.extend(letter.to_lowercase());
    }
    let words = spaced.split(|letter: char| !letter.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// A header without case, spaces or punctuation: `Trip ID` and `trip_id` are the same.
pub(super) fn squashed(header: &str) -> String {
    words(header).concat()
}

/// If a header has one of `names` among its words, the number of other words that matter.
pub(super) fn distance(header: &str, names: &[&str]) -> Option<usize> {
    let words = words(header);
    let count = |list: &[&str]| {
        words
            .iter()
            .filter(|word| list.contains(&word.as_str()))
            .count()
    };
    (count(names) > 0 && count(SPOILERS) == 0).then(|| words.len() - count(names) - count(FILLERS))
}

/// The columns whose headers come closest to `names`, with at most `most` other words.
pub(super) fn closest(headers: &[String], names: &[&str], most: usize) -> Vec<usize> {
    let distances: Vec<_> = headers
        .iter()
        .map(|header| distance(header, names))
        .collect();
    let least = distances
        .iter()
        .flatten()
        .min()
        .filter(|&&least| least <= most);
    (0..headers.len())
        .filter(|&column| least.is_some() && distances[column].as_ref() == least)
        .collect()
}

/// The columns that have one of the squashed `names`, in the order of the names.
pub(super) fn ranked(headers: &[String], names: &[&str]) -> Vec<usize> {
    let squashed: Vec<_> = headers.iter().map(|header| squashed(header)).collect();
    names
        .iter()
        .filter_map(|name| squashed.iter().position(|header| header == name))
        .collect()
}

/// The column that the user means by a header or by a number from 1.
pub(super) fn given(headers: &[String], wanted: &str) -> Option<usize> {
    let wanted = wanted.trim();
    let lower = wanted.to_lowercase();
    let exact = headers.iter().position(|header| header == wanted);
    exact
        .or_else(|| {
            headers
                .iter()
                .position(|header| header.to_lowercase() == lower)
        })
        .or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1))
}
