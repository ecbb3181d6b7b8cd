//! What a point must satisfy, besides lying in the box.

use super::Program;
use crate::arithmetic::Arithmetic;
use crate::vocabulary::interval::Interval;

/// Where a constraint comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    /// A `subject_to!`: the text of the comparison, and how often the layout had met it before.
    Written { text: &'static str, instance: u32 },
    /// The objective is infinite or undefined where it fails.
    Domain,
}

/// A slot that must be defined, and have an allowed value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraint {
    pub slot: u32,
    /// A point for an equality, and the whole line if the slot need only be defined.
    pub allowed: Interval,
    /// Whether the ends of `allowed` are left out.
    pub is_strict: bool,
    pub origin: Origin,
}

impl Constraint {
    /// Whether every value in `range` is allowed.
    #[inline]
    pub fn allows(&self, range: Interval) -> bool {
        if self.is_strict {
            self.is_slack(range)
        } else {
            self.allowed.inf <= range.inf && range.sup <= self.allowed.sup
        }
    }

    /// Whether `range` stays clear of the finite ends of what is allowed.
    #[inline]
    pub fn is_slack(&self, range: Interval) -> bool {
        let Interval { inf, sup } = self.allowed;
        (inf < range.inf || inf == f64::NEG_INFINITY) && (range.sup < sup || sup == f64::INFINITY)
    }

    pub fn is_written(&self) -> bool {
        matches!(self.origin, Origin::Written { .. })
    }

    pub fn is_equality(&self) -> bool {
        self.allowed.is_point()
    }
}

/// Moves these variables of a point to the nearest whole numbers.
pub(crate) fn round(point: &mut [f64], integers: &[u32]) {
    integers.iter().for_each(|&j| point[j as usize] = point[j as usize].round());
}

impl<A: Arithmetic> Program<A> {
    /// Whether a point is whole where it has to be.
    #[inline]
    pub fn is_whole(&self, point: &[f64]) -> bool {
        self.integers.iter().all(|&j| point[j as usize].fract() == 0.0)
    }

    /// Whether some points of a box may be ruled out.
    #[inline]
    pub fn is_constrained(&self) -> bool {
        !(self.constraints.is_empty() && self.integers.is_empty())
    }

    /// The slots of the constraints, and last that of the objective.
    pub fn roots(&self) -> impl Iterator<Item = usize> {
        self.constraints.iter().map(|constraint| constraint.slot as usize).chain([self.slots() - 1])
    }

    /// Whether a variable takes only whole values.
    pub fn is_integer(&self, variable: usize) -> bool {
        self.integers.binary_search(&(variable as u32)).is_ok()
    }
}
