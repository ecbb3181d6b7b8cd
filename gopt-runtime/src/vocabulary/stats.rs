//! Counts of the work in a solve.

use std::time::Duration;

/// The work that a solve took. Evaluations are counted as the source papers count them.
///
/// Where [`Method::Auto`](crate::Method::Auto) solves independent parts of a sum apart, an
/// evaluation of one part counts as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    pub(crate) function_evaluations: u64,
    pub(crate) derivative_evaluations: u64,
    pub(crate) hessian_evaluations: u64,
    pub(crate) first_order_tuples: u64,
    pub(crate) second_order_tuples: u64,
    pub(crate) boxes: u64,
    pub(crate) subdivisions: u64,
    pub(crate) longest_list: u64,
    pub(crate) elapsed: Duration,
}

impl Stats {
    /// Evaluations of the range, over a box or at a point, other than as part of a slope tuple.
    pub fn function_evaluations(&self) -> u64 {
        self.function_evaluations
    }

    /// Evaluations of the derivative or gradient.
    pub fn derivative_evaluations(&self) -> u64 {
        self.derivative_evaluations
    }

    /// Evaluations of the Hessian.
    pub fn hessian_evaluations(&self) -> u64 {
        self.hessian_evaluations
    }

    /// First-order slope tuples, each for one component.
    pub fn first_order_tuples(&self) -> u64 {
        self.first_order_tuples
    }

    /// Second-order slope tuples, each for one component.
    pub fn second_order_tuples(&self) -> u64 {
        self.second_order_tuples
    }

    /// Boxes taken from the list of open ones.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }

    /// Splits of a box into two that touch. A gap cut by pruning is not one.
    pub fn subdivisions(&self) -> u64 {
        self.subdivisions
    }

    /// The most boxes that were open at once.
    pub fn longest_list(&self) -> u64 {
        self.longest_list
    }

    /// The time on the clock.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// Adds the work of another search, or of another thread.
    pub(crate) fn absorb(&mut self, other: &Self) {
        self.function_evaluations += other.function_evaluations;
        self.derivative_evaluations += other.derivative_evaluations;
        self.hessian_evaluations += other.hessian_evaluations;
        self.first_order_tuples += other.first_order_tuples;
        self.second_order_tuples += other.second_order_tuples;
        self.boxes += other.boxes;
        self.subdivisions += other.subdivisions;
        self.longest_list = self.longest_list.max(other.longest_list);
    }
}
