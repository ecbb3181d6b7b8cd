//! Turns branches to infinity into constraints.
//!
//! A comparison is a *wall* if one of its outcomes makes the objective infinite or NaN. Every point
//! with a value has the other outcome, so requiring that loses none. Once it is required, each choice
//! that it decides can give way to its arm. A wall that no constraint states exactly stays a branch.

mod inference;

use super::constraint::AT_MOST_ZERO;
use crate::arithmetic::Arithmetic;
use crate::evaluate::Ranges;
use crate::program::pass::Node;
use crate::program::tape::{Operation, Tape};
use crate::program::{Constraint, Origin, Program};
use crate::rules::{Comparison, Regularity};
use crate::vocabulary::interval::Interval;
use inference::Inference;

/// An operand that another step can use.
#[derive(Clone, Copy)]
enum Operand {
    Slot(usize),
    Cell(usize),
}

/// A constraint on the first side less the second.
struct Wall {
    sides: [Operand; 2],
    allowed: Interval,
    is_strict: bool,
}

/// The program without its walls, and the slot of its result. `None` if it has none within `outer`.
pub fn as_constraints<A: Arithmetic>(
    program: &Program<A>,
    result: u32,
    outer: &[Interval],
) -> Option<(Program<A>, u32)> {
    let source = Source::new(program, outer);
    let mut inference = Inference::new(program, &source.tape, source.tape.of_slot[result as usize]);
    let walls = source.walls(&mut inference);
    if walls.is_empty() {
        return None;
    }
    let mut copy = Copied::of(&source, &inference);
    walls.iter().for_each(|wall| copy.constrain(wall));
    let result = copy.moved[result as usize];
    Some((copy.new, result))
}

/// The program with its branches.
struct Source<'p, A: Arithmetic> {
    program: &'p Program<A>,
    tape: Tape,
    /// For each node, the slot that holds it.
    slots: Vec<Option<usize>>,
    /// The evaluation on the whole box.
    ranges: Ranges<'p, A>,
}

impl<'p, A: Arithmetic> Source<'p, A> {
    fn new(program: &'p Program<A>, outer: &[Interval]) -> Self {
        let (tape, mut ranges) = (Tape::of(program), Ranges::new(program));
        let mut slots = vec![None; tape.operations.len()];
        tape.of_slot.iter().enumerate().for_each(|(slot, node)| slots[node.index()] = Some(slot));
        ranges.over(outer);
        Self { program, tape, slots, ranges }
    }

    /// Finds the walls in order, and assumes each for those after it.
    fn walls(&self, inference: &mut Inference) -> Vec<Wall> {
        let mut walls = Vec::new();
        for (index, &operation) in self.tape.operations.iter().enumerate() {
            let (Operation::Compare(how, u, v), comparison) = (operation, Node(index as u32))
            else {
                continue;
            };
            let required = [true, false].into_iter().find_map(|holds| {
                let wall = self.stated(how, [u, v], holds)?;
                inference.is_wall(comparison, !holds).then_some((wall, holds))
            });
            if let Some((wall, holds)) = required {
                inference.assume(comparison, holds);
                walls.push(wall);
            }
        }
        walls
    }

    /// The constraint that holds exactly where a comparison has this outcome, if there is one.
    fn stated(&self, how: Comparison, [u, v]: [Node; 2], holds: bool) -> Option<Wall> {
        let (u, v) = (self.operand(u)?, self.operand(v)?);
        let both = self.regularity(u) | self.regularity(v);
        // An infinity compares like a number, and a NaN makes a comparison fail. Either would
        // make a constraint fail, whichever outcome it stood for.
        if both.has(Regularity::INFINITE) || !(holds || both.is_defined()) {
            return None;
        }
        let (sides, allowed, is_strict) = match (how, holds) {
            (Comparison::Less, true) => ([u, v], AT_MOST_ZERO, true),
            (Comparison::Less, false) => ([v, u], AT_MOST_ZERO, false),
            (Comparison::AtMost, true) => ([u, v], AT_MOST_ZERO, false),
            (Comparison::AtMost, false) => ([v, u], AT_MOST_ZERO, true),
            (Comparison::Equal, true) => ([u, v], Interval::point(0.0), false),
            _ => return None,
        };
        Some(Wall { sides, allowed, is_strict })
    }

