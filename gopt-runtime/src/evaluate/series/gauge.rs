//! The points that are worth a series, each with the nodes that depend on it.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::zeros::Zero;
use crate::evaluate::graph::{Graph, sorted};
use crate::program::pass::Node;
use crate::program::tape::Operation;
use crate::rules::Curve;

/// All cones together hold at most so many times the graph's nodes, which keeps the work linear.
const OVERLAP: usize = 24;
/// How many steps a pole is followed, in search of a second use.
const CHAIN: usize = 16;

/// What a node equals at a singularity.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Float(f64),
    /// An earlier node, as in `(f(x) - f(y)) / (x - y)`.
    Node(Node),
}

/// A node whose distance from its anchor serves as `t`.
pub(super) struct Gauge {
    /// That node, and then all that depend on it, in order.
    pub cone: Vec<Node>,
    pub anchor: Anchor,
    /// Nodes that are proved to have these values at the anchor, in order.
    pub pins: Vec<(Node, f64)>,
    pub is_spare: bool,
    /// Whether the node is in a term of another divisor, as `x` is in `x / (x + y)`.
    pub is_in_sum: bool,
}

/// The nodes that use each node.
struct Users(Vec<Vec<Node>>);

impl Users {
    fn of(graph: &Graph) -> Self {
        let mut users = vec![Vec::new(); graph.len()];
        for node in graph.nodes() {
            graph.operation(node).operands().for_each(|operand| users[operand.index()].push(node));
        }
        Self(users)
    }

    /// Whether a node with one use is a factor of a node with several, as `r` is of `u = r⁻⁶`.
    fn is_shared_later(&self, graph: &Graph, uses: &[u32], node: Node) -> bool {
        let user =
            |node: &Node| self.0[node.index()].iter().copied().find(|user| uses[user.index()] > 0);
        let is_factor = |node: &Node| {
            !matches!(graph.operation(*node), Operation::Add(..) | Operation::Sub(..))
        };
        let chain = std::iter::successors(user(&node), user).take(CHAIN).take_while(is_factor);
        chain.into_iter().any(|node| uses[node.index()] > 1)
    }

    fn cone(&self, apex: Node) -> Vec<Node> {
        let (mut cone, mut pending) = (Vec::new(), BTreeSet::from([apex]));
        while let Some(node) = pending.pop_first() {
            cone.push(node);
            pending.extend(&self.0[node.index()]);
        }
        cone
    }
}

/// The gauges for those of the zeros at which something may cancel.
pub(super) fn at(graph: &Graph, zeros: &[Zero]) -> Vec<Gauge> {
    let (uses, users) = (graph.uses(), Users::of(graph));
    let (mut gauges, mut pairs, mut work) = (Vec::new(), HashSet::new(), 0);
    let is_sum = |node: &Node| matches!(graph.operation(*node), Operation::Add(a, b) if graph.varies(a) && graph.varies(b));
    let sums: HashSet<Node> = zeros.iter().map(|zero| zero.node).filter(is_sum).collect();
    for &zero in zeros {
        let Zero { node, value, is_divisor, is_spare } = zero;
        // With one use there is nothing to cancel against.
        if uses[node.index()] > 1 || (is_divisor && users.is_shared_later(graph, &uses, node)) {
            let (cone, anchor) = (users.cone(node), Anchor::Float(value));
            let is_in_sum = cone[1..].iter().any(|node| sums.contains(node));
            work += cone.len();
            gauges.push(Gauge { cone, anchor, pins: Vec::new(), is_spare, is_in_sum });
        }
        if let Some((early, late)) = equated(graph, zero).filter(|&pair| pairs.insert(pair)) {
            let (cone, anchor) = (users.cone(late), Anchor::Node(early));
            let pins = pins(graph, &cone, early);
            work += cone.len();
            // One pin is the divisor's own.
            if pins.iter().filter(|pin| pin.0 <= graph.root).count() > 1 {
                gauges.push(Gauge { cone, anchor, pins, is_spare, is_in_sum: false });
            }
        }
        if work > OVERLAP * graph.len() {
            break;
        }
    }
    gauges
}

/// Two nodes, the earlier first, whose being equal causes a zero.
fn equated(graph: &Graph, zero: Zero) -> Option<(Node, Node)> {
    let (mut a, mut b) = match graph.operation(zero.node) {
        Operation::Sub(a, b) if zero.value == 0.0 && !zero.is_spare => (a, b),
        Operation::Div(a, b) if zero.value == 1.0 => (a, b),
        _ => return None,
    };
    while let (Operation::Unary(f, u), Operation::Unary(g, v)) =
        (graph.operation(a), graph.operation(b))
        && f == g
    {
        (a, b) = (u, v);
    }
    (a != b && graph.varies(a) && graph.varies(b)).then_some((a.min(b), a.max(b)))
}

/// The differences and quotients whose two operands become one expression, when `anchor` is written
/// for the cone's first node.
fn pins(graph: &Graph, cone: &[Node], anchor: Node) -> Vec<(Node, f64)> {
    let mut twins = HashMap::from([(cone[0], anchor)]);
    let (mut novel, mut pins) = (HashMap::new(), Vec::new());
    for &node in &cone[1..] {
        let twin = |operand: Node| twins.get(&operand).copied().unwrap_or(operand);
        let operation = sorted(graph.operation(node).map(twin));
        match operation {
            Operation::Sub(a, b) if a == b => pins.push((node, 0.0)),
            Operation::Div(a, b) if a == b => pins.push((node, 1.0)),
            _ => {}
        }
        let unused = Node((graph.len() + novel.len()) as u32);
        let known = graph.find(operation);
        twins.insert(node, known.unwrap_or_else(|| *novel.entry(operation).or_insert(unused)));
    }
    pins
}

/// Whether an exponential whose argument passes a test is among some nodes.
pub(super) fn has_exponential(graph: &Graph, nodes: &[Node], test: impl Fn(Node) -> bool) -> bool {
    use Curve::{Cosh, Exp, Exp2, ExpM1, Sinh};
    let is_exponential = |&node: &Node| matches!(graph.operation(node), Operation::Unary(Exp | Exp2 | ExpM1 | Sinh | Cosh, a) if test(a));
    nodes.iter().any(is_exponential)
}
