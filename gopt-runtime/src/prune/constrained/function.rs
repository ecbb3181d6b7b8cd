//! The nodes with one operand, and how they bend.

use crate::arithmetic::Arithmetic;
use crate::program::lifted::{Definition, Id};
use crate::rules::{Binary, Curve, Powf, Regularity, Unary};
use crate::vocabulary::interval::Interval;

const POWER: Powf = Powf { varying: false };
const NONNEGATIVE: Interval = Interval::between(0.0, f64::INFINITY);

#[derive(Clone, Copy)]
pub(super) enum Function {
    Curve(Curve),
    /// The exponent is no integer.
    Power(Interval),
}

impl Function {
    /// A definition's function and argument, if it is of this kind.
    #[inline]
    pub fn of(definition: &Definition) -> Option<(Self, Id)> {
        match *definition {
            Definition::Curve(curve, argument) => Some((Self::Curve(curve), argument)),
            Definition::Power(argument, exponent) => Some((Self::Power(exponent), argument)),
            _ => None,
        }
    }

    pub fn value<A: Arithmetic>(self, x: A) -> (A, Regularity) {
        match self {
            Self::Curve(curve) => curve.value(x),
            Self::Power(exponent) => POWER.value(x, A::from_interval(exponent)),
        }
    }

    /// A part of `x` that keeps every point of the domain whose value lies in `y`.
    pub fn preimage<A: Arithmetic>(self, x: A, y: A) -> Option<A> {
        let nonnegative = || x.intersect(A::from_interval(NONNEGATIVE));
        match self {
            Self::Curve(Curve::TimesLn) => nonnegative(),
            Self::Curve(curve) => curve.preimage(x, y),
            Self::Power(exponent) => POWER.preimage(nonnegative()?, A::from_interval(exponent), y),
        }
    }

    /// The value at a point, if it has one. That of `x ln x` at 0 is its limit.
    pub fn at<A: Arithmetic>(self, x: f64) -> Option<A> {
        if matches!(self, Self::Curve(Curve::TimesLn)) && x == 0.0 {
            return Some(A::point(0.0));
        }
        let (value, regularity) = self.value(A::point(x));
        regularity.is_defined().then_some(value)
    }

    /// The value and the derivative at a point where the function is smooth.
    pub fn tangent<A: Arithmetic>(self, x: f64) -> Option<(A, A)> {
        let x = A::point(x);
        match self {
            Self::Curve(curve) => {
                let (site, regularity) = curve.site(x);
                regularity.is_smooth().then(|| (site.y, curve.derivative(site)))
            }
            Self::Power(exponent) => {
                let (y, regularity) = self.value(x);
                regularity.is_smooth().then(|| (y, A::from_interval(exponent) * y / x))
            }
        }
    }

    /// Encloses the second derivative between any two points of `x` that are in the domain. For a convex
    /// function it is `[0, ∞]`, which allows for a kink.
    pub fn curvature<A: Arithmetic>(self, x: A) -> Option<Interval> {
        use Curve::{Abs, Ln, Ln1p, Log2, Log10, Powi, Recip, Sqrt, Square, TimesLn};
        let (convex, concave) = (Some(NONNEGATIVE), Some(NONNEGATIVE.negated()));
        match self {
            Self::Curve(Square | Abs | TimesLn | Curve::Exp) => convex,
            Self::Curve(Sqrt | Ln | Ln1p | Log2 | Log10) => concave,
            Self::Curve(Recip | Powi(_)) if x.inf() >= 0.0 => convex,
            Self::Curve(Powi(exponent @ ..0)) if x.sup() <= 0.0 && exponent % 2 == 0 => convex,
            Self::Curve(Recip | Powi(..0)) if x.sup() <= 0.0 => concave,
            Self::Power(exponent) if exponent.inf > 1.0 || exponent.sup < 0.0 => convex,
            Self::Power(_) => concave,
            Self::Curve(curve) => {
                let (site, regularity) = curve.site(x);
                match regularity.is_smooth().then(|| curve.second_derivative(site))? {
                    second if second.inf() >= 0.0 => convex,
                    second if second.sup() <= 0.0 => concave,
                    second => Some(second.interval()),
                }
            }
        }
    }
}
