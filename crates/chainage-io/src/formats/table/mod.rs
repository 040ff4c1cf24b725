//! Tables: CSV and TSV in all their forms, and GTFS's `shapes.txt` and `stops.txt`.
//!
//! Either each row is a point, and an id column groups rows into paths; or each row is a feature
//! with its geometry in a WKT column.

mod cells;
mod grouping;
mod layout;
mod names;
mod positions;
mod read;
mod rows;
mod survey;
mod write;

pub(crate) use layout::Layout;
pub(crate) use read::read;
pub(crate) use write::{add_column, reseparate, write, write_points};

use crate::error::Parsed;
use crate::properties::Properties;
use rows::{Row, Rows};

/// The cells of a row, by their headers or else by their numbers.
pub(crate) fn properties(row_text: &str, layout: &Layout) -> Parsed<Properties> {
    let mut row = Row::default();
    Rows::new(row_text, 0, layout.separator).next(&mut row)?;
    let cells = (0..row.len().max(layout.headers.len())).map(|column| {
        let header = layout.headers.get(column).cloned();
        (
            header.unwrap_or_else(|| (column + 1).to_string()),
            Some(row.value(column).into_owned()),
        )
    });
    Ok(cells.collect())
}
