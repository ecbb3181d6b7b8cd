//! Finds the quotients that a residual can be multiplied through by, as in a rational model.

use super::trace::Trace;
use crate::program::pass::Node;
use crate::program::tape::Operation;

/// Stands for the degree of anything but a constant or an affine function.
const CURVED: u8 = 2;

/// For each output, at most one quotient with an affine divisor. Between it and the output there are
/// only sums and products, and nothing else uses them.
pub(super) fn quotients(trace: &Trace) -> Vec<Node> {
    let (degrees, uses) = (degrees(trace), uses(trace));
    let find = |output: Node| {
        let mut pending = vec![output];
        while let Some(node) = pending.pop() {
            match trace.operations[node.index()] {
                _ if uses[node.index()] > 1 => {}
                Operation::Div(_, divisor) if degrees[divisor.index()] == 1 => return Some(node),
                Operation::Neg(a) | Operation::Div(a, _) => pending.push(a),
                Operation::Mul(a, b) => pending.extend([a, b]),
                // Beside a curved term, the quotient is too small a part of the model.
                Operation::Add(a, b) | Operation::Sub(a, b) => {
                    let sides = [(a, b), (b, a)].into_iter();
                    pending.extend(
                        sides.filter(|side| degrees[side.1.index()] < CURVED).map(|side| side.0),
                    );
                }
                _ => {}
            }
        }
        None
    };
    trace.nodes.outputs.iter().filter_map(|&output| find(output)).collect()
}

fn degrees(trace: &Trace) -> Vec<u8> {
    let mut degrees: Vec<u8> = Vec::new();
    for &operation in &trace.operations {
        let of = |node: Node| degrees[node.index()];
        degrees.push(match operation {
            Operation::Constant(_) => 0,
            Operation::Variable => 1,
            Operation::Neg(a) => of(a),
            Operation::Add(a, b) | Operation::Sub(a, b) => of(a).max(of(b)),
            Operation::Mul(a, b) => (of(a) + of(b)).min(CURVED),
            Operation::Div(a, b) if of(b) == 0 => of(a),
            _ => CURVED,
        });
    }
    degrees
}

/// For each node, how often the outputs and what they need use it.
fn uses(trace: &Trace) -> Vec<usize> {
    let mut uses = vec![0; trace.operations.len()];
    let live = trace.operations.iter().zip(trace.liveness()).filter(|node| node.1);
    let operands = live.flat_map(|(operation, _)| operation.operands());
    operands.chain(trace.nodes.outputs.iter().copied()).for_each(|node| uses[node.index()] += 1);
    uses
}
