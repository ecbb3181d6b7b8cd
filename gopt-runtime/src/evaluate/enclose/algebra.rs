//! Sums and products of models.

use super::model::{Head, MAX_BLAME, Operation, Recipe, Share};
use crate::arithmetic::vector::{Mask, Simd, Span, TINY, Vector};

/// The ratio of its ends from which a factor's errors are too large to guide the blame.
const WIDE: f64 = 8.0;
/// A factor counts as spanning at most so many octaves.
const MAX_OCTAVES: f64 = 8.0;

/// `a + b`.
pub(super) struct Sum;

impl Operation<2> for Sum {
    #[inline(always)]
    fn recipe<S: Simd>(&self, [a, b]: [Head<S>; 2], _: bool) -> Recipe<S, 2> {
        Recipe {
            centre: a.centre + b.centre,
            shares: [Share::scaled(a.centre.constant(1.0)); 2],
            error: a.error + b.error,
            magnitude: a.magnitude() + b.magnitude(),
            ..Recipe::of_range(a.range + b.range, None)
        }
    }
}

/// `a * b`.
pub(super) struct Product;

impl Operation<2> for Product {
    const MULTIPLIES: bool = true;

    #[inline(always)]
    fn recipe<S: Simd>(&self, [a, b]: [Head<S>; 2], has_products: bool) -> Recipe<S, 2> {
        // With p and q the two polynomials, ab - pq = (a - p) b + p (b - q).
        let (b_reach, p_reach) = (b.range.mag(), a.magnitude().min(a.range.mag() + a.error));
        let carried = a.error.mul_add(b_reach, b.error * p_reach);
        // These are the terms of pq that the basis lacks.
        let dropped = if has_products {
            a.linear.mul_add(b.quadratic, a.quadratic * b.size())
        } else {
            a.size() * b.size()
        };
        let (a_moves, b_moves) = (a.linear + a.error, b.linear + b.error);
        let fresh = dropped / (a_moves * b_moves).mul_add(2.0, TINY);
        let mut recipe = Recipe {
            range: a.range * b.range,
            centre: a.centre * b.centre,
            shares: [
                Share { factor: b.centre, carried: b_reach, fresh: fresh * b_moves },
                Share { factor: a.centre, carried: p_reach, fresh: fresh * a_moves },
            ],
            product: a.centre.constant(1.0),
            error: carried + dropped,
            magnitude: a.magnitude() * b.magnitude(),
            undefined: None,
            jumps: None,
        };
        let is_wide = spans_octaves(a.range) | spans_octaves(b.range);
        if is_wide.any() {
            blame_by_octaves(&mut recipe, [a, b], is_wide);
        }
        recipe
    }
}

/// Whether a range that keeps off zero has ends of very different size, or has no end.
#[inline(always)]
fn spans_octaves<S: Simd>(range: Span<S>) -> Mask<S> {
    let (least, most) = (range.mig(), range.mag());
    (least.gt(0.0) & most.gt(least * WIDE)) | !most.is_finite()
}

/// How much a factor leaves a product's order of magnitude in doubt. It is the least magnitude that
/// bounds a row, so a factor that may be zero counts most, and one with a pole beside it little.
#[inline(always)]
fn doubt<S: Simd>(range: Span<S>) -> Vector<S> {
    let (least, most) = (range.mig(), range.mag());
    let octaves = (most.rough_log2() - least.rough_log2()).min(MAX_OCTAVES);
    least.gt(0.0).select(most.is_finite().select(octaves, 0.5 * MAX_OCTAVES), 3.0 * MAX_OCTAVES)
}

/// Shares the blame anew where the errors are too large to say which factor is the cause.
#[inline(always)]
fn blame_by_octaves<S: Simd>(recipe: &mut Recipe<S, 2>, operands: [Head<S>; 2], is_wide: Mask<S>) {
    let doubts = [doubt(operands[0].range), doubt(operands[1].range)];
    let error = recipe.error.min(recipe.range.sup - recipe.range.inf).min(1e30);
    for index in 0..2 {
        let (share, operand) = (&mut recipe.shares[index], operands[index]);
        let moves = (operand.linear + operand.error).min(MAX_BLAME);
        let fresh = error * doubts[index] / (doubts[0] + doubts[1]).mul_add(moves, TINY);
        share.carried = is_wide.select(0.0, share.carried);
        share.fresh = is_wide.select(fresh, share.fresh);
    }
}
