//! What the ranks other than 0 do: they carry out orders until they are given the answer.

use std::collections::HashMap;
use std::sync::Arc;

use super::message::{Failure, Order, Reply, Return, Task};
use super::post::{Post, encoded};
use crate::search::Running;
use crate::search::shift::{Briefing, Divisible, Parcel, Shift};
use crate::solution::Solution;
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::progress::Progress;
use crate::vocabulary::status::Status;
use crate::wire::Wire;

/// What a follower needs of its own job.
pub(crate) trait Premises<'p> {
    /// A group's search, with nothing known.
    fn blank(&self, group: usize) -> Box<dyn Running + 'p>;
    /// A box of a group is about to be worked on.
    fn visit(&mut self, group: usize, bounds: &[Interval]);
    /// Shows the progress to this rank's observer. Returns the reason if this rank wants to stop.
    fn observe(&mut self, progress: Progress) -> Option<Status>;
}

pub(crate) struct Follower {
    pub(super) post: Arc<Post>,
    /// Whether the last order is still to be answered.
    owes_reply: bool,
    /// Whether the leader has ended the call in the middle of a job, for a reason that it has yet to give.
    is_called_off: bool,
}

/// Takes boxes, works a shift, and gives up every other one of the best that are left, `spare` in all.
fn work(
    search: &mut dyn Divisible,
    (briefing, boxes): (&Briefing, &Parcel),
    (shift, spare): (Shift, usize),
    visit: &mut dyn FnMut(&[Interval]),
) -> Return {
    search.heed(briefing);
    search.receive(boxes);
    let stint = search.work(shift, visit);
    let boxes = search.deal(&[1, 0].repeat(spare), 2).swap_remove(1);
    Return { boxes, tally: search.tally(), stint }
}

/// What the `own` task has, if it is not the leader's.
fn difference((sought, own): &Task, (asked, leading): &Task) -> Option<&'static str> {
    let rules = "another `eps`, `absolute_tolerance`, `method` or `value_only`";
    (sought != asked)
        .then_some("another of `solve`, `maximize` and `range`")
        .or((own.criteria != leading.criteria).then_some(rules))
        .or(own.problem.difference(&leading.problem))
}

impl Follower {
    pub(super) fn new(post: Arc<Post>) -> Self {
        Self { post, owes_reply: false, is_called_off: false }
    }

    fn next(&mut self) -> Result<Order, Error> {
        self.owes_reply = true;
        self.post.receive(0)
    }

    fn reply<T: Wire>(&mut self, reply: Reply<T>) {
        self.post.send([(0, &encoded(&reply)[..])]);
        self.owes_reply = false;
    }

    /// Follows through one job, and returns its solution and its count of open boxes.
    pub fn serve<'p>(
        &mut self,
        own: &Task,
        premises: &mut dyn Premises<'p>,
    ) -> Result<(Solution, u64), Error> {
        let mut searches: HashMap<usize, Box<dyn Running + 'p>> = HashMap::new();
        loop {
            match self.next()? {
                Order::Compare { task } => match difference(own, &task) {
                    Some(other) => {
                        return Err(self
                            .post
                            .blame(format!("differs from rank 0: it was given {other}")));
                    }
                    None => self.reply(Ok(())),
                },
                Order::Observe { progress } => self.reply(Ok(premises.observe(progress))),
                Order::Work { group, briefing, boxes, shift, spare } => {
                    let search = searches.entry(group).or_insert_with(|| {
                        let mut search = premises.blank(group);
                        search.here().join();
                        search
                    });
                    let visit = &mut |bounds: &[Interval]| premises.visit(group, bounds);
                    self.reply(Ok(work(search.here(), (&briefing, &boxes), (shift, spare), visit)));
                }
                Order::Show { group, is_last } => {
                    let pile = searches.get_mut(&group).map(|search| search.here().pile());
                    searches.retain(|&other, _| !(is_last && other == group));
                    self.reply(Ok(pile.unwrap_or_default()));
                }
                Order::Answer { solution, open_boxes } => {
                    self.reply(Ok(()));
                    return Ok((solution, open_boxes));
                }
                Order::Close | Order::Dismiss { .. } => {
                    self.is_called_off = true;
                    return Err(self.post.blame("was left without an answer"));
                }
            }
        }
    }

    /// Answers every order with its `own` error, if it has one, until it is dismissed.
    pub(super) fn close(&mut self, own: Option<Error>) -> Result<(), Error> {
        let failure = own.as_ref().map(|error| Failure::of(error, self.post.rank));
        loop {
            if self.owes_reply {
                self.reply(failure.clone().map_or(Ok(()), Err));
            }
            if let Ok(Order::Dismiss { failure }) = self.next() {
                let error = own.filter(|_| !self.is_called_off).or(failure.map(Error::from));
                return error.map_or(Ok(()), Err);
            }
        }
    }
}
