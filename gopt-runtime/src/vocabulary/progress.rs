//! What an observer sees of a running solve.

use std::time::Duration;

use crate::vocabulary::interval::Interval;

/// The state of a solve, as an [observer](crate::Solver::observer) receives it.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub(crate) bounds: Interval,
    pub(crate) open_boxes: u64,
    pub(crate) boxes: u64,
    pub(crate) elapsed: Duration,
    pub(crate) is_final: bool,
}

impl Progress {
    /// The enclosure so far of the minimum, or of the maximum in a maximization.
    pub fn bounds(&self) -> Interval {
        self.bounds
    }

    /// The width of that enclosure.
    pub fn gap(&self) -> f64 {
        self.bounds.wid()
    }

    /// The boxes that wait for work.
    pub fn open_boxes(&self) -> u64 {
        self.open_boxes
    }

    /// The boxes worked on so far.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }

    /// The time since the solve began.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// Whether the search has ended, so that this is the last call.
    pub fn is_final(&self) -> bool {
        self.is_final
    }
}
