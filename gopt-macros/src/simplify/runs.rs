//! Long runs of additions, or of multiplications.
//!
//! Each step of a run is dissolved into the next. Doing so one by one would take quadratic time, so
//! past some length the steps are skipped, and the last takes all their operands at once.

use std::collections::{HashMap, HashSet};
use std::mem::discriminant;

use crate::graph::{Graph, Id, Node, Term};

/// The number of steps after which the rest are skipped.
const LONG: usize = 64;

pub struct Runs<'g> {
    graph: &'g Graph,
    skipped: HashSet<Id>,
}

fn terms(node: &Node) -> Vec<Term> {
    match node {
        Node::Sum(terms) => terms.clone(),
        Node::Product(factors) => factors.iter().map(|&id| Term { id, negative: false }).collect(),
        _ => Vec::new(),
    }
}

impl<'g> Runs<'g> {
    /// Finds the runs among the live nodes, each of which comes with the number of its uses.
    pub fn of(graph: &'g Graph, live: &[(Id, usize)]) -> Self {
        // For each node with one use, the number of steps that end in it.
        let (mut lengths, mut skipped) = (HashMap::new(), HashSet::new());
        for &(id, uses) in live {
            let continues = |step: &Id| {
                discriminant(&graph[*step]) == discriminant(&graph[id])
                    && graph.depth(*step) == graph.depth(id)
            };
            let steps = terms(&graph[id]).into_iter().map(|term| term.id).filter(continues);
            let steps: Vec<(Id, usize)> =
                steps.filter_map(|step| Some((step, *lengths.get(&step)?))).collect();
            skipped.extend(steps.iter().filter(|step| step.1 > LONG).map(|step| step.0));
            if uses == 1 {
                lengths.insert(id, 1 + steps.iter().map(|step| step.1).sum::<usize>());
            }
        }
        Self { graph, skipped }
    }

    pub fn is_inside(&self, id: Id) -> bool {
        self.skipped.contains(&id)
    }

    /// The operands of a sum or a product, with those of the skipped steps that lead to it.
    pub fn operands(&self, id: Id) -> Vec<Term> {
        let (mut operands, mut pending) = (Vec::new(), terms(&self.graph[id]));
        while let Some(term) = pending.pop() {
            if self.is_inside(term.id) {
                let inner = terms(&self.graph[term.id]).into_iter();
                pending.extend(
                    inner.map(|inner| Term {
                        id: inner.id,
                        negative: inner.negative != term.negative,
                    }),
                );
            } else {
                operands.push(term);
            }
        }
        operands.reverse();
        operands
    }
}
