use crate::{Error, Limits};

/// What a solver makes least.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Aim {
    /// The fewest points that meet the limits.
    FewestPoints,
    /// The least dilation with at most this many points in all paths together.
    LeastDilation(usize),
    /// The least loss with at most this many points in all paths together.
    LeastLoss(usize),
    /// The fewest points that lose at most this share of all paths' length.
    WithinLoss(f64),
}

/// A checked request to a solver: an aim, and limits that hold whatever the aim.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Goal {
    aim: Aim,
    limits: Limits,
}

impl Goal {
    /// Checks the aim's number.
    ///
    /// # Errors
    /// A budget is below 2 points, or a loss is not a share from 0 to 1.
    pub fn new(aim: Aim, limits: Limits) -> Result<Self, Error> {
        match aim {
            Aim::LeastDilation(points) | Aim::LeastLoss(points) if points < 2 => {
                Err(Error::Points(points))
            }
            Aim::WithinLoss(share) if !(0.0..=1.0).contains(&share) => Err(Error::Loss(share)),
            _ => Ok(Self { aim, limits }),
        }
    }

    /// What to make least.
    pub fn aim(&self) -> Aim {
        self.aim
    }

    /// What every edge must meet.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }
}
