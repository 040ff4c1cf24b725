use crate::Polyline;
use crate::polyline::distance;

/// A straight edge that replaces the part of a path between two of its vertices.
///
/// Its methods are the one definition of each measure: solvers and checks all decide by them,
/// so they agree at ties. Each forgives the path's [`allowance`](Polyline::allowance).
#[derive(Clone, Copy, Debug)]
pub struct Edge<'a, const D: usize> {
    pub(crate) path: &'a Polyline<D>,
    pub(crate) from: usize,
    pub(crate) to: usize,
}

impl<const D: usize> Edge<'_, D> {
    /// The straight distance between its ends.
    #[inline]
    pub fn chord(&self) -> f64 {
        let vertices = self.path.vertices();
        distance(&vertices[self.from], &vertices[self.to])
    }

    /// The length that it drops.
    #[inline]
    pub fn lost(&self) -> f64 {
        (self.replaced(0.0) - self.chord()).max(0.0)
    }

    /// The length that it replaces, less `slack`, over its chord; at least 1.
    ///
    /// An edge that drops no length has dilation 1. A chord of 0 that drops some has
    /// infinite dilation.
    #[inline]
    pub fn dilation(&self, slack: f64) -> f64 {
        let (replaced, chord) = (self.replaced(slack), self.chord());
        if replaced <= chord {
            1.0
        } else {
            replaced / chord
        }
    }

    /// The greatest distance from a dropped vertex to the edge, in time linear in their number.
    pub fn offset(&self) -> f64 {
        let offsets = (self.from + 1..self.to).map(|vertex| self.offset_of(vertex));
        offsets.fold(0.0, f64::max)
    }

    /// The distance from one vertex of the path to the edge: the segment, not its line.
    /// It is 0 for a vertex that the edge does not drop.
    #[inline]
    pub fn offset_of(&self, vertex: usize) -> f64 {
        if vertex <= self.from || vertex >= self.to {
            return 0.0;
        }
        let vertices = self.path.vertices();
        let (start, end, point) = (vertices[self.from], vertices[self.to], vertices[vertex]);
        let direction: [f64; D] = std::array::from_fn(|axis| end[axis] - start[axis]);
        let relative: [f64; D] = std::array::from_fn(|axis| point[axis] - start[axis]);
        let (mut along, mut squared) = (0.0, 0.0);
        for (direction, relative) in direction.iter().zip(&relative) {
            along += direction * relative;
            squared += direction * direction;
        }
        let share = if squared > 0.0 {
            (along / squared).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let foot = direction.map(|component| component * share);
        (distance(&foot, &relative) - self.path.allowance()).max(0.0)
    }

    #[inline]
    fn replaced(&self, slack: f64) -> f64 {
        if self.to == self.from + 1 {
            return 0.0;
        }
        let chainage = self.path.chainage();
        (chainage[self.to] - chainage[self.from]) - (slack + self.path.allowance())
    }
}
