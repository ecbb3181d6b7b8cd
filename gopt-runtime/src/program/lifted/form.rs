//! Linear combinations of nodes.

use super::Id;
use crate::arithmetic::Arithmetic;
use crate::vocabulary::interval::Interval;

pub(super) const ZERO: Interval = Interval::point(0.0);
pub(super) const ONE: Interval = Interval::point(1.0);

/// A constant plus weighted nodes. Each interval encloses one real number.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Form {
    pub constant: Interval,
    pub terms: Vec<(Id, Interval)>,
}

/// `a * b` in the kernel `E`, which leaves exact results exact.
pub(super) fn times<E: Arithmetic>(a: Interval, b: Interval) -> Interval {
    match (a, b) {
        (ONE, other) | (other, ONE) => other,
        _ => (E::from_interval(a) * E::from_interval(b)).interval(),
    }
}

fn plus<E: Arithmetic>(a: Interval, b: Interval) -> Interval {
    if b == ZERO { a } else { (E::from_interval(a) + E::from_interval(b)).interval() }
}

impl Form {
    pub(super) fn constant(constant: Interval) -> Self {
        Self { constant, terms: Vec::new() }
    }

    pub(super) fn term(node: Id, weight: Interval) -> Self {
        Self { constant: ZERO, terms: vec![(node, weight)] }
    }

    /// The node and the weight, if there is nothing else.
    pub(super) fn as_term(&self) -> Option<(Id, Interval)> {
        match self.terms[..] {
            [only] if self.constant == ZERO => Some(only),
            _ => None,
        }
    }

    pub(super) fn scaled<E: Arithmetic>(mut self, factor: Interval) -> Self {
        self.constant = times::<E>(self.constant, factor);
        self.terms.iter_mut().for_each(|term| term.1 = times::<E>(term.1, factor));
        self
    }

    /// Adds `factor` times another.
    pub(super) fn add<E: Arithmetic>(&mut self, factor: Interval, other: &Self) {
        self.constant = plus::<E>(self.constant, times::<E>(factor, other.constant));
        self.terms
            .extend(other.terms.iter().map(|&(node, weight)| (node, times::<E>(factor, weight))));
    }

    /// The same with each node once, in order. A weight of 0 stays, and with it the node's domain.
    pub(super) fn collected<E: Arithmetic>(mut self) -> Self {
        self.terms.sort_by_key(|term| term.0);
        self.terms.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 = plus::<E>(earlier.1, later.1);
            }
            is_same
        });
        self
    }

    /// Its constant and its weights.
    pub(super) fn numbers(&self) -> impl Iterator<Item = Interval> {
        self.terms.iter().map(|term| term.1).chain([self.constant])
    }
}
