//! What is found out about a problem once, before its first box.

use crate::arithmetic::Arithmetic;
use crate::program::Program;
use crate::program::lifted::{Definition, Expansion, Id, Lifted};
use crate::prune::constrained::{Propagator, Scope};
use crate::vocabulary::interval::Interval;

pub(super) struct Model {
    pub lifted: Lifted,
    pub expansion: Expansion,
    /// The width of each node's range on the whole box.
    widths: Vec<f64>,
    /// The variables that are integers, or that a nonlinear node reads. Only splitting these can help.
    pub branching: Vec<usize>,
}

impl Model {
    /// `None` if no point of `outer` is feasible.
    pub fn new<A: Arithmetic>(
        program: &Program<A>,
        outer: &[Interval],
        known: &mut Propagator<A>,
    ) -> Option<Self> {
        let mut lifted = Lifted::of(program);
        known.start(&lifted, outer, f64::INFINITY)?;
        let is_nonnegative: Vec<bool> =
            (0..lifted.nodes.len()).map(|node| known.range(node).inf() >= 0.0).collect();
        let expansion = lifted.expand::<A::Exact>(&is_nonnegative);
        known.start(&lifted, outer, f64::INFINITY)?;
        let widths =
            (0..lifted.nodes.len()).map(|node| known.range(node).interval().span()).collect();

        let mut is_bent = vec![false; lifted.nodes.len()];
        for (node, definition) in lifted.nodes.iter().enumerate().rev() {
            if is_bent[node] || !matches!(definition, Definition::Linear(_)) {
                definition.operands().for_each(|operand| is_bent[operand] = true);
            }
        }
        let branching =
            (0..program.variables).filter(|&j| is_bent[j] || lifted.is_whole[j]).collect();
        Some(Self { lifted, expansion, widths, branching })
    }

    pub fn scope<'a, A>(&'a self, known: &'a Propagator<A>) -> Scope<'a, A> {
        Scope { lifted: &self.lifted, expansion: &self.expansion, known }
    }

    /// The length that counts as large for a node with this magnitude. Bounds are often far too wide.
    pub fn scale(&self, node: Id, magnitude: f64) -> f64 {
        self.widths[node].min(magnitude.max(1.0))
    }

    /// The width of a node's range, against its scale.
    pub fn relative_width(&self, node: Id, range: Interval) -> f64 {
        match range.span() {
            0.0 => 0.0,
            span => (span / self.scale(node, range.mag())).min(2.0),
        }
    }
}
