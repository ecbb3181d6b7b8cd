//! What an evaluation says about the constraints.

use super::{Bound, Ranges};
use crate::arithmetic::Arithmetic;
use crate::program::{Constraint, Frame};
use crate::vocabulary::interval::Interval;

fn bound_in<A: Arithmetic>(frame: &Frame<A>, constraint: &Constraint) -> Bound {
    let (range, regularity) = frame.slots[constraint.slot as usize];
    Bound { range: range.interval(), regularity }
}

fn holds(constraint: &Constraint, bound: Bound) -> bool {
    bound.regularity.is_defined() && constraint.allows(bound.range)
}

fn fails(constraint: &Constraint, bound: Bound) -> bool {
    let is_end = |common: Interval| common.is_point() && !constraint.allows(common);
    bound.regularity.is_void() || bound.range.intersect(constraint.allowed).is_none_or(is_end)
}

impl<A: Arithmetic> Ranges<'_, A> {
    /// A constraint's value on the box evaluated last.
    #[inline]
    pub fn of(&self, constraint: &Constraint) -> Bound {
        bound_in(&self.frame, constraint)
    }

    /// Whether one constraint is proved to hold on all of that box.
    pub fn holds(&self, constraint: &Constraint) -> bool {
        holds(constraint, self.of(constraint))
    }

    /// Whether no integer overflows on it, and no index is out of range.
    pub fn is_in_domain(&self) -> bool {
        self.program.constraints.iter().all(|each| each.is_written() || self.holds(each))
    }

    /// Whether the `point` evaluated last is proved feasible.
    #[inline]
    pub fn is_feasible_at(&mut self, point: &[f64]) -> bool {
        self.program.is_whole(point) && (self.program.constraints.is_empty() || self.is_feasible())
    }

    /// Evaluates on a box, and returns whether every constraint holds on it and a little way beyond.
    pub fn is_slack_over(&mut self, bounds: &[Interval]) -> bool {
        self.over(bounds);
        let is_slack = |each: &Constraint| {
            self.of(each).regularity.is_lipschitz() && each.is_slack(self.of(each).range)
        };
        self.program.constraints.iter().all(is_slack)
    }

    /// Whether the exact kernel shows some constraint to fail on all of the box evaluated last.
    pub fn is_refuted(&mut self) -> bool {
        self.exactly();
        let mut constraints = self.program.constraints.iter();
        self.exact
            .as_ref()
            .is_some_and(|frame| constraints.any(|each| fails(each, bound_in(frame, each))))
    }

    /// Whether some constraint is proved to fail on all of the box evaluated last.
    #[cfg(feature = "plot")]
    pub fn is_infeasible(&self) -> bool {
        self.program.constraints.iter().any(|constraint| fails(constraint, self.of(constraint)))
    }

    /// Whether every constraint is proved to hold on all of the box evaluated last.
    pub fn is_feasible(&mut self) -> bool {
        self.is_feasible_but_for(|_| false)
    }

    /// The same, for the constraints other than those whose number `is_excused`. Where rounding leaves one
    /// in doubt, the exact kernel decides.
    pub fn is_feasible_but_for(&mut self, is_excused: impl Fn(usize) -> bool) -> bool {
        let numbered = self.program.constraints.iter().enumerate();
        let constraints =
            numbered.filter(|(number, _)| !is_excused(*number)).map(|(_, constraint)| constraint);
        let mut is_in_doubt = false;
        for constraint in constraints.clone() {
            let bound = self.of(constraint);
            if fails(constraint, bound) {
                return false;
            }
            is_in_doubt |= !holds(constraint, bound);
        }
        !is_in_doubt || {
            self.exactly();
            let exact = self.exact.as_ref();
            exact.is_some_and(|frame| {
                constraints.clone().all(|each| holds(each, bound_in(frame, each)))
            })
        }
    }
}
