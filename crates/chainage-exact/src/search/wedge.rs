//! Horizons under a limit on offset.
//!
//! Seen from a vertex, each later one allows a wedge of directions: those that pass near enough.
//! Once the wedges have no direction in common, no longer edge can pass. Any sample of the later
//! vertices gives a true horizon, and so does any projection into a plane, which only brings
//! points closer.

use std::array::from_fn;

use fearless_simd::Simd;
use fearless_simd_macros::simd;
use rayon::prelude::*;

use crate::blocks::Blocks;
use crate::isa::with_isa;
use crate::lanes::{LANES, Vectors, ancestor, descendants, items, lanes_within};
use crate::stretch::Stretch;
use crate::wide::{Wide, wide};

/// So many leaves share a plane and a task.
const LEAVES_PER_PLANE: usize = 128;

/// For each vertex, padded to whole leaves, a horizon no farther than its leaf's in `by_leaf`.
/// No edge may pass a dropped vertex at `reach` or more.
pub(super) fn horizons<const D: usize>(
    blocks: &Blocks<'_, D>,
    reach: f64,
    by_leaf: &[u32],
) -> Vec<u32> {
    let outliers = with_isa!(blocks.isa, simd => outliers(simd, &blocks.stretch));
    let mut horizons = vec![[0; LANES]; by_leaf.len()];
    let tasks = horizons
        .par_chunks_mut(LEAVES_PER_PLANE)
        .zip(by_leaf.par_chunks(LEAVES_PER_PLANE));
    tasks.enumerate().for_each(|(task, (horizons, by_leaf))| {
        let first_leaf = task * LEAVES_PER_PLANE;
        let plane = Plane::near(&blocks.stretch, first_leaf * LANES, reach);
        for ((leaf, horizons), &limit) in (first_leaf..).zip(horizons).zip(by_leaf) {
            *horizons = with_isa!(blocks.isa, simd => close_wedges(simd, &blocks.stretch, &outliers, &plane, leaf, limit));
        }
    });
    horizons.into_flattened()
}

#[simd]
fn close_wedges<S: Simd, const D: usize>(
    simd: S,
    stretch: &Stretch<'_, D>,
    outliers: &[Vec<u32>],
    plane: &Plane<D>,
    leaf: usize,
    limit: u32,
) -> [u32; LANES] {
    let sources = stretch.leaf(simd, leaf).at;
    let axes = [
        Vectors::splat(simd, &plane.axes[0]),
        Vectors::splat(simd, &plane.axes[1]),
    ];
    let (reach, zero) = (plane.reach, wide(simd, 0.0));
    let mut wedges = Wedges {
        right: [zero; 2],
        left: [zero; 2],
    };
    let mut horizons = [limit; LANES];
    let (mut open, mut unbounded) = (u8::MAX, u8::MAX);
    let first = leaf * LANES;
    let (mut height, mut block) = (0, first + 1);
    while open != 0 && descendants(block, height).0 < limit as usize {
        let vertex = match height {
            0 => block,
            _ => outliers[height - 1][block] as usize,
        };
        let relative = Vectors::splat(simd, &stretch.vertices[vertex]) - sources;
        let (x, y) = (relative.dot(axes[0]), relative.dot(axes[1]));
        let squared = x * x + y * y;
        // A vertex only just out of reach allows nearly half a turn, and rounds badly.
        let bounding =
            open & lanes_within(leaf, 0, vertex - 1) & squared.above(1.01 * reach * reach);
        if bounding != 0 {
            let tangent = (squared - reach * reach).sqrt();
            let allowed = Wedges {
                right: [x * tangent + y * reach, y * tangent - x * reach],
                left: [x * tangent - y * reach, y * tangent + x * reach],
            };
            let closed = bounding & !unbounded & !wedges.overlap(&allowed);
            for lane in items(0, closed) {
                horizons[lane] = limit.min(vertex as u32);
            }
            wedges.narrow(&allowed, bounding, bounding & unbounded);
            (open, unbounded) = (open & !closed, unbounded & !bounding);
        }
        // Blocks grow with the distance, and faster while all is still within reach.
        block += 1;
        let passed = block - ancestor(first, height);
        if block % LANES == 0
            && passed
                >= if unbounded == u8::MAX {
                    LANES
                } else {
                    3 * LANES
                }
        {
            (height, block) = (height + 1, block / LANES);
        }
    }
    horizons
}

