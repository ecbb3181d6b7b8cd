//! How a search ended, and why it fell short if it did.

use std::fmt;

use crate::vocabulary::interval::Interval;

/// How a search ended. Whatever the status, the enclosures are true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The tolerance is met.
    Solved,
    /// Rounding or a singularity keeps the enclosure wider than the tolerance.
    PrecisionLimit,
    /// The time limit was reached.
    TimeLimit,
    /// The box limit was reached, or without one the search was found [hopeless](Cause::Flat).
    BoxLimit,
    /// The memory limit was reached.
    MemoryLimit,
    /// A [`CancelToken`](crate::CancelToken) or an observer stopped the search.
    Cancelled,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Solved => "solved",
            Self::PrecisionLimit => "eps cannot be reached",
            Self::TimeLimit => "stopped at the time limit",
            Self::BoxLimit => "stopped at the box limit",
            Self::MemoryLimit => "stopped at the memory limit",
            Self::Cancelled => "cancelled",
        })
    }
}

/// What keeps the bound in a box from getting tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// The rounding errors of the objective are larger than the tolerance.
    Rounding,
    /// The objective may jump or be undefined there.
    Singularity,
    /// No finite bound is found: the objective is unbounded, has a pole, or overflows.
    Unbounded,
    /// The search stopped before it was done with the box.
    Unfinished,
    /// The objective is nearly minimal all over a curve or a region, and proving its value would
    /// take more boxes than memory holds. With a box limit set, the search goes on to that.
    Flat,
    /// The constraints seem to hold there, but no proof of that succeeded. That is so for redundant
    /// equalities, and for inequalities that leave no room between them.
    Unverified,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Rounding => "rounding errors exceed the tolerance",
            Self::Singularity => "the objective may jump or be undefined",
            Self::Unbounded => "the objective may be unbounded, have a pole or overflow",
            Self::Flat => "the objective is too flat for the boxes to close the gap, as",
            Self::Unverified => "no point could be proved feasible",
            Self::Unfinished => "the search is unfinished",
        })
    }
}

/// Why an enclosure is wider than was asked for, and where.
#[derive(Clone, Debug, PartialEq)]
pub struct Shortfall {
    pub(crate) cause: Cause,
    pub(crate) bounds: Vec<Interval>,
}

impl Shortfall {
    /// What keeps the bound from getting tighter.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// The box with the weakest bound.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }
}
