//! One round of narrowing. Each step returns `None` if it proves that the box holds no minimizer.

use super::second_order::SecondOrder;
use super::{Accelerator, Auto, AutoContext, Findings, shave};
use crate::arithmetic::Arithmetic;
use crate::evaluate::Bound;
use crate::prune::linear;
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;

/// A box that shrinks below this share of its volume gets another round.
pub(super) const WORTH_A_ROUND: f64 = 0.5;
/// One that shrinks below this starts it at once, without the costlier steps.
const WORTH_A_RESTART: f64 = 0.3;
/// Most searches end before this many boxes, and shaving would only slow them.
const SHAVING_STARTS: u64 = 12;

/// The share of its volume that a box has kept. No side counts for more than a tenfold gain.
pub(super) fn shrinkage(before: &[Interval], now: &[Interval]) -> f64 {
    let changed = before.iter().zip(now).filter(|(before, now)| before != now && now.is_bounded());
    changed.map(|(before, now)| (now.span() / before.span()).max(0.1)).product()
}

impl<A: Arithmetic> Auto<'_, A> {
    /// The share that the box has kept in this round.
    pub(super) fn shrinkage(&self, bounds: &[Interval]) -> f64 {
        shrinkage(&self.before, bounds)
    }

    pub(super) fn round(
        &mut self,
        bounds: &mut [Interval],
        found: &mut Findings,
        is_last: bool,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        context.stats.function_evaluations += 1;
        let natural = self.ranges.over(bounds);
        let may_restart = !is_last && !context.is_close(natural.range);
        self.use_ranges(bounds, found, context)?;
        if may_restart && self.shrinkage(bounds) < WORTH_A_RESTART {
            return Some(());
        }
        let best = context.best.value;
        let is_sampled = self.has(Accelerator::InnerForms) && found.note.inner_forms.is_due();
        if is_sampled {
            self.use_inner_forms(bounds, natural, found, context)?;
        }
        let regularity = found.bound.regularity;
        if regularity.is_continuous() {
            context.stats.derivative_evaluations += 1;
            self.slopes.copy_from_slice(self.gradient.evaluate(&self.ranges));
            if self.has(Accelerator::Monotonicity) {
                linear::monotonicity(&self.slopes, regularity, context.outer, bounds)?;
            }
        }
        if !may_restart || self.shrinkage(bounds) >= WORTH_A_RESTART {
            let is_central = |(bound, &x): (&Interval, &f64)| {
                bound.contains(x) && (x - bound.mid()).abs() <= 0.2 * bound.span()
            };
            if !(is_sampled && bounds.iter().zip(&self.centre).all(is_central)) {
                self.sample_centre(bounds, found, context);
            }
            if !regularity.is_lipschitz() {
                self.use_regular_terms(bounds, found, context)?;
            }
            if regularity.is_continuous() {
                self.use_slopes(bounds, found, context)?;
            }
        }
        // A centre that beats the best point may lie in a new basin.
        if found.value.sup < best - context.tolerance() {
            self.descend_from_best(context);
        }
        context.admits(found.bound).then_some(())
    }

    /// The range test and the contraction, on the ranges just evaluated.
    fn use_ranges(
        &mut self,
        bounds: &mut [Interval],
        found: &mut Findings,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        let bound = self.ranges.bound();
        found.bound.regularity = bound.regularity;
        found.cut(bound.range, context)?;
        if self.has(Accelerator::Contraction) && bound.range.sup > context.best.value {
            self.contractor.contract(&self.ranges, context.best.value, bounds)?;
        }
        Some(())
    }

    fn sample_centre(
        &mut self,
        bounds: &[Interval],
        found: &mut Findings,
        context: &mut AutoContext<A>,
    ) {
        self.centre.iter_mut().zip(bounds).for_each(|(centre, bound)| *centre = bound.mid());
        let value = context.sample(&self.centre);
        found.value = if value.regularity.is_defined() { value.range } else { Interval::ENTIRE };
    }

    /// Evaluates again with centred forms at the inner nodes, which all later steps profit from.
    fn use_inner_forms(
        &mut self,
        bounds: &mut [Interval],
        natural: Bound,
        found: &mut Findings,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        self.sample_centre(bounds, found, context);
        context.stats.function_evaluations += 1;
        let (centred, best) = (self.ranges.centred(bounds, &context.point), context.best.value);
        found
            .note
            .inner_forms
            .record(best - centred.range.inf < 0.5 * (best - natural.range.inf), 4);
        self.use_ranges(bounds, found, context)
    }

    /// Where only some terms of a sum lack finite slopes, adds their ranges to the mean value form
    /// of the others. A fit with a piecewise loss has few such terms on a small box.
    fn use_regular_terms(
        &mut self,
        bounds: &[Interval],
        found: &mut Findings,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        let (over, at) = (&self.ranges.frame.slots, &context.point.frame.slots);
        let (terms, is_regular) =
            (|| self.ranges.program.terms(), |term: usize| over[term].1.is_lipschitz());
        if !self.has(Accelerator::MeanValue)
            || !context.point.bound().regularity.is_defined()
            || !terms().any(|term| is_regular(term.0))
        {
            return Some(());
        }
        let changes = terms()
            .filter(|term| !is_regular(term.0))
            .map(|(term, weight)| (over[term].0 - at[term].0) * weight);
        let value = changes.fold(A::from_interval(found.value), |value, change| value + change);
        context.stats.derivative_evaluations += 1;
        let slopes = self.gradient.of_regular_terms(&self.ranges);
        found.cut(linear::mean_value(value, slopes, &self.centre, bounds).interval(), context)
    }

    /// The steps for a box on which the objective is continuous.
    fn use_slopes(
        &mut self,
        bounds: &mut [Interval],
        found: &mut Findings,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        let form =
            linear::mean_value(A::from_interval(found.value), &self.slopes, &self.centre, bounds)
                .interval();
        if self.has(Accelerator::MeanValue) {
            found.cut(form, context)?;
        }
        if context.is_close(found.bound.range)
            || !bounds.iter().all(|bound| bound.span().is_finite())
        {
            return Some(());
        }
        // Second order pays about where first order comes near the range, and on a quadratic.
        let is_small = form.span() < 3.0 * self.ranges.bound().range.span() || context.turn == 0;
        let is_smooth = found.bound.regularity.is_smooth();
        let second_order = (is_small && is_smooth).then(|| {
            self.second_order.get_or_insert_with(|| SecondOrder::new(self.ranges.program))
        });
        if let Some(Some(second_order)) = second_order {
            let (evaluation, slopes) = ((&self.ranges, &self.gradient), &mut self.slopes[..]);
            let lower = second_order.narrow(
                evaluation,
                &self.centre,
                slopes,
                bounds,
                self.accelerators,
                context,
            )?;
            found.cut(Interval::between(lower, f64::INFINITY), context)?;
        }
        let is_due = found.note.shaving.is_due() && context.turn >= SHAVING_STARTS;
        if self.has(Accelerator::Shaving) && is_due && self.shrinkage(bounds) >= WORTH_A_ROUND {
            shave::shave(&mut self.ranges, &mut self.gradient, bounds, context)?;
            found
                .note
                .shaving
                .record(self.shrinkage(bounds) < 0.6_f64.powi(bounds.len() as i32), 12);
        }
        Some(())
    }
}

