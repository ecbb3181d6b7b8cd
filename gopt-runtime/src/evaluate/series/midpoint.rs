//! A series about the midpoint of an interval. On a smooth function it is a Taylor model.

use super::cases::Cases;
use super::point::{About, Pace};
use super::scale::Style;
use crate::arithmetic::Arithmetic;
use crate::evaluate::graph::Graph;
use crate::program::pass::Node;
use crate::vocabulary::interval::Interval;

/// The pass for an objective in one variable.
pub(crate) struct AboutMidpoint<A> {
    cases: Cases<A>,
    nodes: Vec<Node>,
}

impl<A: Arithmetic> AboutMidpoint<A> {
    pub fn new(graph: &Graph) -> Self {
        Self { cases: Cases::new(graph), nodes: graph.nodes().collect() }
    }

    /// The objective's range over its defined points.
    pub fn range(&mut self, graph: &Graph, bound: Interval) -> Interval {
        let (cone, anchor) = (&self.nodes[..], A::point(bound.mid()));
        self.cases.begin(graph, &[bound], cone);
        let about = About { cone, anchor, pins: &[], pace: Pace::Algebraic, style: Style::FINEST };
        self.cases.about(graph, &about);
        self.cases.known[graph.root.index()].0.interval()
    }
}
