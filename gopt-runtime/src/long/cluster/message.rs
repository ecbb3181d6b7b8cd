//! What the leader and its followers say to each other.

use std::io::{self, Write};

use crate::long::Identity;
use crate::search::shift::{Briefing, Parcel, Shift, Stint, Tally};
use crate::solution::Solution;
use crate::vocabulary::error::Error;
use crate::vocabulary::progress::Progress;
use crate::vocabulary::sought::Sought;
use crate::wire::{Wire, fields, variants};

/// What all ranks must have been given alike.
pub(crate) type Task = (Sought, Identity);

/// From the leader. Each names what it is answered with, unless that is nothing.
pub(super) enum Order {
    /// Fail, unless you have this task too.
    Compare { task: Task },
    /// Tell your observer. The reply is an optional reason to stop.
    Observe { progress: Progress },
    /// Take these boxes of a group and work a shift. The reply is a [`Return`] with `spare` boxes.
    Work { group: usize, briefing: Briefing, boxes: Parcel, shift: Shift, spare: usize },
    /// The reply is a `Pile` with all your boxes of a group. If it `is_last`, forget them.
    Show { group: usize, is_last: bool },
    /// The job is over.
    Answer { solution: Solution, open_boxes: u64 },
    /// The call is over. Fail if it has failed for you.
    Close,
    /// The last order, which has no reply.
    Dismiss { failure: Option<Failure> },
}

variants!(Order {
    0 => Compare { task },
    1 => Observe { progress },
    2 => Work { group, briefing, boxes, shift, spare },
    3 => Show { group, is_last },
    4 => Answer { solution, open_boxes },
    5 => Close,
    6 => Dismiss { failure },
});

/// What a follower has to say after a shift.
pub(super) struct Return {
    /// Some of its best boxes, the very best among them. The tally is without them.
    pub boxes: Parcel,
    pub tally: Tally,
    pub stint: Stint,
}

fields!(Return { boxes, tally, stint });

/// An error as other ranks get it.
#[derive(Clone)]
pub(super) enum Failure {
    DefinedNowhere,
    Infeasible,
    Checkpoint { path: String, reason: String },
    Rank { rank: usize, reason: String },
}

variants!(Failure {
    0 => DefinedNowhere,
    1 => Infeasible,
    2 => Checkpoint { path, reason },
    3 => Rank { rank, reason },
});

impl Failure {
    /// An error of the whole solve stays as it is, and any other is put down to its `rank`.
    pub fn of(error: &Error, rank: usize) -> Self {
        match error.clone() {
            Error::DefinedNowhere => Self::DefinedNowhere,
            Error::Infeasible => Self::Infeasible,
            Error::Checkpoint { path, reason } => {
                Self::Checkpoint { path: path.display().to_string(), reason }
            }
            Error::Rank { rank, reason } => Self::Rank { rank, reason },
            other => Self::Rank { rank, reason: format!("has failed: {other}") },
        }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::DefinedNowhere => Self::DefinedNowhere,
            Failure::Infeasible => Self::Infeasible,
            Failure::Checkpoint { path, reason } => Self::Checkpoint { path: path.into(), reason },
            Failure::Rank { rank, reason } => Self::Rank { rank, reason },
        }
    }
}

/// From a follower. A failure answers any order.
pub(super) type Reply<T> = Result<T, Failure>;

impl<T: Wire> Wire for Reply<T> {
    fn put(&self, out: &mut impl Write) -> io::Result<()> {
        self.is_ok().put(out)?;
        match self {
            Ok(value) => value.put(out),
            Err(failure) => failure.put(out),
        }
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        if bool::get(input)? { T::get(input).map(Ok) } else { Failure::get(input).map(Err) }
    }
}
