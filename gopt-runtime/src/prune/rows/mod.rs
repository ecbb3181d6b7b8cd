//! Bounds and cuts for a sum over rows, from the table of their models.
//!
//! For a sum of squares, floating-point solvers pick multipliers for the rows. Nothing rests on what
//! they find: [`dual`] turns any multipliers into a true inequality.

mod blame;
mod dual;
mod ellipsoid;
mod nearest;
mod normal;
mod plain;
mod ranges;
mod squares;
mod system;
#[cfg(test)]
mod tests;

pub(crate) use blame::Blame;
pub(crate) use normal::Normal;
pub(crate) use plain::PlainSum;
pub(crate) use squares::Squares;

use crate::arithmetic::{Arithmetic, Fast};
use crate::evaluate::enclose::Disc;
use crate::vocabulary::interval::Interval;

/// What the rows' total is held against.
#[derive(Clone, Copy)]
pub(crate) struct Level {
    /// Points where it is greater are of no interest.
    pub most: f64,
    /// A lower bound that need not be improved on.
    pub enough: f64,
}

/// What a round has found out about the rows' total on a box.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    /// Its range over the points where all rows are defined.
    pub range: Interval,
    /// About the sum of the models' errors.
    pub error: f64,
    /// About how much they blur the total.
    pub blur: f64,
    /// About what the total is at the suggested point, at most.
    pub promise: f64,
}

impl Found {
    /// With no more than a range to go by.
    fn only(range: Interval) -> Self {
        Self { range, error: f64::INFINITY, blur: f64::INFINITY, promise: f64::INFINITY }
    }
}

const UNIT: Interval = Interval::between(-1.0, 1.0);

/// The relative error of a sum or a dot product with so many terms, in any order, and some to spare.
fn summation_error(terms: usize) -> f64 {
    (terms + 64) as f64 * (0.501 * f64::EPSILON)
}

/// The part of a variable's bounds where its offset lies in `offset`.
fn with_offset(bound: Interval, disc: Disc, offset: Interval) -> Option<Interval> {
    if offset == UNIT {
        return Some(bound);
    }
    let moved = Fast::point(disc.centre) + Fast::from_interval(offset) * Fast::point(disc.radius);
    bound.intersect(moved.interval())
}
