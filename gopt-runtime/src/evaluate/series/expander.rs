//! Picks the series that a box needs, and takes them in turn. Each starts from the ranges that the
//! ones before it have left.

use super::cases::Cases;
use super::gauge::{self, Anchor, Gauge, has_exponential};
use super::infinity::MAX_LARGE;
use super::point::{About, Pace};
use super::scale::{MAX_DEGREE, Style};
use super::sharp::Sharp;
use crate::arithmetic::Arithmetic;
use crate::evaluate::Bound;
use crate::evaluate::graph::{Graph, Variables};
use crate::program::pass::Node;
use crate::program::tape::Operation;
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;

/// A singularity is near if it is at most so many widths away. Cancellation spoils other bounds there.
const NEAR: f64 = 4.0;
/// The most variables of an objective whose derivatives are enclosed too.
const FEW_VARIABLES: usize = 6;
/// The most nodes of such an objective.
const FEW_NODES: usize = 1 << 13;
/// Up to this many nodes, an objective is expanded to a high degree at once.
const SMALL_GRAPH: usize = 200;
/// A cone is minor if the graph is so many times larger.
const MINOR: usize = 8;
/// After so many singularities that stay unbounded, the others are not tried.
const FAILURES: usize = 4;
/// The least magnitude of an unbounded variable that counts as large.
const LEAST_LARGE: f64 = 1e-30;
/// In a set of outputs, the objective. The other bits are its derivatives.
const OBJECTIVE: Variables = 1 << FEW_VARIABLES;

/// What to enclose, and how hard to try.
#[derive(Clone, Copy)]
pub(crate) struct Request<F> {
    /// A lower bound above this is enough.
    pub level: f64,
    /// The share of the whole box that the widest side has. A thinner side counts as this wide.
    pub share: f64,
    /// Whether to expand about singularities however far they are.
    pub is_thorough: bool,
    /// The variables to enclose the derivative by.
    pub slopes: Variables,
    pub is_interrupted: F,
}

/// What the series have found on a box.
#[derive(Clone, Copy)]
pub(crate) struct Enclosure {
    pub bound: Bound,
    /// The range without them.
    pub natural: Interval,
    /// Whether the box is near a singularity, or at infinity.
    pub is_near: bool,
    /// The variables that are themselves near a singular value.
    pub critical: Variables,
}

/// An objective with its singularities on one box, and the scratch space for the parts of that box.
pub(crate) struct Expander<A> {
    graph: Graph,
    gauges: Vec<Gauge>,
    /// The derivative by each variable, if there are few.
    derivatives: Vec<Node>,
    /// The outputs that each node serves.
    outputs: Vec<Variables>,
    /// The width of each gauge's node on the whole box, or 0 if that is infinite.
    extents: Vec<f64>,
    cases: Cases<Sharp<A>>,
    /// The nodes that the request needs, and those of them in the current cone.
    wanted: Vec<Node>,
    cone: Vec<Node>,
    large: Vec<Node>,
}

impl<A: Arithmetic> Expander<A> {
    /// `None` if nothing on `outer` calls for a series.
    pub fn new(graph: &Graph, outer: &[Interval]) -> Option<Self> {
        let (mut graph, mut ranges) = (graph.regrouped(), Vec::new());
        graph.evaluate::<A::Exact>(outer, graph.root, &mut ranges);
        let zeros = super::zeros::find(&graph, outer, &ranges);
        if zeros.is_empty() && ranges.iter().all(|range| range.0.interval().is_bounded()) {
            return None;
        }
        let is_small = (2..=FEW_VARIABLES).contains(&graph.variables) && graph.len() <= FEW_NODES;
        let count = if is_small { graph.variables } else { 0 };
        let derivatives: Vec<Node> = (0..count).map(|by| graph.derivative(by)).collect();
        let gauges = gauge::at(&graph, &zeros);
        let spans = gauges.iter().map(|gauge| ranges[gauge.cone[0].index()].0.interval().span());
        Some(Self {
            extents: spans.map(|span| if span.is_finite() { span } else { 0.0 }).collect(),
            gauges,
            outputs: outputs(&graph, &derivatives),
            cases: Cases::new(&graph),
            graph,
            derivatives,
            wanted: Vec::new(),
            cone: Vec::new(),
            large: Vec::new(),
        })
    }

