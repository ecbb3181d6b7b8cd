//! The rounds of narrowing on one box. Each step returns `None` if it proves that the box holds no minimizer.

use super::{ConstrainedContext, Note, Worker};
use crate::arithmetic::Arithmetic;
use crate::vocabulary::interval::Interval;

/// The most rounds on one box.
const ROUNDS: usize = 40;
/// A box that keeps less than this share gets another round.
const WORTH_A_ROUND: f64 = 0.7;
/// The most variables for a linear program.
const MAX_VARIABLES: usize = 1000;
/// The most for the chart, whose work grows with their cube.
const MAX_CHARTED: usize = 60;

/// What the rounds have found out about a box.
pub(super) struct Findings {
    pub lower: f64,
    pub note: Note,
}

impl<A: Arithmetic> Worker<'_, A> {
    /// Narrows a box for as long as that gains much.
    pub(super) fn rounds(
        &mut self,
        bounds: &mut [Interval],
        found: &mut Findings,
        context: &mut ConstrainedContext<A>,
    ) -> Option<()> {
        context.stats.function_evaluations += 1;
        self.known.start(&self.model.lifted, bounds, context.best.value)?;
        self.take_stock(bounds, found, context)?;
        self.solution.iter_mut().zip(&*bounds).for_each(|(x, bound)| *x = bound.mid());
        self.blame.fill(0.0);
        for round in 0..ROUNDS {
            if self.is_done(bounds, found, context) || context.limits.interruption().is_some() {
                break;
            }
            let (best, gap) = (context.best.value, context.best.value - found.lower);
            self.before.copy_from_slice(bounds);
            self.round(bounds, found, round == 0, context)?;
            let has_gained = context.best.value < best - context.tolerance()
                || (round > 0
                    && !context.is_proved(found.lower)
                    && context.best.value - found.lower < 0.6 * gap);
            if !has_gained && self.kept_share(&self.before, bounds) > WORTH_A_ROUND {
                break;
            }
        }
        Some(())
    }

    fn is_done(
        &self,
        bounds: &[Interval],
        found: &Findings,
        context: &ConstrainedContext<A>,
    ) -> bool {
        context.is_proved(found.lower)
            && (context.limits.value_only || super::fate::is_narrow(bounds, context))
    }

    /// The share that a box has kept along the variables that are split. It lies between the share of
    /// its volume and the mean share of a side.
    pub(super) fn kept_share(&self, before: &[Interval], now: &[Interval]) -> f64 {
        let (mut product, mut count) = (1.0, 0);
        for &j in
            self.model.branching.iter().filter(|&&j| self.model.relative_width(j, before[j]) > 1e-7)
        {
            product *=
                if now[j].is_bounded() { (now[j].span() / before[j].span()).max(0.1) } else { 1.0 };
            count += 1;
        }
        f64::powf(product, 1.0 / f64::from(count.max(1)).sqrt())
    }

    /// Propagates what is new, and repeats the range test.
    pub(super) fn take_stock(
        &mut self,
        bounds: &mut [Interval],
        found: &mut Findings,
        context: &ConstrainedContext<A>,
    ) -> Option<()> {
        self.known.run(&self.model.lifted, context.best.value)?;
        self.known.write(bounds);
        found.lower = found.lower.max(self.known.range(self.model.lifted.objective).inf());
        (found.lower <= context.best.value).then_some(())
    }

    fn round(
        &mut self,
        bounds: &mut [Interval],
        found: &mut Findings,
        is_first: bool,
        context: &mut ConstrainedContext<A>,
    ) -> Option<()> {
        let is_point = bounds.iter().all(|bound| bound.is_point());
        if is_point || bounds.len() > MAX_VARIABLES {
            self.look_around(found.lower, f64::INFINITY, is_first, context);
            return self.take_stock(bounds, found, context);
        }
        let best = context.best.value;
        let error = self.relax(bounds, found, context)?;
        if !context.is_proved(found.lower) || !context.limits.value_only {
            self.look_around(found.lower, error, is_first, context);
        }
        if self.is_done(bounds, found, context) || context.best.value < best - context.tolerance() {
            return self.take_stock(bounds, found, context);
        }
        if found.note.tightening.is_due() && self.relaxation.is_solved() {
            self.tighten(bounds, found, &context.limits.alarm())?;
        }
        self.take_stock(bounds, found, context)?;
        if found.note.chart.is_due()
            && bounds.len() <= MAX_CHARTED
            && !self.is_done(bounds, found, context)
        {
            self.chart(bounds, found, context)?;
        }
        Some(())
    }
}
