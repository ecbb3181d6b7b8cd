//! When a box needs no more work. Most of a box around a minimizer may be infeasible, so the objective's
//! range on it says little, and its width has to decide.

use super::{ConstrainedContext, Worker};
use crate::arithmetic::Arithmetic;
use crate::search::Fate;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::status::Cause;

/// Whether the integers are fixed, and each other side is at most `share` of its magnitude.
fn is_within<A: Arithmetic>(
    bounds: &[Interval],
    share: f64,
    context: &ConstrainedContext<A>,
) -> bool {
    let is_small = |(bound, outer): (&Interval, &Interval)| {
        bound.span() <= share * bound.mig().max(outer.unit())
    };
    bounds.iter().zip(context.outer).all(is_small) && has_fixed_integers(bounds, context)
}

fn has_fixed_integers<A: Arithmetic>(bounds: &[Interval], context: &ConstrainedContext<A>) -> bool {
    context.point.program.integers.iter().all(|&j| !bounds[j as usize].can_split())
}

/// Whether a box locates a minimizer well enough.
pub(super) fn is_narrow<A: Arithmetic>(
    bounds: &[Interval],
    context: &ConstrainedContext<A>,
) -> bool {
    is_within(bounds, context.limits.tiny_share(), context)
}

impl<A: Arithmetic> Worker<'_, A> {
    /// What is to become of a box with this lower bound.
    pub(super) fn fate(
        &mut self,
        bounds: &[Interval],
        lower: f64,
        context: &mut ConstrainedContext<A>,
    ) -> Fate {
        let can_split = bounds.iter().any(|bound| bound.can_split());
        if context.is_proved(lower) {
            let is_wanted = !context.limits.value_only && has_fixed_integers(bounds, context);
            let is_minimal = is_wanted
                && context.is_close(
                    self.ranges.over(bounds).range.hull(Interval::point(context.best.value)),
                )
                && self.ranges.is_feasible();
            return if is_minimal || !can_split || is_narrow(bounds, context) {
                Fate::Settled
            } else {
                Fate::Open(None)
            };
        }
        let is_small = |(j, &bound): (usize, &Interval)| self.model.relative_width(j, bound) < 0.01;
        let cause = if lower == f64::NEG_INFINITY {
            Some(Cause::Unbounded)
        } else {
            (bounds.iter().enumerate().all(is_small) && !self.is_continuous(bounds))
                .then_some(Cause::Singularity)
        };
        if can_split && (cause.is_some() || !is_within(bounds, 1e-14, context)) {
            return Fate::Open(cause);
        }
        self.ranges.over(bounds);
        Fate::Stuck(cause.unwrap_or(if self.ranges.is_feasible() {
            Cause::Rounding
        } else {
            Cause::Unverified
        }))
    }

    fn is_continuous(&mut self, bounds: &[Interval]) -> bool {
        let (objective, constraints) = (self.ranges.over(bounds), &self.ranges.program.constraints);
        constraints
            .iter()
            .map(|each| self.ranges.of(each))
            .chain([objective])
            .all(|bound| bound.regularity.is_continuous())
    }
}
