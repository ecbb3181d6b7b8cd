//! The steps that depend on each variable, found when they are first asked for.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::Program;
use crate::arithmetic::Arithmetic;

/// Who reads each slot, and what has been found from that so far.
pub(super) struct Dependents {
    /// Where the readers of each slot start in `readers`, and where those of the last one end.
    starts: Vec<u32>,
    readers: Vec<u32>,
    of_variable: Vec<OnceLock<Vec<u32>>>,
}

impl Dependents {
    fn new<A: Arithmetic>(program: &Program<A>) -> Self {
        // Each slot's count becomes the end of its readers, and moves to their start as they are put in.
        let mut starts = vec![0; program.slots() + 1];
        program.operands.iter().for_each(|&operand| starts[operand as usize] += 1);
        (1..starts.len()).for_each(|slot| starts[slot] += starts[slot - 1]);
        let mut readers = vec![0; program.operands.len()];
        for (slot, step) in (program.variables as u32..).zip(&program.steps) {
            for &operand in &program.operands[step.operands()] {
                starts[operand as usize] -= 1;
                readers[starts[operand as usize] as usize] = slot;
            }
        }
        Self { starts, readers, of_variable: vec![OnceLock::new(); program.variables] }
    }

    fn readers_of(&self, slot: usize) -> &[u32] {
        &self.readers[self.starts[slot] as usize..self.starts[slot + 1] as usize]
    }

    /// A step comes after what it reads, so taking the least pending one gives each once, in order.
    fn find(&self, variable: usize) -> Vec<u32> {
        let (mut pending, mut found) = (BTreeSet::from_iter(self.readers_of(variable)), Vec::new());
        while let Some(&slot) = pending.pop_first() {
            found.push(slot);
            pending.extend(self.readers_of(slot as usize));
        }
        found
    }
}

impl<A: Arithmetic> Program<A> {
    /// The slots, in order, of the steps that depend on a variable.
    #[inline]
    pub fn dependents(&self, variable: usize) -> &[u32] {
        let all = self.dependents.get_or_init(|| Dependents::new(self));
        all.of_variable[variable].get_or_init(|| all.find(variable))
    }
}
