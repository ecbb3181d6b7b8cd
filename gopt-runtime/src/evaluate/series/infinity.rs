//! The cases for variables that are large.
//!
//! With a weight `wᵢ` for each and `ρ = max |xᵢ|^(1/wᵢ)`, every `xᵢ` is `sᵢ ρ^wᵢ` for a direction `s`
//! on the surface of the unit cube. Any weights are sound. Those used make the highest powers of
//! the variables equally large, so that together they outweigh the mixed terms.

use super::cases::{Cases, Seed};
use super::point::Pace;
use super::scale::{Order, Scale, Style};
use super::terms::{Series, Term};
use crate::arithmetic::Arithmetic;
use crate::evaluate::graph::Graph;
use crate::program::pass::{Node, Surface};
use crate::program::tape::Operation;
use crate::rules::{Curve, Function, Powi, Unary};
use crate::vocabulary::interval::Interval;

/// The most variables that are taken to infinity together.
pub(super) const MAX_LARGE: usize = 6;
/// How often the directions are halved, in search of a finite lower bound.
const SPLITS: usize = 48;
/// The greatest weight.
const MAX_WEIGHT: u64 = 120;

/// The magnitudes of the `sᵢ`.
type Directions = [Interval; MAX_LARGE];

impl<A: Arithmetic> Cases<A> {
    /// Tightens the ranges of a cone, for a variable whose range has no zero.
    pub fn at_infinity(&mut self, graph: &Graph, cone: &[Node], node: Node, pace: Pace) {
        let range = self.known[node.index()].0;
        let (size, sign) = (range.abs(), range.inf().signum());
        // The unit is 1 if it can be, so that leading terms cancel exactly.
        let unit = if size.inf() >= 2.0 { 1.0 } else { 0.5 * size.inf() };
        let (scale, order) = match pace {
            Pace::Algebraic => {
                (Scale::new(A::point(unit) / size, Style::FINEST), Order::new(-1.0, 0.0))
            }
            Pace::Exponential => {
                (Scale::of_log(size / A::point(unit), Style::FINEST), Order::new(0.0, 1.0))
            }
        };
        let series = Series::new([Term { coefficient: A::point(sign * unit), order }], false);
        self.expand(graph, cone, &[Seed { node, range, series }], &scale);
        self.keep(cone);
        self.conclude(cone);
    }

    /// The same for several such variables at once.
    pub fn at_joint_infinity(
        &mut self,
        graph: &Graph,
        cone: &[Node],
        large: &[Node],
        is_interrupted: &dyn Fn() -> bool,
    ) {
        let weights = weights(graph, large);
        let root = |(node, &weight): (&Node, &u64)| {
            let size = A::point(self.known[node.index()].0.abs().inf());
            Function::Power(A::point(1.0) / A::point(weight as f64)).value(size).0.inf()
        };
        // `ρ` is `unit / t`, and at least twice the unit.
        let unit = 0.5 * large.iter().zip(&weights).map(root).fold(0.0, f64::max);
        let scale = Scale::new(A::new(0.0, 0.5), Style::FINEST);
        let mut pending: Vec<Directions> = (0..large.len()).map(face).collect();
        let (mut seeds, mut splits) = (Vec::new(), 0);
        while let Some(directions) = pending.pop() {
            seeds.clear();
            seeds.extend((0..large.len()).map(|i| {
                let range = self.known[large[i].index()].0;
                let reach = Powi(weights[i] as i64).value(A::point(unit)).0;
                let size = A::from_interval(directions[i]) * reach;
                let coefficient = if range.inf() > 0.0 { size } else { -size };
                let term = Term { coefficient, order: Order::new(-(weights[i] as f64), 0.0) };
                Seed { node: large[i], range, series: Series::new([term], false) }
            }));
            self.expand(graph, cone, &seeds, &scale);
            let is_unbounded = self.current(graph.root).0.inf() == f64::NEG_INFINITY;
            if is_unbounded && splits < SPLITS && !is_interrupted() {
                splits += 1;
                pending.extend(halves(directions, large.len()));
            } else {
                self.keep(cone);
            }
        }
        self.conclude(cone);
    }
}

/// The directions in which one variable is the largest.
fn face(largest: usize) -> Directions {
    std::array::from_fn(|i| Interval::between(f64::from(i == largest), 1.0))
}

fn halves(directions: Directions, count: usize) -> [Directions; 2] {
    let wider =
        |i: usize, j: usize| if directions[j].span() > directions[i].span() { j } else { i };
    let widest = (0..count).fold(0, wider);
    directions[widest].split_at(directions[widest].mid()).map(|half| {
        let mut part = directions;
        part[widest] = half;
        part
    })
}

/// Whole numbers that are inversely proportional to the objective's degrees, or else ones.
fn weights(graph: &Graph, large: &[Node]) -> Vec<u64> {
    let degrees: Vec<u64> = large.iter().map(|&node| (degree(graph, node) as u64).max(1)).collect();
    let is_common = |multiple: &u64| degrees.iter().all(|degree| multiple.is_multiple_of(*degree));
    let multiple = (1..=MAX_WEIGHT).find(is_common);
    degrees.iter().map(|degree| multiple.map_or(1, |multiple| multiple / degree)).collect()
}

/// A guess at the power of a variable that the objective grows with.
fn degree(graph: &Graph, variable: Node) -> f64 {
    let mut degrees: Vec<f64> = Vec::new();
    for node in (0..=graph.root.0).map(Node) {
        let of = |operand: Node| degrees[operand.index()];
        degrees.push(match graph.operation(node) {
            Operation::Variable => f64::from(node == variable),
            Operation::Mul(a, b) => of(a) + of(b),
            Operation::Div(a, b) => of(a) - of(b),
            Operation::Unary(Curve::Square, a) => 2.0 * of(a),
            Operation::Unary(Curve::Sqrt, a) => 0.5 * of(a),
            Operation::Unary(Curve::Powi(n), a) => n as f64 * of(a),
            Operation::Planar(Surface::Powf, a, b) => graph.float(b).unwrap_or(1.0) * of(a),
            Operation::Unary(curve, _) if curve != Curve::Abs => 0.0,
            operation => operation.operands().map(of).fold(0.0, f64::max),
        });
    }
    degrees[graph.root.index()]
}
