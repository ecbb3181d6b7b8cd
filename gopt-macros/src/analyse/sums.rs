//! Splits a sum among blocks, if it is too large for one or has independent parts.

use super::Definition;
use super::boundaries::{Cutter, Extent, MAX_NODES};
use crate::graph::{Id, Node, Term};

/// A term with more nodes than this gets a block of its own, which similar terms can share.
const SMALL: usize = 8;
/// A sum in more inputs than this is split by their subsets, which the solver can bound apart.
const FEW: usize = 3;

/// The terms of a longer sum are not packed. They then share a few blocks, as those of a loop do,
/// where packing could make a new one for every few terms.
const MAX_PACKED: usize = 500;

/// Terms that go into one block, each as its weight and its node.
struct Part {
    terms: Vec<(Id, Id)>,
    extent: Extent,
}

/// The definition of `root` as a weighted sum, or `None` if it is better as one block.
pub fn split(cutter: &mut Cutter, root: Id) -> Option<Definition> {
    let (constant, terms) = expanded(cutter, root);
    let parts =
        terms.into_iter().map(|term| Part { terms: vec![term], extent: cutter.extent(term.1) });
    let whole = cutter.extent(root);
    let is_compact = whole.fits() && whole.inputs.len() <= FEW;
    let parts = match parts.len() {
        _ if is_compact => connected(parts),
        ..=MAX_PACKED => packed(parts.collect()),
        _ => parts.collect(),
    };
    let has_work = |part: &Part| !part.extent.nodes.is_empty();
    if matches!(&parts[..], [only] if has_work(only)) {
        return None;
    }
    let mut terms = Vec::new();
    for part in parts {
        if part.terms.len() == 1 || !has_work(&part) {
            terms.extend(part.terms);
        } else {
            let sum = part.terms.iter().map(|&(weight, id)| weighted(cutter, weight, id)).collect();
            terms.push((cutter.graph.number(1.0), cutter.add(Node::Sum(sum))));
        }
    }
    Some(Definition::Sum { constant, terms })
}

/// Multiplies constants into sums. Returns the constant term, and the others with their weights.
fn expanded(cutter: &mut Cutter, root: Id) -> (Id, Vec<(Id, Id)>) {
    let (mut constants, mut terms) = (Vec::new(), Vec::new());
    let mut pending = vec![(cutter.graph.number(1.0), root)];
    let graph = &mut cutter.graph;
    while let Some((weight, id)) = pending.pop() {
        // Shared sums could double the number of terms at every level.
        let may_grow = terms.len() + pending.len() < 1000 || id == root;
        match graph[id].clone() {
            _ if !graph.varies(id) => {
                constants.push(Term { id: graph.times(weight, id), negative: false })
            }
            Node::Sum(inner) if may_grow => {
                for term in inner.iter().rev() {
                    pending.push((
                        if term.negative { graph.negated(weight) } else { weight },
                        term.id,
                    ));
                }
            }
            Node::Product(factors) if factors.len() == 2 && !graph.varies(factors[0]) => {
                pending.push((graph.times(weight, factors[0]), factors[1]));
            }
            Node::Quotient(a, b) if !graph.varies(b) => pending.push((graph.over(weight, b), a)),
            _ => terms.push((weight, id)),
        }
    }
    (if constants.is_empty() { graph.number(0.0) } else { graph.add(Node::Sum(constants)) }, terms)
}

fn weighted(cutter: &mut Cutter, weight: Id, id: Id) -> Term {
    let negative = matches!(cutter.graph[weight], Node::Literal(literal) if literal.float() < 0.0);
    let weight = if negative { cutter.graph.negated(weight) } else { weight };
    let id = if cutter.graph.integer(weight) == Some(1) {
        id
    } else {
        cutter.add(Node::Product(vec![weight, id]))
    };
    Term { id, negative }
}

impl Part {
    fn absorb(&mut self, other: Self) {
        self.terms.extend(other.terms);
        self.extent.join(&other.extent);
    }
}

/// Joins the parts that share inputs.
fn connected(parts: impl Iterator<Item = Part>) -> Vec<Part> {
    let mut joined: Vec<Part> = Vec::new();
    for mut part in parts {
        while let Some(index) =
            joined.iter().position(|other| !other.extent.inputs.is_disjoint(&part.extent.inputs))
        {
            let mut earlier = joined.remove(index);
            earlier.absorb(part);
            part = earlier;
        }
        joined.push(part);
    }
    joined
}

/// Adds a part to one that has its inputs already, the nearest in the sum, if it is small or they
/// have much in common.
fn packed(parts: Vec<Part>) -> Vec<Part> {
    let mut parts: Vec<(usize, Part)> = parts.into_iter().enumerate().collect();
    parts.sort_by_key(|(_, part)| std::cmp::Reverse(part.extent.inputs.len()));
    let mut packed: Vec<(usize, Part)> = Vec::new();
    for (position, part) in parts {
        let has_room = |host: &Part| {
            let (mine, theirs) = (&part.extent, &host.extent);
            let belongs = mine.nodes.len() <= SMALL
                || mine.nodes.intersection(&theirs.nodes).count() > 2
                || (mine.inputs == theirs.inputs && mine.inputs.len() < FEW);
            let size = mine.nodes.union(&theirs.nodes).count() + 2 * host.terms.len();
            belongs && mine.inputs.is_subset(&theirs.inputs) && size <= MAX_NODES / 2
        };
        let hosts = packed.iter_mut().filter(|(_, host)| has_room(host));
        match hosts.min_by_key(|(at, _)| at.abs_diff(position)) {
            Some((_, host)) => host.absorb(part),
            None => packed.push((position, part)),
        }
    }
    packed.into_iter().map(|(_, part)| part).collect()
}
