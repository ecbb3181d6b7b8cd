//! One solve on the ranks of an MPI communicator.
//!
//! Rank 0 *leads*: it runs the solve as it would alone, and spreads each search that turns out long. The others
//! *follow* its orders. Every order but the last gets exactly one reply, and the leader decides nothing until
//! it has them all. So no box is in transit when it ends or saves a search, and no rank waits for a message
//! that will not come.

mod follower;
mod leader;
mod message;
mod plan;
mod post;
mod spread;

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;
use std::sync::Arc;

use crate::vocabulary::error::Error;
pub(crate) use follower::{Follower, Premises};
pub(crate) use leader::Leader;
pub(crate) use message::Task;
pub(crate) use post::Post;
pub use post::Traffic;
pub(crate) use spread::Spreader;

/// A rank's part in one call.
#[derive(Clone)]
pub(crate) enum Team {
    Leader(Rc<RefCell<Leader>>),
    Follower(Rc<RefCell<Follower>>),
}

impl Team {
    pub fn new(post: Arc<Post>) -> Self {
        match post.rank {
            0 => Self::Leader(Rc::new(RefCell::new(Leader::new(post)))),
            _ => Self::Follower(Rc::new(RefCell::new(Follower::new(post)))),
        }
    }

    pub fn leads(&self) -> bool {
        matches!(self, Self::Leader(_))
    }

    /// Runs this rank's `call`. If it fails or panics on any rank, at any point, it is an error on all.
    pub fn together<T>(&self, call: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        match catch_unwind(AssertUnwindSafe(call)) {
            Ok(result) => self.close(result.as_ref().err().cloned()).and(result),
            Err(panic) => {
                _ = self.close(Some(self.blame("has panicked")));
                resume_unwind(panic)
            }
        }
    }

    /// Ends the call on this rank, which may have an error of its `own`. Returns the one that it is to have.
    fn close(&self, own: Option<Error>) -> Result<(), Error> {
        match self {
            Self::Leader(leader) => leader.borrow_mut().close(own),
            Self::Follower(follower) => follower.borrow_mut().close(own),
        }
    }

    fn blame(&self, reason: &str) -> Error {
        match self {
            Self::Leader(leader) => leader.borrow().post.blame(reason),
            Self::Follower(follower) => follower.borrow().post.blame(reason),
        }
    }
}
