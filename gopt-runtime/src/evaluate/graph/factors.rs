//! Splits a quotient of products into one quotient for each set of variables.
//!
//! In `sin x sin y / (x y)` each zero of the divisor hides the other. In `(sin x / x) (sin y / y)`
//! each bracket has a bound. A product vanishes where a factor does, so the domain is the same.

use super::Graph;
use crate::program::pass::Node;
use crate::program::tape::Operation;

/// The most factors of a product that is taken apart.
const MAX_FACTORS: usize = 8;

impl Graph {
    /// A quotient of this graph as a node of `new`, where its nodes have `moved`. A product `is_open` if
    /// it may be taken apart.
    pub(super) fn quotient(
        &self,
        (dividend, divisor): (Node, Node),
        is_open: &[bool],
        moved: &[Node],
        new: &mut Self,
    ) -> Node {
        let (mut above, sign_above) = self.factors(dividend, is_open);
        let (mut below, sign_below) = self.factors(divisor, is_open);
        let mut shared: Vec<_> = below.iter().map(|&factor| self.support(factor)).collect();
        shared.retain(|&set| set != 0 && above.iter().any(|&factor| self.support(factor) == set));
        shared.sort_unstable();
        shared.dedup();
        if shared.len() < 2 {
            return new.add(Operation::Div(moved[dividend.index()], moved[divisor.index()]));
        }
        let mut whole = new.number(sign_above * sign_below);
        // The last part takes all the factors that are left.
        for set in shared.into_iter().map(Some).chain([None]) {
            let mut product = |factors: &mut Vec<Node>| {
                let is_taken =
                    |factor: &mut Node| set.is_none_or(|set| self.support(*factor) == set);
                let one = new.number(1.0);
                let taken = factors.extract_if(.., is_taken);
                taken.fold(one, |product, factor| {
                    new.add(Operation::Mul(product, moved[factor.index()]))
                })
            };
            let part = Operation::Div(product(&mut above), product(&mut below));
            let part = new.add(part);
            whole = new.add(Operation::Mul(whole, part));
        }
        whole
    }

    /// The factors of a node, through the products that are open, and its sign.
    fn factors(&self, node: Node, is_open: &[bool]) -> (Vec<Node>, f64) {
        let (mut factors, mut pending, mut sign) = (Vec::new(), vec![node], 1.0);
        while let Some(node) = pending.pop() {
            let has_room = factors.len() + pending.len() + 2 <= MAX_FACTORS;
            match self.operation(node) {
                Operation::Mul(a, b) if is_open[node.index()] && has_room => pending.extend([a, b]),
                Operation::Neg(a) if is_open[node.index()] => {
                    sign = -sign;
                    pending.push(a);
                }
                _ => factors.push(node),
            }
        }
        (factors, sign)
    }
}
