//! Splits a sum into parts that share no variable and no constraint. The minimum of the sum is the sum of theirs.
//!
//! A part's program is made when it is first asked for, so that a solve pays only for those that it gets to.

use std::cell::OnceCell;
use std::ops::Range;

use super::{Constraint, Program};
use crate::arithmetic::Arithmetic;
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;

/// A part of the objective, as a function of its own variables.
pub(crate) struct Group<A: Arithmetic> {
    /// The objective's variables that this part reads, in order.
    pub variables: Vec<usize>,
    pub program: Program<A>,
}

/// A list of numbers for each group, in one allocation.
#[derive(Default)]
struct Lists {
    starts: Vec<usize>,
    items: Vec<usize>,
}

impl Lists {
    /// From pairs of a group and an item. Each list keeps their order.
    fn new(groups: usize, pairs: impl DoubleEndedIterator<Item = (usize, usize)> + Clone) -> Self {
        // Each count becomes the end of its list, and moves to the start as the items are put in.
        let mut starts = vec![0; groups + 1];
        pairs.clone().for_each(|(group, _)| starts[group] += 1);
        (1..=groups).for_each(|group| starts[group] += starts[group - 1]);
        let mut items = vec![0; starts[groups]];
        for (group, item) in pairs.rev() {
            starts[group] -= 1;
            items[starts[group]] = item;
        }
        Self { starts, items }
    }

    fn of(&self, group: usize) -> &[usize] {
        &self.items[self.starts[group]..self.starts[group + 1]]
    }
}

/// The parts of a tidy program. A variable that nothing reads is in none, unless no variable is read at all.
pub(crate) struct Groups<A: Arithmetic> {
    pub whole: Program<A>,
    /// A constant that is in no part. In one, its rounding could exceed that part's tolerance.
    pub constant: Interval,
    variables: Lists,
    /// The slots of each group's steps, and the numbers of its constraints and of its terms in the last sum.
    steps: Lists,
    constraints: Lists,
    terms: Lists,
    /// Each slot's number within its group.
    moved: Vec<u32>,
    /// Empty if the whole program is the only part.
    programs: Vec<OnceCell<Box<Program<A>>>>,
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

impl<A: Arithmetic> Groups<A> {
    /// The independent parts if `apart`, else just one.
    pub fn new(whole: Program<A>, apart: bool) -> Self {
        let (n, last) = (whole.variables, *whole.step(whole.slots() - 1));
        let apart =
            apart && last.block.is_none() && whole.cell_regularity[last.cells().start].is_smooth();
        let (count, group_of) =
            if n == 1 { (1, vec![Some(0)]) } else { whole.assign_groups(apart) };
        let members = (0..n).filter_map(|variable| Some((group_of[variable]?, variable)));
        let (constant, variables) = (Interval::point(0.0), Lists::new(count, members));
        let (steps, constraints, terms, moved, programs) = Default::default();
        let mut groups =
            Self { whole, constant, variables, steps, constraints, terms, moved, programs };
        if groups.variables.of(0).len() < n {
            groups.divide(count, |slot| group_of[slot].unwrap_or(0));
        }
        groups
    }

    fn divide(&mut self, count: usize, group_of: impl Fn(usize) -> usize + Copy) {
        let (whole, is_shared) = (&self.whole, count > 1);
        let slots = whole.variables..whole.slots() - usize::from(is_shared);
        self.steps = Lists::new(count, slots.map(|slot| (group_of(slot), slot)));
        let constraints = whole.constraints.iter().enumerate();
        self.constraints = Lists::new(
            count,
            constraints.map(|(number, each)| (group_of(each.slot as usize), number)),
        );
        if is_shared {
            let sum = whole.step(whole.slots() - 1);
            let terms = whole.operands[sum.operands()].iter().enumerate();
            self.terms =
                Lists::new(count, terms.map(|(number, &slot)| (group_of(slot as usize), number)));
            self.constant = whole.cells[sum.cells().start].interval();
        }
        self.moved = vec![0; whole.slots()];
        for group in 0..count {
            let slots = self.variables.of(group).iter().chain(self.steps.of(group));
            (0..).zip(slots).for_each(|(new, &old)| self.moved[old] = new);
        }
        self.programs.resize_with(count, OnceCell::new);
    }

