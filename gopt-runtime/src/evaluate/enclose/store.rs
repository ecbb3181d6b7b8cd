//! Keeps the models of a batch of rows.

use std::ops::Range;

use super::basis::Basis;
use super::model::{Head, Model, Operation};
use super::parts::Disc;
use super::plan::{Plan, RECIPE_SLOTS};
use crate::arithmetic::vector::{
    Buffer, Path, ROUND, Simd, Span, TINY, Vector, Vectors, VectorsMut, on_path, padded,
};
use crate::program::rows::Constants;
use crate::vocabulary::interval::Interval;

// A model has a column for each of these slots, then one for each blame and each coefficient.
pub(super) const INF: usize = 0;
pub(super) const SUP: usize = 1;
pub(super) const CENTRE: usize = 2;
pub(super) const ERROR: usize = 3;
pub(super) const LINEAR: usize = 4;
pub(super) const QUADRATIC: usize = 5;
pub(super) const BLAME: usize = 6;

/// A model's columns, to be read.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a, S: Simd> {
    vectors: Vectors<'a, S>,
    /// The number of vectors in a column.
    height: usize,
    /// What keeps a vector's number within the column: 0 if one stands for all.
    mask: usize,
    is_negated: bool,
}

impl<'a, S: Simd> Reader<'a, S> {
    /// For a model in a batch of so many rows.
    #[inline(always)]
    pub fn new(simd: S, floats: &'a [f64], model: Model, rows: usize) -> Self {
        let (rows, mask) = if model.is_uniform { (rows.min(1), 0) } else { (rows, usize::MAX) };
        let (vectors, height) =
            (Vectors::new(simd, &floats[model.start..]), rows.div_ceil(Vector::<S>::LANES));
        Self { vectors, height, mask, is_negated: model.is_negated }
    }

    /// A slot as it is kept, without the model's sign.
    #[inline(always)]
    pub fn get(self, slot: usize, at: usize) -> Vector<S> {
        self.vectors.get(slot * self.height + (at & self.mask))
    }

    #[inline(always)]
    pub fn head(self, at: usize) -> Head<S> {
        let (range, centre) =
            (Span { inf: self.get(INF, at), sup: self.get(SUP, at) }, self.get(CENTRE, at));
        Head {
            range: if self.is_negated { -range } else { range },
            centre: if self.is_negated { -centre } else { centre },
            error: self.get(ERROR, at),
            linear: self.get(LINEAR, at),
            quadratic: self.get(QUADRATIC, at),
        }
    }
}

/// Columns of equal height, to be written.
pub(super) struct Writer<'a, S: Simd> {
    vectors: VectorsMut<'a, S>,
    pub height: usize,
}

impl<'a, S: Simd> Writer<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, floats: &'a mut [f64], rows: usize) -> Self {
        Self { vectors: VectorsMut::new(simd, floats), height: rows.div_ceil(Vector::<S>::LANES) }
    }

    #[inline(always)]
    pub fn get(&self, slot: usize, at: usize) -> Vector<S> {
        self.vectors.get(slot * self.height + at)
    }

    #[inline(always)]
    pub fn set(&mut self, slot: usize, at: usize, value: Vector<S>) {
        self.vectors.set(slot * self.height + at, value);
    }

    #[inline(always)]
    pub fn set_head(&mut self, at: usize, head: Head<S>) {
        self.set(QUADRATIC, at, head.quadratic);
        self.set(LINEAR, at, head.linear);
        self.set(ERROR, at, head.error);
        self.set(CENTRE, at, head.centre);
        self.set(SUP, at, head.range.sup);
        self.set(INF, at, head.range.inf);
    }
}

/// The models made so far for a batch.
pub(super) struct Store {
    pub path: Path,
    pub basis: Basis,
    pub rows: usize,
    pub floats: Buffer,
    recipes: Buffer,
}

impl Store {
    pub fn new(path: Path, basis: Basis) -> Self {
        Self { path, basis, rows: 0, floats: Buffer::default(), recipes: Buffer::default() }
    }

    /// Forgets all models, and starts on a batch of so many rows.
    pub fn restart(&mut self, rows: usize) {
        self.rows = rows;
        self.floats.resize(0);
        self.recipes.resize(RECIPE_SLOTS * padded(rows));
    }

