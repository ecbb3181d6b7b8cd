//! Which variable's width is most to blame for a weak bound. No bound rests on this.

use crate::arithmetic::vector::{
    Buffer, Columns, Path, TINY, Vector, Vectors, VectorsMut, on_path,
};
use crate::evaluate::enclose::{Bits, Encloser, Field, Monomial, Table};
use crate::vocabulary::interval::Interval;

/// From this multiple of a typical row on, all errors are alike.
const USELESS: f64 = 1e3;
/// A product is taken as a symbol of its own, and so does this share of the harm of an error.
const PRODUCT_HARM: f64 = 0.1;

/// Scratch space: each variable's blame in each row, and each row's total.
pub(crate) struct Blame {
    shares: Columns,
    totals: Buffer,
}

impl Blame {
    pub fn new(path: Path) -> Self {
        Self { shares: Columns::new(path), totals: Buffer::default() }
    }

    /// Writes each variable's score. A row counts with `ln(1 + error / scale)`: once it is of no use,
    /// it hardly matters by how far. Returns the sum of all blame, which leaves out the rounding.
    pub fn scores(
        &mut self,
        encloser: &Encloser,
        bounds: &[Interval],
        scale: f64,
        scores: &mut [f64],
    ) -> f64 {
        let table = &encloser.table;
        self.shares.reshape(table.rows, bounds.len());
        (0..bounds.len()).for_each(|variable| self.shares.column_mut(variable).fill(0.0));
        self.totals.resize(self.shares.rows());
        self.totals.fill(0.0);
        for part in 0..table.parts.len() {
            self.add_part(encloser, part, bounds);
        }
        let all = on_path!(table.path(), |simd| {
            let (mut totals, mut all) =
                (VectorsMut::new(simd, &mut self.totals), Vector::splat(simd, 0.0));
            for at in 0..totals.len() {
                all = all + totals.get(at);
                let ratio = (totals.get(at) / scale).min(USELESS);
                let weight = ratio.lt(1e-6).select(ratio, (ratio + 1.0).ln());
                totals.set(at, weight / (totals.get(at) + TINY));
            }
            all.sum()
        });
        self.shares.dots(&self.totals, scores);
        all
    }

    fn add_part(&mut self, encloser: &Encloser, part: usize, bounds: &[Interval]) {
        let (table, variables) = (&encloser.table, &encloser.nonlinear);
        let linear = part.checked_sub(1).map(|k| encloser.linear[k]);
        let factor = linear.map_or(Interval::point(1.0), |variable| bounds[variable]);
        let size = factor.mag().min(1e100);
        for offset in Bits(table.parts[part].offsets) {
            self.add(table, (part, Field::Blame(offset)), size, variables[offset]);
        }
        let soft = PRODUCT_HARM * size;
        for monomial in Bits(table.parts[part].monomials & !table.basis.first_order()) {
            let source = (part, Field::Coefficient(monomial));
            match table.basis.monomial(monomial) {
                Monomial::Product(j, k) => {
                    self.add(table, source, 0.5 * soft, variables[j]);
                    self.add(table, source, 0.5 * soft, variables[k]);
                }
                Monomial::Square(j) | Monomial::Offset(j) => {
                    self.add(table, source, soft, variables[j])
                }
            }
        }
    }

    fn add(&mut self, table: &Table, (part, field): (usize, Field), factor: f64, variable: usize) {
        on_path!(table.path(), |simd| {
            let source = Vectors::new(simd, table.column(part, field));
            let mut shares = VectorsMut::new(simd, self.shares.column_mut(variable));
            let mut totals = VectorsMut::new(simd, &mut self.totals);
            for at in 0..source.len() {
                let share = (source.get(at).abs() * factor).min(1e200);
                shares.set(at, shares.get(at) + share);
                totals.set(at, totals.get(at) + share);
            }
        })
    }
}
