//! Makes one node of a quadratic in a power, such as `x⁴ - 2x²`, `r⁻¹² - r⁻⁶` or `u (1 - u)`.
//!
//! The power then occurs once. So the node has its exact range, and derivatives that do not cancel.

use std::collections::HashMap;
use std::iter::successors;

use super::Simplifier;
use super::polynomial::exact_product;
use crate::graph::{Function, Graph, Id, Node, Planar, Term};
use crate::script::Body;

/// A way to read a node: a constant weight times a power of a base.
#[derive(Clone, Copy)]
struct Monomial {
    weight: Id,
    base: Id,
    exponent: i32,
}

/// The graph with a parabola for each such quadratic. The script is updated.
pub fn joined(old: &Graph, script: &mut Body) -> Graph {
    let (mut new, mut moved) = (Simplifier(Graph::default()), HashMap::new());
    for (id, _) in old.live(script.roots()) {
        let rewritten = match old[id].map(|operand| moved[&operand]) {
            Node::Sum(terms) if old.varies(id) => new.paired_terms(terms),
            Node::Product(factors) if old.varies(id) => new.paired_factors(factors),
            node => new.0.add(node),
        };
        moved.insert(id, rewritten);
    }
    script.for_each_root(&mut |id| *id = moved[id]);
    new.0
}

fn is_power_of_two(x: f64) -> bool {
    x.is_normal() && x.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1
}

impl Simplifier {
    /// The value of a literal that is a float.
    fn exact(&self, id: Id) -> Option<f64> {
        match self.0[id] {
            Node::Literal(literal) if literal.is_exact() => Some(literal.float()),
            _ => None,
        }
    }

    /// The readings of a node, with ever deeper bases. Each is defined just where the node is.
    fn monomials(&mut self, id: Id) -> Vec<Monomial> {
        let (weight, base) = self.0.scaled(id).unwrap_or_else(|| (self.0.number(1.0), id));
        let plain = Monomial { weight, base, exponent: 1 };
        let inverse = match self.0[id] {
            // With any other weight, `a / x` may be exact where `a * (1 / x)` is not.
            Node::Quotient(weight, base) if self.exact(weight).is_some_and(is_power_of_two) => {
                Some(Monomial { weight, base, exponent: -1 })
            }
            _ => None,
        };
        let deeper = |outer: &Monomial| {
            let (base, exponent) = match self.0[outer.base] {
                Node::Unary(Function::Square, base) => (base, 2),
                Node::Unary(Function::Powi(exponent), base) => (base, exponent),
                Node::Unary(Function::Rule("Recip"), base) => (base, -1),
                _ => return None,
            };
            // A second reciprocal would hide the pole of the first.
            let keeps_domain = exponent > 0 || (exponent < 0 && outer.exponent > 0);
            let exponent = outer.exponent.checked_mul(exponent).filter(|_| keeps_domain)?;
            Some(Monomial { base, exponent, ..*outer })
        };
        [Some(plain), inverse].into_iter().flat_map(|first| successors(first, deeper)).collect()
    }

    /// `b / a`, if `a` is known not to be 0 and the quotient adds no rounding.
    fn ratio(&mut self, b: Id, a: Id) -> Option<Id> {
        match (self.exact(b), self.exact(a)) {
            _ if a == b => Some(self.0.number(1.0)),
            (_, Some(1.0)) => Some(b),
            (Some(b), Some(a)) if (1e-100..1e100).contains(&(b / a).abs()) && b.abs() > 1e-100 => {
                (exact_product(b / a, a) == Some(b)).then(|| self.0.number(b / a))
            }
            _ => None,
        }
    }

    /// `±a w² ± b w` as one term, where `linear` is a reading of the second.
    fn parabola(&mut self, square: (Term, Monomial), linear: (Term, Monomial)) -> Option<Term> {
        let ratio = self.ratio(linear.1.weight, square.1.weight)?;
        let is_opposed = square.0.negative != linear.0.negative;
        let shift = if is_opposed { self.0.negated(ratio) } else { ratio };
        let power = self.power(linear.1.base, linear.1.exponent);
        let parabola = self.0.add(Node::Planar(Planar::SquarePlusMultiple, power, shift));
        Some(Term { id: self.0.times(square.1.weight, parabola), ..square.0 })
    }

    fn paired_terms(&mut self, terms: Vec<Term>) -> Id {
        let mut readings = Vec::new();
        for (place, term) in terms.iter().enumerate() {
            let monomials = if self.0.varies(term.id) { self.monomials(term.id) } else { vec![] };
            readings.extend(monomials.into_iter().map(|monomial| (place, monomial)));
        }
        let by_power: HashMap<_, _> =
            readings.iter().map(|&(place, own)| ((own.base, own.exponent), (place, own))).collect();
        // The highest powers go first, as they lead where the base is far from 1.
        readings.sort_by_key(|(_, own)| std::cmp::Reverse(own.exponent.unsigned_abs()));
        let mut left: Vec<Option<Term>> = terms.into_iter().map(Some).collect();
        let mut parabolas = Vec::new();
        for (place, square) in readings.into_iter().filter(|(_, own)| own.exponent % 2 == 0) {
            if let Some(&(other, linear)) = by_power.get(&(square.base, square.exponent / 2))
                && let Some((first, second)) = left[place].zip(left[other])
                && let Some(parabola) = self.parabola((first, square), (second, linear))
            {
                (left[place], left[other]) = (None, None);
                parabolas.push(parabola);
            }
        }
        self.total(left.into_iter().flatten().chain(parabolas).collect())
    }

    /// The term `±u` and the constant term, if the node is the sum of those.
    fn shifted(&self, id: Id) -> Option<(Term, Term)> {
        let Node::Sum(terms) = &self.0[id] else { return None };
        let &[a, b] = &terms[..] else { return None };
        [(a, b), (b, a)].into_iter().find(|(u, c)| self.0.varies(u.id) && !self.0.varies(c.id))
    }

    /// Joins each factor `±u ± c` with the factor `u`.
    fn paired_factors(&mut self, factors: Vec<Id>) -> Id {
        let places: HashMap<Id, usize> = factors.iter().copied().zip(0..).collect();
        let mut left: Vec<Option<Id>> = factors.into_iter().map(Some).collect();
        for place in 0..left.len() {
            if let Some((u, constant)) = left[place].and_then(|factor| self.shifted(factor))
                && let Some(&other) = places.get(&u.id)
                && left[other] == Some(u.id)
            {
                let is_opposed = u.negative != constant.negative;
                let shift = if is_opposed { self.0.negated(constant.id) } else { constant.id };
                let id = self.0.add(Node::Planar(Planar::TimesShifted, u.id, shift));
                (left[place], left[other]) = (Some(self.total(vec![Term { id, ..u }])), None);
            }
        }
        self.chain(left.into_iter().flatten().collect())
    }
}
