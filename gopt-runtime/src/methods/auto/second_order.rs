//! The steps that use the Hessian.

use super::form::Form;
use super::{Accelerator, Accelerators, AutoContext};
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Gradient, Hessian, Ranges};
use crate::program::Program;
use crate::prune::linear;
use crate::prune::newton::Expansion;
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;

pub(super) struct SecondOrder<A> {
    pub hessian: Hessian<A>,
    /// The gradient at the centre.
    pub tangent: Gradient<A>,
    pub form: Form<A>,
    pub centre: Vec<f64>,
    /// The box that the Hessian holds on, as one step narrows it.
    narrowed: Vec<Interval>,
    guess: Vec<f64>,
}

pub(super) fn contains(bounds: &[Interval], point: &[f64]) -> bool {
    bounds.len() == point.len() && bounds.iter().zip(point).all(|(bound, &x)| bound.contains(x))
}

pub(super) fn intersect(bounds: &mut [Interval], other: &[Interval]) -> Option<()> {
    bounds
        .iter_mut()
        .zip(other)
        .try_for_each(|(bound, &other)| bound.intersect(other).map(|common| *bound = common))
}

impl<A: Arithmetic> SecondOrder<A> {
    pub fn new(program: &Program<A>) -> Option<Box<Self>> {
        let form = Form::new(program)?;
        Some(Box::new(Self {
            hessian: Hessian::new(program),
            tangent: Gradient::new(program),
            form,
            centre: Vec::new(),
            narrowed: Vec::new(),
            guess: Vec::new(),
        }))
    }

    /// Narrows a bounded box on which the objective is smooth, and returns a lower bound. `ranges`
    /// and `gradient` hold on the box, and the context has just sampled `midpoint`.
    pub fn narrow(
        &mut self,
        (ranges, gradient): (&Ranges<A>, &Gradient<A>),
        midpoint: &[f64],
        slopes: &mut [A],
        bounds: &mut [Interval],
        accelerators: Accelerators,
        context: &mut AutoContext<A>,
    ) -> Option<f64> {
        let (has_taylor, has_newton) =
            (accelerators.has(Accelerator::Taylor), accelerators.has(Accelerator::Newton));
        if !has_taylor && !has_newton {
            return Some(f64::NEG_INFINITY);
        }
        context.stats.hessian_evaluations += 1;
        context.stats.derivative_evaluations += 1;
        let hessian = self.form.hessian(&mut self.hessian, ranges, gradient);
        if has_taylor && self.form.keep_faces(hessian, context.outer, bounds)? {
            // The other steps need the centre in the box.
            return Some(f64::NEG_INFINITY);
        }
        // At the best point the gradient nearly vanishes, so both forms are at their sharpest there.
        let is_near = bounds.len() > 1
            && contains(bounds, &context.best.point)
            && context.best.point != midpoint;
        self.centre.clear();
        self.centre.extend_from_slice(if is_near { &context.best.point } else { midpoint });
        if is_near {
            context.sample(&self.centre);
        }
        let value = A::from_interval(context.point.bound().range);
        let at = Expansion {
            centre: &self.centre,
            value,
            gradient: self.tangent.evaluate(&context.point),
            hessian,
        };

        // Each step needs the centre inside its box, so each starts from the box as it is now.
        let mut lower = f64::NEG_INFINITY;
        self.narrowed.clear();
        self.narrowed.extend_from_slice(bounds);
        if has_taylor {
            if self.form.vertex(&at, bounds, &mut self.guess).is_some() {
                context.sample(&self.guess);
            }
            self.form.tighten_gradient(&at, bounds, slopes);
            lower = self.form.bound(&at, context.best.value, &mut self.narrowed)?;
            linear::monotonicity(slopes, Regularity::SMOOTH, context.outer, &mut self.narrowed)?;
        }
        if has_newton {
            self.form.newton(&at, context.outer, bounds)?;
        }
        intersect(bounds, &self.narrowed)?;
        Some(lower)
    }
}
