//! A slower kernel that widens only inexact results, as directed rounding would.
//!
//! It proves `(1 - x * x).sqrt()` defined at `x = 1`, where the default kernel cannot.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Arithmetic, divide_near_zero};

/// An interval with the tightest ends, except close to underflow.
#[derive(Clone, Copy, Debug)]
pub struct Exact {
    inf: f64,
    sup: f64,
}

/// Above this magnitude the rounding error of a product cannot underflow to zero.
const SAFE: f64 = 1e-270;

/// Steps `rounded` up if the exact result, `rounded + error`, may be greater.
fn up(rounded: f64, error: f64) -> f64 {
    // An overflow leaves a NaN or a positive error, and steps.
    if error <= 0.0 { rounded } else { rounded.next_up() }
}

/// Steps a result near underflow up, but not past zero if it is known to be negative.
fn up_blindly(rounded: f64, negative: bool) -> f64 {
    if negative { rounded.next_up().min(0.0) } else { rounded.next_up() }
}

/// A number with the sign of `a·b - near`, or NaN. `near` is within a few floats of the product,
/// and at least `SAFE` in magnitude.
fn excess(a: f64, b: f64, near: f64) -> f64 {
    // Without the instruction, `mul_add` calls the C library, and MinGW's rounds wrongly.
    if cfg!(all(windows, target_env = "gnu", not(target_feature = "fma"))) {
        excess_by_halves(a, b, near)
    } else {
        a.mul_add(b, -near)
    }
}

/// The same by Dekker's error-free product, whose partial products of 26 bits each are exact.
fn excess_by_halves(a: f64, b: f64, near: f64) -> f64 {
    let halves = |x: f64| {
        let scaled = x * 134_217_729.0;
        let high = scaled - (scaled - x);
        (high, x - high)
    };
    let (product, (a_high, a_low), (b_high, b_low)) = (a * b, halves(a), halves(b));
    let error = a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low;
    // The difference of two numbers this close is exact. After an overflow nothing is known.
    Some(product - near + error).filter(|excess| excess.is_finite()).unwrap_or(f64::NAN)
}

fn sum_up(a: f64, b: f64) -> f64 {
    let (large, small) = if a.abs() >= b.abs() { (a, b) } else { (b, a) };
    let sum = large + small;
    // Dekker's error-free sum.
    up(sum, small - (sum - large))
}

fn product_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    if a == 0.0 || b == 0.0 {
        0.0
    } else if product.abs() < SAFE {
        up_blindly(product, (a < 0.0) != (b < 0.0))
    } else {
        up(product, excess(a, b, product))
    }
}

/// For a positive divisor.
fn quotient_up(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if a == 0.0 || b == f64::INFINITY {
        0.0
    } else if a.abs() < SAFE || quotient.abs() < SAFE {
        up_blindly(quotient, a < 0.0)
    } else {
        up(quotient, -excess(quotient, b, a))
    }
}

/// The floats around the square root of `x >= 0`.
fn roots(x: f64) -> (f64, f64) {
    let root = x.sqrt();
    if x == 0.0 {
        return (0.0, 0.0);
    }
    let error = if x < SAFE { f64::NAN } else { -excess(root, root, x) };
    (-up(-root, -error), up(root, error))
}

impl Add for Exact {
    type Output = Self;

    #[inline(never)]
    fn add(self, other: Self) -> Self {
        Self::new(-sum_up(-self.inf, -other.inf), sum_up(self.sup, other.sup))
    }
}

impl Sub for Exact {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Neg for Exact {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.sup, -self.inf)
    }
}

impl Mul for Exact {
    type Output = Self;

    #[inline(never)]
    fn mul(self, other: Self) -> Self {
        let greatest = |a: Self| {
            let with = |end| product_up(end, other.inf).max(product_up(end, other.sup));
            with(a.inf).max(with(a.sup))
        };
        Self::new(-greatest(-self), greatest(self))
    }
}

impl Div for Exact {
    type Output = Self;

    #[inline(never)]
    fn div(self, divisor: Self) -> Self {
        if divisor.inf > 0.0 {
            let greatest = |a: f64| quotient_up(a, if a < 0.0 { divisor.sup } else { divisor.inf });
            Self::new(-greatest(-self.inf), greatest(self.sup))
        } else if divisor.sup < 0.0 {
            -self / -divisor
        } else {
            divide_near_zero(self, divisor)
        }
    }
}

impl Arithmetic for Exact {
    type Exact = Self;

    #[inline]
    fn new(inf: f64, sup: f64) -> Self {
        Self { inf, sup }
    }

    #[inline]
    fn inf(self) -> f64 {
        self.inf
    }

    #[inline]
    fn sup(self) -> f64 {
        self.sup
    }

    fn square(self) -> Self {
        self.abs() * self.abs()
    }

    fn sqrt(self) -> Self {
        Self::new(roots(self.inf).0, roots(self.sup).1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg_attr(all(windows, target_env = "gnu"), ignore = "the reference rounds wrongly there")]
    fn a_product_by_halves_has_the_sign_of_a_fused_one() {
        let (mut rng, mut known) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..200_000 {
            let [a, b] = [0; 2].map(|_| f64::from_bits(rng.u64(..) >> 1 & !0 << rng.u32(..52)));
            let near = f64::from_bits((a * b).to_bits().saturating_add_signed(rng.i64(-1..=1)));
            let excess = excess_by_halves(-a, b, -near);
            if near >= SAFE && !excess.is_nan() {
                assert_eq!(
                    excess.partial_cmp(&0.0),
                    (-a).mul_add(b, near).partial_cmp(&0.0),
                    "{a:e} {b:e}"
                );
                known += 1;
            }
        }
        assert!(known > 100_000, "{known}");
    }
}
