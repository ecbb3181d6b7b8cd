//! Comparisons, branches, `min` and `max` of models.
//!
//! Rust drops a NaN in these. So where an operand may be undefined, the result covers every number
//! that the plain fn can return there, as the rules do.

use super::model::{Head, Operation, Recipe, Share};
use crate::arithmetic::vector::{Simd, Span, Vector};
use crate::rules::Comparison;

/// The condition that a difference is below zero, or at zero.
pub(super) struct Condition {
    pub how: Comparison,
    pub is_defined: bool,
}

impl Operation<1> for Condition {
    #[inline(always)]
    fn recipe<S: Simd>(&self, [difference]: [Head<S>; 1], _: bool) -> Recipe<S, 1> {
        let Span { inf, sup } = difference.range;
        let range = match (self.is_defined, self.how == Comparison::Equal) {
            (false, _) => Span { inf: inf.constant(0.0), sup: inf.constant(1.0) },
            (true, true) => {
                Span { inf: inf.constant(0.0), sup: difference.range.has_zero().select(1.0, 0.0) }
            }
            (true, false) => {
                Span { inf: sup.lt(0.0).select(1.0, 0.0), sup: inf.le(0.0).select(1.0, 0.0) }
            }
        };
        let is_seam = matches!(self.how, Comparison::LessAtSeam | Comparison::AtMostAtSeam);
        let jumps = if is_seam { None } else { Some(range.inf.lt(range.sup)) };
        Recipe { jumps, ..Recipe::of_range(range, None) }
    }
}

/// `weight·x`, where a weight of zero cancels an infinite `x`. Neither is negative.
#[inline(always)]
fn weighed<S: Simd>(weight: Vector<S>, x: Vector<S>) -> Vector<S> {
    (weight * x).max(0.0)
}

/// The recipe for `(1 - weight)·a + weight·b + shift`, give or take `gap`.
#[inline(always)]
fn blend<S: Simd, const N: usize>(
    [a, b]: [Head<S>; 2],
    weight: Vector<S>,
    (shift, gap): (Vector<S>, Vector<S>),
    range: Span<S>,
) -> Recipe<S, N> {
    let rest = -weight + 1.0;
    let mut shares = [Share::scaled(weight.constant(0.0)); N];
    (shares[0], shares[1]) = (Share::scaled(rest), Share::scaled(weight));
    Recipe {
        centre: rest.mul_add(a.centre, weight.mul_add(b.centre, shift)),
        shares,
        error: weighed(rest, a.error) + weighed(weight, b.error) + gap,
        magnitude: rest.mul_add(a.magnitude(), weight.mul_add(b.magnitude(), shift.abs())),
        ..Recipe::of_range(range, None)
    }
}

/// An `if`. The operands are its two arms, their difference and the condition.
pub(super) struct Branch {
    /// Whether both arms are defined, so that their difference is.
    pub are_defined: bool,
}

impl Operation<4> for Branch {
    #[inline(always)]
    fn recipe<S: Simd>(
        &self,
        [a, b, difference, condition]: [Head<S>; 4],
        _: bool,
    ) -> Recipe<S, 4> {
        let (holds, fails) = (condition.range.inf.gt(0.5), condition.range.sup.lt(0.5));
        let range = a.range.or_else(holds, b.range.or_else(fails, a.range.hull(b.range)));
        // Either arm is within half their difference of their mean.
        let apart = difference.range.mag() * 0.5;
        let apart = if self.are_defined { apart } else { apart.constant(f64::INFINITY) };
        let gap = (holds | fails).select(0.0, apart);
        let weight = holds.select(0.0, fails.select(1.0, 0.5));
        let mut recipe = blend([a, b], weight, (gap.constant(0.0), gap), range);
        recipe.shares[3] = Share::blamed(gap + gap);
        recipe
    }
}

/// The lesser or the greater of two. The operands are the two and their difference.
pub(super) struct Extreme {
    pub is_least: bool,
    pub are_defined: bool,
}

impl Operation<3> for Extreme {
    #[inline(always)]
    fn recipe<S: Simd>(&self, [a, b, difference]: [Head<S>; 3], _: bool) -> Recipe<S, 3> {
        if !self.are_defined {
            return Recipe::of_range(a.range.hull(b.range), None);
        }
        let (u, v) = (a.range, b.range);
        // The result is `b` where `lead` is positive: it is `a + sign·max(lead, 0)`.
        let (range, lead, sign) = if self.is_least {
            (Span { inf: u.inf.min(v.inf), sup: u.sup.min(v.sup) }, difference.range, -1.0)
        } else {
            (Span { inf: u.inf.max(v.inf), sup: u.sup.max(v.sup) }, -difference.range, 1.0)
        };
        let secant = (lead.sup / (lead.sup - lead.inf)).max(0.0).min(1.0);
        let weight = lead.inf.ge(0.0).select(1.0, secant);
        // For a weight in [0, 1], max(lead, 0) - weight·lead is not negative, and greatest at an end.
        let gap = weighed(-weight + 1.0, lead.sup).max(weighed(weight, -lead.inf)) * 0.5;
        let mut recipe = blend([a, b], weight, (gap * sign, gap), range);
        recipe.shares[2] = Share::blamed(gap / (lead.sup - lead.inf).max(f64::MIN_POSITIVE));
        recipe
    }
}
