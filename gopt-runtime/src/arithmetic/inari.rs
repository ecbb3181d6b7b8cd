//! The kernel on `inari`'s IEEE 1788 arithmetic.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Arithmetic, divide_near_zero};
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;

/// An `inari` interval that is not empty.
#[derive(Clone, Copy, Debug)]
pub struct Ieee(inari::Interval);

macro_rules! forward {
    ($($operator:ident::$method:ident),*) => {$(
        impl $operator for Ieee {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

forward!(Add::add, Sub::sub, Mul::mul);

impl Div for Ieee {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        if divisor.has_zero() { divide_near_zero(self, divisor) } else { Self(self.0 / divisor.0) }
    }
}

impl Neg for Ieee {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Arithmetic for Ieee {
    type Exact = Self;

    const IS_OWN: bool = false;

    #[inline]
    fn new(inf: f64, sup: f64) -> Self {
        Self(Interval::between(inf, sup).into())
    }

    #[inline]
    fn inf(self) -> f64 {
        self.0.inf()
    }

    #[inline]
    fn sup(self) -> f64 {
        self.0.sup()
    }

    fn square(self) -> Self {
        Self(self.0.sqr())
    }

    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[cfg(feature = "mpfr")]
    fn bounds_at(function: super::Elementary, x: f64) -> (f64, f64) {
        use super::Elementary as F;
        use rug::Float;

        let rounded = match function {
            F::Exp => Float::exp_round,
            F::Exp2 => Float::exp2_round,
            F::ExpM1 => Float::exp_m1_round,
            F::Ln => Float::ln_round,
            F::Ln1p => Float::ln_1p_round,
            F::Log2 => Float::log2_round,
            F::Log10 => Float::log10_round,
            F::Cbrt => Float::cbrt_round,
            F::Sin => Float::sin_round,
            F::Cos => Float::cos_round,
            F::Tan => Float::tan_round,
            F::Asin => Float::asin_round,
            F::Acos => Float::acos_round,
            F::Atan => Float::atan_round,
            F::Sinh => Float::sinh_round,
            F::Cosh => Float::cosh_round,
            F::Tanh => Float::tanh_round,
            F::Asinh => Float::asinh_round,
            F::Acosh => Float::acosh_round,
            F::Atanh => Float::atanh_round,
            F::Erf => Float::erf_round,
            F::Erfc => Float::erfc_round,
            F::LnGamma => Float::ln_gamma_round,
        };
        let (inf, sup) = mpfr_bounds(x, rounded);
        // An infinite limit bounds from one side only.
        (inf.min(f64::MAX), sup.max(f64::MIN))
    }

    #[cfg(feature = "mpfr")]
    fn angle(y: f64, x: f64) -> Self {
        Self(Self::point(y).0.atan2(Self::point(x).0))
    }
}

/// The floats around MPFR's value of `function` at `x`. `inari` lacks several of the functions.
#[cfg(feature = "mpfr")]
fn mpfr_bounds(
    x: f64,
    function: fn(&mut rug::Float, rug::float::Round) -> std::cmp::Ordering,
) -> (f64, f64) {
    use rug::float::Round;

    let mut value = rug::Float::with_val(f64::MANTISSA_DIGITS, x);
    let inexact = function(&mut value, Round::Down).is_ne();
    let inf = value.to_f64_round(Round::Down);
    if inexact {
        value.next_up();
    }
    (inf, value.to_f64_round(Round::Up))
}

impl From<Interval> for inari::Interval {
    #[inline]
    fn from(x: Interval) -> Self {
        // The conversion cannot fail, as the two types admit the same ends.
        Self::try_from((x.inf, x.sup)).unwrap_or(Self::ENTIRE)
    }
}

impl TryFrom<inari::Interval> for Interval {
    type Error = Error;

    /// Fails for the empty interval.
    fn try_from(x: inari::Interval) -> Result<Self, Error> {
        Self::new(x.inf(), x.sup())
    }
}
