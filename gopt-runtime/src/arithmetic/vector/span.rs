//! One interval in each lane.

use std::ops::{Add, Mul, Neg, Sub};

use pulp::Simd;

use super::{EXP_DOMAIN, Mask, ROUND, TINY, Vector};
use crate::vocabulary::interval::Interval;

const INFINITY: f64 = f64::INFINITY;

/// An interval for each of several rows. No end is NaN, `inf` is not `+∞` and `sup` is not `-∞`.
///
/// An end that is known not to cross zero does not, so a domain that ends there is kept to.
#[derive(Clone, Copy)]
pub(crate) struct Span<S: Simd> {
    pub inf: Vector<S>,
    pub sup: Vector<S>,
}

/// A product of two ends. An infinite end is not a member, so zero times it is zero.
#[inline(always)]
fn corner<S: Simd>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    let product = a * b;
    product.le(INFINITY).select(product, 0.0)
}

impl<S: Simd> Span<S> {
    #[inline(always)]
    pub fn splat(simd: S, x: Interval) -> Self {
        Self { inf: Vector::splat(simd, x.inf), sup: Vector::splat(simd, x.sup) }
    }

    /// Encloses ends that were computed with a relative error under `30 u`, or that overflowed.
    #[inline(always)]
    pub fn around(inf: Vector<S>, sup: Vector<S>) -> Self {
        let (inf, sup) = (inf.min(f64::MAX), sup.max(f64::MIN));
        Self { inf: inf.abs().mul_add(-ROUND, inf), sup: sup.abs().mul_add(ROUND, sup) }
    }

    /// The numbers within `reach` of a finite `centre`.
    #[inline(always)]
    pub fn about(centre: Vector<S>, reach: Vector<S>) -> Self {
        Self::around(centre - reach, centre + reach)
    }

    /// Allows for an underflow at each end that may lie beyond zero.
    #[inline(always)]
    fn padded(self, is_nonnegative: Mask<S>, is_nonpositive: Mask<S>) -> Self {
        Self {
            inf: (self.inf - TINY).max(is_nonnegative.select(0.0, -INFINITY)),
            sup: (self.sup + TINY).min(is_nonpositive.select(0.0, INFINITY)),
        }
    }

    /// The same, for a result that is not negative.
    #[inline(always)]
    fn padded_above_zero(self) -> Self {
        Self { inf: (self.inf - TINY).max(0.0), sup: self.sup + TINY }
    }

    /// A centre and a radius that cover the interval. Where it is unbounded they are 0 and `∞`.
    #[inline(always)]
    pub fn disc(self) -> (Vector<S>, Vector<S>) {
        let centre = self.inf.mul_add(0.5, self.sup * 0.5);
        let centre = centre.is_finite().select(centre, 0.0);
        (centre, (self.sup - centre).max(centre - self.inf) * (1.0 + ROUND))
    }

    /// The greatest magnitude.
    #[inline(always)]
    pub fn mag(self) -> Vector<S> {
        self.sup.max(-self.inf)
    }

    /// The least magnitude.
    #[inline(always)]
    pub fn mig(self) -> Vector<S> {
        self.inf.max(-self.sup).max(0.0)
    }

    #[inline(always)]
    pub fn has_zero(self) -> Mask<S> {
        self.inf.le(0.0) & self.sup.ge(0.0)
    }

    /// This interval where `condition` holds, and else the other.
    #[inline(always)]
    pub fn or_else(self, condition: Mask<S>, other: Self) -> Self {
        Self {
            inf: condition.select(self.inf, other.inf),
            sup: condition.select(self.sup, other.sup),
        }
    }

    #[inline(always)]
    pub fn hull(self, other: Self) -> Self {
        Self { inf: self.inf.min(other.inf), sup: self.sup.max(other.sup) }
    }

    /// The common part of two enclosures of one quantity.
    #[inline(always)]
    pub fn meet(self, other: Self) -> Self {
        // They are disjoint only where the quantity is undefined, and then any interval will do.
        let inf = self.inf.max(other.inf);
        Self { inf, sup: self.sup.min(other.sup).max(inf) }
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { inf: self.mig(), sup: self.mag() }
    }

    #[inline(always)]
    pub fn square(self) -> Self {
        let size = self.abs();
        Self::around(size.inf * size.inf, size.sup * size.sup).padded_above_zero()
    }

    /// The reciprocals of the members other than zero.
    #[inline(always)]
    pub fn recip(self) -> Self {
        let (is_nonnegative, is_nonpositive) = (self.inf.ge(0.0), self.sup.le(0.0));
        let inf = (self.inf.gt(0.0) | self.sup.lt(0.0) | (is_nonnegative & !is_nonpositive))
            .select(self.sup.recip(), -INFINITY);
        let sup = (self.inf.gt(0.0) | self.sup.lt(0.0) | (is_nonpositive & !is_nonnegative))
            .select(self.inf.recip(), INFINITY);
        Self::around(inf, sup).padded(is_nonnegative, is_nonpositive)
    }

    /// The square roots of the members that have one.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self::around(self.inf.max(0.0).sqrt(), self.sup.max(0.0).sqrt())
    }

    #[inline(always)]
    pub fn exp(self) -> Self {
        // Below its domain `exp` returns less than `TINY`, and above it too little.
        let sup = self.sup.le(EXP_DOMAIN.sup).select(self.sup.exp(), INFINITY);
        Self::around(self.inf.exp(), sup).padded_above_zero()
    }

    /// The logarithms of the positive members.
    #[inline(always)]
    pub fn ln(self) -> Self {
        let inf = self.inf.ge(f64::MIN_POSITIVE).select(self.inf.ln(), -INFINITY);
        let sup = self.sup.le(f64::MAX).select(self.sup.ln(), INFINITY);
        Self::around(inf, sup)
    }
}

impl<S: Simd> Neg for Span<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { inf: -self.sup, sup: -self.inf }
    }
}

impl<S: Simd> Add for Span<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        // A sum that underflows is exact.
        Self::around(self.inf + other.inf, self.sup + other.sup)
    }
}

impl<S: Simd> Sub for Span<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::around(self.inf - other.sup, self.sup - other.inf)
    }
}

impl<S: Simd> Mul for Span<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (a, b) = (corner(self.inf, other.inf), corner(self.inf, other.sup));
        let (c, d) = (corner(self.sup, other.inf), corner(self.sup, other.sup));
        let (above, below) = (self.inf.ge(0.0), self.sup.le(0.0));
        let (other_above, other_below) = (other.inf.ge(0.0), other.sup.le(0.0));
        Self::around(a.min(b).min(c.min(d)), a.max(b).max(c.max(d))).padded(
            (above & other_above) | (below & other_below),
            (above & other_below) | (below & other_above),
        )
    }
}
