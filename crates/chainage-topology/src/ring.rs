//! How one ring is made of borders.

use crate::plane::{Point, turn};

/// One passage of a ring along a border.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    pub border: usize,
    pub reversed: bool,
    /// The ring's stops at which it begins and ends.
    pub first: usize,
    pub last: usize,
}

/// A ring's *stops* are its vertices as borders see them. Rings that share vertices must agree
/// on the edges between them, so there a repeated position is one stop. The last stop is always
/// back at the first, even if the ring was left open.
#[derive(Debug)]
pub(crate) struct Ring<'a> {
    pub vertices: &'a [Point],
    /// The first vertex of each stop, unless stops and vertices are the same.
    stops: Option<Vec<u32>>,
    pub sides: Vec<Side>,
    /// Pinned vertices that no stop stands for, rising.
    pub extras: Vec<usize>,
}

impl<'a> Ring<'a> {
    /// A ring whose every vertex is a stop. It must be closed.
    pub fn whole(vertices: &'a [Point]) -> Self {
        Self {
            vertices,
            stops: None,
            sides: Vec::new(),
            extras: Vec::new(),
        }
    }

    pub fn merging_repeats(vertices: &'a [Point]) -> Self {
        let is_new = |&vertex: &usize| vertex == 0 || vertices[vertex] != vertices[vertex - 1];
        let closing = (!is_closed(vertices)).then_some(vertices.len());
        let stops = (0..vertices.len()).filter(is_new).chain(closing);
        Self {
            stops: Some(stops.map(|vertex| vertex as u32).collect()),
            ..Self::whole(vertices)
        }
    }

    pub fn stop_count(&self) -> usize {
        self.stops.as_ref().map_or(self.vertices.len(), Vec::len)
    }

    /// Whether stops and vertices are the same.
    pub fn is_plain(&self) -> bool {
        self.stop_count() == self.vertices.len() && is_closed(self.vertices)
    }

    pub fn stop_of(&self, vertex: usize) -> usize {
        match &self.stops {
            Some(stops) => stops.partition_point(|&first| first as usize <= vertex) - 1,
            None => vertex,
        }
    }

    /// The vertex that is written for a stop. The end of an open ring has none.
    #[inline]
    pub fn vertex_of(&self, stop: usize) -> Option<usize> {
        match &self.stops {
            None => Some(stop),
            Some(stops) if stop + 1 < stops.len() => Some(stops[stop] as usize),
            Some(_) => is_closed(self.vertices).then(|| self.vertices.len() - 1),
        }
    }

    pub fn position(&self, stop: usize) -> Point {
        self.vertices[self.vertex_of(stop).unwrap_or(0)]
    }

    /// The border that a stop lies on, and its index there. A ring without length has none.
    pub fn place_of(&self, stop: usize) -> Option<(usize, usize)> {
        let side = (self.sides).get(self.sides.partition_point(|side| side.last < stop))?;
        let index = if side.reversed {
            side.last - stop
        } else {
            stop - side.first
        };
        Some((side.border, index))
    }
}

pub(crate) fn is_closed(vertices: &[Point]) -> bool {
    vertices.first() == vertices.last()
}

/// Whether all vertices lie on one line.
pub(crate) fn is_flat(vertices: &[Point]) -> bool {
    let other = vertices.iter().find(|&&vertex| vertex != vertices[0]);
    other.is_none_or(|&other| (vertices.iter()).all(|&c| turn(vertices[0], other, c) == 0.0))
}
