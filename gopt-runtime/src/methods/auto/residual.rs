//! The step for an objective that takes the size of a difference, such as an approximation's error.
//!
//! Inside a block the two sides of the difference cancel in its slopes. Where a loop or the size of
//! the formula puts them in different blocks, only a pass over the single operations sees that.

use super::{Accelerator, Auto, AutoContext, Findings};
use crate::arithmetic::Arithmetic;
use crate::evaluate::graph::{Centred, Graph};
use crate::evaluate::series::AboutMidpoint;
use crate::program::Program;
use crate::program::pass::Node;
use crate::program::tape::Operation;
use crate::rules::Curve;
use crate::vocabulary::interval::Interval;

/// The most variables. The forward pass takes a sweep for each.
const FEW_VARIABLES: usize = 8;
/// The step starts after this many boxes, where blocks feed other blocks.
const SOON: u64 = 16;
/// The same for one variable and no such blocks, where only the Taylor model is new.
const LATE: u64 = 1024;

/// The passes over an objective with such a difference.
pub(super) struct Residuals<A> {
    graph: Graph,
    centred: Centred<A>,
    /// For one variable.
    taylor: Option<AboutMidpoint<A>>,
}

/// The number of boxes after which the step is taken up.
pub(super) fn first_turn<A: Arithmetic>(program: &Program<A>) -> u64 {
    let n = program.variables;
    let blocks = || program.steps.iter().filter(|step| step.block.is_some());
    let inputs = || blocks().flat_map(|step| &program.operands[step.operands()]);
    match n {
        _ if n > FEW_VARIABLES || program.cost() > Graph::MAX_COST => u64::MAX,
        _ if inputs().any(|&slot| slot as usize >= n) => SOON,
        1 => LATE,
        _ => u64::MAX,
    }
}

/// Whether the objective takes a size, a power or an extremum of something with a sum in it whose
/// terms share a variable.
fn has_residual(graph: &Graph) -> bool {
    let mut cancels = vec![false; graph.len()];
    (0..=graph.root.0).map(Node).any(|node| {
        let operation = graph.operation(node);
        let inherits = operation.operands().any(|operand| cancels[operand.index()]);
        cancels[node.index()] = match operation {
            Operation::Add(a, b) | Operation::Sub(a, b) => {
                inherits || graph.support(a) & graph.support(b) != 0
            }
            _ => inherits,
        };
        let is_size = matches!(
            operation,
            Operation::Unary(Curve::Abs | Curve::Square | Curve::Powi(_), _)
                | Operation::Mul(..)
                | Operation::Planar(..)
                | Operation::Extremum(..)
                | Operation::Select(..)
        );
        inherits && is_size
    })
}

impl<A: Arithmetic> Auto<'_, A> {
    /// Tightens the bound on a box, and may narrow it. `None` if nothing is left.
    pub(super) fn use_residuals(
        &mut self,
        bounds: &mut [Interval],
        found: &mut Findings,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        let is_due = context.turn >= self.first_residual_turn && found.note.residuals.is_due();
        if !is_due
            || !self.has(Accelerator::Residuals)
            || self.fit.is_some()
            || context.is_close(found.bound.range)
        {
            return Some(());
        }
        let residuals = self.residuals.get_or_insert_with(|| {
            let graph = Some(Graph::of(self.ranges.program)).filter(has_residual)?;
            let taylor = (graph.variables == 1).then(|| AboutMidpoint::new(&graph));
            Some(Box::new(Residuals { graph, centred: Centred::new(), taylor }))
        });
        let Some(residuals) = residuals else { return Some(()) };
        let before = found.own_lower;
        residuals.narrow(bounds, &mut self.slopes, found, context)?;
        found.note.residuals.record(found.gap_left(before, context) < 0.75, 6);
        Some(())
    }
}

impl<A: Arithmetic> Residuals<A> {
    /// `slopes` is the gradient that the split will go by.
    fn narrow(
        &mut self,
        bounds: &mut [Interval],
        slopes: &mut [A],
        found: &mut Findings,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        context.stats.function_evaluations += 1;
        context.stats.derivative_evaluations += 1;
        let (bound, gradient) = self.centred.evaluate(&self.graph, bounds);
        found.cut(bound.range, context)?;
        if bound.regularity.is_continuous() {
            slopes.copy_from_slice(gradient);
            found.use_gradient((gradient, bound.regularity), bounds, context)?;
        }
        if let Some(taylor) = self.taylor.as_mut().filter(|_| !context.is_close(found.bound.range))
        {
            context.stats.function_evaluations += 1;
            found.cut(taylor.range(&self.graph, bounds[0]), context)?;
        }
        Some(())
    }
}
