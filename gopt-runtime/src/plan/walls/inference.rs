//! What the outcome of one comparison does to the rest of a tape.

use crate::arithmetic::Arithmetic;
use crate::program::Program;
use crate::program::pass::Node;
use crate::program::tape::{Operation, Tape};
use crate::rules::{Curve, Regularity};

/// The most nodes to visit in all trials. Each `return` in a loop is followed to the loop's end.
const FUEL: usize = 1 << 26;

/// What a node is at all points under consideration.
#[derive(Clone, Copy, PartialEq)]
enum Known {
    Nothing,
    /// 1 or 0, which as a condition holds or fails.
    Outcome(bool),
    /// Infinite or NaN.
    Wall,
}

pub struct Inference<'t> {
    operations: &'t [Operation],
    known: Vec<Known>,
    /// For each node, the last that reads it.
    last_use: Vec<usize>,
    /// For each node, whether the result is a wall wherever it is one.
    is_fatal: Vec<bool>,
    fuel: usize,
}

/// The operands that make an operation infinite or NaN if they are.
fn carriers(operation: Operation) -> impl Iterator<Item = Node> {
    let count = match operation {
        Operation::Neg(_) | Operation::Add(..) | Operation::Sub(..) | Operation::Mul(..) => 2,
        Operation::Div(..) => 1,
        Operation::Unary(Curve::Abs | Curve::Square | Curve::Sqrt | Curve::Ln, _) => 1,
        _ => 0,
    };
    operation.operands().take(count)
}

fn of_constant<A: Arithmetic>(program: &Program<A>, cell: usize) -> Known {
    let (range, regularity) = (program.cells[cell].interval(), program.cell_regularity[cell]);
    let is_infinite = regularity.has(Regularity::INFINITE) && range.mig() == f64::MAX;
    match (range.inf, range.sup) {
        _ if is_infinite || regularity.is_void() => Known::Wall,
        (0.0, 0.0) | (1.0, 1.0) if regularity.is_defined() => Known::Outcome(range.inf == 1.0),
        _ => Known::Nothing,
    }
}

impl<'t> Inference<'t> {
    pub fn new<A: Arithmetic>(program: &Program<A>, tape: &'t Tape, result: Node) -> Self {
        let (operations, len) = (&tape.operations[..], tape.operations.len());
        let (known, last_use, is_fatal) = (Vec::with_capacity(len), vec![0; len], vec![false; len]);
        let mut this = Self { operations, known, last_use, is_fatal, fuel: FUEL };
        for (index, &operation) in operations.iter().enumerate() {
            operation.operands().for_each(|operand| this.last_use[operand.index()] = index);
            this.known.push(match operation {
                Operation::Constant(cell) => of_constant(program, cell),
                _ => this.derived(operation, false),
            });
        }
        this.is_fatal[result.index()] = true;
        for (index, &operation) in operations.iter().enumerate().rev() {
            if this.is_fatal[index] {
                carriers(operation).for_each(|operand| this.is_fatal[operand.index()] = true);
            }
        }
        this
    }

    /// The outcome that a condition has under the assumptions so far, if they decide it.
    pub fn outcome(&self, condition: Node) -> Option<bool> {
        if let Known::Outcome(holds) = self.known[condition.index()] { Some(holds) } else { None }
    }

    /// Whether the result is infinite or NaN wherever a comparison has this outcome.
    pub fn is_wall(&mut self, comparison: Node, holds: bool) -> bool {
        let mut trail = Vec::new();
        let is_wall = self.fuel > 0 && self.spread(comparison, holds, Some(&mut trail));
        trail.into_iter().for_each(|(index, before)| self.known[index] = before);
        is_wall
    }

    /// From now on, considers only the points where a comparison has this outcome.
    pub fn assume(&mut self, comparison: Node, holds: bool) {
        self.spread(comparison, holds, None);
    }

    /// Passes an outcome on, and tells whether the result becomes a wall. A trial stops there, and
    /// leaves a trail of what it replaced.
    fn spread(
        &mut self,
        start: Node,
        holds: bool,
        mut trail: Option<&mut Vec<(usize, Known)>>,
    ) -> bool {
        let (mut index, mut reach) = (start.index(), start.index());
        while index <= reach {
            let now = match self.operations[index] {
                _ if index == start.index() => Known::Outcome(holds),
                operation => self.derived(operation, trail.is_some()),
            };
            self.fuel = self.fuel.saturating_sub(1);
            if now != Known::Nothing && now != self.known[index] {
                let before = std::mem::replace(&mut self.known[index], now);
                trail.iter_mut().for_each(|trail| trail.push((index, before)));
                if now == Known::Wall && self.is_fatal[index] && trail.is_some() {
                    return true;
                }
                reach = reach.max(self.last_use[index]);
            }
            index += 1;
        }
        false
    }

    /// What follows for an operation from its operands. Arms that agree settle a condition only
    /// in a trial: else a choice on it would be dropped, and with that the domain of the condition.
    fn derived(&self, operation: Operation, is_trial: bool) -> Known {
        let of = |node: Node| self.known[node.index()];
        match operation {
            Operation::Select(condition, a, b) => match of(condition) {
                Known::Outcome(holds) => of(if holds { a } else { b }),
                _ if of(a) == of(b) && (is_trial || of(a) == Known::Wall) => of(a),
                _ => Known::Nothing,
            },
            _ if carriers(operation).any(|operand| of(operand) == Known::Wall) => Known::Wall,
            _ => Known::Nothing,
        }
    }
}