impl Findings {
    /// The monotonicity test, for a step after the rounds.
    pub(super) fn use_gradient<A: Arithmetic>(
        &mut self,
        (gradient, regularity): (&[A], Regularity),
        bounds: &mut [Interval],
        context: &AutoContext<A>,
    ) -> Option<()> {
        let dimension = |bounds: &[Interval]| bounds.iter().filter(|b| !b.is_point()).count();
        let before = dimension(bounds);
        linear::monotonicity(gradient, regularity, context.outer, bounds)?;
        self.is_on_face |= dimension(bounds) < before;
        Some(())
    }

    /// The share of the gap below the best value that is left, if the box's own bound was `before`.
    pub(super) fn gap_left<A: Arithmetic>(&self, before: f64, context: &AutoContext<A>) -> f64 {
        (context.best.value - self.own_lower) / (context.best.value - before)
    }

    /// Takes in another enclosure of the objective on the box, and repeats the range test.
    pub(super) fn cut<A: Arithmetic>(
        &mut self,
        range: Interval,
        context: &AutoContext<A>,
    ) -> Option<()> {
        self.own_lower = self.own_lower.max(range.inf);
        // Two enclosures can be disjoint only if no point is defined.
        self.bound.range = self.bound.range.intersect(range)?;
        context.admits(self.bound).then_some(())
    }
}
