//! The cases about a point: a node is at its anchor, or above it, or below it.

use super::cases::{Cases, Seed};
use super::scale::{Order, Scale, Style};
use super::terms::{Series, Term};
use crate::arithmetic::Arithmetic;
use crate::evaluate::graph::Graph;
use crate::program::pass::Node;
use crate::vocabulary::interval::Interval;

/// What `t` measures.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pace {
    /// The distance from the point, or the reciprocal of a size.
    Algebraic,
    /// `L` stands for the reciprocal of that. Its exponentials are then fixed powers of `t`, and can
    /// be told apart.
    Exponential,
}

/// An expansion about the points where the first node of a cone equals its anchor.
pub(super) struct About<'a, A> {
    pub cone: &'a [Node],
    /// The range of the anchor, which does not depend on that node.
    pub anchor: A,
    /// Nodes whose values at the anchor their ranges would not show, in order.
    pub pins: &'a [(Node, f64)],
    pub pace: Pace,
    pub style: Style,
}

/// A power of two, by which division is exact, that is at least twice `size` and at least 1.
fn unit_above(size: f64) -> f64 {
    let exponent_bits = f64::INFINITY.to_bits();
    if size <= 0.5 { 1.0 } else { 4.0 * f64::from_bits(size.to_bits() & exponent_bits) }
}

/// Beyond this distance from the anchor, only natural ranges are taken.
const FARTHEST: f64 = 1e30;
/// The distances that make a case each. In the first, `t` is the distance itself.
const REACHES: [[f64; 2]; 3] = [[0.0, 0.5], [0.5, FARTHEST], [FARTHEST, f64::INFINITY]];

impl<A: Arithmetic> Cases<A> {
    /// Tightens the ranges of a cone.
    pub fn about(&mut self, graph: &Graph, about: &About<A>) {
        let (cone, offset) = (about.cone, self.offset(about.cone[0], about.anchor));
        self.fix(graph, cone, about.anchor, about.pins);
        self.anchor(cone);
        // No series speaks of `t = 0`. If the objective is defined there, it counts.
        if offset.contains(0.0) {
            self.keep(cone);
        }
        for (sign, outward) in [(1.0, offset), (-1.0, offset.negated())] {
            for [from, to] in REACHES {
                let (least, most) = (outward.inf.max(from), outward.sup.min(to));
                if outward.sup > from && least <= most {
                    self.beside(graph, about, A::new(least, most), sign);
                    self.keep(cone);
                }
            }
        }
        self.conclude(cone);
    }

    /// The range of a node's signed distance from its anchor.
    pub fn offset(&self, node: Node, anchor: A) -> Interval {
        let exact = |x: A| A::Exact::from_interval(x.interval());
        (exact(self.known[node.index()].0) - exact(anchor)).interval()
    }

    /// The case of a positive distance from the anchor, on the side of `sign`.
    fn beside(&mut self, graph: &Graph, about: &About<A>, distance: A, sign: f64) {
        let exact = |x: A| A::Exact::from_interval(x.interval());
        let step = exact(distance) * A::Exact::point(sign);
        let range = A::from_interval((exact(about.anchor) + step).interval());
        if distance.sup() > FARTHEST {
            return self.fix(graph, about.cone, range, &[]);
        }
        let (scale, step) = about.step(distance, sign);
        let series = Series::new([Term::constant(about.anchor), step], true);
        self.expand(graph, about.cone, &[Seed { node: about.cone[0], range, series }], &scale);
    }
}

impl<A: Arithmetic> About<'_, A> {
    /// The scale for a distance from the anchor, and the signed distance as a term on it.
    fn step(&self, distance: A, sign: f64) -> (Scale<A>, Term<A>) {
        let unit = unit_above(distance.sup());
        let (scale, order) = match self.pace {
            Pace::Algebraic => {
                (Scale::new(distance / A::point(unit), self.style), Order::new(1.0, 0.0))
            }
            Pace::Exponential => {
                let log = (A::point(unit) / distance).meet(A::new(2.0, f64::INFINITY));
                (Scale::of_log(log, self.style), Order::new(0.0, -1.0))
            }
        };
        (scale, Term { coefficient: A::point(sign * unit), order })
    }
}
