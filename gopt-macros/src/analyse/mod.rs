//! Cuts the graph into blocks: expressions in a few inputs, each compiled to straight-line code.
//!
//! Blocks of the same shape are compiled once, so code size does not grow with the number of
//! variables. A sum whose terms share no input is left for the runtime to add up, which can then
//! solve the terms apart.

mod block;
mod boundaries;
mod sums;
mod terms;

use std::collections::{HashMap, HashSet};

use crate::graph::{Graph, Id, Node};
use crate::script::Body;
pub use block::{Block, Op};
use boundaries::Cutter;

/// How the script computes a varying node.
pub enum Definition {
    Block {
        block: usize,
        inputs: Vec<Id>,
        constants: Vec<Id>,
    },
    /// A constant, plus weights times nodes.
    Sum {
        constant: Id,
        terms: Vec<(Id, Id)>,
    },
}

/// The result of the analysis.
pub struct Analysis {
    pub graph: Graph,
    pub definitions: HashMap<Id, Definition>,
}

/// How finely to cut.
#[derive(Clone, Copy, PartialEq)]
pub enum Cut {
    /// Only where a block would be too large, or a sum has independent parts.
    Whole,
    /// Around each nonlinear term, and all that is shared. This suits constraints.
    Terms,
    /// The same, and around each comparison and each choice.
    Branches,
}

/// Analyses what the script needs, and adds any new shapes to `blocks`. The script is updated to
/// name the nodes of the result.
pub fn analyse(graph: &Graph, script: &mut Body, cut: Cut, blocks: &mut Vec<Block>) -> Analysis {
    let apart = match cut {
        Cut::Whole => HashSet::new(),
        Cut::Terms | Cut::Branches => terms::apart(graph, &script.roots(), cut),
    };
    let (mut cutter, mut definitions) = (Cutter::cut(graph, script, &apart), HashMap::new());
    let mut pending = script.roots();
    while let Some(id) = pending.pop() {
        if definitions.contains_key(&id) || !cutter.graph.varies(id) {
            continue;
        }
        let definition = match cutter.graph[id] {
            Node::Input(_) => continue,
            Node::Boundary(inner) => {
                pending.push(inner);
                continue;
            }
            _ => sums::split(&mut cutter, id).unwrap_or_else(|| {
                let (shape, inputs, constants) = Block::of(&cutter, id);
                let block = blocks.iter().position(|known| *known == shape).unwrap_or(blocks.len());
                if block == blocks.len() {
                    blocks.push(shape);
                }
                Definition::Block { block, inputs, constants }
            }),
        };
        match &definition {
            Definition::Block { inputs, .. } => pending.extend(inputs),
            Definition::Sum { terms, .. } => pending.extend(terms.iter().map(|term| term.1)),
        }
        definitions.insert(id, definition);
    }
    Analysis { graph: cutter.graph, definitions }
}
