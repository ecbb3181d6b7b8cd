//! Finds where divisors vanish, by following each zero back through the operations.
//!
//! Nothing here needs to be right, or complete: a series about any point is an enclosure.

use std::collections::{HashSet, VecDeque};

use crate::arithmetic::Arithmetic;
use crate::evaluate::graph::Graph;
use crate::program::pass::{Node, Surface};
use crate::program::tape::Operation;
use crate::rules::{Curve, Decorated, Unary};
use crate::vocabulary::interval::Interval;

/// How many sums are searched for zeros that no step leads back to.
const SEARCHES: usize = 16;
/// How many operations one such search takes, about.
const OPERATIONS: usize = 1024;
/// How far out it looks.
const FARTHEST: f64 = 1_048_576.0;
/// The most variables of a sum that is searched.
const FEW: u32 = 3;

/// A value of a node at which some divisor may vanish.
#[derive(Clone, Copy)]
pub(super) struct Zero {
    pub node: Node,
    pub value: f64,
    /// Whether the node is that divisor.
    pub is_divisor: bool,
    /// Whether it is only one of several things that must vanish for a pole, which seldom helps.
    pub is_spare: bool,
}

/// A zero that is being followed.
#[derive(Clone, Copy)]
struct Lead {
    zero: Zero,
    /// Whether its divisor has a dividend that varies, and may vanish too.
    has_dividend: bool,
}

struct Finder<'a, A> {
    graph: &'a Graph,
    outer: &'a [Interval],
    ranges: &'a [Decorated<A>],
    searches: usize,
}

/// The zeros, with the direct ones first. `ranges` are those on `outer`.
pub(super) fn find<A: Arithmetic>(
    graph: &Graph,
    outer: &[Interval],
    ranges: &[Decorated<A>],
) -> Vec<Zero> {
    let mut finder = Finder { graph, outer, ranges, searches: 0 };
    let mut leads: VecDeque<Lead> =
        (0..=graph.root.0).filter_map(|node| finder.start(Node(node))).collect();
    let (mut zeros, mut seen) = (Vec::new(), HashSet::new());
    while let Some(lead) = leads.pop_front() {
        let Zero { node, value, is_spare, .. } = lead.zero;
        let is_new = graph.varies(node) && seen.insert((node, (value + 0.0).to_bits()));
        if !is_new || !finder.is_in_reach(node, value) {
            continue;
        }
        zeros.push(lead.zero);
        let direct = finder.causes(node, value).into_iter().map(|cause| (cause, is_spare));
        let joint = finder.joint_causes(node, value).map(|cause| (cause, !lead.has_dividend));
        for ((node, value), is_spare) in direct.chain(joint) {
            leads.push_back(Lead {
                zero: Zero { node, value, is_divisor: false, is_spare },
                ..lead
            });
        }
    }
    zeros.sort_by_key(|zero| zero.is_spare);
    zeros
}

fn float<A: Arithmetic>(x: A) -> Option<f64> {
    (x.inf() == x.sup()).then_some(x.inf())
}

