//! A document as a plain list of points.

use std::io::Write;

use crate::content::{Content, Vertex, Vertices};
use crate::{Document, Error};

/// Every lone point and vertex of a [`Document`], in the order of the file.
#[derive(Clone, Debug)]
pub struct Points {
    positions: Vec<[f64; 2]>,
    heights: Vec<f64>,
}

impl Points {
    /// The positions, x or longitude first. All are finite.
    pub fn positions(&self) -> &[[f64; 2]] {
        &self.positions
    }

    /// One height for each point, NaN where it has none; or `None` if no point has one.
    pub fn heights(&self) -> Option<&[f64]> {
        (!self.heights.is_empty()).then_some(&self.heights)
    }
}

pub(crate) fn in_file_order(document: &Document) -> Points {
    let mut all = Vertices::default();
    for index in order(&document.content) {
        all.push(point(&document.content, index));
    }
    Points {
        positions: all.positions,
        heights: all.heights,
    }
}

/// Numbers the vertices and then the lone points, and sorts the numbers by place in the file.
fn order(content: &Content) -> Vec<usize> {
    let mut order: Vec<usize> = (0..content.vertices.len() + content.points.len()).collect();
    order.sort_by_key(|&index| point(content, index).span.start);
    order
}

fn point(content: &Content, index: usize) -> Vertex {
    match index.checked_sub(content.vertices.len()) {
        Some(lone) => content.points.get(lone),
        None => content.vertices.get(index),
    }
}

pub(crate) fn write(_: &Document, _: &str, _: &[&str], _: &mut dyn Write) -> Result<(), Error> {
    Err(Error::Unwritable("tables cannot be written yet".into()))
}
