//! Takes the constant factors out of products and quotients.

use std::collections::HashMap;

use crate::graph::{Graph, Id, Node};
use crate::script::Body;

/// The graph in which each such node is one constant times the rest. The script is updated.
pub fn apart(old: &Graph, script: &mut Body) -> Graph {
    let (mut new, mut moved) = (Graph::default(), HashMap::new());
    for (id, _) in old.live(script.roots()) {
        let node = old[id].map(|operand| moved[&operand]);
        let rewritten = match node {
            Node::Product(factors) if old.varies(id) => product(&mut new, &factors),
            Node::Quotient(a, b) if new.varies(b) => quotient(&mut new, a, b),
            _ => new.add(node),
        };
        moved.insert(id, rewritten);
    }
    script.for_each_root(&mut |id| *id = moved[id]);
    new
}

/// A node's constant factor, and the rest of it if there is any.
fn split(graph: &mut Graph, id: Id) -> (Id, Option<Id>) {
    match graph.scaled(id) {
        Some((weight, rest)) => (weight, Some(rest)),
        None if graph.varies(id) => (graph.number(1.0), Some(id)),
        None => (id, None),
    }
}

fn product(graph: &mut Graph, factors: &[Id]) -> Id {
    let (mut weight, mut varying) = (graph.number(1.0), Vec::new());
    for &factor in factors {
        let (constant, rest) = split(graph, factor);
        weight = graph.times(weight, constant);
        varying.extend(rest);
    }
    varying.sort();
    let rest = if let [only] = varying[..] { only } else { graph.add(Node::Product(varying)) };
    graph.times(weight, rest)
}

fn quotient(graph: &mut Graph, dividend: Id, divisor: Id) -> Id {
    let (weight, rest) = split(graph, dividend);
    let rest = match rest {
        Some(rest) => graph.over(rest, divisor),
        None => graph.apply("Recip", divisor),
    };
    graph.times(weight, rest)
}
