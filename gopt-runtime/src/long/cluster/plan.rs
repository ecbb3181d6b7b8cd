//! Who gets which boxes, and how much work, in the next shift. Any plan is sound.
//!
//! The leader's list is the pool. After each shift every follower puts a few of its best boxes into it, and
//! before the next they are dealt round, so that no rank is left with poor ones. More move if a rank runs short.

use std::time::Duration;

use crate::search::shift::{Shift, Stint};

/// For so many boxes of a quota, one is mixed.
const MIXING: u64 = 64;
/// The most boxes that a rank mixes.
const MOST_MIXED: u64 = 256;
/// A rank that is short may always get this many, however small the quota is.
const HANDFUL: usize = 16;

/// What a plan has to go by.
pub(super) struct Terms<'a> {
    /// The boxes that a rank is expected to work on. It may take a third more or less.
    pub quota: u64,
    pub is_proving: bool,
    /// How the last shift went on each rank.
    pub stints: &'a [Stint],
    /// What the limits leave to all ranks together.
    pub boxes: u64,
    pub bytes: usize,
}

pub(super) struct Plan {
    /// The rank that gets each of the leader's best boxes, in order.
    pub hands: Vec<usize>,
    /// For each rank, its shift and the number of boxes that it is to give up after it.
    pub shifts: Vec<(Shift, usize)>,
}

/// How many boxes are to move.
struct Measures {
    mean: usize,
    mixed: usize,
    /// The most boxes that level one rank in one shift.
    most: usize,
}

impl Measures {
    fn is_short(&self, open: usize) -> bool {
        2 * open < self.mean
    }

    /// Deals in rounds. The leader takes the first box of each, so it keeps the weakest of all.
    fn hands(&self, open: &[usize]) -> Vec<usize> {
        let mut followers = Vec::from_iter(1..open.len());
        followers.sort_by_key(|&rank| open[rank]);
        let short = followers.partition_point(|&rank| self.is_short(open[rank]));
        let surplus = open[0].saturating_sub(self.mean).checked_div(short).unwrap_or(0);
        let mut hands = Vec::new();
        for round in 0..self.mixed + surplus.min(self.most) {
            let is_due = |&rank: &usize| {
                round < self.mixed || (self.is_short(open[rank]) && open[rank] + round < self.mean)
            };
            hands.extend([0].into_iter().chain(followers.iter().copied().filter(is_due)));
        }
        hands.truncate(open[0]);
        hands
    }
}

impl Terms<'_> {
    /// The time that a quota takes, at the mean pace of the last shift.
    fn time(&self) -> Duration {
        let boxes: u64 = self.stints.iter().map(|stint| stint.boxes).sum();
        let time: Duration = self.stints.iter().map(|stint| stint.time).sum();
        time.mul_f64(self.quota as f64 / boxes.max(1) as f64)
    }
}

impl Plan {
    /// For ranks with so many `open` boxes.
    pub fn new(mut open: Vec<usize>, terms: &Terms) -> Self {
        // After the proof all boxes are as good.
        let mixed = if terms.is_proving { (terms.quota / MIXING).clamp(1, MOST_MIXED) } else { 0 };
        let measures = Measures {
            mean: open.iter().sum::<usize>().div_ceil(open.len()),
            mixed: mixed as usize,
            most: (terms.quota as usize).max(HANDFUL),
        };
        let hands = measures.hands(&open);
        for &rank in &hands {
            open[0] -= 1;
            open[rank] += 1;
        }
        let is_any_short = open.iter().any(|&count| measures.is_short(count));
        let (time, room, mut offset) = (terms.time(), terms.bytes / open.len(), 0);
        let shifts = open.iter().map(|&count| {
            // The last boxes before a limit go to ranks that can use them.
            let wanted = if count > 0 { terms.quota + terms.quota / 3 } else { 0 };
            let shift = Shift { boxes: wanted.min(terms.boxes - offset), time, offset, room };
            offset += shift.boxes;
            let surplus = if is_any_short { count.saturating_sub(measures.mean) } else { 0 };
            (shift, measures.mixed + surplus.min(measures.most))
        });
        Self { hands, shifts: shifts.collect() }
    }
}
