use crate::Error;

/// The greatest ε that is picked automatically.
const AUTOMATIC_EPSILON: f64 = 0.05;

/// How far an approximate solver may be from the optimum. The default is
/// [`automatic`](Self::automatic).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tolerance(Option<f64>);

impl Tolerance {
    /// The published guarantee: a result's dilation may be 1 + `epsilon` times what was asked.
    ///
    /// # Errors
    /// `epsilon` is not above 0 and below 1/3.
    pub fn new(epsilon: f64) -> Result<Self, Error> {
        if epsilon > 0.0 && epsilon < 1.0 / 3.0 {
            Ok(Self(Some(epsilon)))
        } else {
            Err(Error::Epsilon(epsilon))
        }
    }

    /// A requested dilation t holds. The solver takes ε = min(0.05, (t − 1)/4), and keeps no
    /// more points than the optimum for t/(1 + ε). At t = 1 it is exact.
    pub fn automatic() -> Self {
        Self(None)
    }

    /// The ε that was given, if any.
    pub fn epsilon(self) -> Option<f64> {
        self.0
    }

    /// The rule for the fewest points at `dilation`.
    pub(crate) fn rule(self, dilation: f64) -> Rule {
        if let Some(epsilon) = self.0 {
            return Rule::published(dilation, epsilon);
        }
        let epsilon = AUTOMATIC_EPSILON.min((dilation - 1.0) / 4.0);
        Rule {
            // An edge that is tested by itself needs no margin.
            edge_limit: dilation,
            ..Rule::published(dilation / (1.0 + epsilon), epsilon)
        }
    }

    /// The tolerance of each probe in a search for the least dilation.
    pub(crate) fn of_probes(self) -> Self {
        Self(self.0.map(|epsilon| epsilon / 3.0))
    }

    /// Whether a search may end that has failed at `failed` and has a result for `passed`.
    pub(crate) fn is_close(self, failed: f64, passed: f64) -> bool {
        match self.0 {
            // With the probe's own 1 + ε/3, the result is within 1 + ε of `failed`.
            Some(epsilon) => passed <= (1.0 + epsilon / 3.0) * failed,
            None => passed - 1.0 <= 1.01 * (failed - 1.0),
        }
    }

    /// A bound below the least dilation, if the probe at `failed` needed too many points.
    pub(crate) fn floor(self, failed: f64) -> f64 {
        match self.0 {
            Some(_) => failed,
            None => self.rule(failed).aim,
        }
    }
}

/// Which edges a route may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    /// Every edge of at most this dilation may be used.
    pub aim: f64,
    /// The greatest dilation of an edge that is tested by itself.
    pub edge_limit: f64,
    /// The greatest dilation of the edge that stands for a good pair. At most `edge_limit`.
    pub pair_limit: f64,
    /// The paper's s. It is infinite for ε = 0, and then every edge is tested by itself.
    pub separation: f64,
}

impl Rule {
    fn published(dilation: f64, epsilon: f64) -> Self {
        let limit = ((1.0 + epsilon / 3.0) * dilation).min(f64::MAX);
        Self {
            aim: dilation,
            edge_limit: limit,
            pair_limit: limit,
            separation: (12.0 + 24.0 * limit) / epsilon,
        }
    }
}

/// ε, or none for automatic.
#[cfg(feature = "serde")]
impl serde::Serialize for Tolerance {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Tolerance {
    fn deserialize<R: serde::Deserializer<'de>>(deserializer: R) -> Result<Self, R::Error> {
        let epsilon = Option::<f64>::deserialize(deserializer)?;
        let checked = epsilon.map_or(Ok(Self::automatic()), Self::new);
        checked.map_err(serde::de::Error::custom)
    }
}
