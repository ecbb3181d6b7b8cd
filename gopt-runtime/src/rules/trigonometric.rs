//! The trigonometric functions and their inverses.

use super::exponential::{cube, rule};
use super::{Ends, Regularity, Site, Unary, nonnegative, reciprocal, within};
use crate::arithmetic::{Arithmetic, Elementary as F};

/// The sine. Its site's companion is the cosine.
#[derive(Clone, Copy, Debug)]
pub struct Sin;

impl Unary for Sin {
    #[inline]
    fn value<A: Arithmetic>(self, x: A) -> (A, Regularity) {
        (x.sin_cos().0, Regularity::SMOOTH)
    }

    #[inline]
    fn derivative<A: Arithmetic>(self, at: Site<A>) -> A {
        at.companion
    }

    #[inline]
    fn second_derivative<A: Arithmetic>(self, at: Site<A>) -> A {
        -at.y
    }

    #[inline(never)]
    fn preimage<A: Arithmetic>(self, x: A, y: A) -> Option<A> {
        let quarter_turn = A::pi().scale(A::point(0.5));
        x.intersect(Cos.preimage(x - quarter_turn, y)? + quarter_turn)
    }
}

/// The cosine. Its site's companion is the sine.
#[derive(Clone, Copy, Debug)]
pub struct Cos;

impl Unary for Cos {
    #[inline]
    fn value<A: Arithmetic>(self, x: A) -> (A, Regularity) {
        (x.sin_cos().1, Regularity::SMOOTH)
    }

    #[inline]
    fn derivative<A: Arithmetic>(self, at: Site<A>) -> A {
        -at.companion
    }

    #[inline]
    fn second_derivative<A: Arithmetic>(self, at: Site<A>) -> A {
        -at.y
    }

    #[inline(never)]
    fn preimage<A: Arithmetic>(self, x: A, y: A) -> Option<A> {
        let y = y.intersect(A::new(-1.0, 1.0))?;
        let least = if y.sup() == 1.0 { 0.0 } else { A::bounds_at(F::Acos, y.sup()).0 };
        let most = if y.inf() == -1.0 { A::pi().sup() } else { A::bounds_at(F::Acos, y.inf()).1 };
        let angles = A::new(least, most);
        periodic(x, &[-angles, angles], A::pi() + A::pi())
    }
}

/// The part of `x` from its first to its last member of `k·period + pieces`, over all integers `k`.
/// The pieces are in order, and lie within half a period of 0, up to rounding.
fn periodic<A: Arithmetic, const N: usize>(x: A, pieces: &[A; N], period: A) -> Option<A> {
    let first_from = |from: f64, pieces: [A; N]| {
        if from.abs() > 1e9 {
            return from;
        }
        // `from` is hardly more than half a period from this multiple. So of the earlier pieces only
        // the last can reach it.
        let nearest = f64::from((from / period.inf() + 0.5_f64.copysign(from)) as i32);
        let shift = A::point(nearest).scale(period);
        let reaching = |piece: A| (piece.sup() >= from).then(|| piece.inf().max(from));
        reaching(shift + (pieces[N - 1] - period))
            .or_else(|| pieces.iter().find_map(|&piece| reaching(shift + piece)))
            .or_else(|| reaching(shift + (pieces[0] + period)))
            .unwrap_or(from)
    };
    let mirrored = std::array::from_fn(|index| -pieces[N - 1 - index]);
    let (inf, sup) = (first_from(x.inf(), *pieces), -first_from(-x.sup(), mirrored));
    (inf <= sup).then(|| A::new(inf, sup))
}

rule! {
    /// The tangent.
    Tan(x, y),
    value: if x.sin_cos().1.has_zero() {
        (A::entire(), Regularity::HOLE)
    } else {
        (x.increasing(F::Tan), Regularity::SMOOTH)
    },
    derivative: y.square() + A::point(1.0),
    second: (y + y) * (y.square() + A::point(1.0)),
    preimage: periodic(x, &[y.increasing(F::Atan)], A::pi()),
}

rule! {
    /// The inverse sine, for `|x| ≤ 1`.
    Asin(x, y),
    value: within(x, (-1.0, 1.0), Ends::Closed, |x| x.increasing(F::Asin)),
    derivative: arc_slope(x),
    second: x * cube(arc_slope(x)),
    preimage: x.intersect(y.sin_cos().0),
}

rule! {
    /// The inverse cosine, for `|x| ≤ 1`.
    Acos(x, y),
    value: within(x, (-1.0, 1.0), Ends::Closed, |x| x.decreasing(F::Acos)),
    derivative: -arc_slope(x),
    second: -x * cube(arc_slope(x)),
    preimage: x.intersect(y.sin_cos().1),
}

rule! {
    /// The inverse tangent.
    Atan(x, y),
    value: (x.increasing(F::Atan), Regularity::SMOOTH),
    derivative: reciprocal(x.square() + A::point(1.0)),
    second: -(x + x) * reciprocal(x.square() + A::point(1.0)).square(),
    preimage: x.intersect(Tan.value(y).0),
}

/// `1 / √(1 - x²)`.
fn arc_slope<A: Arithmetic>(x: A) -> A {
    reciprocal(nonnegative(A::point(1.0) - x.square()).sqrt())
}
