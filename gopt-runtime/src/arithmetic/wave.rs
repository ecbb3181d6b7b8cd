//! The ranges of the sine and the cosine, found together.
//!
//! Between two multiples of π/2 both are monotone. So a range is the hull of the values at the two
//! ends, and of the extrema at the multiples in between.

use std::f64::consts::{FRAC_2_PI, TAU};

use super::lanes::Lanes;
use super::{Arithmetic, Elementary, Fast};

/// No interval narrower than this holds a whole period.
const PERIOD_BELOW: f64 = TAU - 1e-6;

/// The residues modulo 4, as a bit set, of the `count` integers after `quadrant`.
#[inline]
fn residues(quadrant: i64, count: i64) -> u8 {
    let run = ((1_u8 << count.clamp(0, 4)) - 1) << ((quadrant + 1) & 3);
    (run | run >> 4) & 0b1111
}

/// For any kernel and any argument, from the library's values at the ends.
#[inline(never)]
pub(super) fn from_ends<A: Arithmetic>(x: A) -> (A, A) {
    let width = x.sup() - x.inf();
    if width >= PERIOD_BELOW {
        return (A::new(-1.0, 1.0), A::new(-1.0, 1.0));
    }
    let end = |x: f64| {
        let [sin, cos] = [Elementary::Sin, Elementary::Cos].map(|f| A::bounds_at(f, x));
        // No float but 0 is near enough to a multiple of π/2 for these signs to be in doubt.
        let sin_negative = if x.abs() < 1.0 { x < 0.0 } else { sin.1 < 0.0 };
        let quadrant = 2 * i64::from(sin_negative) + i64::from(sin_negative != (cos.1 < 0.0));
        (A::new(sin.0, sin.1), A::new(cos.0, cos.1), quadrant)
    };
    let low = end(x.inf());
    let high = if width == 0.0 { low } else { end(x.sup()) };
    // Ends in like quadrants are under π/2 apart, or else over 3π/2.
    let count = if low.2 == high.2 && width > 3.0 { 4 } else { (high.2 - low.2) & 3 };
    let inside = residues(low.2, count);
    let range = |ends: A, trough: u8, crest: u8| {
        let inf = if inside >> trough & 1 == 1 { -1.0 } else { ends.inf() };
        A::new(inf, if inside >> crest & 1 == 1 { 1.0 } else { ends.sup() })
    };
    (range(low.0.hull(high.0), 3, 1), range(low.1.hull(high.1), 2, 0))
}

/// Up to here the quadrant's number has at most 20 bits.
pub(super) const REDUCIBLE: f64 = 1e6;

/// π/2 as a sum of two 33-bit floats and a third. What is left over is below 2^-122.
pub(super) const QUARTER_TURN: [f64; 3] = [
    f64::from_bits(0x3FF9_21FB_5440_0000),
    f64::from_bits(0x3DD0_B461_1A60_0000),
    f64::from_bits(0x3BA3_198A_2E03_7073),
];

/// Adding 1.5 * 2^52 rounds to an integer, and leaves it in the low bits.
pub(super) const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// The Taylor coefficients `-1/first!`, `1/(first + 2)!`, and so on. Each is rounded once.
pub(super) const fn taylor(first: u64) -> [f64; 8] {
    let mut coefficients = [0.0; 8];
    let (mut factorial, mut index) = (first * (first - 1), 0);
    while index < 8 {
        coefficients[index] = if index % 2 == 0 { -1.0 } else { 1.0 } / factorial as f64;
        index += 1;
        let degree = first + 2 * index as u64;
        factorial *= degree * (degree - 1);
    }
    coefficients
}

