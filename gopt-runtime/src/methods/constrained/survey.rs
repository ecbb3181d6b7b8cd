//! The steps that use the derivatives on a box.

use super::round::Findings;
use super::{ConstrainedContext, Worker};
use crate::arithmetic::Arithmetic;
use crate::prune::constrained::Survey;
use crate::vocabulary::interval::Interval;

impl<A: Arithmetic> Worker<'_, A> {
    /// Evaluates the derivatives on a bounded box, and samples a centre of it.
    pub(super) fn survey(
        &mut self,
        bounds: &[Interval],
        prefers_best: bool,
        context: &mut ConstrainedContext<A>,
    ) -> Option<()> {
        let derivatives = self
            .derivatives
            .as_mut()
            .filter(|_| bounds.iter().all(|bound| bound.span().is_finite()))?;
        context.stats.function_evaluations += 1;
        context.stats.derivative_evaluations += 1;
        self.ranges.over(bounds);
        derivatives.over.evaluate(&self.ranges);
        let holds_best = context.best.value.is_finite()
            && bounds.iter().zip(&context.best.point).all(|(bound, &x)| bound.contains(x));
        // At the best point the Lagrangian's gradient nearly vanishes, so the form is at its sharpest there.
        for (j, centre) in self.centre.iter_mut().enumerate() {
            *centre =
                if prefers_best && holds_best { context.best.point[j] } else { bounds[j].mid() };
        }
        context.sample(&self.centre);
        Some(())
    }

    /// The second-order steps.
    pub(super) fn chart(
        &mut self,
        bounds: &mut [Interval],
        found: &mut Findings,
        context: &mut ConstrainedContext<A>,
    ) -> Option<()> {
        let is_ready = self.survey(bounds, true, context).is_some()
            && self.ranges.bound().regularity.is_smooth();
        let Some(derivatives) = self.derivatives.as_mut().filter(|_| is_ready) else {
            found.note.chart.record(false, 2);
            return Some(());
        };
        derivatives.at_point(context);
        context.stats.hessian_evaluations += 1;
        let (over, at) = ((&self.ranges, &derivatives.over), (&context.point, &derivatives.at));
        let survey = Survey { bounds, outer: context.outer, centre: &self.centre, over, at };
        let known = |constraint: usize| {
            self.known.range(self.model.lifted.constraints[constraint].0).interval()
        };
        self.narrowed.copy_from_slice(bounds);
        let (passes, best) =
            ((&mut derivatives.gradient, &mut derivatives.hessian), context.best.value);
        let lower = self.chart.narrow(&survey, known, passes, best, &mut self.narrowed)?;
        // It gains on the relaxation with every split, so it is worth going on with once it comes close.
        let is_close = best - lower < 3.0 * (best - found.lower);
        found.note.chart.record(is_close || self.kept_share(bounds, &self.narrowed) < 0.8, 4);
        found.lower = found.lower.max(lower);
        for (variable, &bound) in self.narrowed.iter().enumerate() {
            self.known.narrow(&self.model.lifted, variable, A::from_interval(bound))?;
        }
        self.take_stock(bounds, found, context)
    }
}
