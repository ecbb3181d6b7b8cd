//! The exponential, the logarithm, the sine and the cosine of a vector.
//!
//! The error bounds count in `u = 2^-53`, and hold whether or not `mul_add` is fused.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, LOG2_E};

use pulp::Simd;

use super::{MAX_LANES, Path, Vector, Vectors, on_path};
use crate::arithmetic::wave::{QUARTER_TURN, REDUCIBLE, ROUNDER, taylor};
use crate::vocabulary::interval::Interval;

/// Where [`Vector::exp`] is accurate. It moves other arguments to the nearer end.
pub(crate) const EXP_DOMAIN: Interval = Interval::between(-700.0, 709.0);

/// Up to this magnitude [`Vector::sin_cos`] is accurate.
pub(crate) const WAVE_LIMIT: f64 = REDUCIBLE;

/// `ln 2` as a sum of a 32-bit float and another. What is left over is below `2^-85`.
const LN_2: [f64; 2] =
    [f64::from_bits(0x3FE6_2E42_FEE0_0000), f64::from_bits(0x3DEA_39EF_3579_3C76)];

/// `1/2!`, `1/3!`, and so on to `1/13!`. Each is rounded once.
const EXP_SERIES: [f64; 12] = {
    let (mut series, mut factorial, mut index) = ([0.0; 12], 1_u64, 0);
    while index < 12 {
        factorial *= index as u64 + 2;
        series[index] = 1.0 / factorial as f64;
        index += 1;
    }
    series
};

/// `1/3`, `1/5`, and so on to `1/21`.
const ATANH_SERIES: [f64; 10] = {
    let (mut series, mut index) = ([0.0; 10], 0);
    while index < 10 {
        series[index] = 1.0 / (2 * index + 3) as f64;
        index += 1;
    }
    series
};

const MANTISSA_BITS: u32 = 52;

impl<S: Simd> Vector<S> {
    /// The polynomial with an even number of coefficients, as two chains that run side by side.
    #[inline(always)]
    fn polynomial<const N: usize>(self, coefficients: [f64; N]) -> Self {
        let square = self * self;
        let mut even = self.constant(coefficients[N - 2]);
        let mut odd = self.constant(coefficients[N - 1]);
        for pair in (0..N / 2 - 1).rev() {
            even = even.mul_add(square, coefficients[2 * pair]);
            odd = odd.mul_add(square, coefficients[2 * pair + 1]);
        }
        odd.mul_add(self, even)
    }

    /// `eˣ`, within `4 u` of itself on [`EXP_DOMAIN`].
    ///
    /// # Error bound
    /// Let `x = k ln 2 + r`, with `|r| < 0.347` and `|k| < 2^10`, so that `0.706 < eʳ < 1.42`.
    ///
    /// - The first product of the reduction has at most 42 bits, and the first difference is exact
    ///   as it cancels. So the computed `r` is off by `0.35 u + 2^-73`, which is `0.36 u` of `eʳ`.
    /// - `eʳ = 1 + (r + r² P(r))`. Cutting the series off costs `r¹⁴/14!`, under `0.06 u` of it.
    /// - `P` is 1/2 plus a tail under 13% of that, so it is off by under `3 u` of itself, and
    ///   `r² P` by `5 u`. That is at most 0.076 of `eʳ`: `0.4 u`.
    /// - The inner sum is at most 0.42 of `eʳ` and costs `0.42 u`, and the outer one costs `u`.
    ///
    /// The result is a normal number, so scaling it by `2ᵏ` is exact. The total is under `2.3 u`.
    #[inline(always)]
    pub fn exp(self) -> Self {
        let x = self.max(EXP_DOMAIN.inf).min(EXP_DOMAIN.sup);
        let tagged = x.mul_add(LOG2_E, ROUNDER);
        let k = tagged - ROUNDER;
        let r = k.mul_add(-LN_2[1], k.mul_add(-LN_2[0], x));
        let reduced = (r * r).mul_add(r.polynomial(EXP_SERIES), r) + 1.0;
        reduced * tagged.map_bits(|bits| bits.wrapping_add(1023) << MANTISSA_BITS)
    }

