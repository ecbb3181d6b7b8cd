//! The proof that a final box holds exactly one local minimizer.
//!
//! If the Newton step lands strictly inside a box, the gradient has exactly one zero there. If the
//! Hessian is positive definite too, that zero is a local minimizer. A variable may instead be held
//! on a face of the whole box, by a gradient that pushes against it.

use super::AutoContext;
use super::form::Form;
use super::second_order::{SecondOrder, contains, intersect};
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Gradient, Ranges};
use crate::prune::newton::{Expansion, is_free};
use crate::vocabulary::interval::Interval;

/// The most Newton steps on one box.
const STEPS: i32 = 12;

/// What a Newton step has shown.
struct Verdict {
    is_convex: bool,
    is_inside: bool,
    /// Whether only the rounding of the gradient at the centre is left, which no more steps can remove.
    is_last: bool,
}

fn total_width(bounds: &[Interval]) -> f64 {
    bounds.iter().map(|bound| bound.span()).sum()
}

/// Gives the step room to land strictly inside, where the whole box allows. Later attempts get more.
fn inflated(bound: Interval, outer: Interval, attempt: i32) -> Interval {
    let size = bound.mid().abs().max(1e-3 * outer.unit());
    let room = 0.1 * bound.span() + 1e-14 * size * 10_f64.powi(attempt);
    Some(Interval::between(bound.inf - room, bound.sup + room))
        .filter(|&wider| is_free(wider, outer))
        .unwrap_or(bound)
}

impl<A: Arithmetic> SecondOrder<A> {
    /// Tightens a final box, and returns whether the proof holds. `None` if it has no minimizer.
    pub fn isolate(
        &mut self,
        ranges: &mut Ranges<A>,
        gradient: &mut Gradient<A>,
        bounds: &mut [Interval],
        context: &mut AutoContext<A>,
    ) -> Option<bool> {
        let (mut trial, mut is_unique) = (bounds.to_vec(), false);
        for attempt in 0..STEPS {
            for ((trial, &bound), &outer) in trial.iter_mut().zip(&*bounds).zip(context.outer) {
                *trial = if is_unique { bound } else { inflated(bound, outer, attempt) };
            }
            if !ranges.over(&trial).regularity.is_smooth() || !total_width(&trial).is_finite() {
                break;
            }
            let before = total_width(bounds);
            let Verdict { is_convex, is_inside, is_last } =
                self.newton_step(ranges, gradient, &mut trial, is_unique, context)?;
            if is_convex && is_inside && !is_unique {
                // The proof is about the inflated box, and the zero may lie outside the old one.
                is_unique = true;
                bounds.copy_from_slice(&trial);
            }
            intersect(bounds, &trial)?;
            let is_tight = bounds.iter().zip(context.outer).all(|(bound, outer)| {
                bound.span() <= 16.0 * f64::EPSILON * bound.mid().abs().max(1e-3 * outer.unit())
            });
            let has_stalled = total_width(bounds) >= 0.5 * before;
            if if is_unique {
                is_last || is_tight || (has_stalled && attempt > 0)
            } else {
                has_stalled && (!is_convex || attempt > 3)
            } {
                break;
            }
        }
        Some(is_unique)
    }

    /// One step on the box of `ranges`. Convexity is checked unless it `is_known`.
    fn newton_step(
        &mut self,
        ranges: &Ranges<A>,
        gradient: &mut Gradient<A>,
        bounds: &mut [Interval],
        is_known: bool,
        context: &mut AutoContext<A>,
    ) -> Option<Verdict> {
        context.stats.function_evaluations += 1;
        context.stats.derivative_evaluations += 2;
        context.stats.hessian_evaluations += 1;
        let is_accounted_for = |((&bound, &outer), slope): ((&Interval, &Interval), &A)| {
            let is_pushed =
                if bound.inf == outer.inf { slope.inf() > 0.0 } else { slope.sup() < 0.0 };
            is_free(bound, outer) || (bound.is_point() && (is_pushed || outer.is_point()))
        };
        let are_accounted_for =
            bounds.iter().zip(context.outer).zip(gradient.evaluate(ranges)).all(is_accounted_for);
        self.centre.clear();
        if !is_known && contains(bounds, &context.best.point) {
            self.centre.extend_from_slice(&context.best.point);
        } else {
            self.centre.extend(bounds.iter().map(|bound| bound.mid()));
        }
        let value = A::from_interval(context.sample(&self.centre).range);
        let (hessian, tangent) = (
            self.form.hessian(&mut self.hessian, ranges, gradient),
            self.tangent.evaluate(&context.point),
        );
        let at = Expansion { centre: &self.centre, value, gradient: tangent, hessian };
        let is_last = (0..bounds.len()).all(|i| tangent[i].has_zero() || bounds[i].is_point());
        let is_inside = |&(i, side): &(usize, Interval)| is_free(side, bounds[i]);
        let image =
            are_accounted_for.then(|| self.form.image(&at, context.outer, bounds)).flatten();
        if let Some(image) = image.filter(|image| is_known || image.iter().all(is_inside)) {
            for &(i, side) in image {
                bounds[i] = bounds[i].intersect(side)?;
            }
            return Some(Verdict { is_convex: true, is_inside: true, is_last });
        }
        let is_convex = is_known || (are_accounted_for && self.form.is_convex(&at, bounds));
        let is_inside = self.form.newton(&at, context.outer, bounds)?;
        let is_last = is_last && matches!(self.form, Form::Sparse(..));
        Some(Verdict { is_convex, is_inside, is_last })
    }
}
