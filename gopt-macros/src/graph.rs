//! The graph of real expressions. Equal subexpressions are one node.
//!
//! A node's operands come before it, so a pass is a loop over ids. A node also knows the deepest
//! run-time loop or branch of the [script](crate::script) that it depends on.

use std::collections::HashMap;
use std::ops::Index;

use crate::literal::Literal;
use crate::name::Name;

/// A node's place in its graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(usize);

impl Id {
    pub fn index(self) -> usize {
        self.0
    }
}

/// A function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Square,
    Powi(i32),
    Sin,
    Cos,
    /// Any other, by the name of its rule in the runtime.
    Rule(&'static str),
}

/// The rules that are not defined on the whole line.
const PARTIAL_RULES: [&str; 11] =
    ["Recip", "Sqrt", "Ln", "Ln1p", "Log2", "Log10", "Tan", "Asin", "Acos", "Acosh", "Atanh"];

/// A smooth function of two arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Planar {
    Powf,
    Atan2,
    /// `u² + v u`, where `v` is a constant.
    SquarePlusMultiple,
    /// The same, written as `u (u + v)`.
    TimesShifted,
}

/// Named as the runtime's rules are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extremum {
    Min,
    Max,
    AtMost,
    AtLeast,
    IfLess,
    IfGreater,
}

/// Named as the runtime's rules are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    LessAtSeam,
    AtMostAtSeam,
}

/// A term of a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term {
    pub id: Id,
    pub negative: bool,
}

/// A real expression. A condition is one too, with the values 0 and 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Literal(Literal),
    /// A constant that the script computes.
    Constant(Name),
    /// A value of the script that depends on the variables.
    Input(Name),
    /// A value that is computed apart, and enters its users as an input.
    Boundary(Id),
    Sum(Vec<Term>),
    Product(Vec<Id>),
    Quotient(Id, Id),
    Unary(Function, Id),
    Planar(Planar, Id, Id),
    Extremum(Extremum, Id, Id),
    Compare(Comparison, Id, Id),
    Select(Id, Id, Id),
}

impl Node {
    /// The same operation on other operands.
    pub fn map(&self, mut new: impl FnMut(Id) -> Id) -> Self {
        match *self {
            Self::Literal(_) | Self::Constant(_) | Self::Input(_) => self.clone(),
            Self::Boundary(a) => Self::Boundary(new(a)),
            Self::Sum(ref terms) => {
                Self::Sum(terms.iter().map(|&term| Term { id: new(term.id), ..term }).collect())
            }
            Self::Product(ref factors) => {
                Self::Product(factors.iter().map(|&id| new(id)).collect())
            }
            Self::Quotient(a, b) => Self::Quotient(new(a), new(b)),
            Self::Unary(function, a) => Self::Unary(function, new(a)),
            Self::Planar(function, a, b) => Self::Planar(function, new(a), new(b)),
            Self::Extremum(which, a, b) => Self::Extremum(which, new(a), new(b)),
            Self::Compare(how, a, b) => Self::Compare(how, new(a), new(b)),
            Self::Select(condition, a, b) => Self::Select(new(condition), new(a), new(b)),
        }
    }

    pub fn operands(&self) -> Vec<Id> {
        let mut operands = Vec::new();
        self.map(|id| {
            operands.push(id);
            id
        });
        operands
    }
}

struct Entry {
    node: Node,
    varies: bool,
    is_partial: bool,
    depth: usize,
}

/// An arena of nodes.
#[derive(Default)]
pub struct Graph {
    entries: Vec<Entry>,
    known: HashMap<Node, Id>,
    /// For a constant that the script computes by arithmetic, the expression that it equals.
    pub formulas: HashMap<Id, Id>,
}

impl Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.entries[id.0].node
    }
}