    fn operand(&self, node: Node) -> Option<Operand> {
        match self.tape.operations[node.index()] {
            Operation::Constant(cell) => Some(Operand::Cell(cell)),
            _ => self.slots[node.index()].map(Operand::Slot),
        }
    }

    fn regularity(&self, operand: Operand) -> Regularity {
        match operand {
            Operand::Slot(slot) => self.ranges.frame.slots[slot].1,
            Operand::Cell(cell) => self.program.cell_regularity[cell],
        }
    }

    /// The arm that stands for a slot, if that is a choice which the walls decide.
    fn arm(&self, slot: usize, inference: &Inference) -> Option<Operand> {
        let Operation::Select(condition, a, b) =
            self.tape.operations[self.tape.of_slot[slot].index()]
        else {
            return None;
        };
        self.operand(if inference.outcome(condition)? { a } else { b })
    }
}

/// A program in which each decided choice is its arm.
struct Copied<'p, A: Arithmetic> {
    old: &'p Program<A>,
    new: Program<A>,
    /// The new place of each slot.
    moved: Vec<u32>,
}

impl<'p, A: Arithmetic> Copied<'p, A> {
    fn of(source: &Source<'p, A>, inference: &Inference) -> Self {
        let old = source.program;
        let mut copy = Self {
            old,
            new: Program::new(old.variables),
            moved: (0..old.variables as u32).collect(),
        };
        for slot in old.variables..old.slots() {
            let moved = match source.arm(slot, inference) {
                Some(Operand::Slot(arm)) => copy.moved[arm],
                Some(Operand::Cell(cell)) => copy.new.push(None, [], [copy.cell(cell)]),
                None => copy.step(slot),
            };
            copy.moved.push(moved);
        }
        let relocated =
            |own: &Constraint| Constraint { slot: copy.moved[own.slot as usize], ..*own };
        copy.new.constraints.extend(old.constraints.iter().map(relocated));
        copy.new.integers.clone_from(&old.integers);
        copy
    }

    fn cell(&self, cell: usize) -> (A, Regularity) {
        (self.old.cells[cell], self.old.cell_regularity[cell])
    }

    fn step(&mut self, slot: usize) -> u32 {
        let step = self.old.step(slot);
        let operands =
            self.old.operands[step.operands()].iter().map(|&old| self.moved[old as usize]);
        let cells: Vec<_> = step.cells().map(|cell| self.cell(cell)).collect();
        self.new.push(step.block, operands, cells)
    }

    fn constrain(&mut self, &Wall { sides, allowed, is_strict }: &Wall) {
        let (mut constant, mut regularity) = (A::Exact::point(0.0), Regularity::SMOOTH);
        let (mut terms, mut weights) = (Vec::new(), Vec::new());
        for (side, sign) in sides.into_iter().zip([1.0, -1.0]) {
            match side {
                Operand::Slot(slot) => {
                    terms.push(self.moved[slot]);
                    weights.push((A::point(sign), Regularity::SMOOTH));
                }
                Operand::Cell(cell) => {
                    let (value, own) = self.cell(cell);
                    constant = constant
                        + A::Exact::point(sign) * A::Exact::from_interval(value.interval());
                    regularity |= own;
                }
            }
        }
        let cells =
            [(A::from_interval(constant.interval()), regularity)].into_iter().chain(weights);
        let slot = self.new.push(None, terms, cells);
        self.new.constraints.push(Constraint { slot, allowed, is_strict, origin: Origin::Domain });
    }
}
