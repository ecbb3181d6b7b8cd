//! Reorders sums, so that terms with the same pole are added first.
//!
//! In `Σ rᵢ⁻¹² - Σ rᵢ⁻⁶` no node has a bound while two of the `rᵢ` may vanish. In
//! `Σ (rᵢ⁻¹² - rᵢ⁻⁶)` each bracket has one. The order of a sum changes neither value nor domain.

use super::Graph;
use crate::program::pass::{Node, Surface};
use crate::program::tape::Operation;
use crate::rules::Curve;

/// What is known of a node's poles.
#[derive(Clone, Copy)]
struct Poles {
    /// The node that it is a function of, by steps with one varying operand.
    base: Node,
    /// The last base of a divisor, or of a logarithm's argument, that it depends on.
    last: Option<Node>,
    /// Whether it is a sum, or a multiple of one, whose terms differ in that.
    is_mixed: bool,
}

impl Graph {
    /// The operand at whose zero an operation may be infinite.
    pub fn divisor(&self, node: Node) -> Option<Node> {
        use Curve::{Ln, Log2, Log10, Powi, Recip};
        match self.operation(node) {
            Operation::Div(_, a)
            | Operation::Unary(Recip | Powi(..0) | Ln | Log2 | Log10, a)
            | Operation::Planar(Surface::Powf, a, _) => Some(a).filter(|&a| self.varies(a)),
            _ => None,
        }
    }

    /// The same function, with its sums and quotients regrouped.
    pub fn regrouped(&self) -> Self {
        let (uses, poles) = (self.uses(), self.poles());
        // A mixed sum is dissolved into its only user, if that is a mixed sum too.
        let mut is_dissolved = vec![false; self.len()];
        for node in self.nodes().filter(|node| uses[node.index()] > 0) {
            for operand in self.operation(node).operands().map(Node::index) {
                is_dissolved[operand] =
                    poles[node.index()].is_mixed && poles[operand].is_mixed && uses[operand] == 1;
            }
        }
        // The factors of a mixed product may be dissolved, and have no nodes of their own.
        let is_open = Vec::from_iter((0..self.len()).map(|i| uses[i] == 1 && !poles[i].is_mixed));
        let (mut new, mut moved) = (Self::new(self.variables), Vec::from_iter(self.nodes()));
        for node in self.nodes().skip(self.variables) {
            let index = node.index();
            moved[index] = match self.operation(node) {
                _ if uses[index] == 0 || is_dissolved[index] => continue,
                Operation::Constant(constant) => new.constant(self.constants[constant]),
                _ if poles[index].is_mixed => {
                    let terms = self.terms(node, &is_dissolved, &moved, &mut new);
                    new.grouped_sum(terms.iter().map(|&(old, new)| (poles[old.index()].last, new)))
                }
                Operation::Div(a, b) if self.varies(b) => {
                    self.quotient((a, b), &is_open, &moved, &mut new)
                }
                operation => new.add(operation.map(|operand| moved[operand.index()])),
            };
        }
        new.root = moved[self.root.index()];
        new
    }

    fn poles(&self) -> Vec<Poles> {
        let mut poles: Vec<Poles> = Vec::with_capacity(self.len());
        for node in self.nodes() {
            let (operation, of) = (self.operation(node), |node: Node| poles[node.index()]);
            let mut varying = operation.operands().filter(|&operand| self.varies(operand));
            let only = varying.next().filter(|_| varying.next().is_none());
            let inherited = operation.operands().filter_map(|operand| of(operand).last).max();
            let is_mixed = match operation {
                Operation::Add(a, b) | Operation::Sub(a, b) => {
                    let differ = of(a).last.zip(of(b).last).is_some_and(|(a, b)| a != b);
                    differ || of(a).is_mixed || of(b).is_mixed
                }
                Operation::Neg(_) | Operation::Mul(..) => only.is_some_and(|a| of(a).is_mixed),
                _ => false,
            };
            poles.push(Poles {
                base: only.map_or(node, |operand| of(operand).base),
                last: inherited.max(self.divisor(node).map(|divisor| of(divisor).base)),
                is_mixed,
            });
        }
        poles
    }

    /// The terms of a mixed sum: each as a node of this graph, and with its weight as one of `new`.
    fn terms(
        &self,
        sum: Node,
        is_dissolved: &[bool],
        moved: &[Node],
        new: &mut Self,
    ) -> Vec<(Node, Node)> {
        let (mut terms, mut pending) = (Vec::new(), vec![(sum, new.number(1.0), false)]);
        while let Some((node, weight, is_negative)) = pending.pop() {
            let is_open = node == sum || is_dissolved[node.index()];
            match Some(self.operation(node)).filter(|_| is_open) {
                Some(Operation::Neg(a)) => pending.push((a, weight, !is_negative)),
                Some(Operation::Add(a, b)) => {
                    pending.extend([(b, weight, is_negative), (a, weight, is_negative)]);
                }
                Some(Operation::Sub(a, b)) => {
                    pending.extend([(b, weight, !is_negative), (a, weight, is_negative)]);
                }
                Some(Operation::Mul(a, b)) => {
                    let (factor, rest) = if self.varies(a) { (b, a) } else { (a, b) };
                    let weight = new.add(Operation::Mul(weight, moved[factor.index()]));
                    pending.push((rest, weight, is_negative));
                }
                _ => {
                    let term = new.add(Operation::Mul(weight, moved[node.index()]));
                    let term = if is_negative { new.add(Operation::Neg(term)) } else { term };
                    terms.push((node, term));
                }
            }
        }
        terms
    }

    /// The sum of the sums of the terms with equal keys.
    fn grouped_sum(&mut self, terms: impl Iterator<Item = (Option<Node>, Node)>) -> Node {
        let mut terms: Vec<_> = terms.collect();
        terms.sort_by_key(|term| term.0);
        let groups: Vec<_> =
            terms.chunk_by(|a, b| a.0 == b.0).map(|group| (None, self.balanced(group))).collect();
        self.balanced(&groups)
    }

    /// A sum as a balanced tree, so that few nodes depend on any one term.
    fn balanced(&mut self, terms: &[(Option<Node>, Node)]) -> Node {
        if let [(_, only)] = terms {
            return *only;
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let halves = Operation::Add(self.balanced(left), self.balanced(right));
        self.add(halves)
    }
}
