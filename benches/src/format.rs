//! Figures as the tables show them.

/// A time to three digits: `31.4 ms`, `2.72 s`.
pub fn seconds(seconds: f64) -> String {
    match seconds {
        ..1e-3 => format!("{} µs", ratio(seconds * 1e6)),
        ..1.0 => format!("{} ms", ratio(seconds * 1e3)),
        _ => format!("{} s", ratio(seconds)),
    }
}

/// A number to about three digits: `0.25`, `13.5`, `1,250`.
pub fn ratio(ratio: f64) -> String {
    match ratio {
        ..0.1 => format!("{ratio:.3}"),
        ..10.0 => format!("{ratio:.2}"),
        ..100.0 => format!("{ratio:.1}"),
        _ => count(ratio.round() as usize),
    }
}

/// A count with its thousands marked: `1,160,926`.
pub fn count(number: usize) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", count(thousands), number % 1000),
    }
}

/// A size in millions of bytes: `84.7 MB`.
pub fn megabytes(bytes: usize) -> String {
    format!("{} MB", ratio(bytes as f64 / 1e6))
}
