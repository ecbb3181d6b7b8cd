//! Rank 0's side of the exchanges.

use std::sync::Arc;

use super::message::{Failure, Order, Reply, Task};
use super::post::{Post, encoded};
use crate::solution::Solution;
use crate::vocabulary::error::Error;
use crate::wire::Wire;

pub(crate) struct Leader {
    pub(super) post: Arc<Post>,
    /// Whether the followers have orders whose replies are not collected.
    is_owed: bool,
    /// The first failure of a follower. Its boxes are lost, so nothing found after it may be used.
    failure: Option<Error>,
}

impl Leader {
    pub(super) fn new(post: Arc<Post>) -> Self {
        Self { post, is_owed: false, failure: None }
    }

    /// Fails if a follower has.
    pub(super) fn check(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Sends each follower its order, which `collect` must follow.
    pub(super) fn order(&mut self, mut order: impl FnMut(usize) -> Order) -> Result<(), Error> {
        self.check()?;
        let orders = Vec::from_iter((1..self.post.ranks).map(|rank| encoded(&order(rank))));
        self.post.send((1..).zip(orders.iter().map(Vec::as_slice)));
        self.is_owed = true;
        Ok(())
    }

    /// Hands every reply to `take`. Those after a failure are received too, so that none is left in the post.
    pub(super) fn collect<T: Wire>(&mut self, mut take: impl FnMut(T)) -> Result<(), Error> {
        self.is_owed = false;
        for rank in 1..self.post.ranks {
            match self.post.receive::<Reply<T>>(rank).and_then(|reply| Ok(reply?)) {
                Ok(value) => take(value),
                Err(error) => _ = self.failure.get_or_insert(error),
            }
        }
        self.check()
    }

    fn broadcast(&self, order: &Order) {
        let bytes = encoded(order);
        self.post.send((1..self.post.ranks).map(|rank| (rank, &bytes[..])));
    }

    /// Gives all followers one order, and collects the replies.
    pub(super) fn ask<T: Wire>(&mut self, order: &Order, take: impl FnMut(T)) -> Result<(), Error> {
        self.check()?;
        self.broadcast(order);
        self.collect(take)
    }

    /// Starts a job, unless a follower has another or has failed to get this far.
    pub fn begin(&mut self, task: Task) -> Result<(), Error> {
        self.ask(&Order::Compare { task }, |()| {})
    }

    /// Ends a job, and gives all its answer.
    pub fn announce(&mut self, (solution, open_boxes): &(Solution, u64)) -> Result<(), Error> {
        self.ask(&Order::Answer { solution: solution.clone(), open_boxes: *open_boxes }, |()| {})
    }

    pub(super) fn close(&mut self, own: Option<Error>) -> Result<(), Error> {
        // A follower's failure comes first, as the leader's own error may be a mere result of it.
        let so_far = self.failure.take().or(own);
        if self.is_owed {
            // A panic has left a shift unfinished.
            (1..self.post.ranks).for_each(|rank| _ = self.post.receive::<()>(rank));
        }
        let closing = self.ask(&Order::Close, |()| {});
        let error = so_far.or(closing.err());
        self.broadcast(&Order::Dismiss {
            failure: error.as_ref().map(|error| Failure::of(error, 0)),
        });
        error.map_or(Ok(()), Err)
    }
}