/// For each block of each height from 1 up, a vertex far from its chord. Where noise decides
/// which edges pass, these close a wedge when an even sample would not.
#[simd]
fn outliers<S: Simd, const D: usize>(simd: S, stretch: &Stretch<'_, D>) -> Vec<Vec<u32>> {
    let mut outliers: Vec<Vec<u32>> = Vec::new();
    while ancestor(stretch.last(), outliers.len()) > 0 {
        let height = outliers.len() + 1;
        let mut found = Vec::with_capacity(ancestor(stretch.last(), height) + 1);
        for block in 0..=ancestor(stretch.last(), height) {
            let (first, last) = descendants(block, height);
            let ends = (
                stretch.splat(simd, first),
                stretch.splat(simd, last.min(stretch.last())),
            );
            let candidates = from_fn(|lane| match outliers.last() {
                None => stretch.last().min(first + lane),
                Some(below) => below[(below.len() - 1).min(block * LANES + lane)] as usize,
            });
            let squared = stretch
                .gather(simd, candidates)
                .at
                .beside(ends.0.at, ends.1.at)
                .squared();
            let farthest = items(0, !squared.below(squared.greatest())).next_back();
            found.push(candidates[farthest.unwrap_or(0)] as u32);
        }
        outliers.push(found);
    }
    outliers
}

/// Eight ranges of directions, each anticlockwise from `right` to `left` and under half a turn.
struct Wedges<S: Simd> {
    right: [Wide<S>; 2],
    left: [Wide<S>; 2],
}

impl<S: Simd> Wedges<S> {
    #[inline(always)]
    fn overlap(&self, other: &Self) -> u8 {
        turns_left(self.right, other.right) & turns_left(other.right, self.left)
            | turns_left(other.right, self.right) & turns_left(self.right, other.left)
    }

    /// Intersects the wedges in `lanes` with `other`, and replaces those in `fresh`.
    #[inline(always)]
    fn narrow(&mut self, other: &Self, lanes: u8, fresh: u8) {
        let right = fresh | lanes & turns_left(self.right, other.right);
        let left = fresh | lanes & turns_left(other.left, self.left);
        for axis in 0..2 {
            self.right[axis] = other.right[axis].select(right, self.right[axis]);
            self.left[axis] = other.left[axis].select(left, self.left[axis]);
        }
    }
}

#[inline(always)]
fn turns_left<S: Simd>(from: [Wide<S>; 2], to: [Wide<S>; 2]) -> u8 {
    (from[1] * to[0]).at_most(from[0] * to[1])
}

/// A projection that also scales the stretch to about length 1, so that products cannot overflow.
struct Plane<const D: usize> {
    axes: [[f64; D]; 2],
    reach: f64,
}

impl<const D: usize> Plane<D> {
    /// A plane close to the vertices from `first` on; on the globe, about the tangent plane.
    fn near(stretch: &Stretch<'_, D>, first: usize, reach: f64) -> Self {
        let mut axes: [[f64; D]; 2] =
            from_fn(|which| from_fn(|axis| f64::from(u8::from(axis == which))));
        if D > 2 {
            let first = first.min(stretch.len().saturating_sub(LEAVES_PER_PLANE * LANES));
            let sample = stretch.vertices[first..]
                .iter()
                .step_by(LANES + 1)
                .take(2 * LEAVES_PER_PLANE);
            let origin = stretch.vertices[first];
            let relative = sample.map(|point| from_fn(|axis| point[axis] - origin[axis]));
            let along = longest_unit(relative.clone());
            let across = longest_unit(relative.map(|vector| without(vector, &along)));
            // On a straight line `across` is rounding noise, and not at right angles to `along`.
            axes = [along, without(across, &along)];
        }
        let scale = (stretch.chainage[stretch.last()] - stretch.chainage[0] + reach)
            .max(1e-150)
            .recip();
        Self {
            axes: axes.map(|axis| axis.map(|value| value * scale)),
            reach: reach * scale,
        }
    }
}

fn dot<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The part of `vector` at right angles to `unit`.
fn without<const D: usize>(vector: [f64; D], unit: &[f64; D]) -> [f64; D] {
    let along = dot(&vector, unit);
    from_fn(|axis| vector[axis] - along * unit[axis])
}

/// The direction of the longest vector, or 0 if none has a length.
fn longest_unit<const D: usize>(vectors: impl Iterator<Item = [f64; D]>) -> [f64; D] {
    let longest = vectors.max_by(|a, b| dot(a, a).total_cmp(&dot(b, b)));
    match longest.map(|vector| (vector, dot(&vector, &vector))) {
        Some((vector, squared)) if squared.is_normal() => {
            vector.map(|value| value / squared.sqrt())
        }
        _ => [0.0; D],
    }
}
