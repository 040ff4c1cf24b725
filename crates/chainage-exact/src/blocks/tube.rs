//! A tube encloses a set of vertices together with their chainage.
//!
//! Let a point slide along the chord from the first vertex to the last, in step with the
//! chainage. The tube records how far any vertex deviates from its sliding point.

use std::array::from_fn;

use fearless_simd::Simd;

use crate::lanes::{LANES, Points, Vectors};
use crate::wide::{Wide, load, wide};

/// `N` tubes, stored field by field so that eight load as vectors.
#[derive(Clone, Copy)]
pub(crate) struct Tubes<const D: usize, const N: usize> {
    start: [[f64; N]; D],
    end: [[f64; N]; D],
    start_chainage: [f64; N],
    end_chainage: [f64; N],
    /// The greatest deviation.
    radius: [f64; N],
    /// The least and the greatest deviation along the chord, and the greatest across it.
    behind: [f64; N],
    ahead: [f64; N],
    across: [f64; N],
    /// One over the chord's length, or 0 if it has none.
    per_chord: [f64; N],
}

pub(crate) type Tube<const D: usize> = Tubes<D, 1>;
pub(crate) type Group<const D: usize> = Tubes<D, LANES>;

impl<const D: usize, const N: usize> Tubes<D, N> {
    /// The tubes as vectors: one tube fills all lanes.
    #[inline(always)]
    pub(crate) fn wide<S: Simd>(&self, simd: S) -> WideTubes<S, D> {
        WideTubes {
            start: points(simd, &self.start, &self.start_chainage),
            end: points(simd, &self.end, &self.end_chainage),
            radius: load(simd, &spread(&self.radius)),
            behind: load(simd, &spread(&self.behind)),
            ahead: load(simd, &spread(&self.ahead)),
            across: load(simd, &spread(&self.across)),
            per_chord: load(simd, &spread(&self.per_chord)),
        }
    }

    #[inline(always)]
    pub(crate) fn radius(&self, lane: usize) -> f64 {
        self.radius[lane]
    }

    #[inline(always)]
    pub(crate) fn lane(&self, lane: usize) -> Tube<D> {
        Tubes::from_lanes([(self, lane)])
    }

    #[inline(always)]
    fn from_lanes<const M: usize>(lanes: [(&Tubes<D, M>, usize); N]) -> Self {
        macro_rules! field {
            ($($field:tt)+) => { from_fn(|at| lanes[at].0.$($field)+[lanes[at].1]) };
        }
        Self {
            start: from_fn(|axis| field!(start[axis])),
            end: from_fn(|axis| field!(end[axis])),
            start_chainage: field!(start_chainage),
            end_chainage: field!(end_chainage),
            radius: field!(radius),
            behind: field!(behind),
            ahead: field!(ahead),
            across: field!(across),
            per_chord: field!(per_chord),
        }
    }
}

impl<const D: usize> Group<D> {
    /// Up to eight tubes, in order. Spare lanes repeat the last.
    #[inline(always)]
    pub(crate) fn of(tubes: &[Tube<D>]) -> Self {
        Self::from_lanes(from_fn(|lane| (&tubes[lane.min(tubes.len() - 1)], 0)))
    }

    /// A tube around all eight, from their ends and deviations alone.
    #[inline(always)]
    pub(crate) fn enclosure<S: Simd>(&self, simd: S) -> Tube<D> {
        let (first, last) = (self.lane(0), self.lane(LANES - 1));
        let mut tube = Tube::bare(
            (first.start.map(|axis| axis[0]), first.start_chainage[0]),
            (last.end.map(|axis| axis[0]), last.end_chainage[0]),
        );
        let (inner, unit) = (self.wide(simd), tube.wide(simd).unit());
        let (at_start, at_end) = (
            tube.deviation(simd, inner.start),
            tube.deviation(simd, inner.end),
        );
        let (start_along, start_across) = at_start.split(unit);
        let (end_along, end_across) = at_end.split(unit);
        // The inner deviations, turned into the outer chord's frame.
        let (_, sine) = inner.unit().split(unit);
        let lengthwise = inner.ahead.max(-inner.behind);
        let across = (lengthwise * sine + inner.across).min(inner.radius);
        let (behind, ahead) = inner.extent_along(unit);
        let farthest_end = at_start.squared().max(at_end.squared()).sqrt();
        tube.radius = [(farthest_end + inner.radius).greatest()];
        tube.behind = [(start_along.min(end_along) + behind.max(-inner.radius)).least()];
        tube.ahead = [(start_along.max(end_along) + ahead.min(inner.radius)).greatest()];
        tube.across = [(start_across.max(end_across) + across).greatest()];
        tube
    }
}

