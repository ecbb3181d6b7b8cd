//! The gradient's range, in reverse mode.

use super::Ranges;
use crate::arithmetic::Arithmetic;
use crate::program::{Program, weighted};

/// The derivatives from the last sweep.
pub(crate) struct Gradient<A> {
    /// The objective's derivative by each slot. The first are the gradient.
    pub(super) adjoints: Vec<A>,
    /// Each block's derivative by each of its operands.
    pub(super) partials: Vec<A>,
}

impl<A: Arithmetic> Gradient<A> {
    pub fn new(program: &Program<A>) -> Self {
        let zeros = |len| vec![A::point(0.0); len];
        Self { adjoints: zeros(program.slots()), partials: zeros(program.operands.len()) }
    }

    /// The gradient on the box of `ranges`. It holds if the objective is continuous there.
    pub fn evaluate(&mut self, ranges: &Ranges<A>) -> &[A] {
        self.sweep(ranges, &[], |_| true)
    }

    /// The gradient of the objective plus some slots, each times its multiplier.
    pub fn of_lagrangian(&mut self, ranges: &Ranges<A>, multipliers: &[(usize, A)]) -> &[A] {
        self.sweep(ranges, multipliers, |_| true)
    }

    /// The gradient of a sum without those of its terms that are not Lipschitz on the box.
    pub fn of_regular_terms(&mut self, ranges: &Ranges<A>) -> &[A] {
        self.sweep(ranges, &[], |term| ranges.frame.slots[term].1.is_lipschitz())
    }

    /// `counts` says which terms of the final sum to take.
    #[inline]
    fn sweep(
        &mut self,
        ranges: &Ranges<A>,
        multipliers: &[(usize, A)],
        counts: impl Fn(usize) -> bool,
    ) -> &[A] {
        let (program, cells) = (ranges.program, &ranges.frame.cells);
        self.adjoints.fill(A::point(0.0));
        self.adjoints[program.slots() - 1] = A::point(1.0);
        for &(slot, multiplier) in multipliers {
            self.adjoints[slot] = self.adjoints[slot] + multiplier;
        }
        for &run in program.runs.iter().rev() {
            let step = program.step(run.slot);
            if let Some(block) = step.block {
                (block.gradient)(
                    run,
                    &program.operands,
                    cells,
                    &mut self.partials,
                    &mut self.adjoints,
                );
                continue;
            }
            let adjoint = self.adjoints[run.slot];
            for (&term, &weight) in
                program.operands[step.operands()].iter().zip(&cells[run.cells + 1..])
            {
                if run.slot + 1 == program.slots() && !counts(term as usize) {
                    continue;
                }
                let (total, share) = (&mut self.adjoints[term as usize], weighted(weight, adjoint));
                // Adding to zero would round, and an adjoint of exactly 1 saves products.
                *total = if total.same(A::point(0.0)) { share } else { *total + share };
            }
        }
        &self.adjoints[..program.variables]
    }

    /// The derivative by one variable, forward through only the steps that depend on it. This
    /// overwrites what `evaluate` found.
    pub fn along(&mut self, ranges: &Ranges<A>, variable: usize) -> A {
        let (program, cells, zero) = (ranges.program, &ranges.frame.cells, A::point(0.0));
        let tangents = &mut self.adjoints;
        tangents.fill(zero);
        tangents[variable] = A::point(1.0);
        for &slot in program.dependents(variable) {
            let step = program.step(slot as usize);
            let (cells, partials) = (&cells[step.cells()], &mut self.partials[step.operands()]);
            step.block.inspect(|block| (block.partials)(cells, partials));
            let partials = if step.block.is_some() { &*partials } else { &cells[1..] };
            let terms = program.operands[step.operands()]
                .iter()
                .map(|&operand| tangents[operand as usize])
                .zip(partials);
            let terms = terms.filter(|(tangent, _)| !tangent.same(zero));
            tangents[slot as usize] =
                terms.fold(zero, |sum, (tangent, &partial)| sum + weighted(tangent, partial));
        }
        tangents[program.slots() - 1]
    }
}
