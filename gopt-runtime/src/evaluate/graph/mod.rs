//! The objective as single operations, with no trace of its blocks and loops.
//!
//! Equal subexpressions are one node. A pass over this is slower than the compiled ones, and sees
//! what they cannot: that two parts of a formula cancel, however far apart they are written.

mod centred;
mod derive;
mod factors;
mod regroup;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use crate::arithmetic::Arithmetic;
use crate::program::Program;
use crate::program::pass::{Node, Surface};
use crate::program::tape::{Operation, Tape};
use crate::rules::{Atan2, Binary, Curve, Decorated, Powf, Regularity, Unary, divide, select};
use crate::vocabulary::interval::Interval;
pub(crate) use centred::Centred;

/// A set of variables. The last bit stands for all from there on.
pub(crate) type Variables = u64;

/// Operations in order. The first nodes are the variables.
#[derive(Debug)]
pub(crate) struct Graph {
    pub variables: usize,
    /// The objective.
    pub root: Node,
    operations: Vec<Operation>,
    /// The variables that each node depends on.
    supports: Vec<Variables>,
    constants: Vec<Decorated<Interval>>,
    known: HashMap<Operation, Node>,
    /// The constants that are floats, by their bits. Others may differ within equal intervals.
    floats: HashMap<u64, Node>,
}

impl Graph {
    /// The most cells of a program that is taken apart. A pass over its graph cannot be interrupted.
    pub const MAX_COST: usize = 1 << 16;

    pub fn new(variables: usize) -> Self {
        Self {
            variables,
            root: Node(0),
            operations: vec![Operation::Variable; variables],
            supports: (0..variables).map(|variable| 1 << variable.min(63)).collect(),
            constants: Vec::new(),
            known: HashMap::new(),
            floats: HashMap::new(),
        }
    }

    pub fn of<A: Arithmetic>(program: &Program<A>) -> Self {
        let (tape, mut graph) = (Tape::of(program), Self::new(program.variables));
        let mut moved: Vec<Node> = graph.nodes().collect();
        for &operation in &tape.operations[program.variables..] {
            moved.push(match operation {
                Operation::Constant(cell) => {
                    graph.constant((program.cells[cell].interval(), program.cell_regularity[cell]))
                }
                _ => graph.add(operation.map(|operand| moved[operand.index()])),
            });
        }
        graph.root = moved[tape.of_slot[program.slots() - 1].index()];
        graph
    }

    pub fn len(&self) -> usize {
        self.operations.len()
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + use<> {
        (0..self.len() as u32).map(Node)
    }

    #[inline]
    pub fn operation(&self, node: Node) -> Operation {
        self.operations[node.index()]
    }

    #[inline]
    pub fn support(&self, node: Node) -> Variables {
        self.supports[node.index()]
    }

    #[inline]
    pub fn varies(&self, node: Node) -> bool {
        self.support(node) != 0
    }

    /// The node's value, if it is a constant and a float.
    pub fn float(&self, node: Node) -> Option<f64> {
        let Operation::Constant(index) = self.operation(node) else { return None };
        let (value, regularity) = self.constants[index];
        (value.is_point() && regularity.is_smooth()).then_some(value.inf)
    }

    /// The node for an operation, if there is one.
    pub fn find(&self, operation: Operation) -> Option<Node> {
        self.known.get(&sorted(operation)).copied()
    }

    pub fn constant(&mut self, (value, regularity): Decorated<Interval>) -> Node {
        let float = (value.is_point() && regularity.is_smooth()).then_some(value.inf.to_bits());
        if let Some(&node) = float.and_then(|bits| self.floats.get(&bits)) {
            return node;
        }
        self.constants.push((value, regularity));
        let node = self.push(Operation::Constant(self.constants.len() - 1));
        self.floats.extend(float.map(|bits| (bits, node)));
        node
    }

    pub fn number(&mut self, x: f64) -> Node {
        self.constant((Interval::point(x), Regularity::SMOOTH))
    }

    /// The node for an operation, after identities that keep the domain.
    pub fn add(&mut self, operation: Operation) -> Node {
        let is = |node: Node, x: f64| self.float(node) == Some(x);
        let negated = |node: Node| match self.operation(node) {
            Operation::Neg(inner) => Some(inner),
            _ => None,
        };
        let simple = match operation {
            Operation::Add(a, b) | Operation::Add(b, a) if is(a, 0.0) => return b,
            Operation::Mul(a, b) | Operation::Mul(b, a) if is(a, 1.0) => return b,
            Operation::Mul(a, b) | Operation::Mul(b, a) if is(a, -1.0) => Operation::Neg(b),
            Operation::Div(a, b) if is(b, 1.0) => return a,
            Operation::Mul(a, b) if a == b => Operation::Unary(Curve::Square, a),
            Operation::Add(a, b) => match (negated(a), negated(b)) {
                (_, Some(b)) => Operation::Sub(a, b),
                (Some(a), _) => Operation::Sub(b, a),
                _ => operation,
            },
            _ => operation,
        };
        self.find(simple).unwrap_or_else(|| {
            let node = self.push(sorted(simple));
            self.known.insert(sorted(simple), node);
            node
        })
    }

    fn push(&mut self, operation: Operation) -> Node {
        let support = operation.operands().fold(0, |all, operand| all | self.support(operand));
        self.supports.push(support);
        self.operations.push(operation);
        Node(self.len() as u32 - 1)
    }

    /// How often the objective uses each node.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.len()];
        uses[self.root.index()] = 1;
        for node in self.nodes().rev() {
            if uses[node.index()] > 0 {
                self.operation(node).operands().for_each(|operand| uses[operand.index()] += 1);
            }
        }
        uses
    }

