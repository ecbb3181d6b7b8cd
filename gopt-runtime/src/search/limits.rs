//! What can stop a search early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::Tolerance;
use crate::vocabulary::status::Status;

/// Lets another thread stop a solve. Clones share one flag.
///
/// ```
/// use gopt_runtime::{CancelToken, Solver};
///
/// let token = CancelToken::new();
/// let solver = Solver::new(1e-9).cancel_token(token.clone());
/// std::thread::spawn(move || token.cancel());
/// ```
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every solve that has this token, now or later, with [`Status::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether `cancel` has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The settings that hold for a whole solve.
#[derive(Clone)]
pub(crate) struct Limits {
    pub eps: f64,
    /// The gap that is narrow enough however small the minimum is.
    pub absolute: f64,
    /// Whether to stop as soon as the value is proved.
    pub value_only: bool,
    pub deadline: Option<Instant>,
    pub token: Option<CancelToken>,
    pub boxes: u64,
    pub bytes: usize,
    /// 0 for as many as there are cores.
    pub threads: usize,
}

impl Limits {
    pub fn tolerance(&self) -> Tolerance {
        Tolerance { relative: self.eps, absolute: self.absolute }
    }

    /// The share of its magnitude below which a side of a box is not worth splitting to locate a minimizer.
    pub fn tiny_share(&self) -> f64 {
        0.01 * self.eps.min(1e-8).sqrt()
    }

    /// The threads that a long search takes.
    pub fn thread_count(&self) -> usize {
        match self.threads {
            1 => 1,
            0 => rayon::current_num_threads(),
            most => most.min(rayon::current_num_threads()),
        }
    }

    /// Says whether there is a reason to stop.
    pub fn alarm(&self) -> impl Fn() -> bool {
        || self.interruption().is_some()
    }

    /// The reason to stop that any thread can see.
    #[inline]
    pub fn interruption(&self) -> Option<Status> {
        if self.token.as_ref().is_some_and(CancelToken::is_cancelled) {
            Some(Status::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(Status::TimeLimit)
        } else {
            None
        }
    }
}
