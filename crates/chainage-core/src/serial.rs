//! Serialisation that reads every value back through its constructor.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Aim, Error, Goal, Kept, Limits, Polyline, Solution};

/// Stores `$type` as the plain value `$stored`.
macro_rules! stored_as {
    ($type:ty, $stored:ty, $store:expr, $check:expr) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let store: fn(&Self) -> $stored = $store;
                store(self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
                let check: fn($stored) -> Result<Self, Error> = $check;
                check(<$stored>::deserialize(deserializer)?).map_err(R::Error::custom)
            }
        }
    };
}

stored_as!(Kept, Vec<usize>, |kept| kept.to_vec(), Kept::new);

#[derive(Serialize, Deserialize)]
struct StoredLimits {
    dilation: Option<f64>,
    offset: Option<f64>,
    slack: f64,
}

stored_as!(
    Limits,
    StoredLimits,
    |limits| StoredLimits {
        dilation: limits.dilation(),
        offset: limits.offset(),
        slack: limits.slack(),
    },
    |stored| {
        let mut limits = Limits::new().with_slack(stored.slack)?;
        if let Some(dilation) = stored.dilation {
            limits = limits.with_dilation(dilation)?;
        }
        if let Some(offset) = stored.offset {
            limits = limits.with_offset(offset)?;
        }
        Ok(limits)
    }
);

#[derive(Serialize, Deserialize)]
struct StoredGoal {
    aim: Aim,
    limits: Limits,
}

stored_as!(
    Goal,
    StoredGoal,
    |goal| StoredGoal {
        aim: goal.aim(),
        limits: *goal.limits(),
    },
    |stored| Goal::new(stored.aim, stored.limits)
);

#[derive(Serialize, Deserialize)]
struct StoredSolution {
    kept: Vec<Kept>,
    least_loss: Option<f64>,
}

stored_as!(
    Solution,
    StoredSolution,
    |solution| StoredSolution {
        kept: solution.kept().to_vec(),
        least_loss: solution.least_loss(),
    },
    |stored| match stored.least_loss {
        Some(share) => Solution::new(stored.kept).with_least_loss(share),
        None => Ok(Solution::new(stored.kept)),
    }
);

/// A list of vertices, each a list of `D` numbers.
impl<const D: usize> Serialize for Polyline<D> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.vertices().iter().map(|vertex| vertex.as_slice()))
    }
}

impl<'de, const D: usize> Deserialize<'de> for Polyline<D> {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        let stored = Vec::<StoredVertex<D>>::deserialize(deserializer)?;
        let vertices: Vec<_> = stored.into_iter().map(|vertex| vertex.0).collect();
        Self::new(vertices).map_err(R::Error::custom)
    }
}

/// serde reads arrays only of fixed lengths, not of a generic one.
struct StoredVertex<const D: usize>([f64; D]);

impl<'de, const D: usize> Deserialize<'de> for StoredVertex<D> {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        let coordinates = Vec::<f64>::deserialize(deserializer)?;
        let found = coordinates.len();
        let wrong = |_| R::Error::custom(format!("a vertex has {found} coordinates, not {D}"));
        coordinates.try_into().map(Self).map_err(wrong)
    }
}
