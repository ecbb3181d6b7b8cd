//! Finds what each node depends on, and puts boundaries where an expression outgrows a block.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::graph::{Function, Graph, Id, Node};
use crate::script::Body;

/// The most inputs of a block. Its Hessian's code grows with the square of this.
const MAX_INPUTS: usize = 6;
/// The most nodes in a block.
pub const MAX_NODES: usize = 80;

/// What lies between a node and the nearest boundaries.
#[derive(Clone, Default)]
pub struct Extent {
    pub inputs: BTreeSet<Id>,
    pub nodes: BTreeSet<Id>,
}

impl Extent {
    pub fn join(&mut self, other: &Self) {
        self.inputs.extend(&other.inputs);
        self.nodes.extend(&other.nodes);
    }

    pub fn fits(&self) -> bool {
        self.inputs.len() <= MAX_INPUTS && self.nodes.len() <= MAX_NODES
    }
}

/// A graph in which every node fits a block, except for sums right behind a boundary.
#[derive(Default)]
pub struct Cutter {
    pub graph: Graph,
    extents: HashMap<Id, Extent>,
}

impl Cutter {
    /// Cuts where it must, and around each node that is to be `apart`.
    pub fn cut(old: &Graph, script: &mut Body, apart: &HashSet<Id>) -> Self {
        let mut cutter = Self::default();
        let mut moved = HashMap::new();
        for (id, _) in old.live(script.roots()) {
            let node = old[id].map(|operand| {
                let new = moved[&operand];
                // Work that does not change in a loop is done once, outside it.
                let hoist = old.depth(operand) < old.depth(id) && cutter.is_costly(new);
                if hoist { cutter.boundary(new) } else { new }
            });
            let new = cutter.fitted(node);
            moved.insert(id, if apart.contains(&id) { cutter.boundary(new) } else { new });
        }
        script.for_each_root(&mut |id| *id = moved[id]);
        cutter
    }

    pub fn extent(&self, id: Id) -> Extent {
        match self.graph[id] {
            Node::Input(_) | Node::Boundary(_) => {
                Extent { inputs: [id].into(), nodes: BTreeSet::new() }
            }
            _ => self.extents.get(&id).cloned().unwrap_or_default(),
        }
    }

    fn joint_extent(&self, ids: &[Id]) -> Extent {
        let mut extent = Extent::default();
        ids.iter().for_each(|&id| extent.join(&self.extent(id)));
        extent
    }

    /// Whether these nodes fit one block together. It looks no further than it must.
    fn fit(&self, ids: &[Id]) -> bool {
        let mut extent = Extent::default();
        ids.iter().all(|&id| {
            extent.join(&self.extent(id));
            extent.fits()
        })
    }

    /// Adds a node as it is.
    pub fn add(&mut self, node: Node) -> Id {
        let mut extent = self.joint_extent(&node.operands());
        let id = self.graph.add(node);
        if self.graph.varies(id) {
            extent.nodes.insert(id);
            self.extents.insert(id, extent);
        }
        id
    }

    fn is_costly(&self, id: Id) -> bool {
        let nodes = self.extent(id).nodes;
        let is_cheap = |&id: &Id| {
            matches!(
                self.graph[id],
                Node::Sum(_) | Node::Product(_) | Node::Unary(Function::Square, _)
            )
        };
        nodes.len() > 3 || !nodes.iter().all(is_cheap)
    }

    fn boundary(&mut self, id: Id) -> Id {
        if self.extent(id).nodes.is_empty() { id } else { self.graph.add(Node::Boundary(id)) }
    }

    /// Adds a node, with boundaries enough that it fits.
    fn fitted(&mut self, mut node: Node) -> Id {
        while !self.fit(&node.operands()) {
            node = match node {
                Node::Sum(ref terms) if terms.len() > 1 => {
                    let sum = self.add(node);
                    return self.boundary(sum);
                }
                Node::Product(mut factors) if factors.len() > 2 => {
                    // The longest head that fits, but of two factors at least, becomes a block.
                    let fits = |&len: &usize| self.fit(&factors[..len]);
                    let len = (3..factors.len()).take_while(fits).last().unwrap_or(2);
                    let head = self.fitted(Node::Product(factors.drain(..len).collect()));
                    factors.insert(0, self.boundary(head));
                    Node::Product(factors)
                }
                _ => {
                    let largest =
                        node.operands().into_iter().max_by_key(|&id| self.extent(id).nodes.len());
                    node.map(|id| if Some(id) == largest { self.boundary(id) } else { id })
                }
            };
        }
        self.add(node)
    }
}
