//! Chooses the nodes that get a slot of their own under constraints.
//!
//! There each value is a weighted sum of small blocks, and what several of them need is laid out
//! once. A linear relaxation can then tell that it is the same real wherever it is used.

use std::collections::{HashMap, HashSet};

use crate::graph::{Graph, Id, Node};

/// A sum with more varying terms than this is never part of a block.
const MAX_TERMS: usize = 2;

/// What needs a node.
#[derive(Clone, Copy, PartialEq)]
enum User {
    /// The script, or weighted sums.
    Sums,
    /// Only the block that computes this node.
    Block(Id),
    Several,
}

/// The nodes to compute apart from their users.
pub fn apart(graph: &Graph, roots: &[Id]) -> HashSet<Id> {
    let mut users: HashMap<Id, User> = roots.iter().map(|&root| (root, User::Sums)).collect();
    let mut apart = HashSet::new();
    for (id, _) in graph.live(roots.iter().copied()).into_iter().rev() {
        if !graph.varies(id) || is_input(graph, id) {
            continue;
        }
        let (is_apart, user) = placed(graph, id, users[&id]);
        apart.extend(is_apart.then_some(id));
        for operand in graph[id].operands() {
            // What does not change in a loop is needed by each of its iterations.
            let is_hoisted = graph.depth(operand) < graph.depth(id);
            let is_only = !is_hoisted && users.get(&operand).is_none_or(|&known| known == user);
            users.insert(operand, if is_only { user } else { User::Several });
        }
    }
    apart
}

/// Whether a node is computed apart, and what then needs its operands.
fn placed(graph: &Graph, id: Id, user: User) -> (bool, User) {
    match (linear_terms(graph, id).as_deref(), user) {
        (Some(_), User::Sums) => (false, user),
        (Some(terms), User::Block(_)) if terms.len() <= MAX_TERMS => (false, user),
        // A multiple of an input is no work to share.
        (Some(&[only]), _) if is_input(graph, only) && graph.scaled(id).is_some() => (false, user),
        (Some(_), _) => (true, User::Sums),
        (None, User::Block(_)) => (false, user),
        (None, _) => (true, User::Block(id)),
    }
}

fn is_input(graph: &Graph, id: Id) -> bool {
    matches!(graph[id], Node::Input(_))
}

/// The varying operands of a node that is linear in them.
fn linear_terms(graph: &Graph, id: Id) -> Option<Vec<Id>> {
    let is_linear = match graph[id] {
        Node::Sum(_) => true,
        Node::Quotient(_, divisor) => !graph.varies(divisor),
        _ => graph.scaled(id).is_some(),
    };
    is_linear.then(|| graph[id].operands().into_iter().filter(|&term| graph.varies(term)).collect())
}
