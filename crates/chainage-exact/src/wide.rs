//! Eight numbers in vector registers. Comparisons give a set of lanes: a `u8`, one bit for each.
//!
//! Each operation is a small function of its own around `fearless_simd`'s. The compiler then
//! simplifies it once before inlining it, which builds this crate several times as fast.

use std::ops::{Add, Div, Index, IndexMut, Mul, Neg, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

#[derive(Clone, Copy)]
pub(crate) struct Wide<S: Simd>(f64x8<S>);

/// The right-hand side of an operation: eight numbers, or one for all lanes.
pub(crate) trait Operand<S: Simd>: Copy {
    fn widen(self, simd: S) -> Wide<S>;
}

impl<S: Simd> Operand<S> for Wide<S> {
    #[inline(always)]
    fn widen(self, _: S) -> Self {
        self
    }
}

impl<S: Simd> Operand<S> for f64 {
    #[inline(always)]
    fn widen(self, simd: S) -> Wide<S> {
        wide(simd, self)
    }
}

#[inline(always)]
pub(crate) fn wide<S: Simd>(simd: S, value: f64) -> Wide<S> {
    simd.vectorize(
        #[inline(always)]
        move || Wide(f64x8::splat(simd, value)),
    )
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, values: &[f64; 8]) -> Wide<S> {
    simd.vectorize(
        #[inline(always)]
        move || Wide(f64x8::load_array_ref(simd, values)),
    )
}

macro_rules! unary {
    ($($visibility:vis $name:ident($a:ident) -> $output:ty = $result:expr;)+) => {$(
        #[inline(always)]
        $visibility fn $name(self) -> $output {
            let $a = self.0;
            $a.simd.vectorize(#[inline(always)] move || $result)
        }
    )+};
}

macro_rules! binary {
    ($($name:ident($a:ident, $b:ident) -> $output:ty = $result:expr;)+) => {$(
        #[inline(always)]
        pub(crate) fn $name(self, other: impl Operand<S>) -> $output {
            let ($a, $b) = (self.0, other.widen(self.0.simd).0);
            $a.simd.vectorize(#[inline(always)] move || $result)
        }
    )+};
}

impl<S: Simd> Wide<S> {
    unary! {
        pub(crate) sqrt(a) -> Self = Self(a.sqrt());
        pub(crate) abs(a) -> Self = Self(a.abs());
        pub(crate) greatest(a) -> f64 = a.reduce_max();
        pub(crate) least(a) -> f64 = a.reduce_min();
        pub(crate) to_array(a) -> [f64; 8] = a.to_array();
    }

    // What `min` and `max` make of NaN depends on the CPU.
    binary! {
        min(a, b) -> Self = Self(a.min(b));
        max(a, b) -> Self = Self(a.max(b));
        below(a, b) -> u8 = a.simd_lt(b).to_bitmask() as u8;
        above(a, b) -> u8 = a.simd_gt(b).to_bitmask() as u8;
        at_most(a, b) -> u8 = a.simd_le(b).to_bitmask() as u8;
    }

    /// `self` in `lanes`, and `other` elsewhere.
    #[inline(always)]
    pub(crate) fn select(self, lanes: u8, other: impl Operand<S>) -> Self {
        let simd = self.0.simd;
        let (a, b) = (self.0, other.widen(simd).0);
        simd.vectorize(
            #[inline(always)]
            move || Self(mask64x8::from_bitmask(simd, lanes.into()).select(a, b)),
        )
    }
}

macro_rules! arithmetic {
    ($($trait:ident $name:ident),+) => {$(
        impl<S: Simd, T: Operand<S>> $trait<T> for Wide<S> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, other: T) -> Self {
                let (a, b) = (self.0, other.widen(self.0.simd).0);
                a.simd.vectorize(#[inline(always)] move || Self(a.$name(b)))
            }
        }
    )+};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Neg for Wide<S> {
    type Output = Self;

    unary! { neg(a) -> Self = Self(-a); }
}

impl<S: Simd> Index<usize> for Wide<S> {
    type Output = f64;

    #[inline]
    fn index(&self, lane: usize) -> &f64 {
        &self.0[lane]
    }
}

impl<S: Simd> IndexMut<usize> for Wide<S> {
    #[inline]
    fn index_mut(&mut self, lane: usize) -> &mut f64 {
        &mut self.0[lane]
    }
}
