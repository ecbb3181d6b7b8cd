//! The residuals on a box as a linear system: `r = c + G s ± e`, for some `s` in the unit cube.
//!
//! Each symbol `sⱼ` stands for an offset or a product of some. That all rows share the symbols is what
//! shows that no one point suits them all.

use super::ranges::range_of;
use super::summation_error;
use crate::arithmetic::vector::{
    Buffer, Columns, INFLATE, ROUND, Simd, Span, TINY, Vector, Vectors, VectorsMut, on_path, padded,
};
use crate::evaluate::enclose::{Bits, Disc, Field, Table};
use crate::vocabulary::interval::Interval;

/// A row with greater figures than this keeps only its least magnitude, so that no square overflows.
const HUGE: f64 = 1e100;

/// A part's model is used if its error is below this share of the radius of the part's range.
const USEFUL: f64 = 0.9;

/// What a symbol stands for. `T` is a monomial, and `δ` the offset of the linear variable `a` that
/// multiplies the part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    /// `δ`.
    Linear { part: usize },
    /// `T`.
    Shared { monomial: usize },
    /// `δ T`, for a monomial that several parts have.
    Excess { part: usize, monomial: usize },
    /// `a T / max |a|`, for a monomial that only this part has.
    Private { part: usize, monomial: usize },
}

/// The factor of a part: a linear variable, or 1.
#[derive(Clone, Copy)]
pub(super) struct Factor {
    pub range: Interval,
    pub disc: Disc,
    /// The greatest magnitude.
    pub size: f64,
}

impl Factor {
    fn new(range: Interval) -> Self {
        Self { range, disc: Disc::around(range), size: range.mag() }
    }
}

/// The scratch column with the sum of the magnitudes of each row's terms.
const MAGNITUDE: usize = 0;
/// From here on, for each part, 1 where its model is used, and 0 where its range is.
const USED: usize = 1;

/// The system. Its error also covers the rounding in any dot product with its columns.
pub(super) struct System {
    pub symbols: Vec<Symbol>,
    pub factors: Vec<Factor>,
    /// `G`.
    pub columns: Columns,
    /// `c`.
    pub centre: Buffer,
    /// `e`.
    pub error: Buffer,
    /// The number of rows, without the padding.
    pub rows: usize,
    scratch: Columns,
}

impl System {
    pub fn new(table: &Table) -> Self {
        let mut symbols: Vec<_> =
            (1..table.parts.len()).map(|part| Symbol::Linear { part }).collect();
        let all = table.parts.iter().fold(0, |all, part| all | part.monomials);
        for monomial in Bits(all) {
            let has_it = |&part: &usize| table.parts[part].monomials >> monomial & 1 == 1;
            match (0..table.parts.len()).filter(has_it).collect::<Vec<_>>()[..] {
                [part] if part > 0 => symbols.push(Symbol::Private { part, monomial }),
                ref parts => {
                    symbols.push(Symbol::Shared { monomial });
                    let linear = parts.iter().filter(|&&part| part > 0);
                    symbols.extend(linear.map(|&part| Symbol::Excess { part, monomial }));
                }
            }
        }
        Self {
            symbols,
            factors: Vec::new(),
            columns: Columns::new(table.path()),
            centre: Buffer::default(),
            error: Buffer::default(),
            rows: 0,
            scratch: Columns::new(table.path()),
        }
    }

    /// Sets the system up for the table's box, with the linear variables in `linear`.
    pub fn assemble(&mut self, table: &Table, linear: &[Interval]) {
        self.factors.clear();
        self.factors.extend([Interval::point(1.0)].iter().chain(linear).map(|&a| Factor::new(a)));
        self.rows = table.rows;
        self.columns.reshape(self.rows, self.symbols.len());
        self.scratch.reshape(self.rows, USED + self.factors.len());
        self.centre.resize(padded(self.rows));
        self.error.resize(padded(self.rows));
        on_path!(table.path(), |simd| {
            for at in 0..padded(self.rows) / table.path().lanes() {
                self.write_centre(simd, table, at);
            }
            for index in 0..self.symbols.len() {
                self.write_column(simd, table, index);
            }
            self.add_rounding(simd);
        })
    }

