//! Interval arithmetic: one small trait, and the kernels behind it.
//!
//! An interval is never empty and holds no NaN. Every operation is total: where an operand leaves
//! the domain, the result covers the part that is inside. Whether that happened is for the rules
//! to say.

mod elementary;
mod exact;
mod fast;
#[cfg(feature = "inari")]
mod inari;
mod lanes;
pub mod operations;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod total;
pub(crate) mod vector;
mod wave;

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[cfg(feature = "inari")]
pub use self::inari::Ieee;
use crate::vocabulary::interval::Interval;
pub use elementary::Elementary;
pub use fast::Fast;
pub(crate) use total::Total;

/// Intervals with outward rounding. Zero times an unbounded interval is zero.
pub trait Arithmetic:
    Copy
    + Debug
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// A kernel that leaves exact results exact, for constants and for the edges of domains.
    type Exact: Arithmetic;

    /// Whether the kernel is gopt's own, so that bounds may also come from its vector code.
    const IS_OWN: bool = true;

    /// The interval `inf..=sup`, which must contain a real number.
    fn new(inf: f64, sup: f64) -> Self;

    /// The lower end.
    fn inf(self) -> f64;

    /// The upper end.
    fn sup(self) -> f64;

    /// The squares of the members.
    fn square(self) -> Self;

    /// The square roots, of an interval without negative members.
    fn sqrt(self) -> Self;

    /// The product with a factor that is usually positive.
    #[inline]
    fn scale(self, factor: Self) -> Self {
        self * factor
    }

    /// Bounds on `function` at `x`, which lies in the closure of its domain.
    #[inline]
    fn bounds_at(function: Elementary, x: f64) -> (f64, f64) {
        function.bounds_at(x)
    }

    /// The angle of a finite point other than the origin, in `[-π, π]`.
    fn angle(y: f64, x: f64) -> Self {
        let (inf, sup) = elementary::angle(y, x);
        Self::new(inf, sup)
    }

    /// The ranges of the sine and the cosine.
    fn sin_cos(self) -> (Self, Self) {
        wave::from_ends(self)
    }

    /// The interval that holds only `x`, which must be finite.
    #[inline]
    fn point(x: f64) -> Self {
        Self::new(x, x)
    }

    /// The whole real line.
    #[inline]
    fn entire() -> Self {
        Self::new(f64::NEG_INFINITY, f64::INFINITY)
    }

    /// The number π.
    #[inline]
    fn pi() -> Self {
        Self::new(std::f64::consts::PI, std::f64::consts::PI.next_up())
    }

    /// The same set in this kernel.
    #[inline]
    fn from_interval(x: Interval) -> Self {
        Self::new(x.inf, x.sup)
    }

    /// The same set, apart from any kernel.
    #[inline]
    fn interval(self) -> Interval {
        Interval::between(self.inf(), self.sup())
    }

    /// The smallest interval that contains both.
    #[inline]
    fn hull(self, other: Self) -> Self {
        Self::from_interval(self.interval().hull(other.interval()))
    }

    /// The common members, if there are any.
    #[inline]
    fn intersect(self, other: Self) -> Option<Self> {
        self.interval().intersect(other.interval()).map(Self::from_interval)
    }

    /// The common members of two enclosures of one quantity.
    #[inline]
    fn meet(self, other: Self) -> Self {
        // They are disjoint only where the quantity is undefined, and then either will do.
        self.intersect(other).unwrap_or(self)
    }

    /// Whether the two are the same set.
    #[inline]
    fn same(self, other: Self) -> bool {
        self.interval() == other.interval()
    }

    /// Whether zero is a member.
    #[inline]
    fn has_zero(self) -> bool {
        self.inf() <= 0.0 && 0.0 <= self.sup()
    }

    /// The magnitudes of the members.
    #[inline]
    fn abs(self) -> Self {
        Self::new(self.interval().mig(), self.interval().mag())
    }

    /// The range of an increasing function, over an interval in the closure of its domain.
    #[inline]
    fn increasing(self, function: Elementary) -> Self {
        let (inf, sup) = Self::bounds_at(function, self.inf());
        if self.inf() == self.sup() {
            Self::new(inf, sup)
        } else {
            Self::new(inf, Self::bounds_at(function, self.sup()).1)
        }
    }

    /// The range of a decreasing function, over an interval in the closure of its domain.
    fn decreasing(self, function: Elementary) -> Self {
        Self::new(Self::bounds_at(function, self.sup()).0, Self::bounds_at(function, self.inf()).1)
    }
}

/// Division by an interval that contains zero, over its other members.
#[cold]
fn divide_near_zero<A: Arithmetic>(dividend: A, divisor: A) -> A {
    let beyond = |end: f64| {
        let least = A::point(1.0) / A::point(end.min(f64::MAX));
        A::new(if end.is_finite() { least.inf() } else { 0.0 }, f64::INFINITY)
    };
    let reciprocal = match (divisor.inf() < 0.0, divisor.sup() > 0.0) {
        (false, true) => beyond(divisor.sup()),
        (true, false) => -beyond(-divisor.inf()),
        _ => A::entire(),
    };
    dividend * reciprocal
}
