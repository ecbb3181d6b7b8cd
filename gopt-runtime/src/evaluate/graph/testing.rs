//! Random graphs full of zeros and poles, and their values at a point, for the unit tests.

use fastrand::Rng;

use super::Graph;
use crate::arithmetic::Arithmetic;
use crate::arithmetic::testing::{Tight, member};
use crate::program::pass::{Node, Surface};
use crate::program::tape::Operation;
use crate::rules::{Comparison, Curve, Decorated, Extremum};
use crate::vocabulary::interval::Interval;

/// The functions that have a series of their own, the commonest twice, and some that have none.
pub(crate) const CURVES: [Curve; 38] = {
    use Curve::*;
    [
        Abs,
        Recip,
        Recip,
        Square,
        Square,
        Sqrt,
        Cbrt,
        Exp,
        Exp,
        Exp2,
        ExpM1,
        Ln,
        Ln,
        Ln1p,
        Log2,
        Log10,
        TimesLn,
        Erf,
        Erfc,
        LnGamma,
        Sin,
        Cos,
        Tan,
        Asin,
        Acos,
        Atan,
        Sinh,
        Cosh,
        Tanh,
        Asinh,
        Acosh,
        Atanh,
        Floor,
        Powi(0),
        Powi(3),
        Powi(6),
        Powi(-2),
        Powi(-3),
    ]
};

/// A formula in which most nodes are used more than once.
pub(crate) fn graph(rng: &mut Rng, variables: usize) -> Graph {
    let mut graph = Graph::new(variables);
    let mut nodes: Vec<Node> = graph.nodes().collect();
    for _ in 0..rng.usize(3..11) {
        let constant = graph.number([1.0, 1.0, 2.0, 0.5, -1.5, 3.0, 0.1][rng.usize(..7)]);
        let a = nodes[rng.usize(nodes.len().saturating_sub(3)..nodes.len())];
        let b = if rng.u8(..4) == 0 { constant } else { nodes[rng.usize(..nodes.len())] };
        let (u, v) = if rng.bool() { (a, b) } else { (b, a) };
        let operation = match rng.u8(..40) {
            0..5 => Operation::Add(u, v),
            5..11 => Operation::Sub(u, v),
            11..16 => Operation::Mul(u, v),
            16..23 => Operation::Div(u, v),
            23..26 => Operation::Planar(Surface::Powf, u, v),
            26 => Operation::Extremum(Extremum::Max, u, v),
            27 => {
                let how = [Comparison::Less, Comparison::Equal][rng.usize(..2)];
                Operation::Select(graph.add(Operation::Compare(how, a, constant)), v, u)
            }
            _ => Operation::Unary(CURVES[rng.usize(..CURVES.len())], a),
        };
        graph.root = graph.add(operation);
        nodes.push(graph.root);
    }
    graph
}

/// A point of a box, often very close to an end or a round number, or very far out.
pub(crate) fn point(rng: &mut Rng, bounds: &[Interval]) -> Vec<f64> {
    let coordinate = |bound: &Interval| {
        let sign = if rng.bool() { 1.0 } else { -1.0 };
        let finite = Interval::between(bound.clamp(-9.0), bound.clamp(9.0));
        let step = match rng.u8(..4) {
            0 => 0.0,
            1 if !bound.is_bounded() => 2_f64.powf(40.0 * rng.f64().powi(3)),
            _ => 0.5_f64.powf(30.0 * rng.f64().powi(2)),
        };
        bound.clamp(member(rng, finite) + sign * step)
    };
    bounds.iter().map(coordinate).collect()
}

/// A node's value at a point, if it is proved defined there.
pub(crate) fn value_at(graph: &Graph, node: Node, point: &[f64]) -> Option<Tight> {
    let bounds: Vec<Interval> = point.iter().map(|&x| Interval::point(x)).collect();
    let mut ranges: Vec<Decorated<Tight>> = Vec::new();
    graph.evaluate(&bounds, node, &mut ranges);
    let (value, regularity) = ranges[node.index()];
    regularity.is_defined().then_some(value)
}

/// The slope of the objective between two points that differ in one variable, if both are defined.
pub(crate) fn secant(graph: &Graph, point: &[f64], variable: usize, other: f64) -> Option<Tight> {
    let mut moved = point.to_vec();
    moved[variable] = other;
    let rise = value_at(graph, graph.root, &moved)? - value_at(graph, graph.root, point)?;
    (other != point[variable]).then(|| rise / (Tight::point(other) - Tight::point(point[variable])))
}