    #[inline(always)]
    fn write_centre<S: Simd>(&mut self, simd: S, table: &Table, at: usize) {
        let zero = Vector::splat(simd, 0.0);
        let (mut centre, mut error, mut magnitude) = (zero, zero, zero);
        let mut range = Span { inf: zero, sup: zero };
        for (part, factor) in self.factors.iter().enumerate() {
            let own = Span::splat(simd, factor.range) * range_of(simd, table, part, at);
            let (middle, radius) = own.disc();
            let own_centre = Vectors::new(simd, table.column(part, Field::Centre)).get(at);
            let own_error =
                Vectors::new(simd, table.column(part, Field::Error)).get(at) * factor.size;
            // The range of a product knows its sign, which a model with a large error forgets.
            let is_used = own_error.lt(radius * USEFUL);
            let share = is_used.select(own_centre * factor.disc.centre, middle);
            (centre, error) = (centre + share, error + is_used.select(own_error, radius));
            (magnitude, range) = (magnitude + share.abs(), range + own);
            VectorsMut::new(simd, self.scratch.column_mut(USED + part))
                .set(at, is_used.select(1.0, 0.0));
        }
        // A residual may be replaced by one that is nowhere greater in magnitude.
        let is_tame = (magnitude + error + range.mag()).lt(HUGE);
        VectorsMut::new(simd, &mut self.centre)
            .set(at, is_tame.select(centre, range.mig().min(HUGE)));
        VectorsMut::new(simd, &mut self.error).set(at, is_tame.select(error, 0.0));
        VectorsMut::new(simd, self.scratch.column_mut(MAGNITUDE))
            .set(at, is_tame.select(magnitude, 0.0));
        for part in 0..self.factors.len() {
            let mut used = VectorsMut::new(simd, self.scratch.column_mut(USED + part));
            used.set(at, is_tame.select(used.get(at), 0.0));
        }
    }

    /// Writes a symbol's column, from `a T = centre·T + radius·δ T`.
    #[inline(always)]
    fn write_column<S: Simd>(&mut self, simd: S, table: &Table, index: usize) {
        self.columns.column_mut(index).fill(0.0);
        for (part, Factor { disc, size, .. }) in self.factors.iter().enumerate() {
            let (field, factor) = match self.symbols[index] {
                Symbol::Linear { part: own } if own == part => (Field::Centre, disc.radius),
                Symbol::Shared { monomial } if table.parts[part].monomials >> monomial & 1 == 1 => {
                    (Field::Coefficient(monomial), disc.centre)
                }
                Symbol::Excess { part: own, monomial } if own == part => {
                    (Field::Coefficient(monomial), disc.radius)
                }
                Symbol::Private { part: own, monomial } if own == part => {
                    (Field::Coefficient(monomial), *size)
                }
                _ => continue,
            };
            let (magnitudes, used) = self.scratch.pair_mut(MAGNITUDE, USED + part);
            let (source, used) =
                (Vectors::new(simd, table.column(part, field)), Vectors::new(simd, used));
            let mut column = VectorsMut::new(simd, self.columns.column_mut(index));
            let mut magnitudes = VectorsMut::new(simd, magnitudes);
            for at in 0..column.len() {
                let term = source.get(at) * (used.get(at) * factor);
                column.set(at, column.get(at) + term);
                magnitudes.set(at, magnitudes.get(at) + term.abs());
            }
        }
    }

    /// Covers the roundings in the sums over the parts, and those in dot products to come. The
    /// latter are at most a share of `Σ |zᵢ| (|cᵢ| + Σ |Gᵢⱼ|)`, which is how an error counts too.
    #[inline(always)]
    fn add_rounding<S: Simd>(&mut self, simd: S) {
        let share = summation_error(self.rows);
        let (centres, mut errors) =
            (Vectors::new(simd, &self.centre), VectorsMut::new(simd, &mut self.error));
        let magnitudes = Vectors::new(simd, self.scratch.column(MAGNITUDE));
        for at in 0..errors.len() {
            let mut size = centres.get(at).abs();
            for index in 0..self.columns.count() {
                size = size + Vectors::new(simd, self.columns.column(index)).get(at).abs();
            }
            let rounding = magnitudes.get(at).mul_add(2.0 * ROUND, size * share);
            errors.set(at, (errors.get(at) + rounding).mul_add(INFLATE, TINY));
        }
    }
}
