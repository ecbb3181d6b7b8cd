//! Ranges by cases. The points of a box are shared among a few cases, and in each some nodes are
//! given as series. Every node that depends on those gets a series in turn, and a range from it.

use std::ops::Range;

use super::scale::Scale;
use super::terms::{Series, Term};
use crate::arithmetic::Arithmetic;
use crate::evaluate::graph::Graph;
use crate::program::pass::{Node, Surface};
use crate::program::tape::Operation;
use crate::rules::backward::either;
use crate::rules::{Decorated, Regularity};
use crate::vocabulary::interval::Interval;

/// What a case says of a node.
#[derive(Clone, Copy)]
pub(super) struct Seed<A> {
    pub node: Node,
    pub range: A,
    pub series: Series<A>,
}

/// What is known of a node in the current case, besides its range.
#[derive(Clone)]
enum Form {
    /// It depends on no seed.
    Free,
    Unknown,
    Series {
        terms: Range<usize>,
        is_anchored: bool,
    },
}

/// The ranges of a graph's nodes. A *cone* is a list of nodes in order, with the seeds in it, and
/// with every wanted node that depends on them.
pub(super) struct Cases<A> {
    /// The ranges on the whole box.
    pub known: Vec<Decorated<A>>,
    /// Those in the current case.
    current: Vec<Decorated<A>>,
    /// Their hull over the cases kept so far. `None` while a node has had no defined point.
    hull: Vec<Option<A>>,
    /// The values at `t = 0` that are proved to be floats.
    anchors: Vec<Option<f64>>,
    forms: Vec<Form>,
    terms: Vec<Term<A>>,
}

impl<A: Arithmetic> Cases<A> {
    pub fn new(graph: &Graph) -> Self {
        let blank = vec![(A::entire(), Regularity::HOLE); graph.len()];
        Self {
            known: blank.clone(),
            current: blank,
            hull: vec![None; graph.len()],
            anchors: vec![None; graph.len()],
            forms: vec![Form::Free; graph.len()],
            terms: Vec::new(),
        }
    }

    /// Starts on a box, with the natural ranges of the variables and of the `wanted` nodes.
    pub fn begin(&mut self, graph: &Graph, bounds: &[Interval], wanted: &[Node]) {
        for (variable, &bound) in bounds.iter().enumerate() {
            self.set(Node(variable as u32), (A::from_interval(bound), Regularity::SMOOTH));
        }
        for &node in wanted {
            self.set(node, natural(graph, node, &self.known));
        }
    }

    fn set(&mut self, node: Node, range: Decorated<A>) {
        (self.known[node.index()], self.current[node.index()]) = (range, range);
    }

    pub fn current(&self, node: Node) -> Decorated<A> {
        self.current[node.index()]
    }

    /// The case that the cone's first node lies in `range`, by natural ranges. `pins` are nodes with
    /// the values that they then have wherever they are defined.
    pub fn fix(&mut self, graph: &Graph, cone: &[Node], range: A, pins: &[(Node, f64)]) {
        let mut pins = pins.iter().peekable();
        self.current[cone[0].index()].0 = range;
        for &node in &cone[1..] {
            let mut value = natural(graph, node, &self.current);
            while let Some(&(pinned, x)) = pins.next_if(|pin| pin.0 <= node) {
                value.0 = if pinned == node { A::point(x) } else { value.0 };
            }
            self.current[node.index()] = value;
        }
    }

    /// Takes the current case as the one of `t = 0`, for the series to come.
    pub fn anchor(&mut self, cone: &[Node]) {
        for node in cone.iter().map(|node| node.index()) {
            let (range, regularity) = self.current[node];
            self.anchors[node] =
                (range.inf() == range.sup() && !regularity.is_void()).then_some(range.inf());
        }
    }

