//! Tall matrices, stored by columns, with their products in floating point.

use std::ops::{Deref, DerefMut};

use pulp::Simd;

use super::{MAX_LANES, Path, Vector, Vectors, VectorsMut, on_path};

/// The least number of rows, from `rows` on, that fills whole vectors on every path.
pub(crate) fn padded(rows: usize) -> usize {
    rows.next_multiple_of(MAX_LANES)
}

/// Floats that start on a cache line, so that no vector straddles two.
#[derive(Default)]
pub(crate) struct Buffer {
    floats: Vec<f64>,
    start: usize,
    len: usize,
}

impl Buffer {
    /// Sets the length. Floats that stay keep their values, and the others are arbitrary.
    #[inline]
    pub fn resize(&mut self, len: usize) {
        if self.start + len > self.floats.len() {
            self.grow(len.max(2 * self.len));
        }
        self.len = len;
    }

    #[cold]
    fn grow(&mut self, capacity: usize) {
        let mut floats = vec![0.0; capacity + MAX_LANES];
        let start = floats.as_ptr().align_offset(MAX_LANES * size_of::<f64>()).min(MAX_LANES);
        floats[start..][..self.len].copy_from_slice(self);
        (self.floats, self.start) = (floats, start);
    }
}

impl Deref for Buffer {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.floats[self.start..][..self.len]
    }
}

impl DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.floats[self.start..][..self.len]
    }
}

/// A matrix whose columns fill whole vectors.
pub(crate) struct Columns {
    pub path: Path,
    floats: Buffer,
    rows: usize,
    count: usize,
}

/// How many columns share one pass over another.
const GROUP: usize = 4;
/// How many rows are worked on at a time, so that they stay in the cache.
const BAND: usize = 256;

/// A part of a column, on whole cache lines.
#[repr(align(64))]
struct Band([f64; BAND]);

impl Columns {
    pub fn new(path: Path) -> Self {
        Self { path, floats: Buffer::default(), rows: 0, count: 0 }
    }

    /// Sets the shape, with the rows [`padded`]. Columns that stay keep their entries if the rows do.
    pub fn reshape(&mut self, rows: usize, count: usize) {
        (self.rows, self.count) = (padded(rows), count);
        self.floats.resize(self.rows * count);
    }

    /// The number of rows, with the padding.
    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn column(&self, index: usize) -> &[f64] {
        &self.floats[index * self.rows..][..self.rows]
    }

    #[inline(always)]
    pub fn column_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.floats[index * self.rows..][..self.rows]
    }

    /// A column to write, and a later one to read.
    #[inline(always)]
    pub fn pair_mut(&mut self, first: usize, second: usize) -> (&mut [f64], &[f64]) {
        let (earlier, later) = self.floats.split_at_mut(second * self.rows);
        (&mut earlier[first * self.rows..][..self.rows], &later[..self.rows])
    }

    /// Writes the product of each column with `vector`.
    pub fn dots(&self, vector: &[f64], products: &mut [f64]) {
        on_path!(self.path, |simd| {
            products.fill(0.0);
            self.add_dots(simd, 0, Vectors::new(simd, vector), products)
        })
    }

    /// Adds the leading columns, each times its factor, to `sum`.
    pub fn add_to(&self, factors: &[f64], sum: &mut [f64]) {
        on_path!(self.path, |simd| {
            let mut sum = VectorsMut::new(simd, sum);
            for (group, factors) in factors.chunks(GROUP).enumerate() {
                let columns = self.group(simd, (group, factors.len()), 0, sum.len());
                let factors: [f64; GROUP] =
                    std::array::from_fn(|i| factors.get(i).map_or(0.0, |&factor| factor));
                for at in 0..sum.len() {
                    let mut total = sum.get(at);
                    for member in 0..GROUP {
                        total = columns[member].get(at).mul_add(factors[member], total);
                    }
                    sum.set(at, total);
                }
            }
        })
    }

    /// Adds the lower triangle of `Gᵀ W G` to a square matrix with rows of length `stride`. `W` has
    /// the `weights` on its diagonal, and `G` is the first `size` columns.
    pub fn add_gram(&self, weights: &[f64], size: usize, matrix: &mut [f64], stride: usize) {
        let mut weighted = Band([0.0; BAND]);
        on_path!(self.path, |simd| for (band, weights) in weights.chunks(BAND).enumerate() {
            let (first, weighted) = (band * BAND, &mut weighted.0[..weights.len()]);
            for index in 0..size {
                let (weights, mut target) =
                    (Vectors::new(simd, weights), VectorsMut::new(simd, weighted));
                let column =
                    Vectors::new(simd, &self.column(index)[first..]).part(0, weights.len());
                for at in 0..weights.len() {
                    target.set(at, column.get(at) * weights.get(at));
                }
                let products = &mut matrix[index * stride..][..=index];
                self.add_dots(simd, first, Vectors::new(simd, weighted), products);
            }
        })
    }

    /// `len` vectors of each column of a group, from the row `first` on. If the group has fewer
    /// members, the last one stands in for the rest.
    #[inline(always)]
    fn group<S: Simd>(
        &self,
        simd: S,
        (group, members): (usize, usize),
        first: usize,
        len: usize,
    ) -> [Vectors<'_, S>; GROUP] {
        let column = |member: usize| &self.column(group * GROUP + member.min(members - 1))[first..];
        let [a, b, c, d] = [column(0), column(1), column(2), column(3)];
        [
            Vectors::new(simd, a).part(0, len),
            Vectors::new(simd, b).part(0, len),
            Vectors::new(simd, c).part(0, len),
            Vectors::new(simd, d).part(0, len),
        ]
    }

    /// Adds the products of `vector` with the leading columns, from the row `first` on.
    #[inline(always)]
    fn add_dots<S: Simd>(&self, simd: S, first: usize, vector: Vectors<S>, products: &mut [f64]) {
        for (group, products) in products.chunks_mut(GROUP).enumerate() {
            let columns = self.group(simd, (group, products.len()), first, vector.len());
            let mut sums = [Vector::splat(simd, 0.0); GROUP];
            for at in 0..vector.len() {
                for member in 0..GROUP {
                    sums[member] = columns[member].get(at).mul_add(vector.get(at), sums[member]);
                }
            }
            let sums = [sums[0].sum(), sums[1].sum(), sums[2].sum(), sums[3].sum()];
            products.iter_mut().zip(sums).for_each(|(product, sum)| *product += sum);
        }
    }
}
