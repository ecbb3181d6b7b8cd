//! What an operation sees of its operands' models, and what it asks for in its result's.

use crate::arithmetic::vector::{Mask, Simd, Span, Vector};
use crate::rules::Regularity;

/// Blame stays finite, so that it still tells the offsets apart where the error does not.
pub(super) const MAX_BLAME: f64 = 1e100;

/// Where the models of one value are kept for a batch of rows, and what is common to them.
#[derive(Clone, Copy, Default)]
pub(super) struct Model {
    /// The first float in the store.
    pub start: usize,
    /// The monomials that may have a coefficient.
    pub monomials: u64,
    /// The offsets that the value depends on.
    pub offsets: u64,
    /// Whether it may jump or be undefined at some point, in some row. `EDGE` says that a domain
    /// may end in the box. Kinks are not noted.
    pub regularity: Regularity,
    /// Whether the value is the constant 1.
    pub is_one: bool,
    /// Whether it is the same in all rows, and so kept for one vector only.
    pub is_uniform: bool,
    /// Whether it is the negative of what is kept.
    pub is_negated: bool,
}

impl Model {
    pub fn negated(self) -> Self {
        Self { is_negated: !self.is_negated, is_one: false, ..self }
    }

    #[inline(always)]
    pub fn sign(self) -> f64 {
        if self.is_negated { -1.0 } else { 1.0 }
    }
}

/// A model in each lane, with its coefficients summed up.
#[derive(Clone, Copy)]
pub(super) struct Head<S: Simd> {
    pub range: Span<S>,
    pub centre: Vector<S>,
    /// It is infinite where the range is unbounded.
    pub error: Vector<S>,
    /// The sum of the magnitudes of the offsets' coefficients.
    pub linear: Vector<S>,
    /// The same for the other monomials.
    pub quadratic: Vector<S>,
}

impl<S: Simd> Head<S> {
    /// The model that says no more than a range.
    #[inline(always)]
    pub fn of_range(range: Span<S>) -> Self {
        let (centre, error) = range.disc();
        let zero = centre.constant(0.0);
        Self { range, centre, error, linear: zero, quadratic: zero }
    }

    /// How far the polynomial can be from its centre.
    #[inline(always)]
    pub fn size(self) -> Vector<S> {
        self.linear + self.quadratic
    }

    /// The sum of the magnitudes of all coefficients.
    #[inline(always)]
    pub fn magnitude(self) -> Vector<S> {
        self.centre.abs() + self.size()
    }
}

/// What one operand gives to a result.
///
/// Beside its error, a model keeps each offset's *blame*: the part of the error that the offset's
/// width causes. That guides the branching, and no bound rests on it.
#[derive(Clone, Copy)]
pub(super) struct Share<S: Simd> {
    /// The factor on its coefficients. Only the first two operands have one.
    pub factor: Vector<S>,
    /// The factor on its blame.
    pub carried: Vector<S>,
    /// The blame for the operation's own error, for each unit that an offset moves the operand.
    pub fresh: Vector<S>,
}

impl<S: Simd> Share<S> {
    /// The share of an operand that is only multiplied by `factor`.
    #[inline(always)]
    pub fn scaled(factor: Vector<S>) -> Self {
        Self { factor, carried: factor.abs(), fresh: factor.constant(0.0) }
    }

    /// The share of an operand that only takes blame.
    #[inline(always)]
    pub fn blamed(fresh: Vector<S>) -> Self {
        Self { factor: fresh.constant(0.0), carried: fresh.constant(0.0), fresh }
    }
}

/// How a result's model is made from those of `N` operands.
///
/// Its polynomial is `centre`, plus each operand's monomials times its factor, plus `product` times
/// the product of the first-order terms of the first and the last operand. A lane with a figure that
/// is not finite, or with an error that is wider than the range, gets the range as its model.
pub(super) struct Recipe<S: Simd, const N: usize> {
    pub range: Span<S>,
    pub centre: Vector<S>,
    pub shares: [Share<S>; N],
    pub product: Vector<S>,
    /// The error, but for rounding. It is computed from terms that are not negative.
    pub error: Vector<S>,
    /// The sum of the magnitudes of the terms that make up the centre and the coefficients. Each of
    /// those is computed with fewer than 30 roundings.
    pub magnitude: Vector<S>,
    /// Where the operation itself may be undefined.
    pub undefined: Option<Mask<S>>,
    /// Where it may jump.
    pub jumps: Option<Mask<S>>,
}

impl<S: Simd, const N: usize> Recipe<S, N> {
    /// For a result of which only the range is known.
    #[inline(always)]
    pub fn of_range(range: Span<S>, undefined: Option<Mask<S>>) -> Self {
        let zero = range.inf.constant(0.0);
        Self {
            range,
            centre: zero,
            shares: [Share::blamed(zero.constant(1.0)); N],
            product: zero,
            error: zero.constant(f64::INFINITY),
            magnitude: zero,
            undefined,
            jumps: None,
        }
    }
}

/// An operation on `N` models.
pub(super) trait Operation<const N: usize> {
    /// Whether its recipes have a `product`.
    const MULTIPLIES: bool = false;

    /// Whether it is undefined at poles only, and not on a whole stretch.
    const HAS_ONLY_POLES: bool = false;

    /// The recipe for some rows. Without `has_products`, its error must cover the `product` term.
    fn recipe<S: Simd>(&self, operands: [Head<S>; N], has_products: bool) -> Recipe<S, N>;
}