    /// A node's range from those of its operands. That of a variable is taken as it is.
    #[inline]
    pub fn apply<A: Arithmetic>(
        &self,
        node: Node,
        of: impl Fn(Node) -> Decorated<A>,
    ) -> Decorated<A> {
        let strict = |a: Node, b: Node, rule: &dyn Fn(A, A) -> Decorated<A>| {
            let (a, b) = (of(a), of(b));
            let (range, own) = rule(a.0, b.0);
            (range, own | a.1 | b.1)
        };
        let smooth = Regularity::SMOOTH;
        match self.operation(node) {
            Operation::Variable => of(node),
            Operation::Constant(index) => {
                (A::from_interval(self.constants[index].0), self.constants[index].1)
            }
            Operation::Neg(a) => strict(a, a, &|u, _| (-u, smooth)),
            Operation::Add(a, b) => strict(a, b, &|u, v| (u + v, smooth)),
            Operation::Sub(a, b) => strict(a, b, &|u, v| (u - v, smooth)),
            Operation::Mul(a, b) => strict(a, b, &|u, v| (u * v, smooth)),
            Operation::Div(a, b) => strict(a, b, &divide),
            Operation::Unary(curve, a) => strict(a, a, &|u, _| curve.value(u)),
            Operation::Planar(Surface::Powf, a, b) => {
                strict(a, b, &|u, v| Powf { varying: self.varies(b) }.value(u, v))
            }
            Operation::Planar(Surface::Atan2, a, b) => strict(a, b, &|u, v| Atan2.value(u, v)),
            Operation::Extremum(which, a, b) => which.value(of(a), of(b)),
            Operation::Compare(how, a, b) => how.value(of(a), of(b)),
            Operation::Select(condition, a, b) => select(of(condition), of(a), of(b)),
        }
    }

    /// Fills `ranges` with the natural range of each node up to `last`.
    pub fn evaluate<A: Arithmetic>(
        &self,
        bounds: &[Interval],
        last: Node,
        ranges: &mut Vec<Decorated<A>>,
    ) {
        ranges.clear();
        ranges.extend(bounds.iter().map(|&bound| (A::from_interval(bound), Regularity::SMOOTH)));
        for node in (self.variables as u32..=last.0).map(Node) {
            ranges.push(self.apply(node, |operand| ranges[operand.index()]));
        }
    }
}

/// An operation with its operands in order, where the order does not matter.
pub(crate) fn sorted(operation: Operation) -> Operation {
    match operation {
        Operation::Add(a, b) => Operation::Add(a.min(b), a.max(b)),
        Operation::Mul(a, b) => Operation::Mul(a.min(b), a.max(b)),
        _ => operation,
    }
}
