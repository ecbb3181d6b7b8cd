//! A search whose boxes are spread over processes. Each works a *shift* on its own lists, and between two
//! shifts one of them judges the whole.

use std::time::{Duration, Instant};

use super::Step;
use super::driver::Search;
use super::parallel::WARM_UP;
use super::patience::{Pace, Phase};
use super::snapshot::Pile;
use super::state::{Elsewhere, Incumbent, Label};
use crate::arithmetic::Arithmetic;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::stats::Stats;
use crate::vocabulary::status::Status;
use crate::wire::{Wire, fields};

/// All shifts together are at most one in so many of the boxes so far. They may be wasted on a stale best value.
const SHARE: u64 = 16;
/// The most work of one thread in a shift, in boxes times their cost.
const LONGEST: u64 = 2 * WARM_UP;
/// A shift looks at the clock at least so many times.
const LOOKS: u64 = 16;

/// The whole search at the start of a shift.
#[derive(Clone)]
pub(crate) struct Briefing {
    best: Incumbent,
    noise: f64,
    /// Lower bounds of the minimum, on the open boxes and on the finished ones.
    lower: f64,
    least_open: f64,
    floor: f64,
    pace: Pace,
    others: (Interval, usize),
    /// The boxes worked on by earlier solves, and by all processes in this one.
    earlier: u64,
    boxes: u64,
}

/// What one process is to do.
#[derive(Clone, Copy)]
pub(crate) struct Shift {
    /// The most boxes to work on. Half of them are enough once the time is up.
    pub boxes: u64,
    /// So that all end together, though boxes differ in their cost and processes in their speed.
    pub time: Duration,
    /// The boxes of the processes before it, so that each turn has its own number.
    pub offset: u64,
    /// The memory beyond which it is to release what it can.
    pub room: usize,
}

/// How a shift went.
#[derive(Clone, Copy)]
pub(crate) struct Stint {
    pub boxes: u64,
    pub time: Duration,
    /// The reason if the solve has to stop.
    pub stop: Option<Status>,
}

/// One process's part of the search.
pub(crate) struct Tally {
    best: Incumbent,
    noise: f64,
    undefined: Option<Vec<f64>>,
    least_open: f64,
    floor: f64,
    pub open: usize,
    finished: usize,
    pub bytes: usize,
    pub stats: Stats,
}

/// Boxes on their way to another process.
#[derive(Default)]
pub(crate) struct Parcel {
    pub boxes: Pile,
    /// For the first so many boxes, the optional note of each. They say which costly steps have not paid.
    notes: Vec<u8>,
}

impl Parcel {
    /// One for boxes that will not be worked on.
    pub fn without_notes(boxes: Pile) -> Self {
        Self { boxes, notes: Vec::new() }
    }

    fn push<N: Wire>(&mut self, bounds: &[Interval], label: &Label<N>) {
        self.boxes.push(bounds, label);
        label.note.put(&mut self.notes).expect("a Vec takes any bytes");
    }
}

impl Briefing {
    /// Whether the search is still at work on the value.
    pub fn is_proving(&self) -> bool {
        matches!(self.pace.phase, Phase::Proving)
    }
}

fields!(Briefing { best, noise, lower, least_open, floor, pace, others, earlier, boxes });
fields!(Parcel { boxes, notes });
fields!(Shift { boxes, time, offset, room });
fields!(Stint { boxes, time, stop });
fields!(Tally { best, noise, undefined, least_open, floor, open, finished, bytes, stats });

/// The calls on one process's part of a search.
pub(crate) trait Divisible {
    /// The usual boxes in a shift for each of so many processes. `None` while the search is too short to share.
    fn quota(&self, processes: usize) -> Option<u64>;
    /// Finds out whether the whole search is over, or else returns the reason if it has to stop.
    fn judge(&mut self, boxes: u64, bytes: usize) -> Option<Status>;
    fn briefing(&self) -> Briefing;
    /// Makes a search that is just set up a part of another, with no boxes so far.
    fn join(&mut self);
    /// Takes over the state of the whole search.
    fn heed(&mut self, briefing: &Briefing);
    /// Works a shift, after `heed`.
    fn work(&mut self, shift: Shift, visit: &mut dyn FnMut(&[Interval])) -> Stint;
    fn tally(&self) -> Tally;
    /// Takes account of all the other parts. Every box must be in one of them, or here.
    fn hear(&mut self, others: &[Tally]);
    /// Deals the next open boxes to `count` parcels, as `hands` numbers them. Those for hand 0 stay here.
    fn deal(&mut self, hands: &[usize], count: usize) -> Vec<Parcel>;
    fn receive(&mut self, parcel: &Parcel);
    /// A copy of all its boxes.
    fn pile(&self) -> Pile;
}

impl<A: Arithmetic, S: Step<A>> Search<'_, A, S> {
    /// Takes a best point that another process has verified.
    fn adopt_best(&mut self, best: &Incumbent, noise: f64) {
        let context = &mut self.workers[0].context;
        if best.value < context.best.value {
            context.noise = noise;
        }
        context.best.absorb(best);
        self.state.best.absorb(best);
    }

    /// Whether the boxes here need no more work for the time being.
    fn is_idle(&self, tolerance: f64) -> bool {
        let is_proved = self.state.best.value - self.state.least_open_here() <= tolerance;
        self.state.open_count() == 0 || (is_proved && self.workers[0].context.limits.value_only)
    }
}

