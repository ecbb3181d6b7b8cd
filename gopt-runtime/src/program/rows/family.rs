//! Rows that run the same code on the same variables, and differ only in their constants.

use super::Variables;
use super::quotient::quotients;
use super::trace::Trace;
use crate::arithmetic::vector::padded;
use crate::program::pass::{Enclose, Node, Pass};
use crate::vocabulary::interval::Interval;

/// One constant of a family, for each row.
#[derive(Clone, Default)]
pub(crate) struct Constants {
    pub inf: Vec<f64>,
    pub sup: Vec<f64>,
    /// Whether it is the same in all rows.
    pub is_uniform: bool,
}

impl Constants {
    pub(super) fn push(&mut self, x: Interval) {
        self.is_uniform = self.inf.is_empty() || (self.is_uniform && x == self.get(0));
        self.inf.push(x.inf);
        self.sup.push(x.sup);
    }

    /// Whether it is 1 in all rows.
    pub fn is_one(&self) -> bool {
        self.is_uniform && self.get(0) == Interval::point(1.0)
    }

    pub(super) fn get(&self, row: usize) -> Interval {
        Interval::between(self.inf[row], self.sup[row])
    }
}

/// A step of the program, as all rows of a family take it.
pub(super) struct Call {
    /// The block's code, or `None` for a sum.
    pub code: Option<Enclose>,
    /// The variables have the first numbers, and the calls the next.
    pub operands: Vec<usize>,
    /// How many of the family's constants it takes.
    pub constants: usize,
}

/// A value that each row gives: a node times a constant.
#[derive(Clone, Copy)]
pub(crate) struct Output {
    pub(super) node: Node,
    pub(super) scale: usize,
}

/// Rows that a pass can take together.
pub(crate) struct Family {
    pub variables: usize,
    pub(super) calls: Vec<Call>,
    pub rows: usize,
    /// Each is padded to whole vectors with copies of its last row.
    pub constants: Vec<Constants>,
    pub outputs: Vec<Output>,
    /// For each node of a pass, whether an output needs it.
    pub is_live: Vec<bool>,
    /// The quotients whose divisors an output can be multiplied through by, in order.
    pub quotients: Vec<Node>,
}

/// The nodes of a run, kept so that the next allocates nothing.
#[derive(Default)]
pub(crate) struct Nodes {
    /// Those of the variables and of the calls.
    pub(super) values: Vec<Node>,
    leaves: Vec<Node>,
    pub outputs: Vec<Node>,
}

impl Family {
    /// Makes each call, and then scales the outputs.
    pub fn run(&self, pass: &mut dyn Pass, nodes: &mut Nodes) {
        let Nodes { values, leaves, outputs } = nodes;
        values.clear();
        values.extend((0..self.variables as u32).map(Node));
        let mut columns = 0..;
        for call in &self.calls {
            leaves.clear();
            leaves.extend(call.operands.iter().map(|&operand| values[operand]));
            leaves
                .extend(columns.by_ref().take(call.constants).map(|column| pass.constant(column)));
            values.push(call.code.unwrap_or(weighted_sum)(pass, leaves));
        }
        outputs.clear();
        outputs.extend(self.outputs.iter().map(|output| {
            let scale = pass.constant(output.scale);
            pass.mul(output.node, scale)
        }));
    }

    /// The variables that its calls read.
    pub(super) fn read(&self) -> Variables {
        let operands = self.calls.iter().flat_map(|call| &call.operands);
        operands
            .filter(|&&operand| operand < self.variables)
            .fold(0, |read, operand| read | 1 << operand)
    }

    /// Makes the family ready to run, once its outputs are known, and returns its operations.
    pub(super) fn finish(&mut self) -> Trace {
        for constants in &mut self.constants {
            let last = constants.get(self.rows - 1);
            (self.rows..padded(self.rows)).for_each(|_| constants.push(last));
        }
        let trace = Trace::of(self);
        self.is_live = trace.liveness();
        self.quotients = quotients(&trace);
        self.quotients.sort_unstable();
        trace
    }
}

/// The code of a sum. Its leaves are the terms, the constant and the weights.
fn weighted_sum(pass: &mut dyn Pass, leaves: &[Node]) -> Node {
    let (terms, constants) = leaves.split_at(leaves.len() / 2);
    terms.iter().zip(&constants[1..]).fold(constants[0], |total, (&term, &weight)| {
        let share = pass.mul(term, weight);
        pass.add(total, share)
    })
}
