//! The gradient in forward mode, with the mean value form at every sum.
//!
//! The compiled gradient runs backward from block to block. For `|p - q|` with `p` and `q` from
//! different blocks that gives `±p' ∓ q'`, in which nothing cancels. This gives `±(p' - q')`.

use super::Graph;
use crate::arithmetic::Arithmetic;
use crate::evaluate::Bound;
use crate::program::pass::{Node, Surface};
use crate::program::tape::Operation;
use crate::program::weighted;
use crate::rules::{Atan2, Binary, Decorated, Powf, Regularity, Unary, pick};
use crate::vocabulary::interval::Interval;

/// What the last pass has left.
pub(crate) struct Centred<A> {
    ranges: Vec<Decorated<A>>,
    /// The values at the box's midpoint.
    centres: Vec<Decorated<A>>,
    /// The gradient of each node in turn.
    gradients: Vec<A>,
    midpoint: Vec<Interval>,
}

impl<A: Arithmetic> Centred<A> {
    pub fn new() -> Self {
        Self { ranges: vec![], centres: vec![], gradients: vec![], midpoint: vec![] }
    }

    /// The objective's range on a box, and its gradient, which holds if it is continuous there.
    pub fn evaluate(&mut self, graph: &Graph, bounds: &[Interval]) -> (Bound, &[A]) {
        let (n, root) = (graph.variables, graph.root.index());
        self.midpoint.clear();
        self.midpoint.extend(bounds.iter().map(|bound| Interval::point(bound.mid())));
        graph.evaluate(&self.midpoint, graph.root, &mut self.centres);
        self.ranges.clear();
        self.gradients.clear();
        for (variable, &bound) in bounds.iter().enumerate() {
            self.ranges.push((A::from_interval(bound), Regularity::SMOOTH));
            self.gradients.extend((0..n).map(|by| A::point(f64::from(by == variable))));
        }
        for node in (n as u32..=graph.root.0).map(Node) {
            self.ranges.push(graph.apply(node, |operand| self.ranges[operand.index()]));
            let is_continuous = self.ranges[node.index()].1.is_continuous();
            if is_continuous {
                self.differentiate(graph, node);
            } else {
                self.gradients.extend((0..n).map(|_| A::entire()));
            }
            let is_sum = matches!(graph.operation(node), Operation::Add(..) | Operation::Sub(..));
            if is_continuous && (is_sum || node == graph.root) {
                self.tighten(node.index(), n);
            }
        }
        let (range, regularity) = self.ranges[root];
        (Bound { range: range.interval(), regularity }, &self.gradients[root * n..][..n])
    }

    /// The mean value form.
    fn tighten(&mut self, node: usize, n: usize) {
        let offsets = (0..n).map(|by| self.ranges[by].0 - self.centres[by].0);
        let changes = offsets.zip(&self.gradients[node * n..]).map(|(offset, &by)| by * offset);
        let form = changes.fold(self.centres[node].0, |form, change| form + change);
        self.ranges[node].0 = self.ranges[node].0.meet(form);
    }

    /// Appends the gradient of a continuous node.
    fn differentiate(&mut self, graph: &Graph, node: Node) {
        let (n, range) = (graph.variables, |node: Node| self.ranges[node.index()].0);
        let (zero, one) = (A::point(0.0), A::point(1.0));
        let gradients = &mut self.gradients;
        let mut join = |a: Node, b: Node, rule: &dyn Fn(A, A) -> A| {
            for by in 0..n {
                let of = |node: Node| gradients[node.index() * n + by];
                gradients.push(rule(of(a), of(b)));
            }
        };
        let (a, b, partials) = match graph.operation(node) {
            Operation::Variable | Operation::Constant(_) | Operation::Compare(..) => {
                return join(Node(0), Node(0), &|_, _| zero);
            }
            Operation::Extremum(which, a, b) => {
                let condition = which.takes_left(range(a), range(b));
                return join(a, b, &|u, v| pick(condition, u, v));
            }
            // An `if` that is continuous is decided, or its arms meet.
            Operation::Select(condition, a, b) => {
                return join(a, b, &|u, v| pick(range(condition), u, v));
            }
            Operation::Neg(a) => (a, a, [-one, zero]),
            Operation::Add(a, b) => (a, b, [one, one]),
            Operation::Sub(a, b) => (a, b, [one, -one]),
            Operation::Mul(a, b) => (a, b, [range(b), range(a)]),
            Operation::Div(a, b) => (a, b, [one / range(b), -range(node) / range(b)]),
            Operation::Unary(curve, a) => (a, a, [curve.derivative(curve.site(range(a)).0), zero]),
            Operation::Planar(surface, a, b) => {
                let (u, v, w) = (range(a), range(b), range(node));
                let partial = |by| match surface {
                    Surface::Powf => Powf { varying: graph.varies(b) }.partial(by, u, v, w),
                    Surface::Atan2 => Atan2.partial(by, u, v, w),
                };
                (a, b, [0, 1].map(partial))
            }
        };
        join(a, b, &|u, v| weighted(partials[0], u) + weighted(partials[1], v));
    }
}