impl<A: Arithmetic, S: Step<A>> Divisible for Search<'_, A, S> {
    fn quota(&self, processes: usize) -> Option<u64> {
        let (experience, cost) = (self.experience(), self.box_cost());
        // A first box must have been worked on here, as only that one can start the search.
        (experience * cost >= WARM_UP).then(|| {
            let limits = self.workers[0].context.limits;
            let threads = if S::PARALLEL { limits.thread_count() as u64 } else { 1 };
            let longest = threads * LONGEST.div_ceil(cost);
            (experience / SHARE / processes as u64).clamp(1, longest)
        })
    }

    fn judge(&mut self, boxes: u64, bytes: usize) -> Option<Status> {
        Search::judge(self, boxes, bytes)
    }

    fn briefing(&self) -> Briefing {
        Briefing {
            best: self.state.best.clone(),
            noise: self.workers[0].context.noise,
            lower: self.state.lower(),
            least_open: self.state.least_open(),
            floor: self.state.floor(),
            pace: self.patience.pace,
            others: self.others,
            earlier: self.credit.earlier,
            boxes: self.credit.elsewhere + self.stats.boxes,
        }
    }

    fn join(&mut self) {
        self.drop_boxes();
    }

    fn heed(&mut self, briefing: &Briefing) {
        self.adopt_best(&briefing.best, briefing.noise);
        // Every open box of this shift, wherever it is dealt, lies in one that had this bound.
        self.state.elsewhere.least_open = briefing.least_open;
        self.state.inherit_floor(briefing.floor);
        self.state.inherit_lower(briefing.lower);
        self.state.reorder(briefing.pace.phase.order());
        (self.patience.pace, self.others) = (briefing.pace, briefing.others);
        self.credit.earlier = briefing.earlier;
        self.credit.elsewhere = briefing.boxes - self.stats.boxes;
    }

    fn work(&mut self, shift: Shift, visit: &mut dyn FnMut(&[Interval])) -> Stint {
        let (limits, before) = (self.workers[0].context.limits, self.stats.boxes);
        self.update_tolerance();
        // All processes learn in the same shift, so that none waits for another's lesson.
        self.learn();
        while limits.interruption().is_none() && self.study() {}
        self.credit.elsewhere += shift.offset;
        let (started, mut boxes) = (Instant::now(), 0);
        while boxes < shift.boxes && limits.interruption().is_none() {
            self.step(shift.boxes.div_ceil(LOOKS).min(shift.boxes - boxes), visit);
            boxes = self.stats.boxes - before;
            let tolerance = self.update_tolerance();
            if self.is_idle(tolerance)
                || (2 * boxes >= shift.boxes && started.elapsed() >= shift.time)
            {
                break;
            }
        }
        self.state.cut_off(self.state.bytes() > shift.room);
        Stint { boxes, time: started.elapsed(), stop: limits.interruption() }
    }

    fn tally(&self) -> Tally {
        Tally {
            best: self.state.best.clone(),
            noise: self.workers[0].context.noise,
            undefined: self.state.undefined.clone(),
            least_open: self.state.least_open_here(),
            floor: self.state.floor(),
            open: self.state.open_count(),
            finished: self.state.finished_count(),
            bytes: self.state.bytes(),
            stats: Search::work(self),
        }
    }

    fn hear(&mut self, others: &[Tally]) {
        let mut elsewhere = Elsewhere::NOTHING;
        for other in others {
            self.adopt_best(&other.best, other.noise);
            self.state.undefined = self.state.undefined.take().or_else(|| other.undefined.clone());
            self.state.inherit_floor(other.floor);
            elsewhere.least_open = elsewhere.least_open.min(other.least_open);
            elsewhere.open += other.open;
            elsewhere.finished += other.finished;
        }
        self.state.elsewhere = elsewhere;
        self.credit.elsewhere = others.iter().map(|other| other.stats.boxes).sum();
        self.stats.longest_list = self.stats.longest_list.max(self.state.open_anywhere() as u64);
    }

    fn deal(&mut self, hands: &[usize], count: usize) -> Vec<Parcel> {
        let mut sides = Vec::new();
        let taken = std::iter::from_fn(|| self.state.take(&mut sides));
        let labels: Vec<_> = taken.take(hands.len()).collect();
        let mut parcels = Vec::from_iter((0..count).map(|_| Parcel::default()));
        let boxes = sides.chunks_exact(self.program.variables).zip(labels);
        for ((bounds, label), &hand) in boxes.zip(hands) {
            match hand {
                0 => self.state.file(bounds, label),
                _ => parcels[hand].push(bounds, &label),
            }
        }
        parcels
    }

    fn receive(&mut self, Parcel { boxes, notes }: &Parcel) {
        let mut notes = &notes[..];
        for (bounds, label) in boxes.boxes(self.program.variables) {
            self.state.file(bounds, Label { note: Wire::get(&mut notes).flatten(), ..label });
        }
    }

    fn pile(&self) -> Pile {
        Search::pile(self)
    }
}
