//! An objective laid out for one solve: which block runs on which values.
//!
//! Every value has a slot. The first slots are the variables, and each step fills the next one,
//! with a compiled block or with a weighted sum. An objective in a few variables is a single block.
//! A loop in the source is a run of steps with the same block, and executes as one compiled loop.

mod block;
mod constraint;
mod coupling;
mod dependents;
mod elimination;
mod groups;
pub(crate) mod lifted;
pub(crate) mod pass;
pub(crate) mod rows;
mod sparsity;
pub(crate) mod tape;
mod tidy;

use std::ops::Range;
use std::sync::OnceLock;

use crate::arithmetic::Arithmetic;
use crate::rules::Regularity;
pub use block::Block;
pub(crate) use block::{Compiled, MAX_INPUTS, weighted};
pub(crate) use constraint::{Constraint, Origin, round};
pub(crate) use coupling::{Bag, WIDEST};
use dependents::Dependents;
#[cfg(test)]
pub(crate) use elimination::Links;
pub(crate) use groups::{Group, Groups};
use rows::RowSum;
pub(crate) use sparsity::Sparsity;

/// One use of a block, or else a sum. A sum's cells are its constant and then its weights.
#[derive(Clone, Copy)]
pub(crate) struct Step<A: Arithmetic> {
    pub block: Option<&'static Compiled<A>>,
    first_operand: u32,
    operand_count: u32,
    first_cell: u32,
}

impl<A: Arithmetic> Step<A> {
    #[inline]
    pub fn operands(&self) -> Range<usize> {
        self.first_operand as usize..(self.first_operand + self.operand_count) as usize
    }

    #[inline]
    pub fn cells(&self) -> Range<usize> {
        let count = self.block.map_or(self.operand_count as usize + 1, |block| block.cells);
        self.first_cell as usize..self.first_cell as usize + count
    }
}

/// Consecutive steps with the same block: where their slots, operands and cells start.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub slot: usize,
    pub operands: usize,
    pub cells: usize,
    pub len: usize,
}

/// The ranges that an evaluation leaves behind.
#[derive(Clone)]
pub(crate) struct Frame<A> {
    pub slots: Vec<(A, Regularity)>,
    pub cells: Vec<A>,
    pub cell_regularity: Vec<Regularity>,
}

impl<B: Copy> Frame<B> {
    /// The cells of a block's step, with its inputs copied in.
    #[inline]
    pub fn loaded<A: Arithmetic>(
        &mut self,
        step: &Step<A>,
        operands: &[u32],
    ) -> (&mut [B], &mut [Regularity]) {
        let (cells, regularity) =
            (&mut self.cells[step.cells()], &mut self.cell_regularity[step.cells()]);
        for (input, &operand) in operands[step.operands()].iter().enumerate() {
            (cells[input], regularity[input]) = self.slots[operand as usize];
        }
        (cells, regularity)
    }
}

/// The steps of an objective and its constraints, in order. The last slot is the objective's value.
pub(crate) struct Program<A: Arithmetic> {
    pub variables: usize,
    pub steps: Vec<Step<A>>,
    pub operands: Vec<u32>,
    pub runs: Vec<Run>,
    /// The cells of all steps, with the constants filled in.
    pub cells: Vec<A>,
    pub cell_regularity: Vec<Regularity>,
    pub constraints: Vec<Constraint>,
    /// The variables that take only whole values, in order.
    pub integers: Vec<u32>,
    dependents: OnceLock<Dependents>,
    row_sum: OnceLock<Option<Box<RowSum<A>>>>,
}

impl<A: Arithmetic> Program<A> {
    pub fn new(variables: usize) -> Self {
        Self {
            variables,
            steps: Vec::new(),
            operands: Vec::new(),
            runs: Vec::new(),
            cells: Vec::new(),
            cell_regularity: Vec::new(),
            constraints: Vec::new(),
            integers: Vec::new(),
            dependents: OnceLock::new(),
            row_sum: OnceLock::new(),
        }
    }

    /// An empty program with room for this many steps, operands and cells.
    pub fn with_capacity(variables: usize, [steps, operands, cells]: [usize; 3]) -> Self {
        let mut program = Self::new(variables);
        program.steps.reserve_exact(steps);
        program.operands.reserve_exact(operands);
        program.cells.reserve_exact(cells);
        program.cell_regularity.reserve_exact(cells);
        program
    }

    #[inline]
    pub fn slots(&self) -> usize {
        self.variables + self.steps.len()
    }

    /// The step that fills a slot other than a variable's.
    #[inline]
    pub fn step(&self, slot: usize) -> &Step<A> {
        &self.steps[slot - self.variables]
    }

    /// The run of just the step that fills `slot`.
    #[inline]
    pub fn alone(&self, slot: usize) -> Run {
        let step = self.step(slot);
        Run { slot, operands: step.first_operand as usize, cells: step.first_cell as usize, len: 1 }
    }

    /// The slot and the weight of each term, if the objective is a sum.
    pub fn terms(&self) -> impl Iterator<Item = (usize, A)> {
        let sum = self.steps.last().filter(|step| step.block.is_none());
        let terms = sum.into_iter().flat_map(|sum| {
            self.operands[sum.operands()].iter().zip(&self.cells[sum.cells()][1..])
        });
        terms.map(|(&slot, &weight)| (slot as usize, weight))
    }

    /// A measure of the work in one evaluation.
    pub fn cost(&self) -> usize {
        self.cells.len()
    }

    /// Appends a step with its leading cells, and returns its slot.
    pub fn push(
        &mut self,
        block: Option<&'static Compiled<A>>,
        operands: impl IntoIterator<Item = u32>,
        cells: impl IntoIterator<Item = (A, Regularity)>,
    ) -> u32 {
        let (slot, first_operand, first_cell) =
            (self.slots(), self.operands.len(), self.cells.len());
        self.operands.extend(operands);
        let step = Step {
            block,
            first_operand: first_operand as u32,
            operand_count: (self.operands.len() - first_operand) as u32,
            first_cell: first_cell as u32,
        };
        self.cells.reserve(step.cells().len());
        self.cell_regularity.reserve(step.cells().len());
        for (cell, regularity) in cells {
            self.cells.push(cell);
            self.cell_regularity.push(regularity);
        }
        self.cells.resize(step.cells().end, A::point(0.0));
        self.cell_regularity.resize(step.cells().end, Regularity::SMOOTH);

        let previous = self.steps.last().and_then(|step| step.block);
        self.steps.push(step);
        match (previous.zip(block), self.runs.last_mut()) {
            (Some((previous, block)), Some(run)) if std::ptr::eq(previous, block) => run.len += 1,
            _ => self.runs.push(self.alone(slot)),
        }
        slot as u32
    }

    /// The cells of a step, as `push` takes them.
    fn cells_of(&self, step: &Step<A>) -> impl Iterator<Item = (A, Regularity)> {
        step.cells().map(|cell| (self.cells[cell], self.cell_regularity[cell]))
    }
}