impl<const D: usize> Tube<D> {
    /// The tube around eight points in path order, of which `first` and `last` are the outer two.
    #[inline(always)]
    pub(crate) fn around<S: Simd>(
        simd: S,
        points: Points<S, D>,
        first: ([f64; D], f64),
        last: ([f64; D], f64),
    ) -> Self {
        let mut tube = Self::bare(first, last);
        let deviation = tube.deviation(simd, points);
        let unit = tube.wide(simd).unit();
        let along = deviation.dot(unit);
        tube.radius = [deviation.squared().greatest().sqrt()];
        tube.behind = [along.least()];
        tube.ahead = [along.greatest()];
        tube.across = [(deviation - unit.scaled(along)).squared().greatest().sqrt()];
        tube
    }

    /// The tube of a chord from which nothing deviates.
    #[inline(always)]
    pub(crate) fn bare(start: ([f64; D], f64), end: ([f64; D], f64)) -> Self {
        let squared: f64 = (0..D)
            .map(|axis| (end.0[axis] - start.0[axis]).powi(2))
            .sum();
        Self {
            start: start.0.map(|value| [value]),
            end: end.0.map(|value| [value]),
            start_chainage: [start.1],
            end_chainage: [end.1],
            radius: [0.0],
            behind: [0.0],
            ahead: [0.0],
            across: [0.0],
            per_chord: [reciprocal(squared).sqrt()],
        }
    }

    #[inline(always)]
    fn deviation<S: Simd>(&self, simd: S, points: Points<S, D>) -> Vectors<S, D> {
        let WideTubes { start, end, .. } = self.wide(simd);
        let per_length = reciprocal(self.end_chainage[0] - self.start_chainage[0]);
        let share = (points.chainage - start.chainage) * per_length;
        (points.at - start.at) - (end.at - start.at).scaled(share)
    }
}

/// Eight tubes in registers; the fields are those of [`Tubes`].
#[derive(Clone, Copy)]
pub(crate) struct WideTubes<S: Simd, const D: usize> {
    pub(crate) start: Points<S, D>,
    pub(crate) end: Points<S, D>,
    pub(crate) radius: Wide<S>,
    behind: Wide<S>,
    ahead: Wide<S>,
    across: Wide<S>,
    per_chord: Wide<S>,
}

impl<S: Simd, const D: usize> WideTubes<S, D> {
    #[inline(always)]
    pub(crate) fn of_points(simd: S, points: Points<S, D>) -> Self {
        let zero = wide(simd, 0.0);
        Self {
            start: points,
            end: points,
            radius: zero,
            behind: zero,
            ahead: zero,
            across: zero,
            per_chord: zero,
        }
    }

    #[inline(always)]
    fn unit(&self) -> Vectors<S, D> {
        (self.end.at - self.start.at).scaled(self.per_chord)
    }

    /// Bounds on the dot product of `vector` with any deviation.
    #[inline(always)]
    pub(crate) fn extent_along(&self, vector: Vectors<S, D>) -> (Wide<S>, Wide<S>) {
        let (along, across) = vector.split(self.unit());
        let (behind, ahead, sideways) = (
            self.behind * along,
            self.ahead * along,
            self.across * across,
        );
        (behind.min(ahead) - sideways, behind.max(ahead) + sideways)
    }
}

/// 0 for values too small to have one.
#[inline(always)]
fn reciprocal(value: f64) -> f64 {
    if value >= f64::MIN_POSITIVE {
        value.recip()
    } else {
        0.0
    }
}

#[inline(always)]
fn spread<const N: usize>(values: &[f64; N]) -> [f64; LANES] {
    from_fn(|lane| values[lane % N])
}

#[inline(always)]
fn points<S: Simd, const D: usize, const N: usize>(
    simd: S,
    at: &[[f64; N]; D],
    chainage: &[f64; N],
) -> Points<S, D> {
    let mut columns = [[0.0; LANES]; D];
    for (column, values) in columns.iter_mut().zip(at) {
        *column = spread(values);
    }
    Points {
        at: Vectors::from_columns(simd, &columns),
        chainage: load(simd, &spread(chainage)),
    }
}
