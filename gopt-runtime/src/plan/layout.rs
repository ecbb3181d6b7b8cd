//! An objective that is laid out, and the programs that can be read from it.

use std::collections::HashSet;

use super::trace::Tracer;
use super::{Objective, Plan, Slot, walls};
use crate::arithmetic::Arithmetic;
use crate::evaluate::Ranges;
use crate::program::{Constraint, Origin, Program};
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;

/// An objective that is laid out, and can give the program for its minimum or its maximum.
pub(crate) struct Layout<A: Arithmetic> {
    steps: Program<A>,
    result: Slot,
    /// If it may branch to infinity, the same again with a step for each comparison and choice.
    branches: Option<Box<(Program<A>, Slot)>>,
    /// How many variables the parameters of fixed size take.
    pub fixed: usize,
    /// Each variable of an integer type, with the range of that type.
    pub integer_ranges: Vec<(usize, Interval)>,
}

impl<A: Arithmetic> Layout<A> {
    pub fn of<F: Objective>(variables: usize, data: &F::Data<'_>) -> Result<Self, Error> {
        let mut plan = Plan::new(variables, None);
        let result = F::plan(&mut plan, data)?;
        let branches = plan.has_wall.then(|| {
            let mut plan = Plan { wants_branches: true, ..Plan::new(variables, None) };
            // It may be too large where the first was not, and a solve can do without it.
            let result = F::plan(&mut plan, data).ok()?;
            Some(Box::new((pruned(plan.program, &plan.integer_ranges), result)))
        });
        let Plan { program, fixed, integer_ranges, .. } = plan;
        Ok(Self {
            steps: pruned(program, &integer_ranges),
            result,
            branches: branches.flatten(),
            fixed,
            integer_ranges,
        })
    }

    /// Encloses what the plain fn gives at a point, however it rounds. `None` where it may be
    /// undefined, or overflow on the way.
    pub fn rounded<F: Objective>(point: &[f64], data: &F::Data<'_>) -> Option<Interval> {
        let mut plan = Plan::<A>::new(point.len(), Some(Tracer::new(point)));
        let result = F::plan(&mut plan, data).ok()?;
        let tracer = plan.tracer?;
        let holds =
            |own: &Constraint| tracer.value(Slot(own.slot)).is_some_and(|range| own.allows(range));
        let mut domain = plan.program.constraints.iter().filter(|own| own.origin == Origin::Domain);
        tracer.value(result).filter(|_| domain.all(holds))
    }

    /// The program for `sign` times the objective.
    pub fn program(&self, sign: f64) -> Program<A> {
        self.steps.tidied(self.result.0, sign)
    }

    /// The same with constraints in place of the branches to infinity, if there are any. Within
    /// `outer` it has the same defined points, and the same values there.
    pub fn walled(&self, sign: f64, outer: &[Interval]) -> Option<Program<A>> {
        let (steps, result) = self.branches.as_deref()?;
        let (steps, result) = walls::as_constraints(steps, result.0, outer)?;
        Some(steps.tidied(result, sign))
    }
}

/// The program without the limits on its domain that are stated twice, or that the types of the
/// variables ensure.
fn pruned<A: Arithmetic>(
    mut program: Program<A>,
    integer_ranges: &[(usize, Interval)],
) -> Program<A> {
    if program.constraints.iter().all(|own| own.origin != Origin::Domain) {
        return program;
    }
    let mut widest = vec![Interval::ENTIRE; program.variables];
    integer_ranges.iter().for_each(|&(variable, range)| widest[variable] = range);
    let (mut ranges, mut seen) = (Ranges::new(&program), HashSet::new());
    ranges.over(&widest);
    let slots = ranges.frame.slots;
    program.constraints.retain(|own| {
        let (range, regularity) = slots[own.slot as usize];
        let is_ensured = regularity.is_defined() && own.allows(range.interval());
        let limit = (own.slot, own.allowed.inf.to_bits(), own.allowed.sup.to_bits(), own.is_strict);
        own.origin != Origin::Domain || (!is_ensured && seen.insert(limit))
    });
    program
}