/// The polynomial by Estrin's scheme, with the leading coefficient added last.
#[inline(always)]
fn polynomial(coefficients: [f64; 8], z: Lanes) -> Lanes {
    let [c0, c1, c2, c3, c4, c5, c6, c7] = coefficients.map(Lanes::splat);
    let z2 = z.times(z);
    let low = c1.plus(c2.times(z)).plus(c3.plus(c4.times(z)).times(z2));
    let high = c5.plus(c6.times(z)).plus(c7.times(z2));
    c0.plus(low.plus(high.times(z2.times(z2))).times(z))
}

/// For the default kernel: both functions at both ends in one vector pass.
///
/// # Error bound
/// Let `u = 2^-53` and `x = k π/2 + r`, with `|r| < 0.786`.
///
/// - The first two products of the reduction and its first difference are exact. So the computed
///   `r` is off by at most `2.01 u |r| + 2^-119 |k|`. That moves the sine by at most `2.01 u` of
///   itself (`r cos r <= sin r`) and the cosine by `1.6 u` of itself, besides the term in `k`.
/// - Each polynomial is its leading coefficient plus a tail under 6% of it, so it is off by under
///   `2.6 u` of itself. The corrections `r z S(z)` and `z C(z)` take at most three more roundings,
///   and are at most 0.12 of the sine and 0.42 of the cosine: `0.7 u` and `2 u`.
/// - The last addition costs `u`, and cutting the series off `0.03 u`.
///
/// That is under `5 u` of the value, and adding the margin rounds once more. The margin is `8 u` of
/// the value and `2^-110 |k|`. Underflow needs a tiny `x`, and `min(|x|, 2^-1022)` covers it.
#[inline(never)]
pub(super) fn in_one_pass(x: Fast) -> (Fast, Fast) {
    let splat = Lanes::splat;
    let ends = x.0.xor(Lanes::new(-0.0, 0.0));
    if x.sup() - x.inf() >= PERIOD_BELOW {
        return (Fast(splat(1.0)), Fast(splat(1.0)));
    }
    if ends.abs().less(splat(REDUCIBLE)).signs() != 0b11 {
        return from_ends(x);
    }
    let tagged = ends.times(splat(FRAC_2_PI)).plus(splat(ROUNDER));
    let k = tagged.minus(splat(ROUNDER));
    let r = QUARTER_TURN.iter().fold(ends, |r, &part| r.minus(k.times(splat(part))));
    let z = r.times(r);
    let sin_r = r.plus(r.times(z).times(polynomial(const { taylor(3) }, z)));
    let cos_r = splat(1.0).plus(z.times(polynomial(const { taylor(2) }, z)));

    // An odd k exchanges the two functions, and the next bit gives the signs.
    let (odd_sign, half_turn) = (tagged.shifted::<63>(), tagged.shifted::<62>().and(splat(-0.0)));
    let exchange = sin_r.xor(cos_r).and(splat(1.0).xor(odd_sign).less(splat(0.0)));
    let sin = sin_r.xor(exchange).xor(half_turn);
    let cos = cos_r.xor(exchange).xor(half_turn.xor(odd_sign));

    // Where the sign of r is in doubt, the margin at that end reaches the extremum anyway.
    let behind = i64::from(r.less(splat(0.0)).signs());
    let first = k.first() as i64 - (behind & 1);
    let inside = residues(first, k.second() as i64 - (behind >> 1) - first);

    let floor = k.abs().times(splat(7.8e-34)).plus(ends.abs().min(splat(f64::MIN_POSITIVE)));
    let range = |values: Lanes, trough: u8, crest: u8| {
        let margin = values.abs().times(splat(4.0 * f64::EPSILON)).plus(floor);
        let (lows, highs) = (margin.minus(values), margin.plus(values));
        let reach = |residue: u8| [-1.0, 1.0][usize::from(inside >> residue & 1)];
        let extrema = Lanes::new(reach(trough), reach(crest));
        Fast(lows.firsts(highs).max(lows.seconds(highs)).max(extrema).min(splat(1.0)))
    };
    (range(sin, 3, 1), range(cos, 2, 0))
}
