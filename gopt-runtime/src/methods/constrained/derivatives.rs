//! The passes for the derivatives of all constraints, which the local search and the chart share.

use super::ConstrainedContext;
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Gradient, Hessian, Jacobian};
use crate::program::Program;

/// Beyond this many variables, dense matrices cost more than they save.
const MAX_VARIABLES: usize = 400;

pub(super) struct Derivatives<A> {
    /// On the current box, and at the point sampled last.
    pub over: Jacobian<A>,
    pub at: Jacobian<A>,
    pub gradient: Gradient<A>,
    pub hessian: Hessian<A>,
    multipliers: Vec<(usize, A)>,
}

impl<A: Arithmetic> Derivatives<A> {
    /// `None` if the problem is too large.
    pub fn new(program: &Program<A>) -> Option<Self> {
        let over = (program.variables <= MAX_VARIABLES).then(|| Jacobian::new(program))??;
        Some(Self {
            at: over.clone(),
            over,
            gradient: Gradient::new(program),
            hessian: Hessian::new(program),
            multipliers: Vec::new(),
        })
    }

    /// Evaluates the Jacobian at the point sampled last.
    pub fn at_point(&mut self, context: &mut ConstrainedContext<A>) {
        context.stats.derivative_evaluations += 1;
        self.at.evaluate(&context.point);
    }

    /// The Hessian there of the objective plus the constraints, each times its multiplier.
    pub fn lagrangian_at_point(
        &mut self,
        multipliers: &[f64],
        context: &mut ConstrainedContext<A>,
    ) -> &[A] {
        context.stats.hessian_evaluations += 1;
        let weighted =
            context.point.program.constraints.iter().zip(multipliers).filter(|each| *each.1 != 0.0);
        self.multipliers.clear();
        self.multipliers
            .extend(weighted.map(|(constraint, &y)| (constraint.slot as usize, A::point(y))));
        self.gradient.of_lagrangian(&context.point, &self.multipliers);
        self.hessian.evaluate(&context.point, &self.gradient)
    }
}
