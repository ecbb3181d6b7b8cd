//! Branch and bound. One loop owns the limits, the statistics and the stopping rules, and a method
//! is only its [`Step`].

mod context;
mod driver;
mod escort;
mod limits;
mod merge;
mod outcome;
mod parallel;
mod patience;
mod rejoin;
#[cfg(feature = "checkpoint")]
mod resume;
mod running;
#[cfg(feature = "mpi")]
pub(crate) mod shift;
#[cfg(feature = "checkpoint")]
pub(crate) mod snapshot;
mod state;
mod tolerance;
pub(crate) mod undefined;

#[cfg(not(feature = "mpi"))]
use std::marker::Sized as Portable;

use crate::arithmetic::Arithmetic;
#[cfg(feature = "checkpoint")]
use crate::prune::chain::Cover;
use crate::vocabulary::interval::Interval;
#[cfg(feature = "mpi")]
use crate::wire::Wire as Portable;
pub(crate) use context::{Context, Rule};
pub(crate) use driver::Search;
pub(crate) use escort::Escort;
#[cfg(feature = "checkpoint")]
pub(crate) use escort::Searches;
pub use limits::CancelToken;
pub(crate) use limits::Limits;
pub(crate) use outcome::{Cluster, Outcome};
pub(crate) use running::{Running, Standing};
pub(crate) use state::Fate;
pub(crate) use tolerance::Tolerance;

/// What a method does to a box. It files what is left of the box with the context.
///
/// A step must keep every global minimizer. What it does may depend on its arguments only, so that
/// it does not matter which thread takes which box.
pub(crate) trait Step<A: Arithmetic>: Send {
    /// What the method remembers of an open box. It goes with the box to another thread or process.
    type Note: Copy + Default + Send + Sync + Portable;

    /// When a box needs no more work.
    const RULE: Rule;

    /// Whether boxes may be expanded out of their order, and so on several threads.
    const PARALLEL: bool = false;

    /// The work on a box, against that of a step which only evaluates.
    const EFFORT: usize = 1;

    /// The number of boxes after which `deepen` is first called.
    const FIRST_MILESTONE: u64 = 1024;

    /// Takes the whole box.
    fn start(&mut self, bounds: &mut [Interval], context: &mut Context<A, Self::Note>);

    /// Takes an open box, on which the objective is at least `lower`.
    fn expand(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        note: Self::Note,
        context: &mut Context<A, Self::Note>,
    );

    /// Takes a box that comes without a note, from a file, and files what is left of it unsplit.
    /// Any method may have left it. `start` has run before, and what that filed is dropped.
    fn take_up(
        &mut self,
        bounds: &mut [Interval],
        _lower: f64,
        context: &mut Context<A, Self::Note>,
    ) {
        self.start(bounds, context);
    }

    /// Called on the first thread each time that the search has grown several times longer. It may
    /// spend about `boxes` boxes' worth of work on what helps everywhere.
    fn deepen(&mut self, _boxes: u64, _context: &mut Context<A, Self::Note>) {}

    /// Does the next piece of a long task that `deepen` has planned, and returns `false` if there is none.
    /// No box is taken before the task is done, and the search can be saved between two pieces.
    fn study(&mut self, _context: &mut Context<A, Self::Note>) -> bool {
        false
    }

    /// Takes over what the first thread's step has learnt in those two.
    fn follow(&mut self, _first: &Self) {}

    /// The memory that `deepen` has taken and keeps, which counts against the limit.
    fn bytes(&self) -> usize {
        0
    }

    /// What `study` has found out about a chain, which would take long to find again.
    #[cfg(feature = "checkpoint")]
    fn cover(&self) -> Option<Cover> {
        None
    }

    /// Takes that from an earlier search of the same problem, before any box.
    #[cfg(feature = "checkpoint")]
    fn restore(&mut self, _cover: &Cover, _outer: &[Interval]) {}

    /// Tightens a final box. `None` if it holds no minimizer, else whether it is proved to hold
    /// exactly one local minimizer.
    fn polish(
        &mut self,
        _bounds: &mut [Interval],
        _context: &mut Context<A, Self::Note>,
    ) -> Option<bool> {
        Some(false)
    }
}
