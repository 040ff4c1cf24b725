//! The ways in which one path of a result may be its original's: rounded, rotated, reversed.

use std::borrow::Cow;
use std::sync::OnceLock;

use chainage_core::{Monitor, Polyline};

use super::matching::{Bracket, Matcher, Target};
use super::rounding::Rounding;
use super::{Check, cut};
use crate::prepared::polyline;
use crate::report::Measured;
use crate::{Coordinates, Error, Path};

/// Of a ring's possible starts, only so many vertices' worth are tried.
const MOST_ROTATED_VERTICES: usize = 20_000_000;

/// How closely a vertex must match. The strictest level that gives a matching is used.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    ExactWithHeight,
    Exact,
    Rounded,
    Truncated,
}

/// One path of the original and its result.
pub(super) struct Pair<'a> {
    pub(super) check: &'a Check,
    pub(super) original: &'a Path<'a>,
    /// Its index in the original and in `simplified`.
    pub(super) at: [usize; 2],
    /// Whether its start and its end adjoin another line of its group.
    pub(super) inner_ends: [bool; 2],
    pub(super) simplified: &'a [Path<'a>],
    pub(super) rounding: &'a OnceLock<Rounding>,
    pub(super) monitor: &'a Monitor,
}

impl Pair<'_> {
    pub(super) fn measure<const D: usize>(&self) -> Result<Measured, Error> {
        let (metric, slack) = (self.check.metric, self.check.limits.slack());
        let mut original = Cow::Borrowed(self.original);
        if original.has_heights() && !metric.elevation() {
            original = Cow::Owned(Path::line(original.plan().into_owned()));
        }
        let line = polyline::<D>(self.at[0], &original, metric)?;
        if original.is_empty() {
            return Ok(Measured::new(self.original, &line, &[], metric, slack));
        }

        let mut unmatched = 0;
        let levels = [
            Level::ExactWithHeight,
            Level::Exact,
            Level::Rounded,
            Level::Truncated,
        ];
        for level in levels {
            let Some(targets) = self.targets(level, &original) else {
                continue;
            };
            match self.measure_at(level, &original, &line, targets)? {
                Ok(mut measured) => {
                    measured.report.name = self.original.name().map(str::to_owned);
                    return Ok(measured);
                }
                Err(vertex) => unmatched = unmatched.max(vertex),
            }
        }
        for level in levels {
            if let Some(mut measured) = self.measure_cut(level, &original, &line)? {
                measured.report.name = self.original.name().map(str::to_owned);
                return Ok(measured);
            }
        }
        Err(self.mismatch(&original, unmatched))
    }

    /// Matches a result that has lost its inner ends.
    fn measure_cut<const D: usize>(
        &self,
        level: Level,
        original: &Path<'_>,
        line: &Polyline<D>,
    ) -> Result<Option<Measured>, Error> {
        let Some(mut targets) = self.targets(level, original) else {
            return Ok(None);
        };
        let (metric, last) = (self.check.metric, original.len() - 1);
        let matches = |target: usize, vertex| targets[target].matches(original.xyz(vertex));
        let from = (0..=last).find(|&vertex| !self.inner_ends[0] || matches(0, vertex));
        let to = (0..=last).rfind(|&at| !self.inner_ends[1] || matches(targets.len() - 1, at));
        let Some((from, to)) = from
            .zip(to)
            .filter(|&(from, to)| from <= to && to - from < last)
        else {
            return Ok(None);
        };
        if from == to {
            targets.truncate(self.simplified[self.at[1]].len());
        }
        let part = original.picked(from..=to);
        let part_line = polyline::<D>(self.at[0], &part, metric)?;
        let measured = self.measure_at(level, &part, &part_line, targets)?.ok();
        let slack = self.check.limits.slack();
        Ok(measured
            .map(|part| cut::measure(original, line, from, &part.report.kept, metric, slack)))
    }

    /// The result's vertices as they are matched at this level, unless it does not apply.
    fn targets(&self, level: Level, original: &Path<'_>) -> Option<Vec<Target>> {
        let result = &self.simplified[self.at[1]];
        let rounding = || {
            let judge = || Rounding::of(self.simplified, self.check.metric);
            self.rounding.get_or_init(judge)
        };
        match level {
            Level::ExactWithHeight if !(original.has_heights() && result.has_heights()) => None,
            Level::Truncated if !rounding().may_truncate() => None,
            _ => Some(()),
        }?;
        let target = |vertex| {
            let [x, y] = match level {
                Level::ExactWithHeight | Level::Exact => [0.0; 2],
                Level::Rounded => rounding().tolerance(result.xy(vertex), 0.5),
                Level::Truncated => rounding().tolerance(result.xy(vertex), 1.0),
            };
            let with_height = level == Level::ExactWithHeight;
            Target {
                position: result.xyz(vertex),
                wraps: self.check.metric.coordinates() == Coordinates::Geographic,
                tolerance: [x, y, if with_height { 0.0 } else { f64::INFINITY }],
            }
        };
        let mut targets: Vec<_> = (0..result.len()).map(target).collect();
        // Both ends of a path that never moves may have been written as one.
        if targets.len() == 1 && original.len() > 1 {
            targets.push(targets[0]);
        }
        Some(targets)
    }

    /// Tries each start and direction until one meets the limits. The inner error is the first
    /// vertex without a match in the attempt that got farthest.
    fn measure_at<const D: usize>(
        &self,
        level: Level,
        original: &Path<'_>,
        line: &Polyline<D>,
        mut targets: Vec<Target>,
    ) -> Result<Result<Measured, usize>, Error> {
        let Check {
            metric,
            limits,
            loss,
            ..
        } = self.check;
        let (len, last) = (original.len(), original.len() - 1);
        let closed = len > 2 && original.xyz(0) == original.xyz(last);
        let turned = |start: usize, vertex: usize| match start + vertex {
            index if index > last => index - last,
            index => index,
        };
        let mut best: Result<Measured, usize> = Err(0);
        let (mut work, mut doubtful) = (0, false);
        for reversed in [false, true] {
            if reversed && !(closed && self.original.is_ring()) {
                break;
            } else if reversed {
                targets.reverse();
            }
            for start in 0..if closed { last } else { 1 } {
                if !targets[0].matches(original.xyz(start)) {
                    continue;
                }
                if work > MOST_ROTATED_VERTICES && best.is_ok() {
                    doubtful = true;
                    break;
                }
                work += len;
                self.monitor.advance(0)?;
                let position = |vertex| original.xyz(turned(start, vertex));
                let bracket = match Bracket::new(len, position, &targets) {
                    Ok(bracket) => bracket,
                    Err(_) if work > 10 * MOST_ROTATED_VERTICES => break,
                    Err(vertex) => {
                        let vertex = if reversed { 0 } else { vertex };
                        best = best.map_err(|farthest| farthest.max(vertex));
                        continue;
                    }
                };
                let rotated;
                let (path, line) = if start == 0 {
                    (original, line)
                } else {
                    let path = original.picked((0..len).map(|vertex| turned(start, vertex)));
                    rotated = (polyline::<D>(self.at[0], &path, *metric)?, path);
                    (&rotated.1, &rotated.0)
                };
                let is_exact = level == Level::ExactWithHeight
                    || (level == Level::Exact && !original.has_heights());
                let matcher = Matcher {
                    path,
                    line,
                    targets: &targets,
                    bracket: &bracket,
                    limits,
                    least_loss: loss.is_some() && !is_exact,
                    monitor: self.monitor,
                };
                let matching = matcher.best()?;
                doubtful |= matching.doubtful;
                work += 20 * len;
                if best.is_err() || matching.holds {
                    let kept = &matching.kept;
                    let mut measured = Measured::new(path, line, kept, *metric, limits.slack());
                    if start > 0 {
                        turn_back(&mut measured, |vertex| turned(start, vertex) % last, last);
                    }
                    best = Ok(measured);
                }
                // Only a ring has no start of its own to be held to.
                if matching.holds || (start == 0 && !self.original.is_ring() && !doubtful) {
                    return Ok(best);
                }
            }
        }
        if doubtful {
            return Err(Error::Ambiguous { path: self.at[1] });
        }
        Ok(best)
    }

    /// Tells a result that is cut short from one with a foreign vertex.
    fn mismatch(&self, original: &Path<'_>, vertex: usize) -> Error {
        let path = self.at[1];
        let targets = self.targets(Level::Rounded, original).unwrap_or_default();
        let mut ahead = 0..original.len();
        let mut follows = |target: &Target| ahead.any(|at| target.matches(original.xyz(at)));
        let result = &self.simplified[path];
        match targets[..result.len()]
            .iter()
            .position(|target| !follows(target))
        {
            Some(unmatched) => Error::NoMatch {
                path,
                vertex: vertex.max(unmatched),
            },
            None => Error::EndsDiffer { path },
        }
    }
}

/// Renumbers the indices of a rotated closed path as those of the original.
fn turn_back(measured: &mut Measured, original: impl Fn(usize) -> usize, last: usize) {
    let report = &mut measured.report;
    report.worst_edge = report.worst_edge.map(|ends| ends.map(&original));
    report.kept.pop();
    for vertex in &mut report.kept {
        *vertex = original(*vertex);
    }
    report.kept.sort_unstable();
    let lowest = report.kept[0];
    report.kept.push(if lowest == 0 { last } else { lowest });
}
