//! A descent toward a local minimizer: sequential quadratic programming, with the exact Hessian.
//!
//! Nothing here needs to be right. A point counts only once it has been verified.

use super::linearize::{Linearization, finite_slope, miss};
use super::model::Model;
use super::{ConstrainedContext, Derivatives};
use crate::arithmetic::Arithmetic;
use crate::numeric::{QuadraticProgram, dot, largest, refill};

/// The most steps.
const STEPS: usize = 40;
/// The least multiple of the identity that is added to the scaled Hessian.
const LEAST_DAMPING: f64 = 1e-6;

/// The objective at a point, and by how much each constraint is missed.
#[derive(Clone, Default)]
struct Reading {
    value: f64,
    misses: Vec<f64>,
}

impl Reading {
    /// `None` if something has no value there.
    fn take<A: Arithmetic>(
        &mut self,
        point: &[f64],
        context: &mut ConstrainedContext<A>,
    ) -> Option<()> {
        let objective = context.sample(point);
        let (ranges, constraints) = (&context.point, &context.point.program.constraints);
        let mut all = constraints.iter().map(|constraint| ranges.of(constraint)).chain([objective]);
        all.all(|bound| !bound.regularity.is_void() && bound.range.is_bounded()).then_some(())?;
        self.value = objective.range.mid();
        self.misses.clear();
        self.misses.extend(constraints.iter().map(|each| miss(each, ranges.of(each).range.mid())));
        Some(())
    }

    fn merit(&self, penalties: &[f64]) -> f64 {
        self.value + dot(&self.misses, penalties)
    }
}

#[derive(Default)]
pub(super) struct Descent {
    pub tangents: Linearization,
    pub program: QuadraticProgram,
    /// The objective's gradient and the Lagrangian's Hessian, scaled and divided by `unit`.
    gradient: Vec<f64>,
    hessian: Vec<f64>,
    unit: f64,
    damping: f64,
    /// For each constraint. The active rows' are not 0.
    multipliers: Vec<f64>,
    penalties: Vec<f64>,
    /// The variables that were on a bound after the last step, by their places.
    bound: Vec<usize>,
    previous: Reading,
    current: Reading,
    reached: Reading,
    pub trial: Vec<f64>,
}

impl Descent {
    /// Moves the point. Returns the objective's value where it ends, which may be infeasible.
    pub fn run<A: Arithmetic>(
        &mut self,
        point: &mut Vec<f64>,
        model: &Model,
        derivatives: &mut Derivatives<A>,
        context: &mut ConstrainedContext<A>,
    ) -> Option<f64> {
        self.current.take(point, context)?;
        self.previous.clone_from(&self.current);
        refill(&mut self.multipliers, self.current.misses.len(), 0.0);
        refill(&mut self.penalties, self.current.misses.len(), 0.0);
        self.bound.clear();
        self.damping = 0.3;
        let mut conflicts = 0;
        for _ in 0..STEPS {
            derivatives.at_point(context);
            self.tangents.at(point, (model, context.outer), (&context.point, &derivatives.at), 4.0);
            if self.tangents.free.is_empty() || context.limits.interruption().is_some() {
                break;
            }
            self.find_curvature(derivatives, context);
            self.convexify()?;
            conflicts += usize::from(!self.program.solve(
                &self.gradient,
                &self.tangents.polytope,
                &context.limits.alarm(),
            ));
            let slope = self.unit * dot(&self.gradient, &self.program.point);
            self.update_multipliers();
            let (value, penalty) = (self.current.value, dot(&self.current.misses, &self.penalties));
            let promise = slope.abs() + penalty;
            // While the damping is high, a short step does not show that the end is near.
            let is_near = self.damping < 0.05;
            let is_hopeless = is_near && value - 5.0 * promise > context.best.value;
            if is_hopeless || conflicts > 4 {
                return None;
            }
            let is_last = is_near && promise <= 0.1 * context.limits.tolerance().at(value.abs());
            if self.line_search(point, is_last, context).is_none() || is_last {
                break;
            }
        }
        Some(self.current.value)
    }