    pub fn enclose(
        &mut self,
        bounds: &[Interval],
        request: Request<impl Fn() -> bool + Copy>,
    ) -> Enclosure {
        let is_wanted =
            |node: &Node| self.outputs[node.index()] & (request.slopes | OBJECTIVE) != 0;
        self.wanted.clear();
        self.wanted.extend(self.graph.nodes().filter(is_wanted));
        self.cases.begin(&self.graph, bounds, &self.wanted);
        let natural = self.bound().range;
        let (mut is_near, mut critical, mut failures) = (false, 0, 0);
        for index in 0..self.gauges.len() {
            let is_hopeless = failures >= FAILURES && self.is_unbounded_below();
            if self.bound().range.inf > request.level || is_hopeless || (request.is_interrupted)() {
                break;
            }
            if !request.is_thorough && !self.is_near(index, request.share) {
                continue;
            }
            let gauge = &self.gauges[index];
            let support = self.graph.support(gauge.cone[0]);
            critical |= if support.is_power_of_two() { support } else { 0 };
            is_near = true;
            let doubt = gauge.cone.iter().copied().find(|&node| self.is_indeterminate(node));
            if doubt.is_some() || request.is_thorough || !self.is_minor(gauge) {
                self.expand_about(index, request.slopes);
                failures +=
                    usize::from(doubt.is_some_and(|node| self.range(node).same(Sharp::entire())));
            }
        }
        is_near |= self.expand_at_infinity(request);
        Enclosure { bound: self.bound(), natural, is_near, critical }
    }

    /// The variables that have derivatives, and along which the objective is smooth on the last box.
    ///
    /// Every operation that may be irregular there stays as it is along them. So on a line in their
    /// directions the objective is smooth, or else nowhere defined.
    pub fn smooth_variables(&self) -> Variables {
        let own = self.wanted.iter().filter(|node| self.outputs[node.index()] & OBJECTIVE != 0);
        let all: Variables = (1 << self.derivatives.len()) - 1;
        own.fold(all, |smooth, &node| smooth & !self.obstacles(node))
    }

    /// The variables along which an operation may be irregular, or its derivative's node undefined.
    fn obstacles(&self, node: Node) -> Variables {
        let smooth = |operand: Node| (self.range(operand), Regularity::SMOOTH);
        match self.graph.operation(node) {
            Operation::Select(..) | Operation::Extremum(..) | Operation::Compare(..) => {
                self.graph.support(node)
            }
            Operation::Planar(_, base, _) if self.range(base).has_zero() => {
                self.graph.support(node)
            }
            _ if self.graph.apply(node, smooth).1.is_smooth() => 0,
            Operation::Div(_, divisor) => self.graph.support(divisor),
            _ => self.graph.support(node),
        }
    }

    /// A derivative that the last request has asked for.
    pub fn slope(&self, variable: usize) -> Interval {
        let (range, regularity) = self.cases.known[self.derivatives[variable].index()];
        if regularity.is_void() { Interval::ENTIRE } else { range.interval() }
    }

    fn is_near(&self, index: usize, share: f64) -> bool {
        let gauge = &self.gauges[index];
        let offset = self.cases.offset(gauge.cone[0], self.anchor(gauge));
        let width = offset.span().max(share * self.extents[index]);
        let is_strict = self.is_minor(gauge) || width.is_infinite();
        offset.mig() <= if is_strict { 0.0 } else { NEAR * width }
    }

    /// Whether a gauge is in one of many terms. It does little harm until it makes that indeterminate.
    fn is_minor(&self, gauge: &Gauge) -> bool {
        self.graph.root.index() > SMALL_GRAPH && MINOR * gauge.cone.len() < self.graph.len()
    }

    /// Whether a node of the objective may be `∞ - ∞`, `0·∞`, `0/0` or `∞/∞`.
    fn is_indeterminate(&self, node: Node) -> bool {
        if node > self.graph.root {
            return false;
        }
        let of = |operand: Node| self.range(operand).interval();
        let opposed = |a: Interval, b: Interval| a.inf.is_infinite() && b.sup.is_infinite();
        let clash = |a: Interval, b: Interval| a.contains(0.0) && !b.is_bounded();
        match self.graph.operation(node) {
            Operation::Add(a, b) => opposed(of(a), of(b)) || opposed(of(b), of(a)),
            Operation::Sub(a, b) => {
                opposed(of(a), of(b).negated()) || opposed(of(b).negated(), of(a))
            }
            Operation::Mul(a, b) => clash(of(a), of(b)) || clash(of(b), of(a)),
            Operation::Div(a, b) => {
                (of(a).contains(0.0) && of(b).contains(0.0))
                    || !(of(a).is_bounded() || of(b).is_bounded())
            }
            _ => false,
        }
    }

    fn range(&self, node: Node) -> Sharp<A> {
        self.cases.known[node.index()].0
    }

    fn bound(&self) -> Bound {
        let (range, regularity) = self.cases.known[self.graph.root.index()];
        Bound { range: range.interval(), regularity }
    }

