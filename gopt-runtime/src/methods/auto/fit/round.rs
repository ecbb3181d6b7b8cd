//! The rounds of narrowing on the rows' models. Each returns `None` if the box holds no minimizer.

use super::super::round::shrinkage;
use super::super::{AutoContext, ROUNDS};
use super::{Bounder, Cleared, Fit, Next};
use crate::arithmetic::Arithmetic;
use crate::prune::rows::{Found, Level};
use crate::vocabulary::interval::Interval;

/// A box that shrinks below this share of its volume gets another round.
const WORTH_A_ROUND: f64 = 0.4;
/// A nonlinear variable that shrinks below this share of its width calls for new models.
const WORTH_NEW_MODELS: f64 = 0.8;
/// While the bound with cleared divisors is below this share of the level, they vary too much for the
/// plain models to do better.
const WIDE_DIVISORS: f64 = 0.3;

/// What a tolerance on the objective roughly comes to in a total of the given size.
pub(super) fn tolerance<A: Arithmetic>(level: f64, context: &AutoContext<A>) -> f64 {
    let share = context.tolerance() / context.best.value.abs();
    if share.is_finite() && level.is_finite() { share.min(1e-3) * level.abs() } else { 0.0 }
}

/// Whether a box with this range needs no more work.
pub(super) fn is_enough<A: Arithmetic>(range: Interval, context: &AutoContext<A>) -> bool {
    context.is_close(range) || (context.limits.value_only && context.is_proved(range.inf))
}

impl<A: Arithmetic> Fit<'_, A> {
    /// Narrows a box on which the objective is at least `lower`. Returns a new lower bound, and what
    /// to do next.
    pub fn narrow(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        context: &mut AutoContext<A>,
    ) -> Option<(f64, Next)> {
        let (mut least, mut round) = (self.floor(), 0);
        self.has_models = false;
        loop {
            self.before.copy_from_slice(bounds);
            let most = self.level(bounds, least, context)?;
            let slack = tolerance(most, context);
            let level = Level { most, enough: most - 0.5 * slack };
            let found = match self.round(bounds, least, level, context) {
                Some(found) => found,
                None if most.is_finite() => return None,
                // The rows are defined nowhere, but the objective may not need them.
                None => return Some((lower, Next::OtherRounds(None))),
            };
            (least, round) = (found.range.inf, round + 1);
            if found.promise < most - 0.01 * slack {
                self.improve(context);
            }
            self.outer.assume(self.are_rows_defined());
            let range = self
                .outer
                .range(bounds, found.range)?
                .intersect(Interval::between(lower, f64::INFINITY))?;
            if range.inf > context.best.value {
                return None;
            }
            let is_last = round == ROUNDS || context.limits.interruption().is_some();
            if is_last
                || is_enough(range, context)
                || shrinkage(&self.before, bounds) >= WORTH_A_ROUND
            {
                return Some((range.inf, self.next(bounds, (range, found), most, context)));
            }
        }
    }

    /// The most that the total, which is at least `least`, can be at a minimizer.
    fn level(
        &mut self,
        bounds: &mut [Interval],
        least: f64,
        context: &mut AutoContext<A>,
    ) -> Option<f64> {
        self.outer.assume(self.are_rows_defined());
        let most = self.outer.level(bounds, least, context.best.value)?;
        if most.is_finite() || self.has_models {
            return Some(most);
        }
        // A `min` or a `max` passes a level on once the models show that there is no NaN to drop.
        self.refresh_models(bounds, context);
        self.level(bounds, least, context)
    }

    fn are_rows_defined(&self) -> bool {
        self.has_models && self.encloser.table.regularity.is_defined()
    }

    /// One round, on a box where the total is at least `least`.
    fn round(
        &mut self,
        bounds: &mut [Interval],
        mut least: f64,
        level: Level,
        context: &mut AutoContext<A>,
    ) -> Option<Found> {
        self.point.iter_mut().zip(&*bounds).for_each(|(x, bound)| *x = bound.mid());
        let mut are_divisors_wide = false;
        if let Some(Cleared { encloser, squares }) = &mut self.cleared {
            context.stats.function_evaluations += 1;
            encloser.enclose(bounds);
            // These residuals are no greater than the true ones, so only the lower bound carries over.
            let own = squares.narrow(encloser, level, bounds, &mut self.point)?.range.inf;
            least = least.max(own);
            are_divisors_wide = own < WIDE_DIVISORS * level.most;
        }
        self.refresh_models(bounds, context);
        let (encloser, point) = (&self.encloser, &mut self.point);
        let found = match &mut self.bounder {
            Bounder::Squares(squares) if are_divisors_wide => {
                squares.narrow_by_ranges(encloser, level.most, bounds)
            }
            Bounder::Squares(squares) => squares.narrow(encloser, level, bounds, point),
            Bounder::Plain(sum) => sum.narrow(encloser, level.most, bounds, point),
        }?;
        Some(Found {
            range: found.range.intersect(Interval::between(least, f64::INFINITY))?,
            ..found
        })
    }

    /// Makes the models for a box, unless those of a box around it will do.
    fn refresh_models(&mut self, bounds: &[Interval], context: &mut AutoContext<A>) {
        let enclosed = self.encloser.bounds();
        let has_shrunk = |&i: &usize| bounds[i].span() < WORTH_NEW_MODELS * enclosed[i].span();
        if !self.has_models || self.encloser.nonlinear.iter().any(has_shrunk) {
            context.stats.function_evaluations += 1;
            self.encloser.enclose(bounds);
            self.has_models = true;
        }
    }
}
