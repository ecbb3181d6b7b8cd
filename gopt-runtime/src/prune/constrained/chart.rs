//! The second-order steps, in coordinates that follow the constraints.
//!
//! Each constraint that may be active takes the place of a variable, so that `x - c = Z u` for the change
//! `u` of the coordinates. With the Lagrangian `L = f + λ·g`, for any `λ`,
//!
//! ```text
//! f(x) - f(c) = (Zᵀ∇L(c) - λ)·u + ½ uᵀ Zᵀ∇²L Z u
//! ```
//!
//! and the constraints are mere bounds on `u`. This form errs only by the cube of the width, so boxes do
//! not cluster at a minimizer. If every constraint that may be active has a coordinate, the conditions of
//! Karush, Kuhn and Tucker are those of a box, and the monotonicity test and Newton's step apply.

use super::tableau::{Tableau, add_row, is_zero};
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Gradient, Hessian, Jacobian, Ranges};
use crate::numeric::refill;
use crate::program::Program;
use crate::prune::linear;
use crate::prune::newton::{Expansion, Newton, is_free};
use crate::prune::quadratic::Quadratic;
use crate::rules::{Regularity, backward};
use crate::vocabulary::interval::Interval;

/// A bounded box, with the evaluations on it and at one of its points.
pub(crate) struct Survey<'a, 'p, A: Arithmetic> {
    pub bounds: &'a [Interval],
    pub outer: &'a [Interval],
    pub centre: &'a [f64],
    pub over: (&'a Ranges<'p, A>, &'a Jacobian<A>),
    pub at: (&'a Ranges<'p, A>, &'a Jacobian<A>),
}

pub(crate) struct Chart<A> {
    tableau: Tableau<A>,
    /// The same exchanges, at the centre.
    at_centre: Tableau<A>,
    exchanges: Vec<(usize, usize)>,
    /// The constraints that may be active, each with how far it is from that at the centre.
    candidates: Vec<(f64, usize)>,
    /// The multiplier of each constraint's slot.
    multipliers: Vec<(usize, A)>,
    /// For each coordinate: its value at the centre, its range, and its bounds in the whole problem.
    origin: Vec<A>,
    sides: Vec<Interval>,
    limits: Vec<Interval>,
    /// The form's coefficients, and its slopes on the box.
    gradient: Vec<A>,
    hessian: Vec<A>,
    slopes: Vec<A>,
    /// The point that the form is moved to.
    centre: Vec<f64>,
    faces: Vec<Interval>,
    scratch: Vec<A>,
    quadratic: Quadratic<A>,
    newton: Newton<A>,
}

fn dot<A: Arithmetic>(a: &[A], b: &[A]) -> A {
    a.iter()
        .zip(b)
        .filter(|(a, b)| !is_zero(**a) && !is_zero(**b))
        .fold(A::point(0.0), |sum, (&a, &b)| sum + a * b)
}

impl<A: Arithmetic> Chart<A> {
    pub fn new() -> Self {
        Self {
            tableau: Tableau::new(),
            at_centre: Tableau::new(),
            exchanges: Vec::new(),
            candidates: Vec::new(),
            multipliers: Vec::new(),
            origin: Vec::new(),
            sides: Vec::new(),
            limits: Vec::new(),
            gradient: Vec::new(),
            hessian: Vec::new(),
            slopes: Vec::new(),
            centre: Vec::new(),
            faces: Vec::new(),
            scratch: Vec::new(),
            quadratic: Quadratic::new(),
            newton: Newton::new(),
        }
    }

    /// A lower bound on a box where the objective is smooth, with `narrowed` cut to its part that may hold
    /// a minimizer. `None` if none does. `known` gives each constraint's range at the points of interest.
    pub fn narrow(
        &mut self,
        survey: &Survey<A>,
        known: impl Fn(usize) -> Interval,
        (gradient, hessian): (&mut Gradient<A>, &mut Hessian<A>),
        best: f64,
        narrowed: &mut [Interval],
    ) -> Option<f64> {
        let is_complete = self.choose_coordinates(survey);
        self.place(survey, known)?;
        if !self.sides.iter().all(|side| side.span().is_finite()) {
            return Some(f64::NEG_INFINITY);
        }
        self.find_gradient(survey);
        gradient.of_lagrangian(survey.over.0, &self.multipliers);
        self.find_hessian(hessian.evaluate(survey.over.0, gradient));
        let value = self.recentre(A::from_interval(survey.at.0.bound().range));
        let lower = self.bound(value, best)?;
        if is_complete {
            self.keep_stationary(value, survey.over.0.program)?;
        }
        self.scratch.clear();
        self.scratch.extend(
            self.sides
                .iter()
                .zip(&self.origin)
                .map(|(&side, &origin)| A::from_interval(side) - origin),
        );
        for (variable, bound) in narrowed.iter_mut().enumerate() {
            let range = match self.tableau.constraints[variable] {
                Some(_) => (A::point(survey.centre[variable])
                    + self.tableau.change(variable, &self.scratch))
                .interval(),
                None => self.sides[variable],
            };
            *bound = bound.intersect(range)?;
        }
        Some(lower)
    }

    /// Makes the exchanges. Returns whether the feasible set is then a box around each point of this one.
    fn choose_coordinates(&mut self, survey: &Survey<A>) -> bool {
        let &Survey { bounds, outer, centre, over: (ranges, jacobian), .. } = survey;
        let program = ranges.program;
        let mut is_complete = self.find_candidates(survey);
        self.tableau.reset(bounds.len(), |variable| !bounds[variable].is_point());
        self.exchanges.clear();
        // A variable that is near a bound of its own is better left as a coordinate.
        let room = |j: usize| match (centre[j] - outer[j].inf).min(outer[j].sup - centre[j]) {
            _ if program.is_integer(j) => 0.0,
            _ if is_free(bounds[j], outer[j]) => bounds[j].span(),
            room => 0.1 * room.min(bounds[j].span()),
        };
        for &(_, constraint) in &self.candidates {
            self.tableau.express(jacobian.row(constraint));
            let pivot = self
                .tableau
                .best_pivot(room)
                .filter(|&variable| self.tableau.exchange(variable, constraint).is_some());
            self.exchanges.extend(pivot.map(|variable| (variable, constraint)));
            is_complete &= pivot.is_some_and(|variable| is_free(bounds[variable], outer[variable]));
        }
        is_complete
    }

    /// Lists the smooth constraints that may be active. Returns whether no other can hinder a small move.
    fn find_candidates(&mut self, survey: &Survey<A>) -> bool {
        let &Survey { bounds, over: (ranges, jacobian), at: (at, _), .. } = survey;
        let program = ranges.program;
        let stays = |entry: &(usize, A)| bounds[entry.0].is_point() || program.is_integer(entry.0);
        let mut are_all = true;
        self.candidates.clear();
        for (number, constraint) in program.constraints.iter().enumerate() {
            let (over, allowed) = (ranges.of(constraint), constraint.allowed);
            if jacobian.row(number).iter().all(stays)
                || (over.regularity.is_lipschitz() && constraint.is_slack(over.range))
            {
                continue;
            }
            if over.regularity.is_smooth() {
                let value = at.of(constraint).range.mid();
                let room =
                    (value - allowed.inf).min(allowed.sup - value).max(0.0) / over.range.span();
                self.candidates.push((if allowed.is_bounded() { -1.0 } else { room }, number));
            }
            are_all &= over.regularity.is_smooth();
        }
        self.candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        are_all
    }

    /// Finds where the centre and the box are in the coordinates. `None` if the box is infeasible.
    fn place(&mut self, survey: &Survey<A>, known: impl Fn(usize) -> Interval) -> Option<()> {
        self.origin.clear();
        self.origin.extend(survey.centre.iter().map(|&x| A::point(x)));
        survey.bounds.clone_into(&mut self.sides);
        survey.outer.clone_into(&mut self.limits);
        for &(k, number) in &self.exchanges {
            let constraint = &survey.over.0.program.constraints[number];
            self.origin[k] = A::from_interval(survey.at.0.of(constraint).range);
            let range = survey.over.0.of(constraint).range.intersect(known(number))?;
            (self.sides[k], self.limits[k]) =
                (range.intersect(constraint.allowed)?, constraint.allowed);
        }
        Some(())
    }

    /// Chooses the multipliers that make `∇L(c)` vanish in the exchanged variables, where `Z` is wide.
    fn find_gradient(&mut self, survey: &Survey<A>) {
        let (n, (ranges, jacobian), zero) = (survey.bounds.len(), survey.at, A::point(0.0));
        self.at_centre.reset(n, |variable| self.tableau.constraints[variable].is_some());
        self.at_centre.repeat(&self.exchanges, |constraint| jacobian.row(constraint));
        let rates = self.at_centre.express(jacobian.objective());
        refill(&mut self.scratch, n, zero);
        refill(&mut self.gradient, n, zero);
        jacobian.objective().iter().for_each(|&(j, slope)| self.scratch[j] = slope);
        self.multipliers.clear();
        for &(k, number) in &self.exchanges {
            let multiplier = A::point(-rates[k].interval().mid());
            self.multipliers.push((ranges.program.constraints[number].slot as usize, multiplier));
            self.gradient[k] = -multiplier;
            for &(j, slope) in jacobian.row(number) {
                self.scratch[j] = self.scratch[j] + multiplier * slope;
            }
        }
        (0..n).for_each(|j| add_row(&mut self.gradient, self.scratch[j], self.tableau.line(j)));
    }

    /// `Zᵀ H Z`.
    fn find_hessian(&mut self, hessian: &[A]) {
        let (n, zero) = (self.sides.len(), A::point(0.0));
        refill(&mut self.hessian, n * n, zero);
        for (i, row) in hessian.chunks_exact(n).enumerate() {
            refill(&mut self.scratch, n, zero);
            (0..n).for_each(|j| add_row(&mut self.scratch, row[j], self.tableau.line(j)));
            for (k, &entry) in self.tableau.line(i).iter().enumerate() {
                add_row(&mut self.hessian[k * n..][..=k], entry, &self.scratch);
            }
        }
        (0..n).for_each(|k| (0..k).for_each(|l| self.hessian[l * n + k] = self.hessian[k * n + l]));
    }

    /// Moves the form to a point of the sides, on the lower face where it has a slope. Returns its value there.
    fn recentre(&mut self, value: A) -> A {
        let n = self.sides.len();
        self.scratch.clear();
        self.scratch.extend((0..n).map(|k| A::from_interval(self.sides[k]) - self.origin[k]));
        self.slopes.clear();
        self.slopes.extend(
            (0..n).map(|k| self.gradient[k] + dot(&self.hessian[k * n..][..n], &self.scratch)),
        );
        self.centre.clear();
        self.faces.clear();
        for (k, (&side, slope)) in self.sides.iter().zip(&self.slopes).enumerate() {
            let face =
                (!slope.has_zero()).then_some(if slope.inf() > 0.0 { side.inf } else { side.sup });
            let at = face.unwrap_or(side.clamp(self.origin[k].interval().mid()));
            self.centre.push(at);
            self.faces.push(face.map_or(side, Interval::point));
            self.scratch[k] = A::point(at) - self.origin[k];
        }
        let mut value = value + dot(&self.gradient, &self.scratch);
        for k in 0..n {
            let bend = dot(&self.hessian[k * n..][..n], &self.scratch);
            value = value + (bend * self.scratch[k]).scale(A::point(0.5));
            self.gradient[k] = self.gradient[k] + bend;
        }
        value
    }

    /// The form's least value, with the sides narrowed to where it is at most `best`.
    fn bound(&mut self, value: A, best: f64) -> Option<f64> {
        let at = Expansion {
            centre: &self.centre,
            value,
            gradient: &self.gradient,
            hessian: &self.hessian,
        };
        // Moving a point to those faces only lowers the form.
        let lower = self.quadratic.bound(&at, best, &mut self.faces)?;
        for (k, side) in self.sides.iter_mut().enumerate() {
            if self.slopes[k].has_zero() {
                *side = side.intersect(self.faces[k])?;
            } else if best.is_finite() && lower.is_finite() {
                // The way back from the face raises it at its slope.
                let rise = A::new(0.0, (A::point(best) - A::point(lower)).sup().max(0.0));
                let offset = A::from_interval(*side) - A::point(self.centre[k]);
                let offset = backward::factor(rise, offset, self.slopes[k])?;
                *side = side.intersect((A::point(self.centre[k]) + offset).interval())?;
            }
        }
        Some(lower)
    }

    /// The conditions for a local minimizer. The form's slopes also enclose the objective's gradient in the
    /// coordinates, which is `Zᵀ∇L(x) - λ`.
    fn keep_stationary(&mut self, value: A, program: &Program<A>) -> Option<()> {
        for &variable in &program.integers {
            // It cannot move by a little.
            let k = variable as usize;
            (self.slopes[k], self.limits[k]) = (A::entire(), self.sides[k]);
        }
        linear::monotonicity(&self.slopes, Regularity::SMOOTH, &self.limits, &mut self.sides)?;
        for (k, limit) in self.limits.iter_mut().enumerate() {
            // A variable that was left out of the tableau has no equation.
            if is_zero(self.slopes[k]) {
                *limit = self.sides[k];
            }
        }
        let at = Expansion {
            centre: &self.centre,
            value,
            gradient: &self.gradient,
            hessian: &self.hessian,
        };
        self.newton.step(&at, &self.limits, &mut self.sides).map(|_| ())
    }
}
