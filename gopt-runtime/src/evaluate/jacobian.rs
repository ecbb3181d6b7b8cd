//! The gradients of the objective and of each constraint, in reverse mode.

use std::ops::Range;

use super::Ranges;
use crate::arithmetic::Arithmetic;
use crate::program::{Program, weighted};

/// The most slots that all rows together may depend on.
const MAX_SIZE: usize = 4_000_000;

/// A sparse row for each constraint, and last one for the objective.
#[derive(Clone)]
pub(crate) struct Jacobian<A> {
    /// For each row, where its entries are in `entries` and its steps in `steps`.
    rows: Vec<(usize, Range<usize>, Range<usize>)>,
    entries: Vec<(usize, A)>,
    /// The slots of the steps that a row depends on, the last first.
    steps: Vec<u32>,
    partials: Vec<A>,
    adjoints: Vec<A>,
}

impl<A: Arithmetic> Jacobian<A> {
    /// `None` if it would be too large.
    pub fn new(program: &Program<A>) -> Option<Self> {
        let zero = A::point(0.0);
        let (mut rows, mut entries, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        let mut last_row = vec![usize::MAX; program.slots()];
        for (row, root) in program.roots().enumerate() {
            let (first_entry, first_step, mut pending) = (entries.len(), steps.len(), vec![root]);
            while let Some(slot) = pending.pop() {
                if std::mem::replace(&mut last_row[slot], row) == row {
                    continue;
                }
                if slot < program.variables {
                    entries.push((slot, zero));
                } else {
                    steps.push(slot as u32);
                    let operands = &program.operands[program.step(slot).operands()];
                    pending.extend(operands.iter().map(|&operand| operand as usize));
                }
            }
            steps[first_step..].sort_unstable_by(|a, b| b.cmp(a));
            rows.push((root, first_entry..entries.len(), first_step..steps.len()));
            if entries.len() + steps.len() > MAX_SIZE {
                return None;
            }
        }
        let (partials, adjoints) =
            (vec![zero; program.operands.len()], vec![zero; program.slots()]);
        Some(Self { rows, entries, steps, partials, adjoints })
    }

    /// A constraint's derivative by each variable that it reads. It holds where that is continuous.
    #[inline]
    pub fn row(&self, constraint: usize) -> &[(usize, A)] {
        &self.entries[self.rows[constraint].1.clone()]
    }

    /// The same for the objective.
    #[inline]
    pub fn objective(&self) -> &[(usize, A)] {
        self.row(self.rows.len() - 1)
    }

    /// Evaluates on the box of `ranges`.
    pub fn evaluate(&mut self, ranges: &Ranges<A>) {
        let (program, cells, zero) = (ranges.program, &ranges.frame.cells, A::point(0.0));
        for step in &program.steps {
            let (cells, partials) = (&cells[step.cells()], &mut self.partials[step.operands()]);
            match step.block {
                Some(block) => (block.partials)(cells, partials),
                None => partials.copy_from_slice(&cells[1..]),
            }
        }
        // Each adjoint is put back to 0 as it is read.
        for (root, entries, steps) in &self.rows {
            self.adjoints[*root] = A::point(1.0);
            for &slot in &self.steps[steps.clone()] {
                let adjoint = std::mem::replace(&mut self.adjoints[slot as usize], zero);
                let operands = program.step(slot as usize).operands();
                for (&operand, &partial) in
                    program.operands[operands.clone()].iter().zip(&self.partials[operands])
                {
                    let (total, share) =
                        (&mut self.adjoints[operand as usize], weighted(adjoint, partial));
                    *total = if total.same(zero) { share } else { *total + share };
                }
            }
            for (variable, entry) in &mut self.entries[entries.clone()] {
                *entry = std::mem::replace(&mut self.adjoints[*variable], zero);
            }
        }
    }
}
