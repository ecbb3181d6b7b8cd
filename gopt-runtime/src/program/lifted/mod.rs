//! A program *lifted* into linear forms and single nonlinear operations, each a node.
//!
//! What the objective and the constraints have in common is one node, whichever blocks it occurs in.
//! So a bound that one constraint gives on it serves the others, and a linear relaxation can take the
//! nonlinear nodes for further variables.

mod build;
mod expand;
mod form;

use std::collections::HashMap;

use super::pass::Surface;
use crate::rules::{Comparison, Curve, Extremum, Regularity};
use crate::vocabulary::interval::Interval;
pub(crate) use expand::Expansion;
pub(crate) use form::Form;

/// A node's number. The variables have the first, and a node comes after its operands.
pub(crate) type Id = usize;

/// How a node's value follows from earlier ones.
#[derive(Clone, Debug)]
pub(crate) enum Definition {
    Variable,
    /// A constant that is infinite, or may be undefined.
    Irregular(Interval, Regularity),
    Linear(Form),
    Product(Id, Id),
    Quotient(Id, Id),
    Curve(Curve, Id),
    /// A power with a constant exponent that is no integer.
    Power(Id, Interval),
    Surface(Surface, Id, Id),
    Extremum(Extremum, Id, Id),
    Comparison(Comparison, Id, Id),
    Select(Id, Id, Id),
}

impl Definition {
    #[inline]
    pub fn operands(&self) -> impl Iterator<Item = Id> {
        let (listed, count, terms): (_, _, &[(Id, Interval)]) = match *self {
            Self::Variable | Self::Irregular(..) => ([0; 3], 0, &[]),
            Self::Linear(ref form) => ([0; 3], 0, &form.terms),
            Self::Curve(_, a) | Self::Power(a, _) => ([a; 3], 1, &[]),
            Self::Product(a, b)
            | Self::Quotient(a, b)
            | Self::Surface(_, a, b)
            | Self::Extremum(_, a, b)
            | Self::Comparison(_, a, b) => ([a, b, b], 2, &[]),
            Self::Select(condition, a, b) => ([condition, a, b], 3, &[]),
        };
        listed.into_iter().take(count).chain(terms.iter().map(|term| term.0))
    }

    /// Whether it has a value only where all its operands have one.
    #[inline]
    pub fn is_strict(&self) -> bool {
        !matches!(self, Self::Extremum(..) | Self::Comparison(..) | Self::Select(..))
    }

    /// What identifies it. Nothing does if it has a constant that is only enclosed, as two real
    /// numbers can have one enclosure.
    fn key(&self) -> Option<Key> {
        let exact = |number: Interval| number.is_point().then_some((number.inf + 0.0).to_bits());
        Some(match *self {
            Self::Linear(ref form) => {
                let numbers = form.numbers().map(exact).collect::<Option<_>>()?;
                Key::Linear(self.operands().collect(), numbers)
            }
            Self::Product(a, b) => Key::Product(a.min(b), a.max(b)),
            Self::Quotient(a, b) => Key::Quotient(a, b),
            Self::Curve(curve, a) => Key::Curve(curve, a),
            Self::Power(a, exponent) => Key::Power(a, exact(exponent)?),
            _ => return None,
        })
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Linear(Vec<Id>, Vec<u64>),
    Product(Id, Id),
    Quotient(Id, Id),
    Curve(Curve, Id),
    Power(Id, u64),
}

pub(crate) struct Lifted {
    pub variables: usize,
    pub nodes: Vec<Definition>,
    /// Whether a node takes only whole values.
    pub is_whole: Vec<bool>,
    /// Whether a node has a value at every feasible point.
    pub is_required: Vec<bool>,
    pub objective: Id,
    /// Each constraint's node, and the values that it may have.
    pub constraints: Vec<(Id, Interval)>,
    known: HashMap<Key, Id>,
}

impl Lifted {
    /// The node for a definition, which is new unless there is one already.
    fn node(&mut self, definition: Definition) -> Id {
        let next = self.nodes.len();
        let id = definition.key().map_or(next, |key| *self.known.entry(key).or_insert(next));
        if id == next {
            self.is_whole.push(self.keeps_whole(&definition));
            self.is_required.push(false);
            self.nodes.push(definition);
        }
        id
    }

    fn find(&self, definition: &Definition) -> Option<Id> {
        self.known.get(&definition.key()?).copied()
    }

    fn keeps_whole(&self, definition: &Definition) -> bool {
        let is_closed = match definition {
            Definition::Linear(form) => {
                form.numbers().all(|x| x.is_point() && x.inf.fract() == 0.0)
            }
            Definition::Product(..)
            | Definition::Curve(Curve::Square | Curve::Abs | Curve::Powi(0..), _) => true,
            _ => false,
        };
        is_closed && definition.operands().all(|operand| self.is_whole[operand])
    }

    /// The constraints, and last the objective.
    pub fn roots(&self) -> impl Iterator<Item = Id> {
        self.constraints.iter().map(|constraint| constraint.0).chain([self.objective])
    }

    /// Marks a node as required, with all that it cannot do without.
    fn require(&mut self, node: Id) {
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut self.is_required[node], true) && self.nodes[node].is_strict()
            {
                pending.extend(self.nodes[node].operands());
            }
        }
    }

    /// The product of two nodes, as a square if they are one.
    fn product(a: Id, b: Id) -> Definition {
        if a == b { Definition::Curve(Curve::Square, a) } else { Definition::Product(a, b) }
    }
}
