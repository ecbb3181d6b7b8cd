//! A pass that only records a family's operations, for what is decided once in a solve.

use super::family::{Family, Nodes};
use crate::program::pass::{Curve, Node, Pass, Surface};
use crate::rules::{Comparison, Extremum};

/// An operation, as far as the structure of a sum depends on it.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    Variable,
    Constant(usize),
    Neg(Node),
    Add(Node, Node),
    Sub(Node, Node),
    Mul(Node, Node),
    Div(Node, Node),
    Square(Node),
    Abs(Node),
    /// Any other, with an operand repeated if it has fewer than three.
    Other([Node; 3]),
}

impl Operation {
    pub fn operands(self) -> impl Iterator<Item = Node> {
        let (operands, count) = match self {
            Self::Variable | Self::Constant(_) => ([Node(0); 3], 0),
            Self::Neg(a) | Self::Square(a) | Self::Abs(a) => ([a; 3], 1),
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) | Self::Div(a, b) => ([a, b, b], 2),
            Self::Other(operands) => (operands, 3),
        };
        operands.into_iter().take(count)
    }
}

/// The operation of each node.
pub(super) struct Trace {
    pub operations: Vec<Operation>,
    pub nodes: Nodes,
}

impl Trace {
    pub fn of(family: &Family) -> Self {
        let (mut operations, mut nodes) =
            (vec![Operation::Variable; family.variables], Nodes::default());
        family.run(&mut operations, &mut nodes);
        Self { operations, nodes }
    }

    /// For each node, whether an output needs it.
    pub fn liveness(&self) -> Vec<bool> {
        let mut is_live = vec![false; self.operations.len()];
        self.nodes.outputs.iter().for_each(|output| is_live[output.index()] = true);
        for (index, operation) in self.operations.iter().enumerate().rev() {
            if is_live[index] {
                operation.operands().for_each(|operand| is_live[operand.index()] = true);
            }
        }
        is_live
    }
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
        let operation = match curve {
            Curve::Square => Operation::Square(a),
            Curve::Abs => Operation::Abs(a),
            _ => Operation::Other([a; 3]),
        };
        record(self, operation)
    }

    fn planar(&mut self, _: Surface, a: Node, b: Node) -> Node {
        record(self, Operation::Other([a, b, b]))
    }

    fn extremum(&mut self, _: Extremum, a: Node, b: Node) -> Node {
        record(self, Operation::Other([a, b, b]))
    }

    fn compare(&mut self, _: Comparison, a: Node, b: Node) -> Node {
        record(self, Operation::Other([a, b, b]))
    }

    fn select(&mut self, condition: Node, if_true: Node, if_false: Node) -> Node {
        record(self, Operation::Other([condition, if_true, if_false]))
    }
}
