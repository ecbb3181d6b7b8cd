//! Normal equations in floating point: least squares in a box, and the inverse. Neither is trusted.
//!
//! Both use the sweep operator (Goodnight, "A tutorial on the SWEEP operator"). With a set `F` of
//! variables swept, the matrix holds `-H⁻¹` on `F × F`, how `F` must move to make up for each other
//! variable beside that, and what is left of the others' curvature in the rest.

use crate::arithmetic::vector::{Buffer, Columns, Path, Vectors, VectorsMut, on_path, padded};
use crate::vocabulary::interval::Interval;

/// The share of each diagonal entry that is added to it, so that dependent columns do no harm.
const RIDGE: f64 = 1e-14;

/// A symmetric matrix `H`.
pub(crate) struct Normal {
    path: Path,
    size: usize,
    stride: usize,
    matrix: Buffer,
    pivot_row: Buffer,
    /// The least curvature that each variable is taken to have.
    floors: Vec<f64>,
    is_swept: Vec<bool>,
    gradient: Vec<f64>,
}

impl Normal {
    pub fn new(path: Path) -> Self {
        Self {
            path,
            size: 0,
            stride: 0,
            matrix: Buffer::default(),
            pivot_row: Buffer::default(),
            floors: Vec::new(),
            is_swept: Vec::new(),
            gradient: Vec::new(),
        }
    }

    /// Sets `H = Gᵀ W G`, for the first `size` columns and a weight for each row.
    pub fn set(&mut self, columns: &Columns, size: usize, weights: &[f64]) {
        (self.size, self.stride) = (size, padded(size));
        self.matrix.resize(size * self.stride);
        self.matrix.fill(0.0);
        self.pivot_row.resize(self.stride);
        columns.add_gram(weights, size, &mut self.matrix, self.stride);
        self.floors.clear();
        for i in 0..size {
            for j in 0..i {
                self.matrix[j * self.stride + i] = self.matrix[i * self.stride + j];
            }
            self.floors.push(RIDGE * self.diagonal(i));
            self.add_to_diagonal(i, self.floors[i]);
        }
        self.is_swept.clear();
        self.is_swept.resize(size, false);
    }

    pub fn diagonal(&self, i: usize) -> f64 {
        self.matrix[i * self.stride + i]
    }

    pub fn add_to_diagonal(&mut self, i: usize, term: f64) {
        self.matrix[i * self.stride + i] += term;
    }

    pub fn row(&self, i: usize) -> &[f64] {
        &self.matrix[i * self.stride..][..self.size]
    }

    /// Sweeps a variable, or undoes that.
    fn sweep(&mut self, k: usize) {
        let (stride, sign) = (self.stride, if self.is_swept[k] { -1.0 } else { 1.0 });
        let scale = 1.0 / if self.is_swept[k] { self.diagonal(k) } else { self.curvature(k) };
        self.is_swept[k] ^= true;
        self.pivot_row.copy_from_slice(&self.matrix[k * stride..][..stride]);
        on_path!(self.path, |simd| {
            let pivots = Vectors::new(simd, &self.pivot_row);
            for (row, &entry) in self.matrix.chunks_exact_mut(stride).zip(&*self.pivot_row) {
                let (mut vectors, factor) = (VectorsMut::new(simd, row), -entry * scale);
                for at in 0..pivots.len() {
                    vectors.set(at, pivots.get(at).mul_add(factor, vectors.get(at)));
                }
            }
        });
        for i in 0..self.size {
            let entry = self.pivot_row[i] * (sign * scale);
            (self.matrix[i * stride + k], self.matrix[k * stride + i]) = (entry, entry);
        }
        self.matrix[k * stride + k] = -scale;
    }

    /// The curvature along a variable that is not swept, while the swept ones make up for it.
    fn curvature(&self, k: usize) -> f64 {
        self.diagonal(k).max(self.floors[k])
    }

    /// Replaces `H` by `-H⁻¹`.
    pub fn invert(&mut self) {
        (0..self.size).for_each(|k| self.sweep(k));
    }

    /// Writes the `x` within `room`, which holds zero, that minimizes `gradient·x + xᵀHx/2`. It stops
    /// once no move gains more than `enough`. This uses the matrix up.
    pub fn minimize(&mut self, gradient: &[f64], room: &[Interval], enough: f64, x: &mut [f64]) {
        self.gradient.clear();
        self.gradient.extend_from_slice(&gradient[..self.size]);
        x.fill(0.0);
        // The gradient stays zero in the swept variables, which follow each move of another.
        for _ in 0..6 * self.size {
            let Some((k, wanted)) = self.best_move(room, x, enough) else { return };
            let (length, blocker) = self.longest_step(k, wanted, room, x);
            let row = &self.matrix[k * self.stride..][..self.size];
            for i in 0..self.size {
                if self.is_swept[i] {
                    x[i] = room[i].clamp(x[i] - row[i] * length);
                } else {
                    self.gradient[i] += row[i] * length;
                }
            }
            x[k] = room[k].clamp(x[k] + length);
            if let Some(changed) =
                blocker.or((room[k].inf < x[k] && x[k] < room[k].sup).then_some(k))
            {
                self.sweep(changed);
                self.gradient[changed] = 0.0;
            }
        }
    }

    /// The variable whose move, within its own room, gains most, and that move.
    fn best_move(&self, room: &[Interval], x: &[f64], enough: f64) -> Option<(usize, f64)> {
        let (mut best, mut most) = (None, enough);
        for k in 0..self.size {
            let slope = self.gradient[k];
            let reach = if slope > 0.0 { room[k].inf } else { room[k].sup } - x[k];
            if -slope * reach > most {
                let curvature = self.curvature(k);
                let length =
                    if slope.abs() < curvature * reach.abs() { -slope / curvature } else { reach };
                let gain = -length * (slope + 0.5 * curvature * length);
                if gain > most {
                    (best, most) = (Some((k, length)), gain);
                }
            }
        }
        best
    }

    /// How much of a move the swept variables have room for, and the one that stops it.
    fn longest_step(
        &self,
        k: usize,
        wanted: f64,
        room: &[Interval],
        x: &[f64],
    ) -> (f64, Option<usize>) {
        let (mut length, mut blocker) = (wanted, None);
        for (i, &rate) in self.row(k).iter().enumerate().filter(|entry| self.is_swept[entry.0]) {
            let reached = x[i] - rate * length;
            if reached < room[i].inf || reached > room[i].sup {
                (length, blocker) = ((x[i] - room[i].clamp(reached)) / rate, Some(i));
            }
        }
        (length, blocker)
    }
}
