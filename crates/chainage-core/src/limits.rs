use crate::{Edge, Error};

/// What every edge of a result must meet. The default allows any edge.
///
/// A limit on dilation does not bound the offset: a long edge may stray far. Give both where
/// the shape matters.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Limits {
    dilation: Option<f64>,
    offset: Option<f64>,
    slack: f64,
}

impl Limits {
    /// No limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Limits each edge's dilation.
    ///
    /// # Errors
    /// `dilation` is below 1 or not finite.
    pub fn with_dilation(mut self, dilation: f64) -> Result<Self, Error> {
        self.dilation = Some(at_least(1.0, dilation).ok_or(Error::Dilation(dilation))?);
        Ok(self)
    }

    /// Limits each edge's offset.
    ///
    /// # Errors
    /// `offset` is negative or not finite.
    pub fn with_offset(mut self, offset: f64) -> Result<Self, Error> {
        self.offset = Some(at_least(0.0, offset).ok_or(Error::Offset(offset))?);
        Ok(self)
    }

    /// Lets each edge drop `slack` before its dilation is taken.
    ///
    /// # Errors
    /// `slack` is negative or not finite.
    pub fn with_slack(mut self, slack: f64) -> Result<Self, Error> {
        self.slack = at_least(0.0, slack).ok_or(Error::Slack(slack))?;
        Ok(self)
    }

    /// The limit on dilation, if any.
    #[inline]
    pub fn dilation(&self) -> Option<f64> {
        self.dilation
    }

    /// The limit on offset, if any.
    #[inline]
    pub fn offset(&self) -> Option<f64> {
        self.offset
    }

    /// The slack, 0 by default.
    #[inline]
    pub fn slack(&self) -> f64 {
        self.slack
    }

    /// Whether `edge` meets the limits. An edge between neighbours always does.
    #[inline]
    pub fn allows<const D: usize>(&self, edge: Edge<'_, D>) -> bool {
        let near = |limit| (edge.from + 1..edge.to).all(|vertex| edge.offset_of(vertex) <= limit);
        let direct = |limit| edge.dilation(self.slack) <= limit;
        self.dilation.is_none_or(direct) && self.offset.is_none_or(near)
    }
}

fn at_least(least: f64, value: f64) -> Option<f64> {
    (value.is_finite() && value >= least).then_some(value)
}
