//! A family's operations, for what is decided once in a solve.

use super::family::{Family, Nodes};
use crate::program::tape::Operation;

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
