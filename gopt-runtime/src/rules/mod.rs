//! What is known about each function: its range, domain, derivatives, slopes and preimage.
//!
//! Each rule is stated once, here. Generated code only picks rules and chains their results.

mod algebraic;
pub mod backward;
mod choice;
mod curve;
mod exponential;
mod gamma;
mod planar;
mod regularity;
mod stepped;
mod taylor;
#[cfg(test)]
mod tests;
mod trigonometric;

use crate::arithmetic::Arithmetic;
pub use algebraic::{Abs, Cbrt, Powi, Recip, Sqrt, Square, divide};
pub(crate) use choice::Decorated;
pub use choice::{Comparison, Extremum, pick, pick_slope, select};
pub use curve::Curve;
pub use exponential::{
    Acosh, Asinh, Atanh, Cosh, Erf, Erfc, Exp, Exp2, ExpM1, Ln, Ln1p, Log2, Log10, Sinh, Tanh,
    TimesLn,
};
pub use gamma::LnGamma;
pub use planar::{Atan2, Parabola, Powf};
pub use regularity::Regularity;
pub use stepped::{Ceil, Floor, Fract, Round, RoundTiesEven, Signum, Trunc, Wrap};
pub(crate) use taylor::Function;
pub use trigonometric::{Acos, Asin, Atan, Cos, Sin, Tan};

/// An interval with the range of a function over it.
#[derive(Clone, Copy, Debug)]
pub struct Site<A> {
    /// The argument.
    pub x: A,
    /// The function's range.
    pub y: A,
    /// The cosine's range for the sine, and the reverse. Other functions ignore it.
    pub companion: A,
}

/// With `h = u - c`, a function satisfies `f(u) - f(c) ∈ slope·h`, and also
/// `f(u) - f(c) ∈ tangent·h + curvature·h²`.
#[derive(Clone, Copy, Debug)]
pub struct Slopes<A> {
    /// `G`, the slope at the centre.
    pub tangent: A,
    /// `S`, the first-order slope.
    pub slope: A,
    /// `Q`, the second-order slope.
    pub curvature: A,
}

/// A function of one argument. All but `value` may assume it defined and continuous on the site.
pub trait Unary: Copy {
    /// The range over the part of `x` in the domain, and how the function behaves on `x`.
    fn value<A: Arithmetic>(self, x: A) -> (A, Regularity);

    /// The derivative's range. At a kink it covers both sides.
    fn derivative<A: Arithmetic>(self, at: Site<A>) -> A;

    /// The second derivative's range, where the function is smooth.
    fn second_derivative<A: Arithmetic>(self, at: Site<A>) -> A;

    /// The first-order slope between any point of `over` and any point of `centre`, a part of it.
    #[inline]
    fn slope<A: Arithmetic>(self, over: Site<A>, _centre: Site<A>) -> A {
        // The mean value theorem.
        self.derivative(over)
    }

    /// The slopes of both orders.
    #[inline(never)]
    fn slopes<A: Arithmetic>(self, over: Site<A>, centre: Site<A>) -> Slopes<A> {
        let tangent = self.derivative(centre);
        // Taylor's theorem with Lagrange's remainder.
        let curvature = self.second_derivative(over).scale(A::point(0.5));
        let slope = self.slope(over, centre).meet(tangent + curvature * (over.x - centre.x));
        Slopes { tangent, slope, curvature }
    }

    /// A part of `x` that keeps every point whose value lies in `y`, a part of the range.
    #[inline]
    fn preimage<A: Arithmetic>(self, x: A, _y: A) -> Option<A> {
        Some(x)
    }
}

/// A function of two arguments, `u` and `v`. The derivatives take its range `w` too.
pub trait Binary: Copy {
    /// The range over the part of the box in the domain, and how the function behaves there.
    fn value<A: Arithmetic>(self, u: A, v: A) -> (A, Regularity);

    /// The range of the derivative by argument `by`: 0 for `u`, 1 for `v`.
    fn partial<A: Arithmetic>(self, by: usize, u: A, v: A, w: A) -> A;

    /// The range of a second derivative: `by` is 0 for `uu`, 1 for `uv` and 2 for `vv`.
    fn second_partial<A: Arithmetic>(self, by: usize, u: A, v: A, w: A) -> A;

    /// A part of `u` that keeps every point whose value can lie in `w`.
    fn preimage<A: Arithmetic>(self, u: A, _v: A, _w: A) -> Option<A> {
        Some(u)
    }
}

/// A range, cut by a mean value form if that holds, as it does for a continuous function.
#[inline]
pub fn centred<A: Arithmetic>(range: A, form: A, regularity: Regularity) -> A {
    if regularity.is_continuous() { range.meet(form) } else { range }
}

/// Whether the ends of a domain belong to it.
#[derive(Clone, Copy, PartialEq)]
enum Ends {
    Closed,
    Open,
}

/// Applies `range` to the part of `x` inside a domain.
#[inline]
fn within<A: Arithmetic>(
    x: A,
    (low, high): (f64, f64),
    ends: Ends,
    range: impl FnOnce(A) -> A,
) -> (A, Regularity) {
    // An infinite end of `x` is not a member, so it cannot touch the domain's end.
    let (inf, sup) = (x.inf(), x.sup().min(f64::MAX));
    if low < inf && sup < high {
        return (range(x), Regularity::SMOOTH);
    }
    let inside = x.intersect(A::new(low, high));
    match (inside, ends) {
        (Some(part), Ends::Closed) if part.same(x) => (range(x), Regularity::EDGE),
        (Some(part), Ends::Closed) => (range(part), Regularity::HOLE),
        (Some(part), Ends::Open) if low < sup && inf < high => (range(part), Regularity::HOLE),
        _ => (A::entire(), Regularity::VOID),
    }
}

/// The part of `x` whose magnitudes lie in `size`.
#[inline]
fn with_magnitude<A: Arithmetic>(x: A, size: A) -> Option<A> {
    backward::either(x.intersect(size), x.intersect(-size))
}

/// The part of `x` that is not negative, or zero if there is none.
#[inline]
fn nonnegative<A: Arithmetic>(x: A) -> A {
    A::new(x.inf().max(0.0), x.sup().max(0.0))
}

#[inline]
fn reciprocal<A: Arithmetic>(x: A) -> A {
    A::point(1.0) / x
}
