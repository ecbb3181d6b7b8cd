//! The objective's derivatives as more nodes, so that whatever encloses a node encloses them.

use super::Graph;
use crate::program::pass::{Node, Surface};
use crate::program::tape::Operation::{self, Add, Div, Mul, Neg, Unary};
use crate::rules::{Curve, Regularity};
use crate::vocabulary::interval::Interval;

impl Graph {
    /// The derivative by a variable. It holds where every operation is smooth in that variable.
    pub fn derivative(&mut self, variable: usize) -> Node {
        // `None` is zero.
        let mut slopes: Vec<Option<Node>> = vec![None; self.len()];
        slopes[variable] = Some(self.number(1.0));
        for node in (self.variables as u32..=self.root.0).map(Node) {
            let operands = self.operation(node).operands().enumerate();
            let shares: Vec<Node> = operands
                .filter_map(|(by, operand)| Some(self.share(node, by, slopes[operand.index()]?)))
                .collect();
            slopes[node.index()] = shares.into_iter().reduce(|a, b| self.add(Add(a, b)));
        }
        slopes[self.root.index()].unwrap_or_else(|| self.number(0.0))
    }

    /// The derivative of a node by its operand number `by`, times `slope`.
    fn share(&mut self, node: Node, by: usize, slope: Node) -> Node {
        let factor = match (self.operation(node), by) {
            (Add(..), _) | (Operation::Sub(..), 0) => return slope,
            (Neg(_) | Operation::Sub(..), _) => return self.add(Neg(slope)),
            (Mul(_, other), 0) | (Mul(other, _), _) => other,
            (Div(_, divisor), 0) | (Unary(Curve::Ln, divisor), _) => {
                return self.add(Div(slope, divisor));
            }
            (Div(_, divisor), _) => {
                let quotient = self.add(Div(node, divisor));
                self.add(Neg(quotient))
            }
            (Operation::Planar(Surface::Powf, base, exponent), 0) => {
                let quotient = self.add(Div(node, base));
                self.add(Mul(exponent, quotient))
            }
            (Operation::Planar(Surface::Powf, base, _), _) => {
                let logarithm = self.add(Unary(Curve::Ln, base));
                self.add(Mul(node, logarithm))
            }
            (Unary(curve, a), _) => self.tangent(curve, a, node),
            _ => self.unknown(),
        };
        self.add(Mul(factor, slope))
    }

    /// The derivative of `y`, a curve at `x`.
    fn tangent(&mut self, curve: Curve, x: Node, y: Node) -> Node {
        let one = self.number(1.0);
        let (factor, rest) = match curve {
            Curve::Exp => (1.0, y),
            Curve::Square => (2.0, x),
            Curve::ExpM1 => (1.0, self.add(Unary(Curve::Exp, x))),
            Curve::Sin => (1.0, self.add(Unary(Curve::Cos, x))),
            Curve::Cos => (-1.0, self.add(Unary(Curve::Sin, x))),
            Curve::Sinh => (1.0, self.add(Unary(Curve::Cosh, x))),
            Curve::Cosh => (1.0, self.add(Unary(Curve::Sinh, x))),
            Curve::Abs => (1.0, self.add(Unary(Curve::Signum, x))),
            Curve::Recip => (-1.0, self.add(Unary(Curve::Square, y))),
            Curve::Sqrt => (0.5, self.add(Unary(Curve::Recip, y))),
            Curve::Powi(0) => (0.0, one),
            Curve::Powi(n) => (n as f64, self.add(Unary(Curve::Powi(n - 1), x))),
            Curve::Ln1p => (1.0, self.chain(Add(one, x), |sum| Unary(Curve::Recip, sum))),
            Curve::TimesLn => (1.0, self.chain(Unary(Curve::Ln, x), |log| Add(log, one))),
            Curve::Tan => (1.0, self.chain(Mul(y, y), |square| Add(one, square))),
            Curve::Tanh => (1.0, self.chain(Mul(y, y), |square| Operation::Sub(one, square))),
            Curve::Atan => {
                let sum = self.chain(Mul(x, x), |square| Add(one, square));
                (1.0, self.add(Unary(Curve::Recip, sum)))
            }
            _ => return self.unknown(),
        };
        let factor = self.number(factor);
        self.add(Mul(factor, rest))
    }

    fn chain(&mut self, inner: Operation, outer: impl FnOnce(Node) -> Operation) -> Node {
        let inner = self.add(inner);
        self.add(outer(inner))
    }

    /// Some real number.
    fn unknown(&mut self) -> Node {
        self.constant((Interval::ENTIRE, Regularity::SMOOTH))
    }
}
