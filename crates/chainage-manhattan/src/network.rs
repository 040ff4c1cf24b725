use crate::Error;
use crate::error::in_range;

/// The two ends of a horizontal or vertical segment, each `[x, y]`.
pub type Segment = [[f64; 2]; 2];

/// A union of horizontal and vertical segments. Paths may turn wherever two touch or cross.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Unchecked")
)]
pub struct Network {
    segments: Vec<Segment>,
}

impl Network {
    /// Merges the segments that overlap or touch on one line, and drops those of length 0.
    ///
    /// # Errors
    /// A segment is slanted, or has a coordinate that is not a finite number within ±1e290.
    ///
    /// ```
    /// let halves = [[[3.0, 0.0], [1.0, 0.0]], [[0.0, 0.0], [2.0, 0.0]]];
    /// let network = chainage_manhattan::Network::new(halves)?;
    /// assert_eq!(network.segments(), [[[0.0, 0.0], [3.0, 0.0]]]);
    /// # Ok::<(), chainage_manhattan::Error>(())
    /// ```
    pub fn new(segments: impl Into<Vec<Segment>>) -> Result<Self, Error> {
        let segments = segments.into();
        for (segment, [a, b]) in segments.iter().enumerate() {
            if !in_range(a) || !in_range(b) {
                return Err(Error::Segment { segment });
            }
            if a[0] != b[0] && a[1] != b[1] {
                return Err(Error::Slanted { segment });
            }
        }
        Ok(Self::merged(segments))
    }

    /// The vertical segments by x and y, then the horizontal ones by y and x. Each starts at its
    /// lower end, and no two on one line touch.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The total length, in which overlaps count once.
    pub fn length(&self) -> f64 {
        let lengths = self
            .segments
            .iter()
            .map(|[a, b]| (b[0] - a[0]) + (b[1] - a[1]));
        lengths.fold(0.0, |sum, length| sum + length)
    }

    /// For segments that are known to be valid.
    pub(crate) fn merged(mut segments: Vec<Segment>) -> Self {
        segments.retain(|[a, b]| a != b);
        for segment in &mut segments {
            let [a, b] = segment.map(|end| end.map(|c| c + 0.0));
            *segment = if a < b { [a, b] } else { [b, a] };
        }
        segments.sort_unstable_by_key(|segment| {
            let (axis, start) = (fixed_axis(segment), segment[0]);
            (axis, sort_key(start[axis]), sort_key(start[1 - axis]))
        });
        segments.dedup_by(|next, kept| {
            let axis = fixed_axis(kept);
            let on_line = next.iter().all(|end| end[axis] == kept[0][axis]);
            let joins = on_line && next[0][1 - axis] <= kept[1][1 - axis];
            if joins && next[1] > kept[1] {
                kept[1] = next[1];
            }
            joins
        });
        Self { segments }
    }

    /// For segments that are already as [`segments`](Self::segments) promises.
    pub(crate) fn from_merged(segments: Vec<Segment>) -> Self {
        Self { segments }
    }
}

/// The axis on which both ends agree: 0 for a vertical segment.
pub(crate) fn fixed_axis<T: PartialEq>([a, b]: &[[T; 2]; 2]) -> usize {
    usize::from(a[0] != b[0])
}

/// The point that has `line` on `axis`, and `across` on the other axis.
pub(crate) fn on_line<T>(axis: usize, line: T, across: T) -> [T; 2] {
    if axis == 0 {
        [line, across]
    } else {
        [across, line]
    }
}

/// An integer that sorts like the number, and is the same for 0 and −0.
pub(crate) fn sort_key(value: f64) -> i64 {
    let magnitude = value.abs().to_bits() as i64;
    if value < 0.0 { -magnitude } else { magnitude }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Unchecked {
    segments: Vec<Segment>,
}

#[cfg(feature = "serde")]
impl TryFrom<Unchecked> for Network {
    type Error = Error;

    fn try_from(unchecked: Unchecked) -> Result<Self, Error> {
        Self::new(unchecked.segments)
    }
}
