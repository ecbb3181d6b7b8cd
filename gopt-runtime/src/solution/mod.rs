//! The answer of a solve.

mod assemble;
mod conditions;
mod decimal;
mod display;
mod notes;
#[cfg(feature = "mpi")]
mod sent;
#[cfg(feature = "serde")]
mod stored;

use std::marker::PhantomData;

use crate::vocabulary::interval::Interval;
use crate::vocabulary::stats::Stats;
use crate::vocabulary::status::{Shortfall, Status};
pub(crate) use assemble::assemble;
pub(crate) use conditions::Conditions;

/// Marks the [`Solution`] of a minimization.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Min;

/// Marks the [`Solution`] of a maximization.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Max;

/// What sets a minimization and a maximization apart.
pub trait Goal {
    /// The word for the optimal value.
    const VALUE: &'static str;
    /// The word for an optimal point.
    const POINT: &'static str;
}

impl Goal for Min {
    const VALUE: &'static str = "minimum";
    const POINT: &'static str = "minimizer";
}

impl Goal for Max {
    const VALUE: &'static str = "maximum";
    const POINT: &'static str = "maximizer";
}

/// A box that may hold global minimizers.
#[derive(Clone, Debug, PartialEq)]
pub struct Minimizer {
    bounds: Vec<Interval>,
    is_unique: bool,
}

/// A box that may hold global maximizers.
pub type Maximizer = Minimizer;

impl Minimizer {
    /// The box, one interval per variable.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// Whether the box is proved to hold exactly one local minimizer, or maximizer in a
    /// maximization. Such a box is as tight as rounding allows.
    pub fn is_unique(&self) -> bool {
        self.is_unique
    }

    /// Whether a point lies in the box.
    pub fn contains(&self, point: &[f64]) -> bool {
        self.bounds.len() == point.len()
            && self.bounds.iter().zip(point).all(|(bound, &x)| bound.contains(x))
    }
}

/// Bounds on the global minimum and boxes around every minimizer, true whatever the status.
///
/// `Solution<Max>` is the same for a maximum. `Display` prints a report, rounded outward.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution<G = Min> {
    status: Status,
    value: Interval,
    boxes: Vec<Minimizer>,
    is_coarse: bool,
    best_point: Option<Vec<f64>>,
    best_box: Option<Vec<Interval>>,
    undefined_point: Option<Vec<f64>>,
    shortfall: Option<Shortfall>,
    stats: Stats,
    /// The box that was searched. A stored solution need not have it.
    outer: Option<Vec<Interval>>,
    conditions: Option<Conditions>,
    goal: PhantomData<G>,
}

impl<G> Solution<G> {
    /// How the search ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The best point found. The objective is proved defined there, with a value in the enclosure.
    ///
    /// Every inequality holds there exactly, and every integer variable is whole. An exact equality holds
    /// somewhere in the [`best_box`](Self::best_box), of which this is the middle.
    pub fn best_point(&self) -> Option<&[f64]> {
        self.best_point.as_deref()
    }

    /// A box that is proved to hold a feasible point, and on which the objective is no worse than the
    /// enclosure's far end. It is just the best point, unless exact equalities keep floats from being feasible.
    pub fn best_box(&self) -> Option<&[Interval]> {
        self.best_box.as_deref()
    }

    /// Whether the boxes may be much larger than the tolerance calls for. That is so where optimal
    /// points fill a curve or a region or are very many, and where the search stopped early.
    pub fn is_coarse(&self) -> bool {
        self.is_coarse
    }

    /// A point of the box where the objective is proved undefined, if one was found. `None` does
    /// not prove that there is none.
    pub fn undefined_point(&self) -> Option<&[f64]> {
        self.undefined_point.as_deref()
    }

    /// Why the status is not [`Status::Solved`], and where in the box.
    pub fn shortfall(&self) -> Option<&Shortfall> {
        self.shortfall.as_ref()
    }

    /// The work that the solve took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}

impl Solution<Min> {
    /// Encloses the infimum over the feasible points of the box where the objective is defined.
    pub fn minimum(&self) -> Interval {
        self.value
    }

    /// Boxes that together hold every global minimizer. No two touch.
    pub fn minimizers(&self) -> &[Minimizer] {
        &self.boxes
    }

    /// The same, with what is to be said of the constraints, and a point where one leaves no value.
    pub(crate) fn under(self, conditions: Option<Conditions>, undefined: Option<Vec<f64>>) -> Self {
        Self { conditions, undefined_point: self.undefined_point.or(undefined), ..self }
    }

    pub(crate) fn is_constrained(&self) -> bool {
        self.conditions.is_some()
    }

    /// The maximization of the negated objective.
    pub(crate) fn negated(self) -> Solution<Max> {
        Solution {
            status: self.status,
            value: self.value.negated(),
            boxes: self.boxes,
            is_coarse: self.is_coarse,
            best_point: self.best_point,
            best_box: self.best_box,
            undefined_point: self.undefined_point,
            shortfall: self.shortfall,
            stats: self.stats,
            outer: self.outer,
            conditions: self.conditions,
            goal: PhantomData,
        }
    }
}

impl Solution<Max> {
    /// Encloses the supremum over the feasible points of the box where the objective is defined.
    pub fn maximum(&self) -> Interval {
        self.value
    }

    /// Boxes that together hold every global maximizer. No two touch.
    pub fn maximizers(&self) -> &[Maximizer] {
        &self.boxes
    }
}

/// The verified range of an objective over a box: its minimization and its maximization.
#[derive(Clone, Debug, PartialEq)]
pub struct Extrema {
    pub(crate) lowest: Solution<Min>,
    pub(crate) highest: Solution<Max>,
}

impl Extrema {
    /// An interval that contains every value of the objective on the box.
    pub fn enclosure(&self) -> Interval {
        Interval::between(self.lowest.value.inf, self.highest.value.sup)
    }

    /// [`Status::Solved`] if both ends are within the tolerance, else the first other status.
    pub fn status(&self) -> Status {
        if self.lowest.status == Status::Solved { self.highest.status } else { self.lowest.status }
    }

    /// The minimization.
    pub fn lowest(&self) -> &Solution<Min> {
        &self.lowest
    }

    /// The maximization.
    pub fn highest(&self) -> &Solution<Max> {
        &self.highest
    }
}
