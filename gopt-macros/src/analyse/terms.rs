//! Chooses the nodes that get a slot of their own under constraints.
//!
//! There each value is a weighted sum of small blocks, and what several of them need is laid out
//! once. A linear relaxation can then tell that it is the same real wherever it is used.

use std::collections::{HashMap, HashSet};

use super::Cut;
use crate::graph::{Comparison, Graph, Id, Node};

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
    /// A comparison or a choice that is a block by itself.
    Branch,
}

/// The nodes to compute apart from their users.
pub fn apart(graph: &Graph, roots: &[Id], cut: Cut) -> HashSet<Id> {
    let mut users: HashMap<Id, User> = roots.iter().map(|&root| (root, User::Sums)).collect();
    let mut apart = HashSet::new();
    for (id, _) in graph.live(roots.iter().copied()).into_iter().rev() {
        if !graph.varies(id) || is_input(graph, id) {
            continue;
        }
        let (is_apart, user) = match graph[id] {
            Node::Compare(..) | Node::Select(..) if cut == Cut::Branches && !is_seam(graph, id) => {
                (true, User::Branch)
            }
            // Only its own `if` may read such a condition.
            Node::Compare(..) if is_seam(graph, id) => (false, users[&id]),
            _ => placed(graph, id, users[&id]),
        };
        apart.extend(is_apart.then_some(id));
        for operand in graph[id].operands() {
            // What does not change in a loop is needed by each of its iterations.
            let is_hoisted = graph.depth(operand) < graph.depth(id);
            let joined = match (user, users.get(&operand).copied().unwrap_or(user)) {
                (User::Branch, _) | (_, User::Branch) => User::Branch,
                (_, known) if known == user && !is_hoisted => user,
                _ => User::Several,
            };
            users.insert(operand, joined);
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
        (Some(&[only]), User::Several) if is_input(graph, only) && graph.scaled(id).is_some() => {
            (false, user)
        }
        (Some(_), _) => (true, User::Sums),
        (None, User::Block(_)) => (false, user),
        (None, _) => (true, User::Block(id)),
    }
}

/// Whether a node is an `if` whose arms meet, or the condition of one.
fn is_seam(graph: &Graph, id: Id) -> bool {
    match graph[id] {
        Node::Select(condition, ..) => is_marked(&graph[condition]),
        ref node => is_marked(node),
    }
}

fn is_marked(node: &Node) -> bool {
    matches!(node, Node::Compare(Comparison::LessAtSeam | Comparison::AtMostAtSeam, ..))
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
