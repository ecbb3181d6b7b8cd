//! Proves that a small box holds a feasible point, where equalities keep any float from being one.
//!
//! Each equality takes the place of one variable, and the others stay fixed. If the interval Newton step
//! maps a box into itself, then by Brouwer's theorem the equalities have a solution in its image.

use super::tableau::Tableau;
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Jacobian, Ranges};
use crate::numeric::refill;
use crate::vocabulary::interval::Interval;

pub(crate) struct Existence<A> {
    tableau: Tableau<A>,
    /// Each a variable, and the equality that is solved for it.
    exchanges: Vec<(usize, usize)>,
    /// How each coordinate has to change.
    changes: Vec<A>,
    bounds: Vec<Interval>,
}

impl<A: Arithmetic> Existence<A> {
    pub fn new() -> Self {
        Self {
            tableau: Tableau::new(),
            exchanges: Vec::new(),
            changes: Vec::new(),
            bounds: Vec::new(),
        }
    }

    /// A box within `outer` that holds a feasible point, and on which every inequality holds. It is near
    /// `point`, and differs from it only where a variable `may_move`. `ranges` is left on that box.
    pub fn prove(
        &mut self,
        point: &[f64],
        outer: &[Interval],
        may_move: impl Fn(usize) -> bool,
        (ranges, jacobian): (&mut Ranges<A>, &mut Jacobian<A>),
    ) -> Option<&[Interval]> {
        ranges.at(point);
        jacobian.evaluate(ranges);
        self.choose(point, outer, may_move, ranges, jacobian);
        self.bounds.clear();
        self.bounds.extend(point.iter().map(|&x| Interval::point(x)));
        for &(variable, _) in &self.exchanges {
            let (x, step) = (point[variable], self.tableau.change(variable, &self.changes));
            let room = 4.0 * (step.abs().sup() + f64::EPSILON * x.abs()) + 1e-300;
            self.bounds[variable] =
                Interval::new(x - room, x + room).ok()?.intersect(outer[variable])?;
        }

        ranges.over(&self.bounds);
        let is_smooth = |&(_, equality): &(usize, usize)| {
            ranges.of(&ranges.program.constraints[equality]).regularity.is_smooth()
        };
        self.exchanges.iter().all(is_smooth).then_some(())?;
        jacobian.evaluate(ranges);
        self.tableau.reset(point.len(), |variable| !self.bounds[variable].is_point());
        self.tableau.repeat(&self.exchanges, |equality| jacobian.row(equality))?;
        for &(variable, _) in &self.exchanges {
            let image = (A::point(point[variable]) + self.tableau.change(variable, &self.changes))
                .interval();
            let bound = &mut self.bounds[variable];
            *bound =
                Some(image).filter(|image| image.is_bounded() && bound.hull(*image) == *bound)?;
        }

        // The constraints that were not solved for must hold on all of the box.
        let is_defined = ranges.over(&self.bounds).regularity.is_defined();
        let is_solved = |constraint| self.exchanges.iter().any(|exchange| exchange.1 == constraint);
        (is_defined && ranges.is_feasible_but_for(is_solved)).then_some(&self.bounds)
    }

    /// Finds a variable for each equality that has one, from the evaluation at the point.
    fn choose(
        &mut self,
        point: &[f64],
        outer: &[Interval],
        may_move: impl Fn(usize) -> bool,
        ranges: &Ranges<A>,
        jacobian: &Jacobian<A>,
    ) {
        let (program, n) = (ranges.program, point.len());
        let room = |j: usize| {
            (point[j] - outer[j].inf).min(outer[j].sup - point[j]).min(point[j].abs().max(1.0))
        };
        self.tableau.reset(n, |j| room(j) > 0.0 && !program.is_integer(j) && may_move(j));
        self.exchanges.clear();
        refill(&mut self.changes, n, A::point(0.0));
        for (number, equality) in
            program.constraints.iter().enumerate().filter(|each| each.1.is_equality())
        {
            self.tableau.express(jacobian.row(number));
            if let Some(variable) = self.tableau.best_pivot(room) {
                self.exchanges
                    .extend(self.tableau.exchange(variable, number).map(|()| (variable, number)));
                self.changes[variable] = A::from_interval(equality.allowed)
                    - A::from_interval(ranges.of(equality).range);
            }
        }
    }
}
