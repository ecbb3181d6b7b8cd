//! A search without its method's type, so that each group of variables can have its own.

#[cfg(feature = "mpi")]
use super::shift::Divisible;
#[cfg(feature = "checkpoint")]
use super::snapshot::{Flaw, Rules, Snapshot};
use super::{Outcome, Search, Step};
use crate::arithmetic::Arithmetic;
#[cfg(feature = "checkpoint")]
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::status::Status;

/// How far a search has come, and what it holds.
#[derive(Clone, Copy)]
pub(crate) struct Standing {
    pub minimum: Interval,
    pub boxes: u64,
    pub open_boxes: u64,
    pub bytes: usize,
}

/// The calls of [`Search`] that run it.
pub(crate) trait Running {
    /// Tries a point of the box as the best one.
    fn suggest(&mut self, point: &[f64]);
    /// Tells the search of the other groups, on which its tolerance depends.
    fn share(&mut self, others: Interval, groups: usize);
    fn advance(
        &mut self,
        boxes: u64,
        bytes: usize,
        visit: &mut dyn FnMut(&[Interval]),
    ) -> Option<Status>;
    fn is_over(&self) -> bool;
    fn boxes(&self) -> u64;
    /// `None` if no point is feasible and defined.
    fn standing(&self) -> Option<Standing>;
    fn outcome(self: Box<Self>) -> Option<Outcome>;
    /// All that the search has found so far. It fails if a process that holds some of the boxes has.
    #[cfg(feature = "checkpoint")]
    fn snapshot(&mut self) -> Result<Snapshot, Error>;
    /// Has a search that has not advanced yet go on from a snapshot of the same problem.
    #[cfg(feature = "checkpoint")]
    fn resume(&mut self, snapshot: &Snapshot, rules: Rules) -> Result<(), Flaw>;
    /// The part of the search that is in this process.
    #[cfg(feature = "mpi")]
    fn here(&mut self) -> &mut dyn Divisible;
}

impl<A: Arithmetic, S: Step<A>> Running for Search<'_, A, S> {
    fn suggest(&mut self, point: &[f64]) {
        let context = &mut self.workers[0].context;
        context.sample(point);
        self.state.best.absorb(&context.best);
    }

    fn share(&mut self, others: Interval, groups: usize) {
        self.others = (others, groups);
    }

    fn advance(
        &mut self,
        boxes: u64,
        bytes: usize,
        visit: &mut dyn FnMut(&[Interval]),
    ) -> Option<Status> {
        Search::advance(self, boxes, bytes, visit)
    }

    fn is_over(&self) -> bool {
        Search::is_over(self)
    }

    fn boxes(&self) -> u64 {
        Search::boxes(self)
    }

    fn standing(&self) -> Option<Standing> {
        let (open_boxes, bytes) = (self.state.open_count() as u64, self.bytes());
        Some(Standing { minimum: self.minimum()?, boxes: self.stats.boxes, open_boxes, bytes })
    }

    fn outcome(self: Box<Self>) -> Option<Outcome> {
        Search::outcome(*self)
    }

    #[cfg(feature = "checkpoint")]
    fn snapshot(&mut self) -> Result<Snapshot, Error> {
        Ok(Search::snapshot(self))
    }

    #[cfg(feature = "checkpoint")]
    fn resume(&mut self, snapshot: &Snapshot, rules: Rules) -> Result<(), Flaw> {
        Search::resume(self, snapshot, rules)
    }

    #[cfg(feature = "mpi")]
    fn here(&mut self) -> &mut dyn Divisible {
        self
    }
}