    fn find_curvature<A: Arithmetic>(
        &mut self,
        derivatives: &mut Derivatives<A>,
        context: &mut ConstrainedContext<A>,
    ) {
        let (free, n) = (&self.tangents.free, context.outer.len());
        refill(&mut self.gradient, free.len(), 0.0);
        self.tangents
            .scaled(derivatives.at.objective())
            .for_each(|(place, slope)| self.gradient[place as usize] = slope);
        let hessian = derivatives.lagrangian_at_point(&self.multipliers, context);
        self.hessian.clear();
        for &(i, row_scale) in free {
            self.hessian.extend(
                free.iter().map(|&(j, scale)| finite_slope(hessian[i * n + j]) * row_scale * scale),
            );
        }
        let unit = largest(&self.gradient).max(1e-9 * largest(&self.hessian));
        self.unit = if unit.is_normal() { unit } else { 1.0 };
        self.gradient.iter_mut().chain(&mut self.hessian).for_each(|entry| *entry /= self.unit);
    }

    /// Factors the Hessian, with what it takes to make it positive definite.
    fn convexify(&mut self) -> Option<()> {
        let n = self.gradient.len();
        if self.program.factor(&self.hessian, n, self.damping) {
            return Some(());
        }
        // The square of a row that stays active changes neither the step nor the multipliers.
        let (polytope, weight) = (&self.tangents.polytope, 10.0 * largest(&self.hessian));
        let active =
            (n..).zip(&self.tangents.rows).filter(|(_, row)| self.multipliers[row.0] != 0.0);
        for row in active.map(|(row, _)| row).chain(self.bound.iter().copied()) {
            let (lower, upper) = (polytope.lower[row], polytope.upper[row]);
            let target = if lower.abs() < upper.abs() { lower } else { upper };
            for &(i, left) in polytope.row(row) {
                self.gradient[i as usize] -= weight * target * left;
                for &(j, right) in polytope.row(row) {
                    self.hessian[i as usize * n + j as usize] += weight * left * right;
                }
            }
        }
        let mut shifts = std::iter::successors(Some(self.damping), |shift| {
            Some((10.0 * shift).max(1e-4 * weight))
        });
        self.damping =
            shifts.by_ref().take(12).find(|&shift| self.program.factor(&self.hessian, n, shift))?;
        Some(())
    }

    /// Takes the program's multipliers, and keeps the penalties above them.
    fn update_multipliers(&mut self) {
        let n = self.gradient.len();
        self.multipliers.fill(0.0);
        self.bound.clear();
        for (row, multiplier) in self.program.multipliers().filter(|active| active.1.is_finite()) {
            match row.checked_sub(n).map(|row| self.tangents.rows[row]) {
                Some((constraint, scale)) => {
                    self.multipliers[constraint] =
                        (-multiplier * self.unit / scale).clamp(-1e100, 1e100)
                }
                None => self.bound.push(row),
            }
        }
        for &(constraint, scale) in &self.tangents.rows {
            let needed = 1.5 * self.multipliers[constraint].abs() + 1e-3 * self.unit / scale;
            self.penalties[constraint] = needed.max(0.5 * (needed + self.penalties[constraint]));
        }
    }

    /// Moves along the step to a point of lower merit. The full step need only beat the point before
    /// this one, since a good one can leave a curved constraint.
    fn line_search<A: Arithmetic>(
        &mut self,
        point: &mut Vec<f64>,
        is_last: bool,
        context: &mut ConstrainedContext<A>,
    ) -> Option<()> {
        let merit = self.current.merit(&self.penalties);
        let mut target =
            if is_last { f64::INFINITY } else { merit.max(self.previous.merit(&self.penalties)) };
        for share in [1.0, 0.4, 0.1, 0.02, 0.002] {
            self.tangents.step(point, share, &self.program, context.outer, &mut self.trial);
            if self.reached.take(&self.trial, context).is_some()
                && self.reached.merit(&self.penalties) < target
            {
                self.damping = if share == 1.0 { 0.1 * self.damping } else { self.damping / share }
                    .max(LEAST_DAMPING);
                std::mem::swap(point, &mut self.trial);
                std::mem::swap(&mut self.previous, &mut self.current);
                std::mem::swap(&mut self.current, &mut self.reached);
                return Some(());
            }
            target = merit;
        }
        None
    }
}
