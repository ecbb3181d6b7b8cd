//! The Hessian's range, assembled from those of the blocks.
//!
//! By the chain rule it is the sum over blocks of `adjoint · Jᵀ H J`, where `H` is the block's own
//! Hessian and the rows of `J` are the gradients of its operands.

use std::ops::Range;

use super::{Gradient, Ranges};
use crate::arithmetic::Arithmetic;
use crate::numeric::refill;
use crate::program::{MAX_INPUTS, Program, Sparsity, weighted};

/// The matrix from the last evaluation, and the sparse gradients of the slots.
pub(crate) struct Hessian<A> {
    matrix: Vec<A>,
    /// Whether a slot's gradient is needed, as it feeds a block.
    needed: Vec<bool>,
    /// Where each slot's gradient is in `entries`.
    rows: Vec<Range<usize>>,
    entries: Vec<(usize, A)>,
    /// Where each variable is in the row under construction.
    places: Vec<usize>,
}

impl<A: Arithmetic> Hessian<A> {
    pub fn new(program: &Program<A>) -> Self {
        let n = program.variables;
        Self {
            matrix: Vec::new(),
            needed: program.feeds_block(),
            rows: (0..program.slots()).map(|slot| slot..slot + 1).collect(),
            entries: (0..n).map(|variable| (variable, A::point(1.0))).collect(),
            places: vec![0; n],
        }
    }

    /// The symmetric matrix, row by row, on the box of `ranges` and `gradient`. It holds if the
    /// objective is smooth there.
    pub fn evaluate(&mut self, ranges: &Ranges<A>, gradient: &Gradient<A>) -> &[A] {
        let n = ranges.program.variables;
        refill(&mut self.matrix, n * n, A::point(0.0));
        self.accumulate(ranges, gradient, |i, j| i.min(j) * n + i.max(j));
        for i in 0..n {
            for j in 0..i {
                self.matrix[i * n + j] = self.matrix[j * n + i];
            }
        }
        &self.matrix
    }

    /// The same, in the places of the program's `sparsity`.
    pub fn evaluate_sparse(
        &mut self,
        ranges: &Ranges<A>,
        gradient: &Gradient<A>,
        sparsity: &Sparsity,
    ) -> &[A] {
        refill(&mut self.matrix, sparsity.rows.len(), A::point(0.0));
        self.accumulate(ranges, gradient, |i, j| sparsity.place_of(i, j));
        &self.matrix
    }

    /// Adds every block's share to the entries. `place` says where that of two variables is.
    #[inline]
    fn accumulate(
        &mut self,
        ranges: &Ranges<A>,
        gradient: &Gradient<A>,
        place: impl Fn(usize, usize) -> usize + Copy,
    ) {
        let (program, n) = (ranges.program, ranges.program.variables);
        let mut local = [A::point(0.0); MAX_INPUTS * (MAX_INPUTS + 1) / 2];
        self.entries.truncate(n);
        for (slot, step) in (n..).zip(&program.steps) {
            let (operands, cells) =
                (&program.operands[step.operands()], &ranges.frame.cells[step.cells()]);
            if let Some(block) = step.block {
                (block.hessian)(cells, &mut local);
                for (&(p, q), &entry) in block.pairs.iter().zip(&local) {
                    let (left, right) =
                        (operands[usize::from(p)] as usize, operands[usize::from(q)] as usize);
                    self.add(
                        (n, place),
                        weighted(gradient.adjoints[slot], entry),
                        left,
                        (p != q).then_some(right),
                    );
                }
            }
            if self.needed[slot] {
                let partials = if step.block.is_some() {
                    &gradient.partials[step.operands()]
                } else {
                    &cells[1..]
                };
                self.chain(slot, operands, partials);
            }
        }
    }

    /// Adds `factor · (u vᵀ + v uᵀ)`, or `factor · u uᵀ`, to the upper triangle. `u` and `v` are the
    /// gradients of the slots `left` and `right`.
    #[inline]
    fn add(
        &mut self,
        (n, place): (usize, impl Fn(usize, usize) -> usize),
        factor: A,
        left: usize,
        right: Option<usize>,
    ) {
        let mut add = |i: usize, j: usize, term: A| {
            let entry = &mut self.matrix[place(i, j)];
            *entry = *entry + term;
        };
        match right {
            None if left < n => add(left, left, factor),
            Some(right) if left < n && right < n && left != right => add(left, right, factor),
            None => {
                let row = &self.entries[self.rows[left].clone()];
                for (index, &(i, u)) in row.iter().enumerate() {
                    add(i, i, factor * u.square());
                    let scaled = factor * u;
                    row[..index].iter().for_each(|&(j, v)| add(i, j, scaled * v));
                }
            }
            Some(right) => {
                for &(i, u) in &self.entries[self.rows[left].clone()] {
                    let scaled = weighted(u, factor);
                    for &(j, v) in &self.entries[self.rows[right].clone()] {
                        let term = scaled * v;
                        add(i, j, if i == j { term + term } else { term });
                    }
                }
            }
        }
    }

    /// Finds a slot's gradient from those of its operands.
    fn chain(&mut self, slot: usize, operands: &[u32], partials: &[A]) {
        let start = self.entries.len();
        for (&operand, &partial) in operands.iter().zip(partials) {
            for source in self.rows[operand as usize].clone() {
                let (variable, entry) = self.entries[source];
                let (term, place) = (weighted(entry, partial), self.places[variable]);
                match self.entries.get_mut(place) {
                    Some(known) if place >= start && known.0 == variable => {
                        known.1 = known.1 + term
                    }
                    _ => {
                        self.places[variable] = self.entries.len();
                        self.entries.push((variable, term));
                    }
                }
            }
        }
        self.rows[slot] = start..self.entries.len();
    }
}
