//! The functions of one argument that have vector code.

use std::marker::PhantomData;

use super::model::{Head, Operation, Recipe, Share};
use super::piece::{Argument, Piece, Sources};
use crate::arithmetic::vector::{EXP_DOMAIN, Mask, ROUND, Simd, Span, Vector, WAVE_LIMIT};

/// A secant can beat a parabola only where the parabola's error is this share of its curvature.
const WIDE: f64 = 0.25;

/// A function whose second and fourth derivatives each keep their sign where it [`is_regular`].
///
/// [`is_regular`]: Smooth::is_regular
pub(super) trait Smooth {
    /// As in [`Operation`].
    const HAS_ONLY_POLES: bool = false;

    fn range<S: Simd>(x: Span<S>) -> Span<S>;

    /// Where `x` may leave the domain.
    fn undefined<S: Simd>(x: Span<S>) -> Option<Mask<S>>;

    /// Where the next two are within `16 u` of themselves on all of `x`, but for an underflow.
    fn is_regular<S: Simd>(x: Span<S>) -> Mask<S>;

    fn value<S: Simd>(x: Vector<S>) -> Vector<S>;

    /// The Taylor coefficients of `t ↦ f(x + radius·t)`.
    fn taylor<S: Simd>(x: Vector<S>, radius: Vector<S>) -> [Vector<S>; 4];

    /// About where the derivative is `slope`, on the same side of zero as `near`.
    fn with_slope<S: Simd>(slope: Vector<S>, near: Vector<S>) -> Vector<S>;
}

/// A [`Smooth`] function of a model.
pub(super) struct Bent<F> {
    sources: Sources,
    is_constant: bool,
    function: PhantomData<F>,
}

impl<F: Smooth> Bent<F> {
    pub fn new(sources: Sources, is_constant: bool) -> Self {
        Self { sources, is_constant, function: PhantomData }
    }

    /// The piece from the slopes at the midpoint: `f(m) + f'(m) h + Q h²`, where the second-order
    /// slope `Q` is in turn taken as linear in `h`.
    ///
    /// What the cubic leaves is `h⁴` times a mean of the fourth derivative. It has one sign, and grows
    /// toward each end, so it lies between zero and its values there.
    #[inline(always)]
    fn sloped<S: Simd>(x: Argument<S>) -> Piece<S> {
        let terms @ [value, slope, curvature, cubic] = F::taylor(x.middle, x.radius);
        let mut rest = Span { inf: value.constant(0.0), sup: value.constant(0.0) };
        let mut magnitude = value.abs() + slope.abs() + curvature.abs() + cubic.abs();
        for end in [x.range.inf, x.range.sup] {
            let (t, exact) = (x.t(end), F::value(end));
            let left = exact - cubic.mul_add(t, curvature).mul_add(t, slope).mul_add(t, value);
            rest = rest.hull(Span { inf: left, sup: left });
            magnitude = magnitude + exact.abs();
        }
        // The terms' errors count at the ends and again inside (32 u), `t`'s three times (9 u), and
        // the sums take ten roundings. A NaN that the hull has dropped shows in the magnitude.
        Piece::cubic(terms, rest).loosened(magnitude * (2.0 * ROUND))
    }

    /// The line along the secant. A convex or concave function less a line has one extreme at an end.
    /// The other is bounded by its tangent anywhere, and best where that is level.
    #[inline(always)]
    fn secant<S: Simd>(x: Argument<S>) -> Piece<S> {
        let (low, high) = (F::value(x.range.inf), F::value(x.range.sup));
        let slope = (high - low) * 0.5;
        let touch = F::with_slope(slope / x.radius, x.middle).max(x.range.inf).min(x.range.sup);
        let [value, tangent, ..] = F::taylor(touch, x.radius);
        let (level, tilt) = (value - slope * x.t(touch), (tangent - slope).abs() * 2.0);
        let (first, last) = (low - slope * x.t(x.range.inf), high - slope * x.t(x.range.sup));
        let rest = Span { inf: level - tilt, sup: level + tilt };
        let magnitude = low.abs() + high.abs() + value.abs() + tangent.abs();
        Piece::line(slope, rest.hull(Span { inf: first.min(last), sup: first.max(last) }))
            .loosened(magnitude * (2.0 * ROUND))
    }
}

impl<F: Smooth> Operation<1> for Bent<F> {
    const MULTIPLIES: bool = true;
    const HAS_ONLY_POLES: bool = F::HAS_ONLY_POLES;

    #[inline(always)]
    fn recipe<S: Simd>(&self, [a]: [Head<S>; 1], has_products: bool) -> Recipe<S, 1> {
        let (range, undefined) = (F::range(a.range), F::undefined(a.range));
        if self.is_constant {
            return Recipe::of_range(range, undefined);
        }
        let x = Argument::new(a, has_products);
        let mut piece = Self::sloped(x);
        let is_wide = x.error(piece).gt(piece.curvature.abs() * WIDE);
        if self.sources.secants && (!self.sources.slopes || is_wide.any()) {
            let secant = Self::secant(x);
            piece = if self.sources.slopes { x.better(piece, secant) } else { secant };
        }
        Recipe { undefined, ..x.recipe(piece, F::is_regular(a.range), range) }
    }
}

