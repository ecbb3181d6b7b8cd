//! Splits a sum into parts that share no variable and no constraint. The minimum of the sum is the sum of theirs.

use super::{Constraint, Program};
use crate::arithmetic::Arithmetic;
use crate::rules::Regularity;

/// A part of the objective, as a function of its own variables.
pub(crate) struct Group<A: Arithmetic> {
    /// The objective's variables that this part reads, in order.
    pub variables: Vec<usize>,
    pub program: Program<A>,
}

/// A union-find structure over slots. The least slot of a set stands for it.
struct Sets(Vec<usize>);

impl Sets {
    fn find(&mut self, mut slot: usize) -> usize {
        while self.0[slot] != slot {
            self.0[slot] = self.0[self.0[slot]];
            slot = self.0[slot];
        }
        slot
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}

impl<A: Arithmetic> Program<A> {
    /// The parts of a tidy program: the independent ones if `apart`, else just one.
    /// A variable that nothing reads is in none, unless no variable is read at all.
    pub fn into_groups(self, apart: bool) -> Vec<Group<A>> {
        let whole =
            |program: Self| vec![Group { variables: (0..program.variables).collect(), program }];
        if self.variables == 1 {
            return whole(self);
        }
        let (members, group_of) = self.assign_groups(apart);
        if members[0].len() == self.variables {
            return whole(self);
        }

        let mut moved = vec![0; self.slots()];
        let mut groups = Vec::with_capacity(members.len());
        for variables in members {
            (0..).zip(&variables).for_each(|(new, &old)| moved[old] = new);
            let mut program = Self::new(variables.len());
            let integers = (0..).zip(&variables).filter(|(_, old)| self.is_integer(**old));
            program.integers.extend(integers.map(|(new, _)| new));
            groups.push(Group { program, variables });
        }
        let shared = usize::from(groups.len() > 1);
        for slot in self.variables..self.slots() - shared {
            let step = self.step(slot);
            let operands = self.operands[step.operands()].iter().map(|&old| moved[old as usize]);
            moved[slot] =
                groups[group_of[slot]].program.push(step.block, operands, self.cells_of(step));
        }
        for constraint in &self.constraints {
            let slot = constraint.slot as usize;
            let constraints = &mut groups[group_of[slot]].program.constraints;
            constraints.push(Constraint { slot: moved[slot], ..*constraint });
        }
        if shared == 1 {
            // Each group takes its terms of the final sum, and the first takes the constant too.
            let sum = self.step(self.slots() - 1);
            let mut cells = self.cells_of(sum);
            let mut shares =
                vec![(Vec::new(), vec![(A::point(0.0), Regularity::SMOOTH)]); groups.len()];
            shares[0].1 = cells.by_ref().take(1).collect();
            for (&term, weight) in self.operands[sum.operands()].iter().zip(cells) {
                let share = &mut shares[group_of[term as usize]];
                share.0.push(moved[term as usize]);
                share.1.push(weight);
            }
            for (group, (terms, cells)) in groups.iter_mut().zip(shares) {
                group.program.push(None, terms, cells);
            }
        }
        groups
    }

    /// `sign` times a block that reads only variables, as a program of its own.
    pub fn isolated(&self, slot: usize, sign: f64) -> Option<Group<A>> {
        let step = self.steps.get(slot.checked_sub(self.variables)?)?;
        let variables: Vec<usize> =
            self.operands[step.operands()].iter().map(|&operand| operand as usize).collect();
        (step.block.is_some() && variables.iter().all(|&variable| variable < self.variables)).then(
            || {
                let mut program = Self::new(variables.len());
                let result =
                    program.push(step.block, 0..variables.len() as u32, self.cells_of(step));
                Group { variables, program: program.tidied(result, sign) }
            },
        )
    }

    /// The variables of each group, and the group of each slot.
    fn assign_groups(&self, apart: bool) -> (Vec<Vec<usize>>, Vec<usize>) {
        let last = self.slots() - 1;
        let mut sets = Sets((0..self.slots()).collect());
        let mut read = vec![false; self.slots()];
        for slot in self.variables..self.slots() {
            let step = self.step(slot);
            for &operand in &self.operands[step.operands()] {
                read[operand as usize] = true;
                if !(apart && slot == last && step.block.is_none()) {
                    sets.join(slot, operand as usize);
                }
            }
        }
        for constraint in &self.constraints {
            read[constraint.slot as usize] = true;
            if !apart {
                sets.join(last, constraint.slot as usize);
            }
        }
        let mut members: Vec<Vec<usize>> = Vec::new();
        // Steps that read no variable stay in group 0.
        let mut group_of = vec![0; self.slots()];
        for slot in (0..self.slots()).filter(|&slot| read[slot]) {
            let first = sets.find(slot);
            if first == slot && slot < self.variables {
                group_of[slot] = members.len();
                members.push(Vec::new());
            }
            group_of[slot] = group_of[first];
            if slot < self.variables {
                members[group_of[slot]].push(slot);
            }
        }
        if members.is_empty() {
            members.push(vec![0]);
        }
        (members, group_of)
    }
}
