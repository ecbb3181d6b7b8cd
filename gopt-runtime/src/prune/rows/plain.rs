//! The bound for a sum of any terms, such as a likelihood or a robust loss.
//!
//! The rows' polynomials are added up before any size is taken, so their slopes cancel as they do in
//! the objective.

use super::{Found, UNIT, summation_error, with_offset};
use crate::arithmetic::vector::{Simd, TINY, Vector, Vectors, on_path};
use crate::arithmetic::{Arithmetic, Fast};
use crate::evaluate::enclose::{Bits, Disc, Encloser, Field, Monomial, Table};
use crate::prune::newton::Expansion;
use crate::prune::quadratic::Quadratic;
use crate::vocabulary::interval::Interval;

/// A quadratic in the offsets that lies below the sum.
pub(crate) struct PlainSum {
    gradient: Vec<Fast>,
    hessian: Vec<Fast>,
    origin: Vec<f64>,
    offsets: Vec<Interval>,
    quadratic: Quadratic<Fast>,
}

/// A running sum, with the sum of the terms' magnitudes.
#[derive(Clone, Copy)]
struct Total<S: Simd>(Vector<S>, Vector<S>);

impl<S: Simd> Total<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self(Vector::splat(simd, 0.0), Vector::splat(simd, 0.0))
    }

    #[inline(always)]
    fn add(&mut self, term: Vector<S>) {
        *self = Self(self.0 + term, self.1 + term.abs());
    }

    /// Encloses the sum of so many terms, each of which may have been rounded once.
    #[inline(always)]
    fn enclosure(self, terms: usize) -> Fast {
        let (sum, error) = (self.0.sum(), self.1.sum() * summation_error(terms) + TINY);
        if error.is_finite() { Fast::point(sum) + Fast::new(-error, error) } else { Fast::entire() }
    }
}

/// The sum of a column.
fn sum(table: &Table, field: Field) -> Fast {
    on_path!(table.path(), |simd| {
        let (column, mut total) = (Vectors::new(simd, table.column(0, field)), Total::new(simd));
        for at in 0..column.len() {
            total.add(column.get(at));
        }
        total.enclosure(table.rows)
    })
}

/// The sum of the constants that lie below the rows, less their monomials.
fn floor(table: &Table) -> Fast {
    on_path!(table.path(), |simd| {
        let (centres, errors) = (table.column(0, Field::Centre), table.column(0, Field::Error));
        let (centres, errors) = (Vectors::new(simd, centres), Vectors::new(simd, errors));
        let (infs, mut total) = (Vectors::new(simd, table.column(0, Field::Inf)), Total::new(simd));
        for at in 0..infs.len() {
            // A row that is unbounded has no monomials.
            let error = errors.get(at);
            total.add(error.is_finite().select(centres.get(at) - error, infs.get(at)));
        }
        total.enclosure(table.rows)
    })
}

impl PlainSum {
    pub fn new(offsets: usize) -> Self {
        let zero = Fast::point(0.0);
        Self {
            gradient: vec![zero; offsets],
            hessian: vec![zero; offsets * offsets],
            origin: vec![0.0; offsets],
            offsets: vec![UNIT; offsets],
            quadratic: Quadratic::new(),
        }
    }

    /// Narrows a part of the box that `encloser` was run on to where the sum can be at most `level`. `None` if
    /// that is nowhere. `point` gets a suggestion.
    pub fn narrow(
        &mut self,
        encloser: &Encloser,
        level: f64,
        bounds: &mut [Interval],
        point: &mut [f64],
    ) -> Option<Found> {
        let table = &encloser.table;
        let (mut lower, mut upper) = (sum(table, Field::Inf).inf(), sum(table, Field::Sup).sup());
        if lower > level {
            return None;
        }
        let (floor, error) = (floor(table), sum(table, Field::Error).sup());
        let (at_centre, reach) = self.add_monomials(table);
        lower = lower.max((floor + reach).inf());
        upper =
            upper.min((sum(table, Field::Centre) + reach + Fast::new(0.0, error.max(0.0))).sup());
        self.offsets.fill(UNIT);
        let value = floor + at_centre;
        if value.interval().is_bounded() {
            let at = Expansion {
                centre: &self.origin,
                value,
                gradient: &self.gradient,
                hessian: &self.hessian,
            };
            lower = lower.max(self.quadratic.bound(&at, level, &mut self.offsets)?);
        }
        for (&variable, &offset) in encloser.nonlinear.iter().zip(&self.offsets) {
            point[variable] = bounds[variable].mid();
            bounds[variable] =
                with_offset(bounds[variable], Disc::around(encloser.bounds()[variable]), offset)?;
        }
        // The two ends can cross only if no point is defined.
        let range = Interval::new(lower, upper).ok().filter(|_| lower <= level)?;
        Some(Found { range, error, blur: 2.0 * error, promise: value.sup() + 2.0 * error })
    }

    /// Sums the coefficients up. Returns the monomials' value at the centre, and their range.
    fn add_monomials(&mut self, table: &Table) -> (Fast, Fast) {
        let (count, mut at_centre, mut reach) =
            (self.origin.len(), Fast::point(0.0), Fast::point(0.0));
        for monomial in Bits(table.parts[0].monomials) {
            let coefficient = sum(table, Field::Coefficient(monomial));
            reach = reach + coefficient * Fast::from_interval(UNIT);
            match table.basis.monomial(monomial) {
                Monomial::Offset(j) => self.gradient[j] = coefficient,
                Monomial::Product(j, k) => {
                    (self.hessian[j * count + k], self.hessian[k * count + j]) =
                        (coefficient, coefficient);
                }
                Monomial::Square(j) => {
                    self.hessian[j * count + j] = coefficient * Fast::point(4.0);
                    at_centre = at_centre - coefficient;
                }
            }
        }
        (at_centre, reach)
    }
}
