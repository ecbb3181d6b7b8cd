//! From a guess to a verified upper bound.

use super::descent::Descent;
use super::model::Model;
use super::{ConstrainedContext, Derivatives};
use crate::arithmetic::Arithmetic;
use crate::numeric::refill;
use crate::prune::constrained::Existence;

/// The most Newton steps toward the feasible set.
const STEPS: usize = 12;
/// A point that misses the constraints by no more rounding errors than this is as feasible as floats can show.
const NOISE: f64 = 16.0;
/// How many rounding errors each attempt stays clear of the inequalities.
const MARGINS: [f64; 3] = [4.0, 64.0, 4096.0];

pub(super) struct Local<A> {
    descent: Descent,
    existence: Existence<A>,
    point: Vec<f64>,
    no_gradient: Vec<f64>,
}

/// The multiple of 2⁻¹⁶ that `x` is all but equal to.
fn round_number(x: f64) -> Option<f64> {
    let round = (65_536.0 * x).round() / 65_536.0 + 0.0;
    ((round - x).abs() <= 1e-9 * x.abs().clamp(1.0, 100.0)).then_some(round)
}

impl<A: Arithmetic> Local<A> {
    pub fn new() -> Self {
        Self {
            descent: Descent::default(),
            existence: Existence::new(),
            point: Vec::new(),
            no_gradient: Vec::new(),
        }
    }

    /// Looks for a better point near `start`, with the same integers.
    pub fn search(
        &mut self,
        start: &[f64],
        model: &Model,
        derivatives: &mut Derivatives<A>,
        context: &mut ConstrainedContext<A>,
    ) {
        start.clone_into(&mut self.point);
        let reached = self.descent.run(&mut self.point, model, derivatives, context);
        if reached.is_some_and(|value| value < context.best.value - 0.01 * context.tolerance()) {
            self.restore(model, derivatives, context);
        }
    }

    /// Takes the shortest steps into the feasible set, until a point or a box is verified.
    fn restore(
        &mut self,
        model: &Model,
        derivatives: &mut Derivatives<A>,
        context: &mut ConstrainedContext<A>,
    ) -> Option<()> {
        let (mut margins, mut last_miss) = (&MARGINS[..], f64::INFINITY);
        for step in 0..STEPS {
            let value =
                Some(context.sample(&self.point)).filter(|value| !value.regularity.is_void())?;
            if value.regularity.is_defined() && context.point.is_feasible() {
                return Some(());
            }
            context.limits.interruption().is_none().then_some(())?;
            derivatives.at_point(context);
            let Descent { tangents, program, trial, .. } = &mut self.descent;
            tangents.at(
                &self.point,
                (model, context.outer),
                (&context.point, &derivatives.at),
                *margins.first()?,
            );
            let (miss, free) = (tangents.worst, tangents.free.len());
            if free > 0 {
                program.factor_identity(free);
                refill(&mut self.no_gradient, free, 0.0);
                program.solve(&self.no_gradient, &tangents.polytope, &context.limits.alarm());
                tangents.step(&self.point, 1.0, program, context.outer, trial);
            }
            if miss <= NOISE {
                if self.prove_nearby(derivatives, context).is_some() {
                    return Some(());
                }
                context.best.unproved = context.best.unproved.min(value.range.sup);
                margins = &margins[usize::from(step > 0)..];
            } else if step > 2 && miss > 0.9 * last_miss {
                break;
            }
            (free > 0).then_some(())?;
            std::mem::swap(&mut self.point, &mut self.descent.trial);
            last_miss = if miss > NOISE { miss } else { f64::INFINITY };
        }
        self.prove_nearby(derivatives, context)
    }

    /// Tries the proof of existence. Where too many constraints meet, the point is often made of round numbers.
    fn prove_nearby(
        &mut self,
        derivatives: &mut Derivatives<A>,
        context: &mut ConstrainedContext<A>,
    ) -> Option<()> {
        let (outer, point) = (context.outer, &self.point);
        let rounded = point
            .iter()
            .zip(outer)
            .map(|(&x, bound)| round_number(x).filter(|&x| bound.contains(x)));
        let rounded: Vec<Option<f64>> = rounded.collect();
        let neat: Vec<f64> =
            rounded.iter().zip(point).map(|(round, &x)| round.unwrap_or(x)).collect();
        if context.sample(&neat).regularity.is_defined() && context.point.is_feasible() {
            return Some(());
        }
        context
            .point
            .program
            .constraints
            .iter()
            .any(|constraint| constraint.is_equality())
            .then_some(())?;
        for (centre, keeps_round) in [(point, false), (&neat, true)] {
            let may_move = |j: usize| !(keeps_round && rounded[j].is_some());
            context.stats.derivative_evaluations += 2;
            if let Some(proved) = self.existence.prove(
                centre,
                outer,
                may_move,
                (&mut context.point, &mut derivatives.at),
            ) {
                context.accept(proved);
                return Some(());
            }
        }
        None
    }
}