impl<A: Arithmetic> Finder<'_, A> {
    fn start(&self, node: Node) -> Option<Lead> {
        let operation = self.graph.operation(node);
        let (node, value) = match operation {
            Operation::Unary(Curve::Ln1p, a) => (a, -1.0),
            Operation::Unary(Curve::LnGamma, a) => (a, 0.0),
            _ => (self.graph.divisor(node)?, 0.0),
        };
        let has_dividend = matches!(operation, Operation::Div(a, _) if self.graph.varies(a));
        Some(Lead { zero: Zero { node, value, is_divisor: true, is_spare: false }, has_dividend })
    }

    /// Whether a node takes a value on the box, or all but does.
    fn is_in_reach(&self, node: Node, value: f64) -> bool {
        let offset = (self.ranges[node.index()].0 - A::point(value)).interval();
        offset.mig() <= 1e-4 * offset.span().min(1e4)
    }

    /// Values of earlier nodes, each of which gives a node this value.
    fn causes(&mut self, node: Node, value: f64) -> Vec<(Node, f64)> {
        let (graph, target) = (self.graph, A::point(value));
        let (fixed, range) = (|a: Node| !graph.varies(a), |a: Node| self.ranges[a.index()].0);
        let (operand, solution) = match graph.operation(node) {
            Operation::Neg(a) => (a, -target),
            Operation::Add(a, b) | Operation::Add(b, a) if fixed(b) => (a, target - range(b)),
            Operation::Sub(a, b) if fixed(b) => (a, target + range(b)),
            Operation::Sub(a, b) if fixed(a) => (b, range(a) - target),
            Operation::Mul(a, b) | Operation::Mul(b, a) if fixed(b) => (a, target / range(b)),
            Operation::Div(a, b) if fixed(b) || value == 0.0 => (a, target * range(b)),
            Operation::Div(a, b) if fixed(a) => (b, range(a) / target),
            Operation::Mul(a, b) if value == 0.0 => return vec![(a, 0.0), (b, 0.0)],
            Operation::Planar(Surface::Powf, a, _) if value == 0.0 => (a, target),
            Operation::Planar(Surface::Powf, a, b) if value == 1.0 => {
                return vec![(a, 1.0), (b, 0.0)];
            }
            Operation::Unary(curve, a) => {
                let root = value.abs().sqrt();
                let guesses = [0.0, 1.0, value, -value, root, -root, value * value, 1.0 / value];
                let fits = |x: &f64| x.is_finite() && curve.value(A::point(*x)).0.same(target);
                return guesses.into_iter().filter(fits).map(|x| (a, x)).collect();
            }
            Operation::Add(..) | Operation::Sub(..) => return self.search(node, value),
            _ => return Vec::new(),
        };
        float(solution).map(|x| (operand, x)).into_iter().collect()
    }

    /// The two terms of a sum that vanishes only if both do.
    fn joint_causes(&self, node: Node, value: f64) -> impl Iterator<Item = (Node, f64)> + use<A> {
        let is_nonnegative = |a: Node| self.ranges[a.index()].0.inf() >= 0.0;
        let terms = match self.graph.operation(node) {
            Operation::Add(a, b) if value == 0.0 && is_nonnegative(a) && is_nonnegative(b) => {
                Some([(a, 0.0), (b, 0.0)])
            }
            _ => None,
        };
        terms.into_iter().flatten()
    }

    /// Round values of single variables at which a node has this value.
    fn search(&mut self, node: Node, value: f64) -> Vec<(Node, f64)> {
        let support = self.graph.support(node);
        if support.count_ones() > FEW || self.searches == SEARCHES || node.index() > 4 * OPERATIONS
        {
            return Vec::new();
        }
        self.searches += 1;
        // With other variables in play no interval is ruled out, and only the first midpoint is tried.
        let pieces = if support.count_ones() == 1 { 1 + OPERATIONS / node.index() } else { 1 };
        let variables = (0..self.graph.variables.min(63)).filter(|&bit| support >> bit & 1 == 1);
        variables.flat_map(|variable| self.bisect(node, value, variable, pieces)).collect()
    }

    /// Halves an interval whose ends are powers of two, so that the midpoints are round.
    fn bisect(&self, node: Node, value: f64, variable: usize, pieces: usize) -> Vec<(Node, f64)> {
        let (mut bounds, mut ranges) = (self.outer.to_vec(), Vec::<Decorated<A>>::new());
        let mut range_on = |piece: Interval| {
            bounds[variable] = piece;
            self.graph.evaluate(&bounds, node, &mut ranges);
            ranges[node.index()].0.interval()
        };
        let reach =
            2.0 * (self.outer[variable].mag().min(FARTHEST) as u64).next_power_of_two() as f64;
        let (mut pending, mut zeros) = (VecDeque::from([Interval::between(-reach, reach)]), vec![]);
        for _ in 0..pieces {
            let Some(piece) = pending.pop_front() else { break };
            if range_on(Interval::point(piece.mid())) == Interval::point(value) {
                zeros.push((Node(variable as u32), piece.mid()));
            }
            let may_hold_one = |half: &Interval| {
                half.intersect(self.outer[variable]).is_some() && range_on(*half).contains(value)
            };
            pending.extend(piece.split_at(piece.mid()).into_iter().filter(may_hold_one));
        }
        zeros
    }
}