/// `x²`.
pub(super) struct Square;

impl Smooth for Square {
    #[inline(always)]
    fn range<S: Simd>(x: Span<S>) -> Span<S> {
        x.square()
    }

    #[inline(always)]
    fn undefined<S: Simd>(_: Span<S>) -> Option<Mask<S>> {
        None
    }

    #[inline(always)]
    fn is_regular<S: Simd>(x: Span<S>) -> Mask<S> {
        x.mag().is_finite()
    }

    #[inline(always)]
    fn value<S: Simd>(x: Vector<S>) -> Vector<S> {
        x * x
    }

    #[inline(always)]
    fn taylor<S: Simd>(x: Vector<S>, radius: Vector<S>) -> [Vector<S>; 4] {
        [x * x, (x + x) * radius, radius * radius, x.constant(0.0)]
    }

    #[inline(always)]
    fn with_slope<S: Simd>(slope: Vector<S>, _: Vector<S>) -> Vector<S> {
        slope * 0.5
    }
}

/// `eˣ`.
pub(super) struct Exp;

impl Smooth for Exp {
    #[inline(always)]
    fn range<S: Simd>(x: Span<S>) -> Span<S> {
        x.exp()
    }

    #[inline(always)]
    fn undefined<S: Simd>(_: Span<S>) -> Option<Mask<S>> {
        None
    }

    #[inline(always)]
    fn is_regular<S: Simd>(x: Span<S>) -> Mask<S> {
        // Below the domain the value is off by 1e-304, which no power of the radius lifts to `TINY`.
        x.inf.ge(-1e30) & x.sup.le(EXP_DOMAIN.sup)
    }

    #[inline(always)]
    fn value<S: Simd>(x: Vector<S>) -> Vector<S> {
        x.exp()
    }

    #[inline(always)]
    fn taylor<S: Simd>(x: Vector<S>, radius: Vector<S>) -> [Vector<S>; 4] {
        let value = x.exp();
        let slope = value * radius;
        let curvature = slope * radius * 0.5;
        [value, slope, curvature, curvature * radius * (1.0 / 3.0)]
    }

    #[inline(always)]
    fn with_slope<S: Simd>(slope: Vector<S>, _: Vector<S>) -> Vector<S> {
        slope.ln()
    }
}

/// `ln x`.
pub(super) struct Ln;

impl Smooth for Ln {
    #[inline(always)]
    fn range<S: Simd>(x: Span<S>) -> Span<S> {
        x.ln()
    }

    #[inline(always)]
    fn undefined<S: Simd>(x: Span<S>) -> Option<Mask<S>> {
        Some(x.inf.le(0.0))
    }

    #[inline(always)]
    fn is_regular<S: Simd>(x: Span<S>) -> Mask<S> {
        x.inf.ge(f64::MIN_POSITIVE)
    }

    #[inline(always)]
    fn value<S: Simd>(x: Vector<S>) -> Vector<S> {
        x.ln()
    }

    #[inline(always)]
    fn taylor<S: Simd>(x: Vector<S>, radius: Vector<S>) -> [Vector<S>; 4] {
        let ratio = radius / x;
        let square = ratio * ratio;
        [x.ln(), ratio, square * -0.5, square * ratio * (1.0 / 3.0)]
    }

    #[inline(always)]
    fn with_slope<S: Simd>(slope: Vector<S>, _: Vector<S>) -> Vector<S> {
        slope.recip()
    }
}

/// `1 / x`.
pub(super) struct Recip;

impl Smooth for Recip {
    const HAS_ONLY_POLES: bool = true;

    #[inline(always)]
    fn range<S: Simd>(x: Span<S>) -> Span<S> {
        x.recip()
    }

    #[inline(always)]
    fn undefined<S: Simd>(x: Span<S>) -> Option<Mask<S>> {
        Some(x.has_zero())
    }

    #[inline(always)]
    fn is_regular<S: Simd>(x: Span<S>) -> Mask<S> {
        !x.has_zero()
    }

    #[inline(always)]
    fn value<S: Simd>(x: Vector<S>) -> Vector<S> {
        x.recip()
    }

    #[inline(always)]
    fn taylor<S: Simd>(x: Vector<S>, radius: Vector<S>) -> [Vector<S>; 4] {
        let value = x.recip();
        let ratio = -radius * value;
        let slope = value * ratio;
        [value, slope, slope * ratio, slope * ratio * ratio]
    }

    #[inline(always)]
    fn with_slope<S: Simd>(slope: Vector<S>, near: Vector<S>) -> Vector<S> {
        near.lt(0.0).select(-1.0, 1.0) / slope.abs().sqrt()
    }
}

/// `√x`.
pub(super) struct Sqrt;

