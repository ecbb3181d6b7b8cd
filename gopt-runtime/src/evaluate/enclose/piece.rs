//! A function of one argument as a parabola with an error, and the model that this gives.

use super::model::{Head, Recipe, Share};
use crate::arithmetic::vector::{Mask, Simd, Span, Vector};

/// Up to this radius, a factor that underflows moves a model by less than `TINY`.
const MAX_RADIUS: f64 = 1e70;

/// What the pieces of the convex and the concave functions may be made from.
#[derive(Clone, Copy)]
pub(crate) struct Sources {
    /// The slopes from the midpoint.
    pub slopes: bool,
    /// The secant and the tangent parallel to it, as in affine arithmetic.
    pub secants: bool,
}

/// On the argument's range, scaled to `t` in `[-1, 1]`, a function is within `error` of
/// `value + slope·t + curvature·t²`.
#[derive(Clone, Copy)]
pub(super) struct Piece<S: Simd> {
    pub value: Vector<S>,
    pub slope: Vector<S>,
    pub curvature: Vector<S>,
    pub error: Vector<S>,
}

impl<S: Simd> Piece<S> {
    /// The piece for a line, from the range of the function less `slope·t`.
    #[inline(always)]
    pub fn line(slope: Vector<S>, rest: Span<S>) -> Self {
        let (value, error) = rest.disc();
        Self { value, slope, curvature: slope.constant(0.0), error }
    }

    /// The piece for a cubic in `t`, from the range of the function less that.
    #[inline(always)]
    pub fn cubic([value, slope, curvature, cubic]: [Vector<S>; 4], rest: Span<S>) -> Self {
        let (shift, error) = rest.disc();
        // Chebyshev's polynomial shows that t³ is within 1/4 of 3t/4.
        Self {
            value: value + shift,
            slope: cubic.mul_add(0.75, slope),
            curvature,
            error: cubic.abs().mul_add(0.25, error),
        }
    }

    /// This piece with more error.
    #[inline(always)]
    pub fn loosened(self, error: Vector<S>) -> Self {
        Self { error: self.error + error, ..self }
    }

    #[inline(always)]
    fn or_else(self, condition: Mask<S>, other: Self) -> Self {
        Self {
            value: condition.select(self.value, other.value),
            slope: condition.select(self.slope, other.slope),
            curvature: condition.select(self.curvature, other.curvature),
            error: condition.select(self.error, other.error),
        }
    }
}

/// An argument, with its model in the scale of `t`.
#[derive(Clone, Copy)]
pub(super) struct Argument<S: Simd> {
    pub range: Span<S>,
    /// The point where `t` is 0.
    pub middle: Vector<S>,
    /// The length of a unit of `t`.
    pub radius: Vector<S>,
    scale: Vector<S>,
    centre: Vector<S>,
    linear: Vector<S>,
    quadratic: Vector<S>,
    error: Vector<S>,
    has_products: bool,
}

impl<S: Simd> Argument<S> {
    #[inline(always)]
    pub fn new(head: Head<S>, has_products: bool) -> Self {
        let (middle, radius) = head.range.disc();
        let scale = radius.recip();
        Self {
            range: head.range,
            middle,
            radius,
            scale,
            centre: (head.centre - middle) * scale,
            linear: head.linear * scale,
            quadratic: head.quadratic * scale,
            error: head.error * scale,
            has_products,
        }
    }

    /// The `t` of a point, within three roundings.
    #[inline(always)]
    pub fn t(self, x: Vector<S>) -> Vector<S> {
        (x - self.middle) * self.scale
    }

    /// How steep a piece is between `t` and the argument's polynomial, which is within its error.
    #[inline(always)]
    fn steepness(self, piece: Piece<S>) -> Vector<S> {
        piece.curvature.abs().mul_add(self.error + 2.0, piece.slope.abs())
    }

    /// The error that a piece adds: its own, and the terms of `t²` that the basis lacks.
    #[inline(always)]
    fn fresh_error(self, piece: Piece<S>) -> Vector<S> {
        let mut dropped = self.quadratic * self.linear.mul_add(2.0, self.quadratic);
        if !self.has_products {
            // The square of the first-order terms is not negative, so half of it goes to the centre.
            dropped = (self.linear * self.linear).mul_add(0.5, dropped);
        }
        piece.curvature.abs().mul_add(dropped, piece.error)
    }

    /// The error of the model that a piece gives.
    #[inline(always)]
    pub fn error(self, piece: Piece<S>) -> Vector<S> {
        self.error.mul_add(self.steepness(piece), self.fresh_error(piece))
    }

    /// In each lane, the piece that gives the lesser error.
    #[inline(always)]
    pub fn better(self, first: Piece<S>, second: Piece<S>) -> Piece<S> {
        second.or_else(self.error(second).lt(self.error(first).min(f64::INFINITY)), first)
    }

    /// The recipe for a function with this piece, which holds where it `is_valid`.
    #[inline(always)]
    pub fn recipe(self, piece: Piece<S>, is_valid: Mask<S>, range: Span<S>) -> Recipe<S, 1> {
        let Piece { value, slope, curvature, .. } = piece;
        let secant = curvature.mul_add(self.centre, slope);
        let mut centre = secant.mul_add(self.centre, value);
        if !self.has_products {
            centre = (self.linear * self.linear).mul_add(curvature * 0.5, centre);
        }
        let reach = self.centre.abs() + self.linear + self.quadratic;
        let is_valid = is_valid & self.radius.le(MAX_RADIUS);
        Recipe {
            range,
            centre,
            shares: [Share {
                factor: curvature.mul_add(self.centre, secant) * self.scale,
                carried: self.steepness(piece) * self.scale,
                fresh: self.fresh_error(piece) * self.scale,
            }],
            product: curvature * self.scale * self.scale,
            error: is_valid.select(self.error(piece), f64::INFINITY),
            magnitude: curvature.abs().mul_add(reach, slope.abs()).mul_add(reach, value.abs()),
            undefined: None,
            jumps: None,
        }
    }
}
