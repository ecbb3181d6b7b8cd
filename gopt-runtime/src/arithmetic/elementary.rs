//! Bounds on elementary functions at a point, from `pxfm`.
//!
//! `pxfm` documents an error of at most half a unit in the last place for each function used here.
//! We step two floats each way, which holds for any error up to one unit.

/// A function whose value at a point comes from a library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)] // Each is named as its `f64` method.
pub enum Elementary {
    Exp,
    Exp2,
    ExpM1,
    Ln,
    Ln1p,
    Log2,
    Log10,
    Cbrt,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    Erfc,
    LnGamma,
}

impl Elementary {
    #[inline]
    fn nearest(self, x: f64) -> f64 {
        match self {
            Self::Exp => pxfm::f_exp(x),
            Self::Exp2 => pxfm::f_exp2(x),
            Self::ExpM1 => pxfm::f_expm1(x),
            Self::Ln => pxfm::f_log(x),
            Self::Ln1p => pxfm::f_log1p(x),
            Self::Log2 => pxfm::f_log2(x),
            Self::Log10 => pxfm::f_log10(x),
            Self::Cbrt => pxfm::f_cbrt(x),
            Self::Sin => pxfm::f_sin(x),
            Self::Cos => pxfm::f_cos(x),
            Self::Tan => pxfm::f_tan(x),
            Self::Asin => pxfm::f_asin(x),
            Self::Acos => pxfm::f_acos(x),
            Self::Atan => pxfm::f_atan(x),
            Self::Sinh => pxfm::f_sinh(x),
            Self::Cosh => pxfm::f_cosh(x),
            Self::Tanh => pxfm::f_tanh(x),
            Self::Asinh => pxfm::f_asinh(x),
            Self::Acosh => pxfm::f_acosh(x),
            Self::Atanh => pxfm::f_atanh(x),
            Self::Erf => pxfm::f_erf(x),
            Self::Erfc => pxfm::f_erfc(x),
            Self::LnGamma => pxfm::f_lgamma(x),
        }
    }

    /// Whether `y`, the rounded value at `x`, is known to be the exact one.
    #[inline]
    fn is_exact(self, x: f64, y: f64) -> bool {
        let small_integer = |n: f64, limit: f64| n.abs() <= limit && f64::from(n as i32) == n;
        match self {
            Self::Ln | Self::Acos | Self::Acosh => x == 1.0,
            Self::LnGamma => x == 1.0 || x == 2.0,
            Self::Exp2 => small_integer(x, 1000.0),
            Self::Log2 => small_integer(y, 1000.0) && pxfm::f_exp2(y) == x,
            Self::Log10 => y >= 0.0 && small_integer(y, 15.0) && 10_u64.pow(y as u32) as f64 == x,
            Self::Cbrt => small_integer(y, 1e5) && y * y * y == x,
            _ => x == 0.0,
        }
    }

    /// The closure of the function's range.
    #[inline]
    fn codomain(self) -> (f64, f64) {
        match self {
            Self::Exp | Self::Exp2 | Self::Acos | Self::Acosh => (0.0, f64::INFINITY),
            Self::ExpM1 => (-1.0, f64::INFINITY),
            Self::Cosh => (1.0, f64::INFINITY),
            Self::Sin | Self::Cos | Self::Tanh | Self::Erf => (-1.0, 1.0),
            Self::Erfc => (0.0, 2.0),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// A lower and an upper bound at `x`, or on the limit there.
    #[inline]
    pub(super) fn bounds_at(self, x: f64) -> (f64, f64) {
        let y = self.nearest(x);
        if y.is_finite() && self.is_exact(x, y) {
            return (y, y);
        }
        let ((low, high), (least, greatest)) = (around(y), self.codomain());
        // `max` and `min` also replace a NaN, should the library ever return one.
        (low.max(least), high.min(greatest))
    }
}

/// The floats two steps below and above `y`.
#[inline]
fn around(y: f64) -> (f64, f64) {
    if y.is_normal() && y.abs() < 1e308 {
        let (inner, outer) = (f64::from_bits(y.to_bits() - 2), f64::from_bits(y.to_bits() + 2));
        if y > 0.0 { (inner, outer) } else { (outer, inner) }
    } else {
        (y.next_down().next_down(), y.next_up().next_up())
    }
}

/// Bounds on the angle of `(x, y)`. The negative real axis has the angle π.
pub(super) fn angle(y: f64, x: f64) -> (f64, f64) {
    if y == 0.0 && x > 0.0 { (0.0, 0.0) } else { around(pxfm::f_atan2(y + 0.0, x)) }
}
