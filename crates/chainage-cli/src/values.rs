//! The values of flags, as people type them.

use anyhow::{Result, bail};
use chainage::Coordinates;

use crate::console;

/// Units of length, in metres. Longer names come before those that they end in.
const UNITS: [(&str, f64); 6] = [
    ("km", 1000.0),
    ("cm", 0.01),
    ("mm", 0.001),
    ("m", 1.0),
    ("ft", 0.3048),
    ("mi", 1609.344),
];

fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|x: &f64| x.is_finite())
}

/// The number before a percent sign.
fn percent(text: &str) -> Option<f64> {
    finite(text.trim_end().strip_suffix('%')?)
}

/// A limit on dilation: `1.01`, or `1%` for the same.
#[derive(Clone, Copy)]
pub struct Dilation {
    value: f64,
    bare: bool,
}

impl Dilation {
    pub fn parse(text: &str) -> Result<Self, String> {
        let bare = finite(text);
        let value = bare.or(percent(text).map(|percent| (100.0 + percent) / 100.0));
        match value {
            Some(value) if value >= 1.0 => Ok(Self {
                value,
                bare: bare.is_some(),
            }),
            _ => Err("expected a factor of at least 1, such as 1.01, or the same as 1%".into()),
        }
    }

    pub fn value(self) -> f64 {
        self.value
    }

    /// Someone who types 5 may well mean 5 %.
    pub fn warn_if_large(self) {
        let value = self.value;
        if self.bare && value >= 2.0 {
            console::warn(format_args!(
                "--dilation {value} is a factor, not a percentage: an edge may replace {value} \
                 times its length; for a percentage write {value}%"
            ));
        }
    }
}

/// A length, in metres if it came with a unit.
#[derive(Clone, Copy)]
pub struct Length {
    value: f64,
    has_unit: bool,
}

impl Length {
    pub fn parse(text: &str) -> Result<Self, String> {
        let lower = text.trim().to_ascii_lowercase();
        let in_unit = |&(unit, metres): &(&str, f64)| Some((lower.strip_suffix(unit)?, metres));
        let unit = UNITS.iter().find_map(in_unit);
        let (number, metres) = unit.unwrap_or((&lower, 1.0));
        match finite(number).map(|number| number * metres) {
            Some(value) if value >= 0.0 && value.is_finite() => Ok(Self {
                value: value.abs(),
                has_unit: unit.is_some(),
            }),
            _ => Err("expected a length of at least 0, such as 10, 10m, 0.1km or 30ft".into()),
        }
    }

    /// The value of `flag`, if it was given, in the unit of these coordinates.
    pub fn resolve(length: Option<Self>, flag: &str, kind: Coordinates) -> Result<Option<f64>> {
        if kind == Coordinates::Planar && length.is_some_and(|length| length.has_unit) {
            bail!(
                "{flag} has a unit, but the coordinates are planar: give a plain number in their \
                 own unit, or --geographic if they are degrees"
            );
        }
        Ok(length.map(|length| length.value))
    }
}

/// A budget of points: `500` or `20%`.
#[derive(Clone, Copy)]
pub enum Points {
    Count(usize),
    Share(f64),
}

impl Points {
    pub fn parse(text: &str) -> Result<Self, String> {
        match (text.trim().parse(), percent(text)) {
            (Ok(count @ 2..), _) => Ok(Self::Count(count)),
            (Ok(_), _) => Err("a line keeps its two ends, so the least budget is 2".into()),
            (_, Some(share)) if share > 0.0 && share <= 100.0 => Ok(Self::Share(share / 100.0)),
            (_, Some(_)) => Err("a share must be above 0% and at most 100%".into()),
            _ => Err("expected a whole number such as 500, or a share such as 20%".into()),
        }
    }
}

/// A share of the length. Without its sign, 0.5 could mean a half or half a percent.
pub fn loss(text: &str) -> Result<f64, String> {
    match percent(text) {
        Some(percent) if (0.0..=100.0).contains(&percent) => Ok(percent / 100.0),
        None if finite(text).is_some() => Err("write it with a percent sign, such as 0.5%".into()),
        _ => Err("expected a percentage from 0% to 100%, such as 0.5%".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentage_is_the_same_dilation_as_its_factor() {
        for (percent, factor) in [("1%", 1.01), ("0.5 %", 1.005), ("20%", 1.2), ("0%", 1.0)] {
            assert_eq!(Dilation::parse(percent).unwrap().value(), factor);
        }
        for bad in ["NaN", "inf", "0.99", "-1%", "", "%", "1,01"] {
            assert!(Dilation::parse(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn lengths_take_units() {
        let lengths = [
            ("10", 10.0),
            ("10 M", 10.0),
            ("0.1km", 100.0),
            ("30ft", 9.144),
        ];
        for (text, metres) in lengths {
            assert!((Length::parse(text).unwrap().value - metres).abs() < 1e-12);
        }
        for bad in ["m", "-1m", "10 yards", "nanm", "1e308km"] {
            assert!(Length::parse(bad).is_err(), "{bad}");
        }
    }
}
