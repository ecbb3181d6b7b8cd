//! What is left of a program when the rows are taken out of it.

use super::squares::Taken;
use crate::arithmetic::Arithmetic;
use crate::program::Program;
use crate::rules::Regularity;

impl<A: Arithmetic> Program<A> {
    /// The program with one more variable, the rows' total, in place of their terms in `sum`.
    pub(super) fn with_sum_as_variable(&self, sum: usize, taken: &Taken) -> Self {
        let total = self.variables as u32;
        let (kept, cells) = self.rest_of_sum(sum, taken);
        let operands_of = |slot: usize| {
            if slot == sum { &kept[..] } else { &self.operands[self.step(slot).operands()] }
        };
        let mut is_needed = vec![false; self.slots()];
        is_needed[self.slots() - 1] = true;
        for slot in (self.variables..self.slots()).rev() {
            if is_needed[slot] {
                operands_of(slot).iter().for_each(|&operand| is_needed[operand as usize] = true);
            }
        }
        let mut outer = Self::new(self.variables + 1);
        let mut moved: Vec<u32> = (0..self.slots() as u32).collect();
        for slot in (self.variables..self.slots()).filter(|&slot| is_needed[slot]) {
            let (step, operands) =
                (self.step(slot), operands_of(slot).iter().map(|&old| moved[old as usize]));
            moved[slot] = if slot == sum {
                outer.push(None, operands.chain([total]), cells.iter().copied())
            } else {
                outer.push(step.block, operands, self.cells_of(step))
            };
        }
        outer
    }

    /// The terms that stay in the sum, and its cells with a last weight for the total.
    fn rest_of_sum(&self, sum: usize, taken: &Taken) -> (Vec<u32>, Vec<(A, Regularity)>) {
        let step = self.step(sum);
        let (mut kept, mut cells) = (Vec::new(), vec![(A::point(0.0), Regularity::SMOOTH)]);
        if step.block.is_none() {
            let mut stays = vec![true; step.operands().len()];
            taken.places.iter().for_each(|&place| stays[place] = false);
            let mut old = self.cells_of(step);
            cells = old.by_ref().take(1).collect();
            let terms = self.operands[step.operands()].iter().zip(old).zip(stays);
            for ((&term, weight), _) in terms.filter(|term| term.1) {
                kept.push(term);
                cells.push(weight);
            }
        }
        cells[0].0 = cells[0].0 + A::from_interval(taken.offset);
        cells.push((A::point(taken.sign), Regularity::SMOOTH));
        (kept, cells)
    }
}