    pub fn count(&self) -> usize {
        self.programs.len().max(1)
    }

    /// The variables of all groups, one group after another.
    pub fn variables(&self) -> &[usize] {
        &self.variables.items
    }

    /// Where those of some groups are among them.
    pub fn places(&self, groups: Range<usize>) -> Range<usize> {
        self.variables.starts[groups.start]..self.variables.starts[groups.end]
    }

    /// The slots in the whole program and the weights of a group's terms, if there are several groups.
    pub fn terms(&self, group: usize) -> impl Iterator<Item = (usize, A)> + Clone {
        let sum = self.whole.step(self.whole.slots() - 1);
        let (slots, weights) =
            (&self.whole.operands[sum.operands()], &self.whole.cells[sum.cells()][1..]);
        self.terms.of(group).iter().map(|&number| (slots[number] as usize, weights[number]))
    }

    /// A group's part, as a function of its own variables.
    pub fn program(&self, group: usize) -> &Program<A> {
        self.programs
            .get(group)
            .map_or(&self.whole, |cell| cell.get_or_init(|| Box::new(self.part(group))))
    }

    fn part(&self, group: usize) -> Program<A> {
        let (whole, variables) = (&self.whole, self.variables.of(group));
        let mut part = Program::new(variables.len());
        part.integers.extend(
            variables.iter().filter(|&&old| whole.is_integer(old)).map(|&old| self.moved[old]),
        );
        for step in self.steps.of(group).iter().map(|&slot| whole.step(slot)) {
            let operands =
                whole.operands[step.operands()].iter().map(|&old| self.moved[old as usize]);
            part.push(step.block, operands, whole.cells_of(step));
        }
        let constraints =
            self.constraints.of(group).iter().map(|&number| whole.constraints[number]);
        part.constraints.extend(
            constraints.map(|old| Constraint { slot: self.moved[old.slot as usize], ..old }),
        );
        if self.count() == 1 {
            return part;
        }
        let is_last_block = |slot: usize| {
            self.steps.of(group).last() == Some(&slot) && whole.step(slot).block.is_some()
        };
        let mut terms = self.terms(group);
        match (terms.next(), terms.next()) {
            (Some((slot, weight)), None) if weight.same(A::point(1.0)) && is_last_block(slot) => {}
            _ => {
                let cells = [A::point(0.0)].into_iter().chain(self.terms(group).map(|term| term.1));
                part.push(
                    None,
                    self.terms(group).map(|term| self.moved[term.0]),
                    cells.map(|cell| (cell, Regularity::SMOOTH)),
                );
            }
        }
        part
    }
}

impl<A: Arithmetic> Program<A> {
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

    /// The number of groups, and the group of each slot that is read and depends on a variable.
    fn assign_groups(&self, apart: bool) -> (usize, Vec<Option<usize>>) {
        let last = self.slots() - 1;
        let mut sets = Sets((0..self.slots()).collect());
        let mut is_read = vec![false; self.slots()];
        for slot in self.variables..self.slots() {
            for &operand in &self.operands[self.step(slot).operands()] {
                is_read[operand as usize] = true;
                if !(apart && slot == last) {
                    sets.join(slot, operand as usize);
                }
            }
        }
        for constraint in &self.constraints {
            is_read[constraint.slot as usize] = true;
            if !apart {
                sets.join(last, constraint.slot as usize);
            }
        }
        let (mut count, mut group_of) = (0, vec![None; self.slots()]);
        for slot in (0..self.slots()).filter(|&slot| is_read[slot]) {
            let first = sets.find(slot);
            if first == slot && slot < self.variables {
                group_of[slot] = Some(count);
                count += 1;
            }
            group_of[slot] = group_of[first];
        }
        if count == 0 {
            group_of[0] = Some(0);
        }
        (count.max(1), group_of)
    }
}
