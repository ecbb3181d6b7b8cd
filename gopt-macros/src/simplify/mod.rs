//! Rewrites the graph by identities of the reals that keep the domain.
//!
//! Sums and products become n-ary, equal factors become powers, and equal terms get one weight.
//! So `x - x` becomes `0 * x`, which is undefined wherever `x` is. Constants are only gathered:
//! the runtime folds them, in interval arithmetic.

mod parabolas;
mod polynomial;
mod runs;
mod seam;
mod weights;

use std::collections::BTreeMap;

use crate::graph::{Function, Graph, Id, Node, Term};
use crate::script::Body;
use runs::Runs;
use seam::{Seam, seam};

/// The simplified graph. The script is updated to name its nodes.
pub fn simplify(old: &Graph, script: &mut Body) -> Graph {
    parabolas::joined(&simplified(old, script, |_, _| false), script)
}

/// A form for constraints, with constant factors outside what they multiply, so that `2xy` and `3xy`
/// share `xy`.
pub fn with_weights_apart(old: &Graph, script: &mut Body) -> Graph {
    let is_scaled = |graph: &Graph, id| graph.scaled(id).is_some();
    weights::apart(&simplified(old, script, is_scaled), script)
}

/// A node that `is_cheap` is dissolved into its users, however many they are.
fn simplified(old: &Graph, script: &mut Body, is_cheap: fn(&Graph, Id) -> bool) -> Graph {
    let mut new = Simplifier(Graph::default());
    // Each old node's new id, and whether it has just one use.
    let mut moved = BTreeMap::new();
    let live = old.live(script.roots());
    let runs = Runs::of(old, &live);
    for (id, uses) in live.into_iter().filter(|(id, _)| !runs.is_inside(*id)) {
        // An operand is dissolved into its user unless it is shared, or stays outside a loop.
        let operand = |of: Id| {
            let (new, alone): (Id, bool) = moved[&of];
            (new, alone && old.depth(of) == old.depth(id))
        };
        let renamed = |node: &Node| node.map(|of| operand(of).0);
        let simple = match (&old[id], seam(old, &old[id])) {
            (Node::Sum(_), _) => {
                new.sum(runs.operands(id).into_iter().map(|term| (operand(term.id), term.negative)))
            }
            (Node::Product(_), _) => {
                new.product(runs.operands(id).into_iter().map(|factor| operand(factor.id)))
            }
            (&Node::Select(_, a, b), Some(Seam::Condition(condition))) => {
                let condition = new.other(renamed(&condition));
                new.other(Node::Select(condition, operand(a).0, operand(b).0))
            }
            (_, Some(Seam::Function(function))) => new.other(renamed(&function)),
            (node, _) => new.other(renamed(node)),
        };
        moved.insert(id, (simple, uses == 1 || is_cheap(&new.0, simple)));
    }
    script.for_each_root(&mut |id| *id = moved[id].0);
    new.0
}

struct Simplifier(Graph);

impl Simplifier {
    /// Splits off a minus sign.
    fn signed(&mut self, id: Id) -> Term {
        match &self.0[id] {
            Node::Sum(terms) if terms.len() == 1 => terms[0],
            Node::Literal(literal) if literal.float() < 0.0 => {
                Term { id: self.0.negated(id), negative: true }
            }
            _ => Term { id, negative: false },
        }
    }

    /// The sum of terms as they are.
    fn total(&mut self, mut terms: Vec<Term>) -> Id {
        terms.sort();
        match terms[..] {
            [] => self.0.number(0.0),
            [Term { id, negative: false }] => id,
            [Term { id, negative: true }] => self.0.negated(id),
            _ => self.0.add(Node::Sum(terms)),
        }
    }

    /// The sum of constants. Integer literals add exactly.
    fn constant_total(&mut self, mut terms: Vec<Term>) -> Id {
        let mut whole = 0.0;
        terms.retain(|term| {
            let integer = self.0.integer(term.id).map(f64::from);
            whole += integer.map_or(0.0, |n| if term.negative { -n } else { n });
            integer.is_none()
        });
        if whole != 0.0 {
            terms.push(Term { id: self.0.number(whole), negative: false });
        }
        self.total(terms)
    }

    /// Splits a varying node into a constant weight and the rest.
    fn weight_and_rest(&mut self, id: Id) -> (Id, Id) {
        match &self.0[id] {
            Node::Product(factors) if !self.0.varies(factors[0]) => {
                let (weight, rest) = (factors[0], factors[1..].to_vec());
                (weight, self.chain(rest))
            }
            _ => (self.0.number(1.0), id),
        }
    }