    /// Makes room for a model that depends on nothing so far. Returns it, and how many rows it keeps.
    #[inline(always)]
    fn allocate(&mut self, is_uniform: bool) -> (Model, usize) {
        let (start, rows) =
            (self.floats.len(), if is_uniform { self.rows.min(1) } else { self.rows });
        self.floats.resize(start + self.basis.slot(self.basis.len()) * padded(rows));
        (Model { start, is_uniform, ..Model::default() }, rows)
    }

    /// The model of a constant in the given rows of its family.
    pub fn constant(&mut self, constants: &Constants, rows: Range<usize>) -> Model {
        let (model, kept) = self.allocate(constants.is_uniform);
        on_path!(self.path, |simd| {
            let inf = Vectors::new(simd, &constants.inf[rows.start..]);
            let sup = Vectors::new(simd, &constants.sup[rows.start..]);
            let mut result = Writer::new(simd, &mut self.floats[model.start..], kept);
            for at in 0..result.height {
                result.set_head(at, Head::of_range(Span { inf: inf.get(at), sup: sup.get(at) }));
            }
        });
        model
    }

    /// A constant for each row, whose product with the given value is at most 1 in magnitude.
    pub fn normalizer(&mut self, value: Model) -> Model {
        let (model, kept) = self.allocate(value.is_uniform);
        let (earlier, floats) = self.floats.split_at_mut(model.start);
        on_path!(self.path, |simd| {
            let (value, mut result) =
                (Reader::new(simd, earlier, value, kept), Writer::new(simd, floats, kept));
            for at in 0..result.height {
                let factor = value
                    .head(at)
                    .range
                    .mag()
                    .max(TINY)
                    .recip()
                    .mul_add(1.0 - ROUND, -TINY)
                    .max(0.0);
                result.set_head(at, Head::of_range(Span { inf: factor, sup: factor }));
            }
        });
        model
    }

    /// The model of the constant 1.
    pub fn one(&mut self) -> Model {
        Model { is_one: true, ..self.uniform(Interval::point(1.0), None) }
    }

    /// The model of the variable with the given offset.
    pub fn variable(&mut self, offset: usize, bound: Interval) -> Model {
        Model { monomials: 1 << offset, offsets: 1 << offset, ..self.uniform(bound, Some(offset)) }
    }

    fn uniform(&mut self, bound: Interval, offset: Option<usize>) -> Model {
        let (model, kept) = self.allocate(true);
        // This is what defines the offset, so the model is exact.
        let Disc { centre, radius } = Disc::around(bound);
        on_path!(self.path, |simd| {
            let (range, zero) = (Span::splat(simd, bound), Vector::splat(simd, 0.0));
            let (centre, linear) = (zero.constant(centre), zero.constant(radius));
            let mut result = Writer::new(simd, &mut self.floats[model.start..], kept);
            for at in 0..result.height {
                result.set_head(at, Head { range, centre, error: zero, linear, quadratic: zero });
                if let Some(offset) = offset {
                    result.set(BLAME + offset, at, zero);
                    result.set(self.basis.slot(offset), at, linear);
                }
            }
        });
        model
    }

    /// Whether `holds` is true of the ranges of two models in all rows.
    pub fn all_ranges(&self, models: [Model; 2], holds: impl Fn([Interval; 2]) -> bool) -> bool {
        (0..self.rows.div_ceil(self.path.lanes())).all(|at| {
            let ends = models.map(|model| {
                on_path!(self.path, |simd| {
                    let range = Reader::new(simd, &self.floats, model, self.rows).head(at).range;
                    (range.inf.to_array(), range.sup.to_array())
                })
            });
            (0..self.path.lanes())
                .all(|lane| holds(ends.map(|(inf, sup)| Interval::between(inf[lane], sup[lane]))))
        })
    }

    /// The model of an operation's result.
    #[inline(never)]
    pub fn apply<O: Operation<N>, const N: usize>(&mut self, op: O, operands: [Model; N]) -> Model {
        let (result, rows) = self.allocate(operands.iter().all(|operand| operand.is_uniform));
        let plan = Plan::new(self.basis, operands, O::MULTIPLIES, result, rows);
        let (earlier, floats) = self.floats.split_at_mut(result.start);
        let own =
            on_path!(self.path, |simd| plan.write_recipes(simd, &op, earlier, &mut self.recipes));
        plan.carry_out(self.path, earlier, &mut self.recipes, floats);
        Model { regularity: plan.result.regularity | own, ..plan.result }
    }
}
