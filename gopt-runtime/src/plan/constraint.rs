//! Laying out constraints.

use std::collections::HashMap;

use super::{Operator, Plan, Scalar, Slot};
use crate::arithmetic::Arithmetic;
use crate::program::{Constraint, Origin};
use crate::rules::Regularity;
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;

pub(super) const AT_MOST_ZERO: Interval = Interval::between(f64::NEG_INFINITY, 0.0);

/// How often each comparison has been met, by its text.
pub(super) type Instances = HashMap<&'static str, u32>;

impl<A: Arithmetic> Plan<A> {
    /// One comparison of `subject_to!`, with `Le`, `Ge` or `Eq`.
    #[inline(never)]
    pub fn subject_to(
        &mut self,
        text: &'static str,
        operator: Operator,
        left: Slot,
        right: Slot,
    ) -> Result<(), Error> {
        let origin = self.next_instance(text);
        let (operator, sides) = match operator {
            Operator::Ge => (Operator::Le, [right, left]),
            _ => (operator, [left, right]),
        };
        let allowed = if operator == Operator::Eq { Interval::point(0.0) } else { AT_MOST_ZERO };
        let (slot, allowed) = match self.settled(operator, sides)? {
            None => (self.difference(sides)?, allowed),
            Some(false) => self.failure(operator, sides.map(|side| self.constant(side)))?,
            // All that is left of it is that the other side be defined.
            Some(true) => match sides.into_iter().find(|&side| self.constant(side).is_none()) {
                Some(side) => (side, Interval::ENTIRE),
                None => return Ok(()),
            },
        };
        self.program.constraints.push(Constraint {
            slot: slot.0,
            allowed,
            is_strict: false,
            origin,
        });
        Ok(())
    }

    /// The same for two constants, which compare as they do in Rust.
    pub fn subject_to_constants(
        &mut self,
        text: &'static str,
        operator: Operator,
        left: Scalar,
        right: Scalar,
    ) -> Result<(), Error> {
        let origin = self.next_instance(text);
        if !self.operate(operator, left, right)?.holds() {
            let (slot, allowed) = self.failure(operator, [Some(left), Some(right)])?;
            self.program.constraints.push(Constraint {
                slot: slot.0,
                allowed,
                is_strict: false,
                origin,
            });
        }
        Ok(())
    }

    fn next_instance(&mut self, text: &'static str) -> Origin {
        let met = self.instances.entry(text).or_default();
        *met += 1;
        Origin::Written { text, instance: *met - 1 }
    }

    /// A constraint that fails. An equality of constants keeps their difference, which a tolerance may allow.
    fn failure(
        &mut self,
        operator: Operator,
        [left, right]: [Option<Scalar>; 2],
    ) -> Result<(Slot, Interval), Error> {
        let difference = left.zip(right).map(|(left, right)| left.float() - right.float());
        let (value, allowed) = match difference.filter(|x| x.is_finite() && *x != 0.0) {
            Some(difference) if operator == Operator::Eq => (difference, Interval::point(0.0)),
            _ => (1.0, AT_MOST_ZERO),
        };
        Ok((self.sum(Scalar::exact(value), &[])?, allowed))
    }

    /// The outcome of a comparison, if it is the same for every real that a varying side may be.
    fn settled(&self, operator: Operator, sides: [Slot; 2]) -> Result<Option<bool>, Error> {
        let constants = sides.map(|side| self.constant(side));
        let is_settled = constants.iter().all(Option::is_some)
            || constants.iter().flatten().any(|&constant| is_not_real(constant));
        let [left, right] = constants.map(|constant| constant.unwrap_or(Scalar::exact(0.0)));
        is_settled.then(|| self.operate(operator, left, right).map(Scalar::holds)).transpose()
    }

    /// The first side less the second.
    fn difference(&mut self, [left, right]: [Slot; 2]) -> Result<Slot, Error> {
        let (plus, minus) = ((Scalar::exact(1.0), left), (Scalar::exact(-1.0), right));
        match (self.constant(left), self.constant(right)) {
            (_, Some(right)) if right.is_zero() => Ok(left),
            (_, Some(right)) => self.sum(right.negated()?, &[plus]),
            (Some(left), _) => self.sum(left, &[minus]),
            _ => self.sum(Scalar::exact(0.0), &[plus, minus]),
        }
    }

    /// Lays out a call in an iterator's closure, which Rust may run for more items than the script.
    pub fn out_of_step(
        &mut self,
        call: impl FnOnce(&mut Self) -> Result<Slot, Error>,
    ) -> Result<Slot, Error> {
        let (first, slot) = (self.constraint_count(), call(self)?);
        match self.program.constraints[first..].iter().find(|own| own.origin != Origin::Domain) {
            None => Ok(slot),
            Some(_) => Err(Error::setup(
                "a closure that calls an objective with constraints cannot come before `skip`, \
                 `step_by`, `rev`, `zip`, `any` or `all`: use a `for` loop",
            )),
        }
    }

    /// The number of constraints so far.
    pub fn constraint_count(&self) -> usize {
        self.program.constraints.len()
    }

    /// A constraint's slot, and a value that it allows: with room to spare, if there is any.
    pub fn constraint(&self, index: usize) -> (Slot, Scalar) {
        let constraint = &self.program.constraints[index];
        let allows = |&value: &f64| constraint.allows(Interval::point(value));
        let idle = [-1.0, 0.0].into_iter().find(allows).unwrap_or(1.0);
        (Slot(constraint.slot), Scalar::exact(idle))
    }

    /// Moves a constraint to another slot.
    pub fn restate(&mut self, index: usize, slot: Slot) {
        self.program.constraints[index].slot = slot.0;
    }
}

/// Whether a constant is infinite or a NaN, and not just too large for a float.
fn is_not_real(constant: Scalar) -> bool {
    constant.is_nan()
        || (constant.float().is_infinite() && constant.regularity().has(Regularity::INFINITE))
}
