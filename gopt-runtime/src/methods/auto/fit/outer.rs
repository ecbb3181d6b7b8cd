//! Carries levels and bounds between the objective and the rows' total inside it.

use crate::arithmetic::Arithmetic;
use crate::evaluate::{Contractor, Ranges};
use crate::program::Program;
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;

/// The objective as a function of the variables and the total.
pub(super) struct Outer<'p, A: Arithmetic> {
    ranges: Ranges<'p, A>,
    contractor: Contractor<A>,
    /// The box, and then the total.
    extended: Vec<Interval>,
}

impl<'p, A: Arithmetic> Outer<'p, A> {
    pub fn new(program: &'p Program<A>) -> Self {
        Self {
            ranges: Ranges::new(program),
            contractor: Contractor::new(program),
            extended: Vec::new(),
        }
    }

    /// Says whether the rows are known to be defined on all of the boxes to come. An operation that
    /// drops a NaN has to know.
    pub fn assume(&mut self, are_rows_defined: bool) {
        let total = self.ranges.program.variables - 1;
        self.ranges.frame.slots[total].1 = Regularity::HOLE.when(!are_rows_defined);
    }

    /// The objective's range on a box where the total lies in `total`. `None` if it has no value.
    pub fn range(&mut self, bounds: &[Interval], total: Interval) -> Option<Interval> {
        self.extended.clear();
        self.extended.extend_from_slice(bounds);
        self.extended.push(total);
        let bound = self.ranges.over(&self.extended);
        (!bound.regularity.is_void()).then_some(bound.range)
    }

    /// The most that the total, which is at least `least`, can be where the objective is at most
    /// `best`. The box is narrowed likewise, and `None` means that there is no such point.
    ///
    /// The level is finite only if the contraction has reached the total, and it does not pass an
    /// operation that may drop a NaN. So then the rows are defined at every point that is kept.
    pub fn level(&mut self, bounds: &mut [Interval], least: f64, best: f64) -> Option<f64> {
        self.range(bounds, Interval::between(least, f64::INFINITY))?;
        self.contractor.contract(&self.ranges, best, &mut self.extended)?;
        bounds.copy_from_slice(&self.extended[..bounds.len()]);
        Some(self.extended[bounds.len()].sup)
    }
}