    fn is_unbounded_below(&self) -> bool {
        self.bound().range.inf == f64::NEG_INFINITY
    }

    fn anchor(&self, gauge: &Gauge) -> Sharp<A> {
        match gauge.anchor {
            Anchor::Float(value) => Sharp::point(value),
            Anchor::Node(node) => self.range(node),
        }
    }

    /// Expands about one singularity, with the cheapest series first.
    fn expand_about(&mut self, index: usize, slopes: Variables) {
        let gauge = &self.gauges[index];
        if gauge.is_spare && !self.is_unbounded_below() {
            return;
        }
        let is_wanted = |node: &&Node| self.outputs[node.index()] & (slopes | OBJECTIVE) != 0;
        self.cone.clear();
        self.cone.extend(gauge.cone.iter().filter(is_wanted));
        let (cone, anchor, pins) = (&self.cone[..], self.anchor(gauge), &gauge.pins[..]);
        let degree = match (self.graph.variables, self.graph.root.index()) {
            (1, ..=SMALL_GRAPH) => MAX_DEGREE,
            (1, _) | (_, ..=SMALL_GRAPH) => 4,
            _ => 1,
        };
        let style = Style { degree, keeps_lead: false };
        let about = |pace, style| About { cone, anchor, pins, pace, style };
        self.cases.about(&self.graph, &about(Pace::Algebraic, style));
        if degree == 1 && cone.iter().any(|&node| self.is_open_quotient(node)) {
            self.cases.about(&self.graph, &about(Pace::Algebraic, Style { degree: 3, ..style }));
        }
        if gauge.is_in_sum && self.is_unbounded_below() {
            let style = Style { keeps_lead: true, ..style };
            self.cases.about(&self.graph, &about(Pace::Algebraic, style));
        }
        if has_exponential(&self.graph, cone, |node| !self.range(node).interval().is_bounded()) {
            let style = Style { degree: degree.min(2), ..style };
            self.cases.about(&self.graph, &about(Pace::Exponential, style));
        }
    }

    /// Whether a node of the objective is an unbounded quotient, whose dividend may vanish.
    fn is_open_quotient(&self, node: Node) -> bool {
        let Operation::Div(dividend, _) = self.graph.operation(node) else { return false };
        node <= self.graph.root
            && self.range(dividend).has_zero()
            && !self.range(node).interval().is_bounded()
    }

    /// Expands in the variables that are unbounded, or that overflow. Returns whether there are any.
    fn expand_at_infinity(&mut self, request: Request<impl Fn() -> bool + Copy>) -> bool {
        let (graph, known) = (&self.graph, &self.cases.known);
        let is_unbounded = |node: Node| !known[node.index()].0.interval().is_bounded();
        let variables = || (0..graph.variables as u32).map(Node);
        let is_infinite = variables().any(is_unbounded);
        let overflows = !is_infinite
            && self.bound().regularity.is_defined()
            && self.wanted.iter().any(|&node| node <= graph.root && is_unbounded(node));
        let is_large = |&node: &Node| match known[node.index()].0.interval().mig() {
            least if overflows => least >= 1.0,
            least => least >= LEAST_LARGE && is_unbounded(node),
        };
        let is_exponential = has_exponential(graph, &self.wanted, |_| true);
        self.large.clear();
        self.large.extend(variables().filter(is_large).take(MAX_LARGE));

        let paces =
            [Pace::Algebraic, Pace::Exponential].into_iter().take(1 + usize::from(is_exponential));
        for (pace, &node) in paces.flat_map(|pace| self.large.iter().map(move |node| (pace, node)))
        {
            if self.bound().range.inf <= request.level && !(request.is_interrupted)() {
                self.cases.at_infinity(graph, &self.wanted, node, pace);
            }
        }
        if is_infinite && self.large.len() > 1 && self.bound().range.inf <= request.level {
            self.cases.at_joint_infinity(graph, &self.wanted, &self.large, &request.is_interrupted);
        }
        is_infinite || overflows
    }
}

/// For each node, which of the objective and its derivatives depend on it.
fn outputs(graph: &Graph, derivatives: &[Node]) -> Vec<Variables> {
    let mut outputs = vec![0; graph.len()];
    outputs[..graph.variables].fill(OBJECTIVE);
    outputs[graph.root.index()] = OBJECTIVE;
    derivatives.iter().enumerate().for_each(|(by, node)| outputs[node.index()] |= 1 << by);
    for node in graph.nodes().rev() {
        for operand in graph.operation(node).operands() {
            outputs[operand.index()] |= outputs[node.index()];
        }
    }
    outputs
}
