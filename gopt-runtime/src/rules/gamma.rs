//! The logarithm of the gamma function, for positive arguments. It is convex there.

use super::exponential::rule;
use super::{Ends, Regularity, Site, Unary, nonnegative, reciprocal, within};
use crate::arithmetic::{Arithmetic, Elementary as F};

/// Floats around the argument of the least value, 1.46163214496836234126...
const TURN: (f64, f64) = (1.461_632_144_968_362, 1.461_632_144_968_363);
/// A float below that value, -0.12148629053584960809...
const LEAST: f64 = -0.121_486_290_535_849_63;
/// From here on, the asymptotic series are good to the last digit.
const FAR: f64 = 12.0;
/// The Bernoulli numbers `B₂` to `B₁₄`, as fractions.
const BERNOULLI: [(f64, f64); 7] =
    [(1., 6.), (-1., 30.), (1., 42.), (-1., 30.), (5., 66.), (-691., 2730.), (7., 6.)];

rule! {
    /// `ln Γ(x)`, for `x > 0`.
    LnGamma(x, y),
    value: within(x, (0.0, f64::INFINITY), Ends::Open, |x| match x {
        _ if x.sup() <= TURN.0 => x.decreasing(F::LnGamma),
        _ if x.inf() >= TURN.1 => x.increasing(F::LnGamma),
        _ => A::new(LEAST, A::bounds_at(F::LnGamma, x.inf()).1.max(A::bounds_at(F::LnGamma, x.sup()).1)),
    }),
    derivative: between_ends(x, digamma),
    second: nonnegative(between_ends(x, trigamma)),
    preimage: Some(x),
}

/// The range of a monotone function, from enclosures at the ends of `x`.
fn between_ends<A: Arithmetic>(x: A, function: fn(A) -> A) -> A {
    let x = nonnegative(x);
    let low = function(A::point(x.inf()));
    if x.inf() == x.sup() {
        low
    } else {
        low.hull(function(A::new(x.sup().min(f64::MAX), x.sup())))
    }
}

/// Steps `x` up by ones until it is far out. Returns it, and the sum of `term` over the steps.
fn shifted<A: Arithmetic>(mut x: A, term: fn(A) -> A) -> (A, A) {
    let mut sum = A::point(0.0);
    while x.inf() < FAR {
        (x, sum) = (x + A::point(1.0), sum + term(x));
    }
    (x, sum)
}

/// `Σ B₂ₖ / (divisor(k) x²ᵏ)` over all `k ≥ 1`, as an asymptotic series.
///
/// Both series here envelop their function: the rest lies between 0 and the first term left out.
fn series<A: Arithmetic>(x: A, divisor: fn(f64) -> f64) -> A {
    let (last, square) = (BERNOULLI.len() - 1, reciprocal(x).square());
    BERNOULLI.iter().enumerate().rev().fold(
        A::point(0.0),
        |tail, (index, &(numerator, denominator))| {
            let coefficient =
                A::point(numerator) / A::point(denominator * divisor(index as f64 + 1.0));
            (tail + if index == last { coefficient.hull(A::point(0.0)) } else { coefficient })
                * square
        },
    )
}

/// The first derivative `ψ`, by `ψ(x) = ψ(x + 1) - 1/x` and `ψ(x) ~ ln x - 1/2x - Σ B₂ₖ / (2k x²ᵏ)`.
fn digamma<A: Arithmetic>(x: A) -> A {
    let (far, steps) = shifted(x, reciprocal);
    far.increasing(F::Ln) - A::point(0.5) / far - series(far, |k| 2.0 * k) - steps
}

/// The second, by `ψ'(x) = ψ'(x + 1) + 1/x²` and `ψ'(x) ~ (1 + 1/2x + Σ B₂ₖ / x²ᵏ) / x`.
fn trigamma<A: Arithmetic>(x: A) -> A {
    let (far, steps) = shifted(x, |x| reciprocal(x).square());
    (A::point(1.0) + A::point(0.5) / far + series(far, |_| 1.0)) / far + steps
}