    fn sum(&mut self, operands: impl Iterator<Item = ((Id, bool), bool)>) -> Id {
        let mut flat = Vec::new();
        for ((id, dissolve), negative) in operands {
            match &self.0[id] {
                Node::Sum(terms) if dissolve || terms.len() == 1 => {
                    flat.extend(
                        terms
                            .iter()
                            .map(|term| Term { id: term.id, negative: term.negative != negative }),
                    );
                }
                _ => flat.push(Term { id, negative }),
            }
        }
        let (varying, constants): (Vec<Term>, Vec<Term>) =
            flat.iter().partition(|term| self.0.varies(term.id));
        let mut alike: BTreeMap<Id, Vec<(Term, Id)>> = BTreeMap::new();
        for term in varying {
            let (weight, rest) = self.weight_and_rest(term.id);
            alike.entry(rest).or_default().push((term, weight));
        }
        let mut terms = Vec::new();
        for (rest, group) in alike {
            terms.push(if let [(term, _)] = group[..] {
                term
            } else {
                let weight = self
                    .constant_total(group.iter().map(|&(term, id)| Term { id, ..term }).collect());
                let product = self.product([(weight, false), (rest, true)].into_iter());
                self.signed(product)
            });
        }
        let constant = self.constant_total(constants);
        if self.0.integer(constant) != Some(0) {
            terms.push(self.signed(constant));
        }
        self.total(terms)
    }

    /// The product of factors as they are.
    fn chain(&mut self, factors: Vec<Id>) -> Id {
        match factors[..] {
            [] => self.0.number(1.0),
            [id] => id,
            _ => self.0.add(Node::Product(factors)),
        }
    }

    /// A product has its sign outside, and at most one constant, first.
    fn product(&mut self, operands: impl Iterator<Item = (Id, bool)>) -> Id {
        let (mut negative, mut flat) = (false, Vec::new());
        for (id, dissolve) in operands {
            let term = self.signed(id);
            negative ^= term.negative;
            match &self.0[term.id] {
                Node::Product(factors) if dissolve => flat.extend(factors),
                _ => flat.push(term.id),
            }
        }
        let (varying, mut constants): (Vec<Id>, Vec<Id>) =
            flat.iter().partition(|&&id| self.0.varies(id));
        let mut exponents: BTreeMap<Id, i32> = BTreeMap::new();
        for id in varying {
            // Only positive exponents add: a negative one brings a pole.
            let (base, exponent) = match self.0[id] {
                Node::Unary(Function::Square, base) => (base, 2),
                Node::Unary(Function::Powi(exponent @ 1..1000), base) => (base, exponent),
                _ => (id, 1),
            };
            *exponents.entry(base).or_default() += exponent;
        }
        self.pair_logarithms(&mut exponents, &mut constants);
        constants.retain(|&id| self.0.integer(id) != Some(1));
        let mut factors =
            if constants.is_empty() { Vec::new() } else { vec![self.chain(constants)] };
        factors.extend(exponents.into_iter().map(|(base, exponent)| self.power(base, exponent)));
        let id = self.chain(factors);
        self.total(vec![Term { id, negative }])
    }

    /// Makes one factor of `x` and its logarithm, as in an entropy.
    fn pair_logarithms(&mut self, exponents: &mut BTreeMap<Id, i32>, constants: &mut Vec<Id>) {
        for logarithm in exponents.clone().into_keys() {
            let Node::Unary(Function::Rule(rule @ ("Ln" | "Log2" | "Log10")), x) =
                self.0[logarithm]
            else {
                continue;
            };
            if exponents[&logarithm] != 1 || exponents.get(&x).is_none_or(|&exponent| exponent == 0)
            {
                continue;
            }
            for (factor, change) in [(logarithm, -1), (x, -1), (self.0.apply("TimesLn", x), 1)] {
                *exponents.entry(factor).or_default() += change;
            }
            if rule != "Ln" {
                let base = self.0.number(if rule == "Log2" { 2.0 } else { 10.0 });
                let scale = self.0.apply("Ln", base);
                constants.push(self.0.apply("Recip", scale));
            }
        }
        exponents.retain(|_, exponent| *exponent != 0);
    }

    fn power(&mut self, base: Id, exponent: i32) -> Id {
        match exponent {
            1 => base,
            2 => self.0.add(Node::Unary(Function::Square, base)),
            -1 => self.0.apply("Recip", base),
            _ => self.0.add(Node::Unary(Function::Powi(exponent), base)),
        }
    }

    fn other(&mut self, node: Node) -> Id {
        match node {
            Node::Unary(Function::Powi(exponent), base) => self.power(base, exponent),
            Node::Quotient(a, b) if self.0.integer(b) == Some(1) => a,
            Node::Quotient(a, b) if self.0.integer(a) == Some(1) => self.power(b, -1),
            Node::Extremum(_, a, b) if a == b => a,
            _ => self.0.add(node),
        }
    }
}
