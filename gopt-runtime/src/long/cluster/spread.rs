//! The leader's view of a search that is spread over all ranks. One advance of it is one shift.

use std::cell::RefCell;
use std::mem::take;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::leader::Leader;
use super::message::{Order, Return};
use super::plan::{Plan, Terms};
use crate::search::shift::{Divisible, Parcel, Shift, Stint, Tally};
use crate::search::snapshot::{Flaw, Rules, Snapshot};
use crate::search::{Escort, Outcome, Running, Searches, Standing};
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::progress::Progress;
use crate::vocabulary::status::Status;

/// How often the followers hear of the progress, and are asked whether to stop.
const PERIOD: Duration = Duration::from_millis(50);

/// Spreads each search, and keeps in touch with the followers also while the leader works alone.
pub(crate) struct Spreader {
    leader: Rc<RefCell<Leader>>,
    last_heard: Option<Instant>,
}

impl Spreader {
    pub fn new(leader: Rc<RefCell<Leader>>) -> Self {
        Self { leader, last_heard: None }
    }
}

impl Escort for Spreader {
    fn adopt<'p>(
        &mut self,
        group: usize,
        search: Box<dyn Running + 'p>,
    ) -> Result<Box<dyn Running + 'p>, Error> {
        Ok(Box::new(Spread {
            leader: Rc::clone(&self.leader),
            group,
            search,
            tallies: Vec::new(),
            stints: Vec::new(),
        }))
    }

    fn is_due(&self) -> bool {
        self.last_heard.is_none_or(|last| last.elapsed() >= PERIOD)
    }

    fn attend(&mut self, progress: Progress, _: &mut Searches) -> Result<Option<Status>, Error> {
        let mut stop = None;
        self.leader.borrow_mut().ask(&Order::Observe { progress }, |wish| stop = stop.or(wish))?;
        self.last_heard = Some(Instant::now());
        Ok(stop)
    }
}

struct Spread<'p> {
    leader: Rc<RefCell<Leader>>,
    group: usize,
    /// The leader's part, which knows the sums of the others.
    search: Box<dyn Running + 'p>,
    /// The followers' parts after the last shift. Empty while the leader has all boxes.
    tallies: Vec<Tally>,
    stints: Vec<Stint>,
}

impl Spread<'_> {
    fn bytes_elsewhere(&self) -> usize {
        self.tallies.iter().map(|tally| tally.bytes).sum()
    }

    fn plan(&mut self, quota: u64, is_proving: bool, (boxes, bytes): (u64, usize)) -> Plan {
        let mut open = vec![self.search.here().tally().open];
        open.extend(self.tallies.iter().map(|tally| tally.open));
        open.resize(self.leader.borrow().post.ranks, 0);
        Plan::new(open, &Terms { quota, is_proving, stints: &self.stints, boxes, bytes })
    }

    /// Deals the boxes and sends the orders for a shift. Returns the leader's own.
    fn send_out(&mut self, quota: u64, allowance: (u64, usize)) -> Result<Shift, Error> {
        let (started, briefing) = (Instant::now(), self.search.here().briefing());
        let Plan { hands, shifts } = self.plan(quota, briefing.is_proving(), allowance);
        let (mut leader, here, group) = (self.leader.borrow_mut(), self.search.here(), self.group);
        here.heed(&briefing);
        let mut parcels = here.deal(&hands, shifts.len());
        let dealt = parcels.iter().map(|parcel| parcel.boxes.len()).sum();
        leader.order(|rank| {
            let (boxes, (shift, spare)) = (take(&mut parcels[rank]), shifts[rank]);
            Order::Work { group, briefing: briefing.clone(), boxes, shift, spare }
        })?;
        leader.post.traffic().count_shift(dealt, started.elapsed());
        Ok(shifts[0].0)
    }

    /// Takes in the followers' replies, after the leader's `own` shift.
    fn take_in(&mut self, own: Stint) -> Result<(), Error> {
        let (mut leader, here) = (self.leader.borrow_mut(), self.search.here());
        let mut replies: Vec<Return> = Vec::new();
        leader.collect(|reply| replies.push(reply))?;
        let started = Instant::now();
        replies.iter().for_each(|reply| here.receive(&reply.boxes));
        self.stints = replies.iter().map(|reply| reply.stint).chain([own]).collect();
        self.tallies = replies.into_iter().map(|reply| reply.tally).collect();
        here.hear(&self.tallies);
        leader.post.traffic().serial += started.elapsed();
        Ok(())
    }
}

impl Running for Spread<'_> {
    fn suggest(&mut self, point: &[f64]) {
        self.search.suggest(point);
    }

    fn share(&mut self, others: Interval, groups: usize) {
        self.search.share(others, groups);
    }

    fn advance(
        &mut self,
        boxes: u64,
        bytes: usize,
        visit: &mut dyn FnMut(&[Interval]),
    ) -> Option<Status> {
        let ranks = self.leader.borrow().post.ranks;
        let Some(quota) = self.search.here().quota(ranks) else {
            return self.search.advance(boxes, bytes, visit);
        };
        let room = bytes.saturating_sub(self.bytes_elsewhere());
        let stop = self.search.here().judge(boxes, room);
        if stop.is_some() || self.search.is_over() {
            return stop;
        }
        let own =
            self.send_out(quota, (boxes, bytes)).map(|own| self.search.here().work(own, visit));
        match own.and_then(|stint| self.take_in(stint)) {
            Ok(()) => self.stints.iter().find_map(|stint| stint.stop),
            // The leader keeps the failure, and refuses both a snapshot and an outcome after it.
            Err(_) => Some(Status::Cancelled),
        }
    }

    fn is_over(&self) -> bool {
        self.search.is_over()
    }

    fn boxes(&self) -> u64 {
        self.search.boxes() + self.tallies.iter().map(|tally| tally.stats.boxes).sum::<u64>()
    }

    fn standing(&self) -> Option<Standing> {
        let here = self.search.standing()?;
        let open: usize = self.tallies.iter().map(|tally| tally.open).sum();
        let (open_boxes, bytes) =
            (here.open_boxes + open as u64, here.bytes + self.bytes_elsewhere());
        Some(Standing { minimum: here.minimum, boxes: self.boxes(), open_boxes, bytes })
    }

    fn outcome(self: Box<Self>) -> Option<Outcome> {
        let Self { leader, group, mut search, tallies, .. } = *self;
        let mut leader = leader.borrow_mut();
        let counts =
            [search.boxes()].into_iter().chain(tallies.iter().map(|tally| tally.stats.boxes));
        leader.post.traffic().boxes.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
        leader.check().ok()?;
        if !tallies.is_empty() {
            let order = Order::Show { group, is_last: true };
            leader.ask(&order, |pile| search.here().receive(&Parcel::without_notes(pile))).ok()?;
            search.here().hear(&[]);
        }
        let mut outcome = search.outcome()?;
        tallies.iter().for_each(|tally| outcome.stats.absorb(&tally.stats));
        Some(outcome)
    }

    fn snapshot(&mut self) -> Result<Snapshot, Error> {
        let mut snapshot = self.search.snapshot()?;
        let mut leader = self.leader.borrow_mut();
        leader.check()?;
        if !self.tallies.is_empty() {
            let order = Order::Show { group: self.group, is_last: false };
            leader.ask(&order, |pile| snapshot.absorb(&pile))?;
        }
        Ok(snapshot)
    }

    fn resume(&mut self, snapshot: &Snapshot, rules: Rules) -> Result<(), Flaw> {
        self.search.resume(snapshot, rules)
    }

    fn here(&mut self) -> &mut dyn Divisible {
        self.search.here()
    }
}
