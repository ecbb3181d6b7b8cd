//! The models of all rows, by columns.

use super::basis::{Basis, Bits};
use super::model::Model;
use super::store::{BLAME, CENTRE, ERROR, INF, Reader, SUP, Store};
use crate::arithmetic::vector::{Columns, MAX_LANES, Path, VectorsMut, on_path, padded};
use crate::rules::Regularity;

/// One figure of a model.
#[derive(Clone, Copy)]
pub(crate) enum Field {
    Inf,
    Sup,
    Centre,
    Error,
    /// The part of the error that an offset causes.
    Blame(usize),
    /// The coefficient of a monomial.
    Coefficient(usize),
}

/// The number of fields that every model has.
const HEAD: usize = 4;

/// What the models of one part can hold, in any row.
#[derive(Clone, Copy, Default)]
pub(crate) struct Part {
    pub monomials: u64,
    pub offsets: u64,
    first_column: usize,
}

/// How many members of a set come before a given one.
#[inline(always)]
fn rank(set: u64, member: usize) -> usize {
    debug_assert!(set >> member & 1 == 1);
    (set & ((1 << member) - 1)).count_ones() as usize
}

impl Part {
    pub(super) fn make_room_for(&mut self, model: Model) {
        self.monomials |= model.monomials;
        self.offsets |= model.offsets;
    }

    fn width(self) -> usize {
        HEAD + (self.offsets.count_ones() + self.monomials.count_ones()) as usize
    }

    #[inline(always)]
    fn column(self, field: Field) -> usize {
        let blames = self.first_column + HEAD;
        match field {
            Field::Inf => self.first_column,
            Field::Sup => self.first_column + 1,
            Field::Centre => self.first_column + 2,
            Field::Error => self.first_column + 3,
            Field::Blame(offset) => blames + rank(self.offsets, offset),
            Field::Coefficient(monomial) => {
                blames + self.offsets.count_ones() as usize + rank(self.monomials, monomial)
            }
        }
    }
}

/// For each output of each row, the model of each part. Rows of zeros pad it to whole vectors.
pub(crate) struct Table {
    pub basis: Basis,
    /// `ψ`, and then each `φₖ`.
    pub parts: Vec<Part>,
    /// The number of rows, without the padding.
    pub rows: usize,
    /// Whether some row may jump, be undefined, or meet the end of a domain.
    pub regularity: Regularity,
    columns: Columns,
}

impl Table {
    pub(super) fn new(path: Path, basis: Basis, mut parts: Vec<Part>, rows: usize) -> Self {
        let mut count = 0;
        for part in &mut parts {
            part.first_column = count;
            count += part.width();
        }
        let mut columns = Columns::new(path);
        // A batch is written in whole vectors, which may reach past its last row.
        columns.reshape(rows + MAX_LANES, count);
        Self { basis, parts, rows: 0, regularity: Regularity::SMOOTH, columns }
    }

    #[inline(always)]
    pub fn path(&self) -> Path {
        self.columns.path
    }

    /// A field of a part, which must have it, in all rows.
    #[inline(always)]
    pub fn column(&self, part: usize, field: Field) -> &[f64] {
        &self.columns.column(self.parts[part].column(field))[..padded(self.rows)]
    }

    /// Whether every part of every row has a finite range.
    pub fn is_bounded(&self) -> bool {
        let ends = |part| [Field::Inf, Field::Sup].map(|end| self.column(part, end));
        (0..self.parts.len()).flat_map(ends).flatten().all(|end| end.is_finite())
    }

    pub(super) fn clear(&mut self) {
        (self.rows, self.regularity) = (0, Regularity::SMOOTH);
    }

    /// Adds a batch of rows, given the parts that they have, in order.
    pub(super) fn append(&mut self, store: &Store, models: impl Iterator<Item = (usize, Model)>) {
        let mut models = models.peekable();
        for index in 0..self.parts.len() {
            let model = models.next_if(|next| next.0 == index).map(|next| next.1);
            self.regularity |= model.unwrap_or_default().regularity;
            self.append_part(store, self.parts[index], model);
        }
        self.rows += store.rows;
    }

    fn append_part(&mut self, store: &Store, part: Part, model: Option<Model>) {
        let own = model.unwrap_or_default();
        assert_eq!(own.monomials & !part.monomials, 0, "the table lacks a monomial");
        // For each column, the slot that it comes from and its sign.
        let (sign, ends) = (own.sign(), if own.is_negated { [SUP, INF] } else { [INF, SUP] });
        let head = [(ends[0], sign), (ends[1], sign), (CENTRE, sign), (ERROR, 1.0)];
        let blame = |offset| (own.offsets >> offset & 1 == 1).then_some((BLAME + offset, 1.0));
        let coefficient = |m| (own.monomials >> m & 1 == 1).then(|| (store.basis.slot(m), sign));
        let sources = (head.into_iter().map(|source| model.map(|_| source)))
            .chain(Bits(part.offsets).map(blame))
            .chain(Bits(part.monomials).map(coefficient));
        on_path!(store.path, |simd| for (column, source) in (part.first_column..).zip(sources) {
            let reader = Reader::new(simd, &store.floats, own, store.rows);
            let target = &mut self.columns.column_mut(column)[self.rows..][..padded(store.rows)];
            let mut target = VectorsMut::new(simd, target);
            for at in 0..store.rows.div_ceil(store.path.lanes()) {
                match source {
                    Some((slot, sign)) => target.set(at, reader.get(slot, at) * sign),
                    None => target.set(at, 0.0),
                }
            }
        })
    }

    pub(super) fn pad(&mut self) {
        for column in 0..self.columns.count() {
            self.columns.column_mut(column)[self.rows..][..MAX_LANES].fill(0.0);
        }
    }
}
