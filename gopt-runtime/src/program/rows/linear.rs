//! Finds the variables that enter the rows linearly, such as the amplitudes of a model.

use super::trace::Trace;
use super::{MAX_VARIABLES, Variables};
use crate::program::pass::Node;
use crate::program::tape::Operation;

/// The variables that the outputs read, and a large set of them in which all are jointly linear.
pub(super) fn variables(traces: &[Trace]) -> (Variables, Variables) {
    let mut rivals = Rivals([0; MAX_VARIABLES]);
    let read = traces.iter().fold(0, |read, trace| read | rivals.note(trace));
    let mut candidates: Vec<usize> = (0..MAX_VARIABLES).filter(|&i| read >> i & 1 == 1).collect();
    candidates.sort_by_key(|&i| rivals.0[i].count_ones());
    let linear = candidates.into_iter().fold(0, |linear, i| {
        let with = linear | 1 << i;
        if rivals.0[i] & with == 0 { with } else { linear }
    });
    (read, linear)
}

/// For each variable, those that it cannot be linear together with. It may be its own rival.
struct Rivals([Variables; MAX_VARIABLES]);

impl Rivals {
    /// Takes in a family's operations, and returns the variables that its outputs read.
    fn note(&mut self, trace: &Trace) -> Variables {
        let mut reads: Vec<Variables> = Vec::new();
        for (&operation, is_live) in trace.operations.iter().zip(trace.liveness()) {
            let of = |node: Node| reads[node.index()];
            let all = operation.operands().fold(0, |all, operand| all | of(operand));
            match operation {
                _ if !is_live => {}
                Operation::Mul(a, b) => self.multiply(of(a), of(b)),
                Operation::Div(_, divisor) => self.multiply(of(divisor), all),
                Operation::Neg(_) | Operation::Add(..) | Operation::Sub(..) => {}
                _ => self.multiply(all, all),
            }
            reads.push(if let Operation::Variable = operation { 1 << reads.len() } else { all });
        }
        trace.nodes.outputs.iter().fold(0, |read, output| read | reads[output.index()])
    }

    fn multiply(&mut self, left: Variables, right: Variables) {
        for (i, rivals) in self.0.iter_mut().enumerate() {
            *rivals |= ((left >> i & 1) * right) | ((right >> i & 1) * left);
        }
    }
}
