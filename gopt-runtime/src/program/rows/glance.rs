//! A look at a few terms of the longest sum. It spares a short solve the search for rows.

use crate::arithmetic::Arithmetic;
use crate::program::pass::{Node, Pass};
use crate::program::tape::Operation;
use crate::program::{Compiled, Program};
use crate::rules::Curve;

/// The most terms that one row is taken to have.
const TERMS_PER_ROW: usize = 8;

impl<A: Arithmetic> Program<A> {
    /// Whether the longest sum looks like one over rows of data: of at least `few` terms if they may be
    /// squares, and else of `many`.
    pub fn seems_to_have_rows(&self, few: usize, many: usize) -> bool {
        let sum = self.step(self.longest_sum());
        let terms = &self.operands[sum.operands()];
        if sum.block.is_some() || terms.len() < few {
            return false;
        }
        let (&term, later) = terms[terms.len() / 3..].split_first().expect("there are terms");
        let Some(block) = self.block_of(term) else { return false };
        // Rows differ in their constants alone, while the terms of a chain move on to other variables.
        let is_alike = |&other: &u32| {
            self.block_of(other).is_some_and(|own| std::ptr::eq(own, block))
                && self.variable_operands(other).eq(self.variable_operands(term))
        };
        let inputs = self.step(term as usize).operands().len();
        later.iter().take(TERMS_PER_ROW).any(is_alike)
            && (terms.len() >= many || has_square(block, inputs))
    }

    fn block_of(&self, slot: u32) -> Option<&'static Compiled<A>> {
        self.steps[(slot as usize).checked_sub(self.variables)?].block
    }

    fn variable_operands(&self, slot: u32) -> impl Iterator<Item = &u32> {
        let operands = &self.operands[self.step(slot as usize).operands()];
        operands.iter().filter(|&&operand| (operand as usize) < self.variables)
    }
}

/// Whether a square is reached from a block's result through sums, products and dividends alone.
fn has_square<A: Arithmetic>(block: &Compiled<A>, inputs: usize) -> bool {
    let mut operations: Vec<Operation> = Vec::with_capacity(block.cells);
    let leaves: Vec<Node> =
        (0..inputs + block.constants).map(|leaf| operations.constant(leaf)).collect();
    let result = (block.enclose)(&mut operations, &leaves);
    let mut is_reached = vec![false; operations.len()];
    is_reached[result.index()] = true;
    for (index, &operation) in operations.iter().enumerate().rev() {
        match operation {
            _ if !is_reached[index] => {}
            Operation::Unary(Curve::Square, _) => return true,
            Operation::Neg(a) | Operation::Div(a, _) => is_reached[a.index()] = true,
            Operation::Add(a, b) | Operation::Sub(a, b) | Operation::Mul(a, b) => {
                (is_reached[a.index()], is_reached[b.index()]) = (true, true);
            }
            _ => {}
        }
    }
    false
}
