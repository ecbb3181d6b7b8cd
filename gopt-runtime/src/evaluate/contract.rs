//! Backward contraction (HC4): narrows a box to where the objective can be at most some level.
//!
//! A node passes a narrowing on only if it was narrowed itself. So nothing is asked of an arm that
//! may not be taken, and most of the pass is skipped when the level cuts nothing.

use super::Ranges;
use crate::arithmetic::Arithmetic;
use crate::program::{MAX_INPUTS, Program, weighted};
use crate::rules::backward;
use crate::vocabulary::interval::Interval;

/// The narrowed range of each slot.
pub(crate) struct Contractor<A> {
    targets: Vec<A>,
    /// For each term of a sum, the total of the later ones.
    tails: Vec<A>,
}

impl<A: Arithmetic> Contractor<A> {
    pub fn new(program: &Program<A>) -> Self {
        Self { targets: vec![A::point(0.0); program.slots()], tails: Vec::new() }
    }

    /// Narrows `bounds`, a part of the box of `ranges`. `None` if no point is at or below `level`.
    pub fn contract(
        &mut self,
        ranges: &Ranges<A>,
        level: f64,
        bounds: &mut [Interval],
    ) -> Option<()> {
        let (program, frame) = (ranges.program, &ranges.frame);
        for (target, slot) in self.targets.iter_mut().zip(&frame.slots) {
            *target = slot.0;
        }
        let result = &mut self.targets[program.slots() - 1];
        *result = result.intersect(A::new(f64::NEG_INFINITY, level))?;

        let mut inputs = [A::point(0.0); MAX_INPUTS];
        for slot in (program.variables..program.slots()).rev() {
            let (step, target) = (program.step(slot), self.targets[slot]);
            if target.same(frame.slots[slot].0) {
                continue;
            }
            let (operands, cells) =
                (&program.operands[step.operands()], &frame.cells[step.cells()]);
            let Some(block) = step.block else {
                self.contract_sum(target, operands, cells)?;
                continue;
            };
            for (input, &operand) in inputs.iter_mut().zip(operands) {
                *input = self.targets[operand as usize];
            }
            (block.contract)(cells, &frame.cell_regularity[step.cells()], target, &mut inputs)?;
            for (&input, &operand) in inputs.iter().zip(operands) {
                // Two inputs may be the same slot.
                self.targets[operand as usize] = self.targets[operand as usize].intersect(input)?;
            }
        }
        for (bound, target) in bounds.iter_mut().zip(&self.targets) {
            *bound = bound.intersect(target.interval())?;
        }
        Some(())
    }

    /// Each term lies in the target less all the other terms.
    fn contract_sum(&mut self, target: A, terms: &[u32], cells: &[A]) -> Option<()> {
        self.tails.clear();
        let mut tail = A::point(0.0);
        for (&term, &weight) in terms.iter().zip(&cells[1..]).rev() {
            self.tails.push(tail);
            tail = tail + weighted(weight, self.targets[term as usize]);
        }
        let mut rest = target - cells[0];
        for ((&term, &weight), &tail) in terms.iter().zip(&cells[1..]).zip(self.tails.iter().rev())
        {
            let value = &mut self.targets[term as usize];
            let share = weighted(weight, *value);
            let narrowed = backward::term(rest, share, tail)?;
            rest = rest - share;
            if !narrowed.same(share) {
                let unit = weight.abs().same(A::point(1.0));
                *value = if unit {
                    weighted(weight, narrowed)
                } else {
                    backward::factor(narrowed, *value, weight)?
                };
            }
        }
        Some(())
    }
}
