//! One float in each lane, with the operators of a float.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use pulp::{Simd, bytemuck};

use super::MAX_LANES;

/// A float for each of several rows. Its operations round to nearest.
#[derive(Clone, Copy)]
pub(crate) struct Vector<S: Simd>(S, S::f64s);

/// A truth value for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd>(S, S::m64s);

/// An operand: a vector, or one float for all lanes.
pub(crate) trait Operand<S: Simd>: Copy {
    fn raw(self, simd: S) -> S::f64s;
}

impl<S: Simd> Operand<S> for f64 {
    #[inline(always)]
    fn raw(self, simd: S) -> S::f64s {
        simd.splat_f64s(self)
    }
}

impl<S: Simd> Operand<S> for Vector<S> {
    #[inline(always)]
    fn raw(self, _: S) -> S::f64s {
        self.1
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $instruction:ident;)*) => {$(
        impl<S: Simd, O: Operand<S>> $name<O> for Vector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: O) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.raw(self.0)))
            }
        }
    )*};
}

operators! {
    Add add add_f64s;
    Sub sub sub_f64s;
    Mul mul mul_f64s;
    Div div div_f64s;
}

impl<S: Simd> Neg for Vector<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0, self.0.neg_f64s(self.1))
    }
}

impl<S: Simd> Vector<S> {
    pub const LANES: usize = S::F64_LANES;

    #[inline(always)]
    pub fn splat(simd: S, x: f64) -> Self {
        Self(simd, simd.splat_f64s(x))
    }

    /// `x` in as many lanes as this vector has.
    #[inline(always)]
    pub fn constant(self, x: f64) -> Self {
        Self::splat(self.0, x)
    }

    /// `self * factor + term`, with one rounding or with two.
    #[inline(always)]
    pub fn mul_add(self, factor: impl Operand<S>, term: impl Operand<S>) -> Self {
        Self(self.0, self.0.mul_add_e_f64s(self.1, factor.raw(self.0), term.raw(self.0)))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0, self.0.abs_f64s(self.1))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f64s(self.1))
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        self.constant(1.0) / self
    }

    /// The lesser one, and `other` where `self` is NaN. The paths differ on a NaN in `other`.
    #[inline(always)]
    pub fn min(self, other: impl Operand<S>) -> Self {
        Self(self.0, self.0.min_f64s(self.1, other.raw(self.0)))
    }

    /// The greater one, likewise.
    #[inline(always)]
    pub fn max(self, other: impl Operand<S>) -> Self {
        Self(self.0, self.0.max_f64s(self.1, other.raw(self.0)))
    }

    #[inline(always)]
    pub fn lt(self, other: impl Operand<S>) -> Mask<S> {
        Mask(self.0, self.0.less_than_f64s(self.1, other.raw(self.0)))
    }

    #[inline(always)]
    pub fn le(self, other: impl Operand<S>) -> Mask<S> {
        Mask(self.0, self.0.less_than_or_equal_f64s(self.1, other.raw(self.0)))
    }

    #[inline(always)]
    pub fn gt(self, other: impl Operand<S>) -> Mask<S> {
        Self(self.0, other.raw(self.0)).lt(self)
    }

    #[inline(always)]
    pub fn ge(self, other: impl Operand<S>) -> Mask<S> {
        Self(self.0, other.raw(self.0)).le(self)
    }

    #[inline(always)]
    pub fn is_finite(self) -> Mask<S> {
        self.abs().le(f64::MAX)
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.0.reduce_sum_f64s(self.1)
    }

    /// The greatest of the lanes, none of which is NaN.
    #[inline(always)]
    pub fn greatest(self) -> f64 {
        self.0.reduce_max_f64s(self.1)
    }

    /// The lanes, followed by zeros.
    #[inline(always)]
    pub fn to_array(self) -> [f64; MAX_LANES] {
        let mut lanes = [0.0; MAX_LANES];
        VectorsMut::new(self.0, &mut lanes).set(0, self);
        lanes
    }

    /// A vector like this one, with the leading floats of an array.
    #[inline(always)]
    pub fn with_array(self, lanes: [f64; MAX_LANES]) -> Self {
        Vectors::new(self.0, &lanes).get(0)
    }

    /// Changes the bits of each lane. The compiler turns the loop into vector instructions.
    #[inline(always)]
    pub(super) fn map_bits(self, change: impl Fn(u64) -> u64) -> Self {
        let mut raw = [self.1];
        for bits in bytemuck::cast_slice_mut::<_, u64>(&mut raw) {
            *bits = change(*bits);
        }
        Self(self.0, raw[0])
    }
}

impl<S: Simd> Mask<S> {
    #[inline(always)]
    pub fn select(self, if_true: impl Operand<S>, if_false: impl Operand<S>) -> Vector<S> {
        Vector(self.0, self.0.select_f64s(self.1, if_true.raw(self.0), if_false.raw(self.0)))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.select(1.0, 0.0).greatest() > 0.0
    }
}

impl<S: Simd> BitAnd for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0, self.0.and_m64s(self.1, other.1))
    }
}

impl<S: Simd> BitOr for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0, self.0.or_m64s(self.1, other.1))
    }
}

impl<S: Simd> Not for Mask<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0, self.0.not_m64s(self.1))
    }
}

/// A slice of floats, read as vectors.
#[derive(Clone, Copy)]
pub(crate) struct Vectors<'a, S: Simd>(S, &'a [S::f64s]);

impl<'a, S: Simd> Vectors<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, floats: &'a [f64]) -> Self {
        Self(simd, S::as_simd_f64s(floats).0)
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.1.len()
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Vector<S> {
        Vector(self.0, self.1[index])
    }

    /// The `len` vectors from `start` on.
    #[inline(always)]
    pub fn part(self, start: usize, len: usize) -> Self {
        Self(self.0, &self.1[start..][..len])
    }
}

/// A slice of floats, read and written as vectors.
pub(crate) struct VectorsMut<'a, S: Simd>(S, &'a mut [S::f64s]);

impl<'a, S: Simd> VectorsMut<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, floats: &'a mut [f64]) -> Self {
        Self(simd, S::as_mut_simd_f64s(floats).0)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.1.len()
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Vector<S> {
        Vector(self.0, self.1[index])
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, value: impl Operand<S>) {
        self.1[index] = value.raw(self.0);
    }
}