    /// `ln x`, within `8 u` of itself for a positive normal `x`. It moves a lesser `x` up to one.
    ///
    /// # Error bound
    /// Let `x = 2ᵏ m`, with `m` between `√½` and `√2`, and `s = (m - 1) / (m + 1)`. Then `|s| < 0.172`
    /// and `ln m = 2s + 2s·s² P(s²)`.
    ///
    /// - `m - 1` is exact, so `s` is off by `2 u` of itself, which moves `ln m` by `2.1 u` of itself.
    /// - The correction is under 1% of `ln m`, and off by `7 u` of itself: `0.07 u`. Cutting the
    ///   series off costs `s²²/23`, under `0.01 u`. Adding the correction costs `u`.
    /// - For `k = 0` that is all. Otherwise `|ln m|` is at most `1.01 |ln x|`, the product with the
    ///   first part of `ln 2` is exact, and the two additions cost `2.1 u`.
    ///
    /// The total is under `5.4 u`.
    #[inline(always)]
    pub fn ln(self) -> Self {
        // Adding this to the bits raises the exponent just where the mantissa is at least √2.
        const SHIFT: u64 = 1.0_f64.to_bits() - FRAC_1_SQRT_2.to_bits();
        const MANTISSA: u64 = (1 << MANTISSA_BITS) - 1;
        let x = self.max(f64::MIN_POSITIVE);
        let tagged =
            x.map_bits(|bits| (bits.wrapping_add(SHIFT) >> MANTISSA_BITS) | ROUNDER.to_bits());
        let k = tagged - (ROUNDER + 1023.0);
        let m = x.map_bits(|bits| (bits.wrapping_add(SHIFT) & MANTISSA) + FRAC_1_SQRT_2.to_bits());
        let s = (m - 1.0) / (m + 1.0);
        let (twice, square) = (s + s, s * s);
        let ln_m = (twice * square).mul_add(square.polynomial(ATANH_SERIES), twice);
        k.mul_add(LN_2[0], k.mul_add(LN_2[1], ln_m))
    }

    /// `log₂ x` and a constant, for a positive `x`, as the line through the powers of two.
    #[inline(always)]
    pub fn rough_log2(self) -> Self {
        self.map_bits(|bits| bits >> 12 | 4096_f64.to_bits())
    }

    /// The sine and the cosine, each within `8 u` for `|x|` up to [`WAVE_LIMIT`].
    ///
    /// # Error bound
    /// Let `x = k π/2 + r`, with `|r| < 0.786` and `|k| < 2^20`.
    ///
    /// - The first two products of the reduction and its first difference are exact. So the
    ///   computed `r` is off by under `1.6 u`, and moves either function by no more.
    /// - Each polynomial is its leading coefficient plus a tail under 6% of it, so it is off by
    ///   under `3 u` of itself. The corrections `r z S(z)` and `z C(z)` take at most three more
    ///   roundings, and are under 0.3: `1.8 u`.
    /// - The last addition costs `u`, and cutting the series off `0.03 u`.
    ///
    /// The total is under `4.5 u`.
    #[inline(always)]
    pub fn sin_cos(self) -> (Self, Self) {
        let tagged = self.mul_add(FRAC_2_PI, ROUNDER);
        let k = tagged - ROUNDER;
        let mut r = self;
        for part in QUARTER_TURN {
            r = k.mul_add(-part, r);
        }
        let z = r * r;
        let sin = (r * z).mul_add(z.polynomial(const { taylor(3) }), r);
        let cos = z.mul_add(z.polynomial(const { taylor(2) }), 1.0);

        // An odd k exchanges the two functions, and the next bit gives the signs.
        const ONE: u64 = 1.0_f64.to_bits();
        let is_odd = tagged.map_bits(|bits| bits << 63 | ONE).lt(0.0);
        let sign = tagged.map_bits(|bits| bits >> 1 << 63 | ONE);
        (is_odd.select(cos, sin) * sign, is_odd.select(-sin, cos) * sign)
    }
}

/// The vector functions at one argument.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)] // Each is named as its `f64` method.
pub struct Tabulated {
    pub exp: f64,
    pub ln: f64,
    pub sin: f64,
    pub cos: f64,
}

/// The functions at each argument, as a path computes them, for a comparison with a reference.
pub fn tabulate(path: Path, arguments: &[f64]) -> Vec<Tabulated> {
    let mut table = Vec::new();
    for part in arguments.chunks(path.lanes()) {
        let mut lanes = [1.0; MAX_LANES];
        lanes[..part.len()].copy_from_slice(part);
        let [exp, ln, sin, cos] = on_path!(path, |simd| {
            let x = Vectors::new(simd, &lanes).get(0);
            let (sin, cos) = x.sin_cos();
            [x.exp().to_array(), x.ln().to_array(), sin.to_array(), cos.to_array()]
        });
        let at = |i: usize| Tabulated { exp: exp[i], ln: ln[i], sin: sin[i], cos: cos[i] };
        table.extend((0..part.len()).map(at));
    }
    table
}
