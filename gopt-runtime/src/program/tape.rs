//! The single operations of a program, as its blocks report them. Their structure is read from this.

use super::Program;
use super::pass::{Node, Pass, Surface};
use crate::arithmetic::Arithmetic;
use crate::rules::{Comparison, Curve, Extremum};

/// An operation on earlier nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Variable,
    /// A cell of a program, or a column of the constants that rows bring.
    Constant(usize),
    Neg(Node),
    Add(Node, Node),
    Sub(Node, Node),
    Mul(Node, Node),
    Div(Node, Node),
    Unary(Curve, Node),
    Planar(Surface, Node, Node),
    Extremum(Extremum, Node, Node),
    Compare(Comparison, Node, Node),
    Select(Node, Node, Node),
}

impl Operation {
    pub fn operands(self) -> impl Iterator<Item = Node> {
        let (operands, count) = match self {
            Self::Variable | Self::Constant(_) => ([Node(0); 3], 0),
            Self::Neg(a) | Self::Unary(_, a) => ([a; 3], 1),
            Self::Add(a, b)
            | Self::Sub(a, b)
            | Self::Mul(a, b)
            | Self::Div(a, b)
            | Self::Planar(_, a, b)
            | Self::Extremum(_, a, b)
            | Self::Compare(_, a, b) => ([a, b, b], 2),
            Self::Select(condition, a, b) => ([condition, a, b], 3),
        };
        operands.into_iter().take(count)
    }

    /// The same operation on other nodes.
    pub fn map(self, new: impl Fn(Node) -> Node) -> Self {
        match self {
            Self::Variable | Self::Constant(_) => self,
            Self::Neg(a) => Self::Neg(new(a)),
            Self::Add(a, b) => Self::Add(new(a), new(b)),
            Self::Sub(a, b) => Self::Sub(new(a), new(b)),
            Self::Mul(a, b) => Self::Mul(new(a), new(b)),
            Self::Div(a, b) => Self::Div(new(a), new(b)),
            Self::Unary(curve, a) => Self::Unary(curve, new(a)),
            Self::Planar(surface, a, b) => Self::Planar(surface, new(a), new(b)),
            Self::Extremum(which, a, b) => Self::Extremum(which, new(a), new(b)),
            Self::Compare(how, a, b) => Self::Compare(how, new(a), new(b)),
            Self::Select(condition, a, b) => Self::Select(new(condition), new(a), new(b)),
        }
    }
}

/// The operations of a whole program. The first nodes are the variables.
pub(crate) struct Tape {
    pub operations: Vec<Operation>,
    /// The node that has each slot's value.
    pub of_slot: Vec<Node>,
}

impl Tape {
    pub fn of<A: Arithmetic>(program: &Program<A>) -> Self {
        let mut operations = vec![Operation::Variable; program.variables];
        let mut of_slot: Vec<Node> = (0..program.variables as u32).map(Node).collect();
        let mut leaves = Vec::new();
        for step in &program.steps {
            let operands = &program.operands[step.operands()];
            leaves.clear();
            leaves.extend(operands.iter().map(|&operand| of_slot[operand as usize]));
            of_slot.push(match step.block {
                Some(block) => {
                    let constants = step.cells().skip(operands.len()).take(block.constants);
                    leaves.extend(constants.map(|cell| operations.constant(cell)));
                    (block.enclose)(&mut operations, &leaves)
                }
                None => weighted_sum(&mut operations, step.cells().start, &leaves),
            });
        }
        Self { operations, of_slot }
    }
}

/// The constant in `first_cell`, plus the terms times the weights in the cells after it.
fn weighted_sum(operations: &mut Vec<Operation>, first_cell: usize, terms: &[Node]) -> Node {
    let constant = operations.constant(first_cell);
    (first_cell + 1..).zip(terms).fold(constant, |sum, (cell, &term)| {
        let weight = operations.constant(cell);
        let share = operations.mul(weight, term);
        operations.add(sum, share)
    })
}

fn record(operations: &mut Vec<Operation>, operation: Operation) -> Node {
    operations.push(operation);
    Node(operations.len() as u32 - 1)
}

impl Pass for Vec<Operation> {
    fn constant(&mut self, column: usize) -> Node {
        record(self, Operation::Constant(column))
    }

    fn neg(&mut self, a: Node) -> Node {
        record(self, Operation::Neg(a))
    }

    fn add(&mut self, a: Node, b: Node) -> Node {
        record(self, Operation::Add(a, b))
    }

    fn sub(&mut self, a: Node, b: Node) -> Node {
        record(self, Operation::Sub(a, b))
    }

    fn mul(&mut self, a: Node, b: Node) -> Node {
        record(self, Operation::Mul(a, b))
    }

    fn div(&mut self, a: Node, b: Node) -> Node {
        record(self, Operation::Div(a, b))
    }

    fn unary(&mut self, curve: Curve, a: Node) -> Node {
        record(self, Operation::Unary(curve, a))
    }

    fn planar(&mut self, surface: Surface, a: Node, b: Node) -> Node {
        record(self, Operation::Planar(surface, a, b))
    }

    fn extremum(&mut self, which: Extremum, a: Node, b: Node) -> Node {
        record(self, Operation::Extremum(which, a, b))
    }

    fn compare(&mut self, how: Comparison, a: Node, b: Node) -> Node {
        record(self, Operation::Compare(how, a, b))
    }

    fn select(&mut self, condition: Node, if_true: Node, if_false: Node) -> Node {
        record(self, Operation::Select(condition, if_true, if_false))
    }
}
