//! Carries out an operation's recipes for a batch of rows.
//!
//! Each stage runs over all rows before the next starts. Its vectors then do not wait for each other.

use super::basis::{Basis, Bits};
use super::model::{Head, MAX_BLAME, Model, Operation};
use super::store::{BLAME, CENTRE, ERROR, INF, LINEAR, QUADRATIC, Reader, SUP, Writer};
use crate::arithmetic::vector::{INFLATE, Path, ROUND, Simd, Span, TINY, Vector, on_path};
use crate::rules::Regularity;

// A recipe has the first four slots of a model, and these. The last three are one for each operand.
const PRODUCT: usize = 4;
/// 1 where the model is of use, and else 0.
const IS_USEFUL: usize = 5;
const FACTOR: usize = 6;
const CARRIED: usize = FACTOR + MAX_OPERANDS;
const FRESH: usize = CARRIED + MAX_OPERANDS;
pub(super) const RECIPE_SLOTS: usize = FRESH + MAX_OPERANDS;

const MAX_OPERANDS: usize = 4;

/// What is the same for all rows in one operation.
pub(super) struct Plan<const N: usize> {
    basis: Basis,
    operands: [Model; N],
    pub result: Model,
    /// The offsets of the two operands whose first-order terms are multiplied.
    factors: (u64, u64),
    rows: usize,
}

impl<const N: usize> Plan<N> {
    #[inline(always)]
    pub fn new(
        basis: Basis,
        operands: [Model; N],
        multiplies: bool,
        mut result: Model,
        rows: usize,
    ) -> Self {
        let offsets = if multiplies && basis.has_products { basis.first_order() } else { 0 };
        let factors = (operands[0].monomials & offsets, operands[N - 1].monomials & offsets);
        result.monomials = basis.products(factors.0, factors.1);
        for (index, operand) in operands.iter().enumerate() {
            result.monomials |= if index < 2 { operand.monomials } else { 0 };
            result.offsets |= operand.offsets;
            result.regularity |= operand.regularity;
        }
        Self { basis, operands, result, factors, rows }
    }