impl Smooth for Sqrt {
    #[inline(always)]
    fn range<S: Simd>(x: Span<S>) -> Span<S> {
        x.sqrt()
    }

    #[inline(always)]
    fn undefined<S: Simd>(x: Span<S>) -> Option<Mask<S>> {
        Some(x.inf.lt(0.0))
    }

    #[inline(always)]
    fn is_regular<S: Simd>(x: Span<S>) -> Mask<S> {
        x.inf.ge(0.0)
    }

    #[inline(always)]
    fn value<S: Simd>(x: Vector<S>) -> Vector<S> {
        x.max(0.0).sqrt()
    }

    #[inline(always)]
    fn taylor<S: Simd>(x: Vector<S>, radius: Vector<S>) -> [Vector<S>; 4] {
        let (value, ratio) = (x.sqrt(), radius / x);
        let slope = value * ratio * 0.5;
        let curvature = slope * ratio * -0.25;
        [value, slope, curvature, curvature * ratio * -0.5]
    }

    #[inline(always)]
    fn with_slope<S: Simd>(slope: Vector<S>, _: Vector<S>) -> Vector<S> {
        (slope * slope * 4.0).recip()
    }
}

/// Narrows the range of `a`, which is `ln(1 + b)`. A small `b` is lost in the sum, but not here.
pub(super) struct NearOne;

impl Operation<2> for NearOne {
    #[inline(always)]
    fn recipe<S: Simd>(&self, [a, b]: [Head<S>; 2], _: bool) -> Recipe<S, 2> {
        // Above -1, ln(1 + b) lies between b / (1 + b) and b, and both increase.
        let least =
            b.range.inf.gt(-0.5).select(b.range.inf / (b.range.inf + 1.0), f64::NEG_INFINITY);
        let (zero, one) = (a.centre.constant(0.0), a.centre.constant(1.0));
        Recipe {
            centre: a.centre,
            shares: [Share::scaled(one), Share::scaled(zero)],
            error: a.error,
            ..Recipe::of_range(a.range.meet(Span::around(least, b.range.sup)), None)
        }
    }
}

/// The sine or the cosine.
pub(super) struct Wave {
    pub is_cosine: bool,
}

impl Operation<1> for Wave {
    const MULTIPLIES: bool = true;

    #[inline(always)]
    fn recipe<S: Simd>(&self, [a]: [Head<S>; 1], has_products: bool) -> Recipe<S, 1> {
        let x = Argument::new(a, has_products);
        let is_valid = a.range.mag().le(WAVE_LIMIT);
        let (sin, cos) = x.middle.sin_cos();
        let (value, derivative) = if self.is_cosine { (cos, -sin) } else { (sin, cos) };
        let half_square = x.radius * x.radius * 0.5;

        // f(m + h) = f(m) cos h + f'(m) sin h, with cos h ≥ 1 - h²/2 and |sin h| ≤ |h|.
        let lowered = value * (-half_square + 1.0).max(-1.0);
        let swing = derivative.abs().mul_add(x.radius.min(1.0), 2.0 * ROUND);
        let near = Span { inf: value.min(lowered) - swing, sup: value.max(lowered) + swing };
        let whole = Span { inf: sin.constant(-1.0), sup: sin.constant(1.0) };
        let range = near.meet(whole).or_else(is_valid, whole);

        // Lagrange's remainder is h⁴/24 times the fourth derivative, which is the function itself.
        let quartic = half_square * half_square * ((1.0 + ROUND) / 6.0);
        let rest = Span { inf: range.inf.min(0.0) * quartic, sup: range.sup.max(0.0) * quartic };
        let slope = derivative * x.radius;
        let terms = [value, slope, -value * half_square, slope * half_square * (-1.0 / 3.0)];
        let growth = (x.radius + 1.0) * (half_square + 1.0) + quartic;
        x.recipe(Piece::cubic(terms, rest).loosened(growth * ROUND), is_valid, range)
    }
}

/// `|x|`.
pub(super) struct Abs;

impl Operation<1> for Abs {
    #[inline(always)]
    fn recipe<S: Simd>(&self, [a]: [Head<S>; 1], _: bool) -> Recipe<S, 1> {
        let Span { inf, sup } = a.range;
        let secant = ((sup + inf) / (sup - inf)).max(-1.0).min(1.0);
        let slope = inf.ge(0.0).select(1.0, sup.le(0.0).select(-1.0, secant));
        // For a slope in [-1, 1], |x| - slope·x is not negative, and is greatest at an end.
        let half_gap = (sup * (-slope + 1.0)).max(0.0).max((-inf * (slope + 1.0)).max(0.0)) * 0.5;
        Recipe {
            centre: slope.mul_add(a.centre, half_gap),
            shares: [Share {
                fresh: half_gap / (sup - inf).max(f64::MIN_POSITIVE),
                ..Share::scaled(slope)
            }],
            error: slope.abs().mul_add(a.error, half_gap),
            magnitude: a.magnitude() + half_gap,
            ..Recipe::of_range(a.range.abs(), None)
        }
    }
}
