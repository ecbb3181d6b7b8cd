//! The smooth functions of two arguments: the real power, the angle and the parabola.

use super::{Binary, Powi, Regularity, Site, Unary, backward, nonnegative, with_magnitude};
use crate::arithmetic::{Arithmetic, Elementary};

/// `uᵛ` as in Rust: a negative base needs an integer exponent, and a zero base one that is not
/// negative.
#[derive(Clone, Copy, Debug)]
pub struct Powf {
    /// Whether the exponent depends on the variables.
    pub varying: bool,
}

/// The rule for `v`, if that is one integer.
fn integer<A: Arithmetic>(v: A) -> Option<Powi> {
    let n = v.inf() as i64;
    (v.inf() == v.sup() && n as f64 == v.inf() && n.unsigned_abs() < 1 << 52).then_some(Powi(n))
}

fn log<A: Arithmetic>(u: A) -> A {
    nonnegative(u).increasing(Elementary::Ln)
}

/// `uᵛ` over the positive part of `u`, with its limits at 0.
fn positive_power<A: Arithmetic>(u: A, v: A) -> A {
    if u.sup() <= 0.0 && v.inf() > 0.0 {
        return A::point(0.0);
    }
    // At a zero base the logarithm reaches -inf, and zero times that is zero: 0⁰ = 1 is covered.
    (log(u) * v).increasing(Elementary::Exp)
}

impl Binary for Powf {
    #[inline(never)]
    fn value<A: Arithmetic>(self, u: A, v: A) -> (A, Regularity) {
        if let Some(power) = integer(v) {
            let (range, regularity) = power.value(u);
            // An exponent that varies may leave the integers just outside the box.
            return (range, regularity | Regularity::EDGE.when(self.varying && u.inf() <= 0.0));
        }
        if u.inf() > 0.0 {
            return (positive_power(u, v), Regularity::SMOOTH);
        }
        if u.inf() == 0.0 && v.inf() >= 0.0 {
            let regularity = if v.inf() > 0.0 { Regularity::EDGE } else { Regularity::JUMP };
            return (positive_power(u, v), regularity);
        }
        let right =
            (u.sup() > 0.0 || (u.sup() == 0.0 && v.sup() >= 0.0)).then(|| positive_power(u, v));
        let (first, last) = (v.inf().ceil(), v.sup().floor());
        let left = (u.inf() < 0.0 && first <= last).then(|| {
            let (base, exponents) = (-nonnegative(-u), A::new(first, last));
            let size = positive_power(-base, exponents);
            integer(exponents).map_or(size.hull(-size), |power| power.value(base).0)
        });
        match backward::either(left, right) {
            Some(range) => (range, Regularity::HOLE),
            None => (A::entire(), Regularity::VOID),
        }
    }

    #[inline(never)]
    fn partial<A: Arithmetic>(self, by: usize, u: A, v: A, w: A) -> A {
        match (by, integer(v)) {
            (0, Some(power)) => power.derivative(Site { x: u, y: w, companion: w }),
            (0, None) => positive_power(u, v - A::point(1.0)) * v,
            _ => w * log(u),
        }
    }

    #[inline(never)]
    fn second_partial<A: Arithmetic>(self, by: usize, u: A, v: A, w: A) -> A {
        let one = A::point(1.0);
        match (by, integer(v)) {
            (0, Some(power)) => power.second_derivative(Site { x: u, y: w, companion: w }),
            (0, None) => positive_power(u, v - A::point(2.0)) * (v * (v - one)),
            (1, _) => positive_power(u, v - one) * (one + v * log(u)),
            _ => w * log(u).square(),
        }
    }

    #[inline(never)]
    fn preimage<A: Arithmetic>(self, u: A, v: A, w: A) -> Option<A> {
        match integer(v) {
            Some(power) => power.preimage(u, w),
            None if u.inf() < 0.0 || v.has_zero() => Some(u),
            None => u.intersect((log(w) / v).increasing(Elementary::Exp)),
        }
    }
}

/// `u.atan2(v)`: the angle of the point `(v, u)`.
///
/// On the negative real axis Rust gives π or -π by the sign of a zero, and at the origin also 0.
/// The range there covers them all.
#[derive(Clone, Copy, Debug)]
pub struct Atan2;

impl Binary for Atan2 {
    #[inline(never)]
    fn value<A: Arithmetic>(self, y: A, x: A) -> (A, Regularity) {
        let turn = A::pi().hull(-A::pi());
        if y.has_zero() && x.inf() <= 0.0 {
            return (turn, Regularity::JUMP);
        }
        // Away from the cut the extreme angles of a rectangle are at corners. A corner at infinity
        // lies between the directions of its infinite coordinates.
        let corner = |y: f64, x: f64| match (y.is_finite(), x.is_finite()) {
            (true, true) => A::angle(y, x),
            (false, true) => A::angle(y.signum(), 0.0),
            (_, false) => {
                let along = if x > 0.0 { A::point(0.0) } else { A::pi() * A::point(y.signum()) };
                if y.is_finite() { along } else { along.hull(A::angle(y.signum(), 0.0)) }
            }
        };
        let side = |y: f64| corner(y, x.inf()).hull(corner(y, x.sup()));
        (side(y.inf()).hull(side(y.sup())).meet(turn), Regularity::SMOOTH)
    }

    #[inline(never)]
    fn partial<A: Arithmetic>(self, by: usize, y: A, x: A, _: A) -> A {
        (if by == 0 { x } else { -y }) / (x.square() + y.square())
    }

    #[inline(never)]
    fn second_partial<A: Arithmetic>(self, by: usize, y: A, x: A, _: A) -> A {
        let numerator = match by {
            0 => -(x + x) * y,
            1 => y.square() - x.square(),
            _ => (x + x) * y,
        };
        numerator / (x.square() + y.square()).square()
    }
}

/// `u (u + v)`. For a narrow `v` its range is exact, but for rounding.
#[derive(Clone, Copy, Debug)]
pub struct Parabola;

impl Binary for Parabola {
    #[inline]
    fn value<A: Arithmetic>(self, u: A, v: A) -> (A, Regularity) {
        // The completed square has `u` once, and the product keeps its digits where `u` is near 0.
        let half = v.scale(A::point(0.5));
        (((u + half).square() - half.square()).meet(u * (u + v)), Regularity::SMOOTH)
    }

    #[inline]
    fn partial<A: Arithmetic>(self, by: usize, u: A, v: A, _: A) -> A {
        if by == 0 { u + u + v } else { u }
    }

    #[inline]
    fn second_partial<A: Arithmetic>(self, by: usize, _: A, _: A, _: A) -> A {
        A::point([2.0, 1.0, 0.0][by])
    }

    #[inline(never)]
    fn preimage<A: Arithmetic>(self, u: A, v: A, w: A) -> Option<A> {
        let half = v.scale(A::point(0.5));
        let distance = nonnegative(w + half.square()).sqrt();
        let u = backward::term(with_magnitude(u + half, distance)?, u, half)?;
        backward::factor(w, u, u + v)
    }
}
