use crate::kept::rises_from_zero;
use crate::{Error, Limits, Polyline};

/// What a result costs, for one path or for several together.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The length of the original.
    pub length: f64,
    /// The length that the result drops.
    pub lost: f64,
    /// The dilation of the worst edge: at least 1, and perhaps infinite.
    pub dilation: f64,
    /// The greatest distance from a dropped vertex to the edge that replaces it.
    pub offset: f64,
}

/// The measures of no path at all.
impl Default for Measures {
    fn default() -> Self {
        Self {
            length: 0.0,
            lost: 0.0,
            dilation: 1.0,
            offset: 0.0,
        }
    }
}

impl Measures {
    pub(crate) fn of<const D: usize>(
        path: &Polyline<D>,
        kept: &[usize],
        slack: f64,
    ) -> Result<Self, Error> {
        let slack = Limits::new().with_slack(slack)?.slack();
        if !rises_from_zero(kept) || kept.last().copied() != path.len().checked_sub(1) {
            return Err(Error::NotAResult);
        }
        let mut measures = Self {
            length: path.length(),
            ..Self::default()
        };
        for edge in kept
            .windows(2)
            .filter_map(|ends| path.edge(ends[0], ends[1]))
        {
            measures.lost += edge.lost();
            measures.dilation = measures.dilation.max(edge.dilation(slack));
            measures.offset = measures.offset.max(edge.offset());
        }
        Ok(measures)
    }

    /// The share of the length that the result drops; 0 for a path without length.
    pub fn loss(&self) -> f64 {
        if self.length > 0.0 {
            self.lost / self.length
        } else {
            0.0
        }
    }

    /// The measures of two paths' results together.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self {
            length: self.length + other.length,
            lost: self.lost + other.lost,
            dilation: self.dilation.max(other.dilation),
            offset: self.offset.max(other.offset),
        }
    }
}
