//! The first two derivatives of a program in one variable, in forward mode.

use super::Ranges;
use crate::arithmetic::Arithmetic;
use crate::program::{MAX_INPUTS, Program, Step, weighted};

/// Both derivatives of each slot.
pub(crate) struct Derivatives<A>(Vec<[A; 2]>);

impl<A: Arithmetic> Derivatives<A> {
    /// Whether each block reads just the variable. Else it may want the bounds that cross blocks.
    pub fn takes(program: &Program<A>) -> bool {
        let mut blocks = program.steps.iter().filter(|step| step.block.is_some());
        blocks.all(|step| program.operands[step.operands()].iter().all(|&slot| slot == 0))
    }

    pub fn new(program: &Program<A>) -> Self {
        // A single block needs no chain rule.
        let slots = if Self::only_block(program).is_some() { 0 } else { program.slots() };
        Self(vec![[A::point(1.0), A::point(0.0)]; slots])
    }

    #[inline]
    fn only_block(program: &Program<A>) -> Option<&Step<A>> {
        program.steps.first().filter(|step| {
            program.steps.len() == 1 && step.block.is_some() && step.operands().len() == 1
        })
    }

    /// The derivative on the box of `ranges`. It holds if the objective is continuous there.
    #[inline]
    pub fn first(&mut self, ranges: &Ranges<A>) -> A {
        let mut slope = [A::point(0.0)];
        match Self::only_block(ranges.program).and_then(|step| step.block) {
            Some(block) => (block.partials)(&ranges.frame.cells, &mut slope),
            None => slope[0] = self.chain::<0>(ranges),
        }
        slope[0]
    }

    /// The second derivative, after `first` on the same box. It holds if the objective is smooth there.
    #[inline]
    pub fn second(&mut self, ranges: &Ranges<A>) -> A {
        let mut curvature = [A::point(0.0)];
        match Self::only_block(ranges.program).and_then(|step| step.block) {
            Some(block) => (block.hessian)(&ranges.frame.cells, &mut curvature),
            None => curvature[0] = self.chain::<1>(ranges),
        }
        curvature[0]
    }

    /// The second derivative, without the first.
    pub fn second_alone(&mut self, ranges: &Ranges<A>) -> A {
        if !self.0.is_empty() {
            self.chain::<0>(ranges);
        }
        self.second(ranges)
    }

    /// Finds entry `ORDER` of every slot, and returns the last one's.
    fn chain<const ORDER: usize>(&mut self, ranges: &Ranges<A>) -> A {
        let (program, zero) = (ranges.program, A::point(0.0));
        let (mut partials, mut entries) =
            ([zero; MAX_INPUTS], [zero; MAX_INPUTS * (MAX_INPUTS + 1) / 2]);
        for (slot, step) in (1..).zip(&program.steps) {
            let (operands, cells) =
                (&program.operands[step.operands()], &ranges.frame.cells[step.cells()]);
            let of = |input: usize| self.0[operands[input] as usize];
            let inner = (0..operands.len()).filter(|&input| !of(input)[ORDER].same(zero));
            let Some(block) = step.block else {
                self.0[slot][ORDER] = inner
                    .fold(zero, |sum, input| sum + weighted(cells[input + 1], of(input)[ORDER]));
                continue;
            };
            if inner.clone().next().is_some() {
                (block.partials)(cells, &mut partials[..operands.len()]);
            }
            let mut total =
                inner.fold(zero, |sum, input| sum + weighted(of(input)[ORDER], partials[input]));
            if ORDER == 1 {
                (block.hessian)(cells, &mut entries);
                for (&(p, q), &entry) in block.pairs.iter().zip(&entries) {
                    let (u, v) = (of(p.into())[0], of(q.into())[0]);
                    total =
                        total + if p == q { entry * u.square() } else { (entry + entry) * u * v };
                }
            }
            self.0[slot][ORDER] = total;
        }
        self.0[program.slots() - 1][ORDER]
    }
}