    /// The case that `t` is on the scale, and each of the seeds holds.
    pub fn expand(&mut self, graph: &Graph, cone: &[Node], seeds: &[Seed<A>], scale: &Scale<A>) {
        self.terms.clear();
        for &node in cone {
            let (index, operation) = (node.index(), graph.operation(node));
            let is_free = |operand: Node| matches!(self.forms[operand.index()], Form::Free);
            let (value, series) = match seeds.iter().find(|seed| seed.node == node) {
                Some(seed) => ((seed.range, self.known[index].1), Some(seed.series)),
                None if operation.operands().all(is_free) => continue,
                None => {
                    let value = natural(graph, node, &self.current);
                    (value, (!value.1.is_void()).then(|| self.derive(graph, node, scale)).flatten())
                }
            };
            let range = value.0.meet(self.known[index].0);
            let range = series.as_ref().map_or(range, |series| range.meet(series.range(scale)));
            self.current[index] = (range, value.1);
            self.forms[index] = series.map_or(Form::Unknown, |series| self.store(&series));
        }
    }

    /// Counts the current case in.
    pub fn keep(&mut self, cone: &[Node]) {
        for node in cone.iter().map(|node| node.index()) {
            let (range, regularity) = self.current[node];
            self.hull[node] = either(self.hull[node], (!regularity.is_void()).then_some(range));
        }
    }

    /// Tightens the ranges on the box, once the cases kept cover it.
    pub fn conclude(&mut self, cone: &[Node]) {
        for &node in cone {
            let (range, regularity) = self.known[node.index()];
            let tighter = match self.hull[node.index()].take() {
                Some(hull) => (range.meet(hull), regularity),
                None => (range, Regularity::VOID),
            };
            self.set(node, tighter);
            (self.anchors[node.index()], self.forms[node.index()]) = (None, Form::Free);
        }
    }

    /// A node's series from those of its operands.
    fn derive(&self, graph: &Graph, node: Node, scale: &Scale<A>) -> Option<Series<A>> {
        let operation = graph.operation(node);
        operation.operands().find(|a| matches!(self.forms[a.index()], Form::Series { .. }))?;
        let (of, range) = (|a: Node| self.series(a), |a: Node| self.current[a.index()].0);
        let series = match operation {
            Operation::Neg(a) => of(a).map(|c| -c),
            Operation::Add(a, b) => of(a).plus(&of(b), scale),
            Operation::Sub(a, b) => of(a).plus(&of(b).map(|c| -c), scale),
            Operation::Mul(a, b) => of(a).times(&of(b), scale),
            Operation::Div(a, b) => of(a).over(&of(b), range(b), scale)?,
            Operation::Unary(curve, a) => of(a).curve(curve, range(a), scale)?,
            Operation::Planar(Surface::Powf, a, b) => {
                of(a).powf(range(a), &of(b), range(b), scale)?
            }
            _ => return None,
        };
        Some(match self.anchors[node.index()] {
            // The constant term is the value at `t = 0`, and that is known exactly.
            Some(value) if series.is_anchored => (series.part(|order| !order.is_constant()))
                .plus_term(Term::constant(A::point(value)), scale),
            _ => series,
        })
    }

    fn series(&self, node: Node) -> Series<A> {
        match &self.forms[node.index()] {
            Form::Free => Series::constant(self.current[node.index()].0),
            Form::Unknown => Series::within(self.current[node.index()].0),
            Form::Series { terms, is_anchored } => {
                Series::new(self.terms[terms.clone()].iter().copied(), *is_anchored)
            }
        }
    }

    fn store(&mut self, series: &Series<A>) -> Form {
        let start = self.terms.len();
        self.terms.extend_from_slice(series.terms());
        Form::Series { terms: start..self.terms.len(), is_anchored: series.is_anchored }
    }
}

/// A node's natural range. The exact kernel keeps an end that is 0 from reaching across it.
fn natural<A: Arithmetic>(graph: &Graph, node: Node, ranges: &[Decorated<A>]) -> Decorated<A> {
    let (range, regularity) = graph.apply(node, |operand| {
        let (range, regularity) = ranges[operand.index()];
        (A::Exact::from_interval(range.interval()), regularity)
    });
    (A::from_interval(range.interval()), regularity)
}