    #[inline(always)]
    fn readers<'a, S: Simd>(&self, simd: S, earlier: &'a [f64]) -> [Reader<'a, S>; N] {
        let mut readers = [Reader::new(simd, earlier, self.operands[0], self.rows); N];
        for index in 1..N {
            readers[index] = Reader::new(simd, earlier, self.operands[index], self.rows);
        }
        readers
    }

    /// Writes the recipes, with the rounding errors and the operands' signs taken in. Returns how the
    /// operation itself behaves.
    #[inline(always)]
    pub fn write_recipes<S: Simd, O: Operation<N>>(
        &self,
        simd: S,
        op: &O,
        earlier: &[f64],
        recipes: &mut [f64],
    ) -> Regularity {
        let (operands, mut recipes) =
            (self.readers(simd, earlier), Writer::new(simd, recipes, self.rows));
        let [mut undefined, mut jumps] = [Vector::splat(simd, 0.0).gt(0.0); 2];
        for at in 0..recipes.height {
            let mut heads = [operands[0].head(at); N];
            for index in 1..N {
                heads[index] = operands[index].head(at);
            }
            let recipe = op.recipe(heads, self.basis.has_products);
            undefined = undefined | recipe.undefined.unwrap_or(undefined);
            jumps = jumps | recipe.jumps.unwrap_or(jumps);
            for (index, share) in recipe.shares.iter().enumerate() {
                let fresh = share.fresh.min(MAX_BLAME);
                recipes.set(FRESH + index, at, fresh);
                recipes.set(CARRIED + index, at, share.carried.min(MAX_BLAME) + fresh);
                recipes.set(FACTOR + index, at, share.factor * self.operands[index].sign());
            }
            let sign = self.operands[0].sign() * self.operands[N - 1].sign();
            recipes.set(PRODUCT, at, recipe.product * sign);
            recipes.set(
                ERROR,
                at,
                recipe.magnitude.mul_add(ROUND, recipe.error).mul_add(INFLATE, TINY),
            );
            recipes.set(CENTRE, at, recipe.centre);
            recipes.set(SUP, at, recipe.range.sup);
            recipes.set(INF, at, recipe.range.inf);
        }
        let gap = Regularity::HOLE | Regularity::EDGE.when(!O::HAS_ONLY_POLES);
        gap.when(undefined.any()) | Regularity::JUMP.when(jumps.any())
    }

    /// Writes the result from the recipes.
    #[inline(never)]
    pub fn carry_out(&self, path: Path, earlier: &[f64], recipes: &mut [f64], result: &mut [f64]) {
        on_path!(path, |simd| {
            let operands = self.readers(simd, earlier);
            let (recipes, result) = (
                &mut Writer::new(simd, recipes, self.rows),
                &mut Writer::new(simd, result, self.rows),
            );
            self.write_blame(simd, operands, recipes, result);
            self.write_scaled_terms(simd, operands, recipes, result);
            self.add_products(operands, recipes, result);
            if !self.write_heads(simd, recipes, result) {
                self.fall_back(simd, recipes, result);
            }
        })
    }

    #[inline(always)]
    fn write_blame<S: Simd>(
        &self,
        simd: S,
        operands: [Reader<S>; N],
        recipes: &Writer<S>,
        result: &mut Writer<S>,
    ) {
        for offset in Bits(self.result.offsets) {
            for at in 0..result.height {
                let mut blame = Vector::splat(simd, 0.0);
                for index in 0..N {
                    let (model, operand) = (self.operands[index], operands[index]);
                    if model.offsets >> offset & 1 == 1 {
                        blame = operand
                            .get(BLAME + offset, at)
                            .mul_add(recipes.get(CARRIED + index, at), blame);
                    }
                    if model.monomials >> offset & 1 == 1 {
                        let moves = operand.get(self.basis.slot(offset), at).abs();
                        blame = moves.mul_add(recipes.get(FRESH + index, at), blame);
                    }
                }
                result.set(BLAME + offset, at, blame.min(MAX_BLAME.powi(3)));
            }
        }
    }

    #[inline(always)]
    fn write_scaled_terms<S: Simd>(
        &self,
        simd: S,
        operands: [Reader<S>; N],
        recipes: &Writer<S>,
        result: &mut Writer<S>,
    ) {
        for monomial in Bits(self.result.monomials) {
            let slot = self.basis.slot(monomial);
            for at in 0..result.height {
                let mut sum = Vector::splat(simd, 0.0);
                for index in 0..N.min(2) {
                    if self.operands[index].monomials >> monomial & 1 == 1 {
                        sum = operands[index]
                            .get(slot, at)
                            .mul_add(recipes.get(FACTOR + index, at), sum);
                    }
                }
                result.set(slot, at, sum);
            }
        }
    }

    #[inline(always)]
    fn add_products<S: Simd>(
        &self,
        operands: [Reader<S>; N],
        recipes: &mut Writer<S>,
        result: &mut Writer<S>,
    ) {
        for j in Bits(self.factors.0) {
            for k in Bits(self.factors.1) {
                let [left, right, slot] =
                    [j, k, self.basis.product(j, k)].map(|m| self.basis.slot(m));
                for at in 0..result.height {
                    let mut term = operands[0].get(left, at)
                        * recipes.get(PRODUCT, at)
                        * operands[N - 1].get(right, at);
                    if j == k {
                        // d² = 1/2 + (2d² - 1)/2.
                        term = term * 0.5;
                        recipes.set(CENTRE, at, recipes.get(CENTRE, at) + term);
                    }
                    result.set(slot, at, result.get(slot, at) + term);
                }
            }
        }
    }

    /// The sum of the magnitudes of some coefficients.
    #[inline(always)]
    fn size<S: Simd>(&self, simd: S, monomials: u64, result: &Writer<S>, at: usize) -> Vector<S> {
        let mut size = Vector::splat(simd, 0.0);
        for monomial in Bits(self.result.monomials & monomials) {
            size = size + result.get(self.basis.slot(monomial), at).abs();
        }
        size
    }

    /// Lets the models narrow the ranges. Returns whether all models are of use.
    #[inline(always)]
    fn write_heads<S: Simd>(
        &self,
        simd: S,
        recipes: &mut Writer<S>,
        result: &mut Writer<S>,
    ) -> bool {
        let (offsets, mut are_useful) =
            (self.basis.first_order(), Vector::splat(simd, 0.0).le(0.0));
        for at in 0..result.height {
            let (linear, quadratic) =
                (self.size(simd, offsets, result, at), self.size(simd, !offsets, result, at));
            let (centre, error) = (recipes.get(CENTRE, at), recipes.get(ERROR, at));
            // No monomial exceeds 1 in magnitude.
            let reach = (linear + quadratic + error) * INFLATE;
            let is_finite = (centre.abs() + reach).is_finite();
            let range = Span { inf: recipes.get(INF, at), sup: recipes.get(SUP, at) };
            let range = range.meet(Span::about(centre, reach)).or_else(is_finite, range);
            let is_useful = is_finite & (error + error).lt(range.sup - range.inf);
            are_useful = are_useful & is_useful;
            recipes.set(IS_USEFUL, at, is_useful.select(1.0, 0.0));
            result.set_head(at, Head { range, centre, error, linear, quadratic });
        }
        !(!are_useful).any()
    }

    /// Puts the range in place of the model, in the lanes where that is of no use.
    #[inline(always)]
    fn fall_back<S: Simd>(&self, simd: S, recipes: &Writer<S>, result: &mut Writer<S>) {
        for at in 0..result.height {
            let keeps = recipes.get(IS_USEFUL, at).gt(0.5);
            let (centre, radius) =
                Span { inf: result.get(INF, at), sup: result.get(SUP, at) }.disc();
            result.set(CENTRE, at, keeps.select(result.get(CENTRE, at), centre));
            result.set(ERROR, at, keeps.select(result.get(ERROR, at), radius));
            for slot in [LINEAR, QUADRATIC]
                .into_iter()
                .chain(Bits(self.result.monomials).map(|m| self.basis.slot(m)))
            {
                result.set(slot, at, keeps.select(result.get(slot, at), 0.0));
            }
            let mut total = Vector::splat(simd, TINY);
            for offset in Bits(self.result.offsets) {
                total = total + result.get(BLAME + offset, at);
            }
            let scale = keeps.select(1.0, radius.min(MAX_BLAME) / total);
            for offset in Bits(self.result.offsets) {
                result.set(BLAME + offset, at, result.get(BLAME + offset, at) * scale);
            }
        }
    }
}
