//! Drops unused steps, and joins nested sums such as a loop's running total into one.

use super::{Constraint, Program};
use crate::arithmetic::{Arithmetic, Total};
use crate::rules::Regularity;

/// A sum as `Program::push` takes it.
struct Sum<A> {
    operands: Vec<u32>,
    cells: Vec<(A, Regularity)>,
}

impl<A: Arithmetic> Program<A> {
    /// The program for `sign` times the value in `result`, under the same constraints.
    pub fn tidied(&self, result: u32, sign: f64) -> Self {
        let inner = self.inner_sums(result);
        // A last sum of one term is all that it can grow by.
        let sizes = [self.steps.len() + 1, self.operands.len() + 1, self.cells.len() + 2];
        let mut tidy = Self::with_capacity(self.variables, sizes);
        let mut moved: Vec<u32> = (0..self.slots() as u32).collect();
        for slot in self.variables..self.slots() {
            let step = self.step(slot);
            moved[slot] = match (inner[slot], step.block) {
                (None | Some(true), _) => continue,
                (_, Some(block)) => {
                    let operands =
                        self.operands[step.operands()].iter().map(|&old| moved[old as usize]);
                    tidy.push(Some(block), operands, self.cells_of(step))
                }
                (_, None) => {
                    let sum = self.flattened(slot as u32, 1.0, &inner, &moved);
                    tidy.push(None, sum.operands, sum.cells)
                }
            };
        }
        let is_block =
            (result as usize) >= self.variables && self.step(result as usize).block.is_some();
        // The steps of a constraint may come after the result's.
        if !(is_block && sign == 1.0 && self.constraints.is_empty()) {
            let sum = self.flattened(result, sign, &inner, &moved);
            tidy.push(None, sum.operands, sum.cells);
        }
        let relocated = |old: &Constraint| Constraint { slot: moved[old.slot as usize], ..*old };
        tidy.constraints.extend(self.constraints.iter().map(relocated));
        tidy.integers.clone_from(&self.integers);
        tidy
    }

    /// For each slot in use, whether it is a sum whose only use is as a term of another.
    fn inner_sums(&self, result: u32) -> Vec<Option<bool>> {
        let is_sum = |slot: usize| slot >= self.variables && self.step(slot).block.is_none();
        let mut inner = vec![None; self.slots()];
        inner[result as usize] = Some(is_sum(result as usize));
        self.constraints
            .iter()
            .for_each(|constraint| inner[constraint.slot as usize] = Some(false));
        for slot in (self.variables..self.slots()).rev() {
            if inner[slot].is_some() {
                for &operand in &self.operands[self.step(slot).operands()] {
                    let operand = operand as usize;
                    inner[operand] =
                        Some(inner[operand].is_none() && is_sum(slot) && is_sum(operand));
                }
            }
        }
        inner
    }

    /// `sign` times a slot, with inner sums multiplied out. A zero weight keeps its term, and so
    /// its domain.
    fn flattened(&self, root: u32, sign: f64, inner: &[Option<bool>], moved: &[u32]) -> Sum<A> {
        let exact = |x: A| A::Exact::from_interval(x.interval());
        let one = A::Exact::point(1.0);
        let times = |a: A::Exact, b: A::Exact| if a.same(one) { b } else { a * b };
        let (mut constant, mut regularity) = (Total::<A::Exact>::new(), Regularity::SMOOTH);
        let mut sum = Sum { operands: Vec::new(), cells: vec![(A::point(0.0), regularity)] };
        let mut pending = vec![(root as usize, A::Exact::point(sign))];
        while let Some((slot, weight)) = pending.pop() {
            let is_root_sum =
                slot == root as usize && slot >= self.variables && self.step(slot).block.is_none();
            if is_root_sum || inner[slot] == Some(true) {
                let step = self.step(slot);
                let cells = &self.cells[step.cells()];
                if !cells[0].same(A::point(0.0)) {
                    constant.add(times(weight, exact(cells[0])).interval());
                }
                regularity |= self.cell_regularity[step.cells().start];
                let terms = self.operands[step.operands()].iter().zip(&cells[1..]).rev();
                pending.extend(
                    terms.map(|(&term, &factor)| (term as usize, times(weight, exact(factor)))),
                );
            } else {
                sum.operands.push(moved[slot]);
                sum.cells.push((A::from_interval(weight.interval()), Regularity::SMOOTH));
            }
        }
        sum.cells[0] = (A::from_interval(constant.value()), regularity);
        sum
    }
}