impl Graph {
    pub fn add(&mut self, node: Node) -> Id {
        if let Some(&id) = self.known.get(&node) {
            return id;
        }
        let operands = node.operands();
        let varies = matches!(node, Node::Input(_)) || operands.iter().any(|&id| self.varies(id));
        let is_partial =
            varies && (self.has_domain(&node) || operands.iter().any(|&id| self.is_partial(id)));
        let depth = match node {
            Node::Constant(name) | Node::Input(name) => name.depth,
            _ => operands.iter().map(|&id| self.depth(id)).max().unwrap_or(0),
        };
        let id = Id(self.entries.len());
        self.known.insert(node.clone(), id);
        self.entries.push(Entry { node, varies, is_partial, depth });
        id
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether the node depends on the variables.
    pub fn varies(&self, id: Id) -> bool {
        self.entries[id.0].varies
    }

    /// Whether the node has an operation that is undefined for some values of its inputs.
    pub fn is_partial(&self, id: Id) -> bool {
        self.entries[id.0].is_partial
    }

    fn has_domain(&self, node: &Node) -> bool {
        match *node {
            Node::Quotient(_, divisor) => self.varies(divisor),
            Node::Unary(Function::Rule(rule), _) => PARTIAL_RULES.contains(&rule),
            Node::Unary(Function::Powi(exponent), _) => exponent < 0,
            _ => matches!(node, Node::Planar(Planar::Powf, ..)),
        }
    }

    /// How many run-time loops and branches lie around the node's deepest leaf.
    pub fn depth(&self, id: Id) -> usize {
        self.entries[id.0].depth
    }

    /// The nodes that `roots` depend on, in order, each with the number of its uses.
    pub fn live(&self, roots: impl IntoIterator<Item = Id>) -> Vec<(Id, usize)> {
        let mut uses = vec![0; self.len()];
        roots.into_iter().for_each(|root| uses[root.0] += 1);
        for index in (0..self.len()).rev() {
            if uses[index] > 0 {
                self.entries[index]
                    .node
                    .operands()
                    .into_iter()
                    .for_each(|operand| uses[operand.0] += 1);
            }
        }
        uses.into_iter()
            .enumerate()
            .filter(|&(_, uses)| uses > 0)
            .map(|(index, uses)| (Id(index), uses))
            .collect()
    }

    pub fn number(&mut self, float: f64) -> Id {
        self.add(Node::Literal(Literal::exact(float)))
    }

    /// The node's value, if it is an integer literal.
    pub fn integer(&self, id: Id) -> Option<i32> {
        if let Node::Literal(literal) = self[id] { literal.integer() } else { None }
    }

    /// The constant and the one varying factor, if the node is the product of those.
    pub fn scaled(&self, id: Id) -> Option<(Id, Id)> {
        let Node::Product(factors) = &self[id] else { return None };
        let &[weight, factor] = &factors[..] else { return None };
        (!self.varies(weight) && self.varies(factor)).then_some((weight, factor))
    }

    pub fn negated(&mut self, id: Id) -> Id {
        match self[id] {
            Node::Literal(literal) => self.add(Node::Literal(literal.negated())),
            _ => self.add(Node::Sum(vec![Term { id, negative: true }])),
        }
    }

    pub fn plus(&mut self, a: Id, b: Id) -> Id {
        self.add(Node::Sum(vec![Term { id: a, negative: false }, Term { id: b, negative: false }]))
    }

    pub fn minus(&mut self, a: Id, b: Id) -> Id {
        self.add(Node::Sum(vec![Term { id: a, negative: false }, Term { id: b, negative: true }]))
    }

    pub fn times(&mut self, a: Id, b: Id) -> Id {
        match (self.integer(a), self.integer(b)) {
            (Some(1), _) => b,
            (_, Some(1)) => a,
            _ => self.add(Node::Product(vec![a, b])),
        }
    }

    pub fn over(&mut self, a: Id, b: Id) -> Id {
        self.add(Node::Quotient(a, b))
    }

    /// A constant that has no value.
    pub fn undefined(&mut self) -> Id {
        let minus_one = self.number(-1.0);
        self.apply("Sqrt", minus_one)
    }

    /// Applies the runtime's rule of this name.
    pub fn apply(&mut self, rule: &'static str, id: Id) -> Id {
        self.add(Node::Unary(Function::Rule(rule), id))
    }
}
