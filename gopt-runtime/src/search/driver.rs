//! The loop that advances a search.

use super::patience::{Advice, Aim, Patience};
use super::state::{Fate, Label, State};
use super::{Context, Limits, Rule, Step, Tolerance};
use crate::arithmetic::Arithmetic;
use crate::program::Program;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::stats::Stats;
use crate::vocabulary::status::Status;

/// A method with its scratch space, for one thread.
pub(super) struct Worker<'p, A: Arithmetic, S: Step<A>> {
    pub step: S,
    pub context: Context<'p, A, S::Note>,
    pub bounds: Vec<Interval>,
}

impl<A: Arithmetic, S: Step<A>> Worker<'_, A, S> {
    /// Works on the open box in `bounds`.
    #[inline]
    pub fn expand(&mut self, label: Label<S::Note>) {
        match label.note {
            Some(note) => self.step.expand(&mut self.bounds, label.lower, note, &mut self.context),
            None => self.take_up(label.lower),
        }
    }

    /// Has the step make its note on the box, and then expands it. A search that only took boxes up
    /// would get nowhere if it were stopped and resumed often.
    #[cold]
    fn take_up(&mut self, lower: f64) {
        let first = self.context.labels.len();
        self.step.take_up(&mut self.bounds, lower, &mut self.context);
        for label in &mut self.context.labels[first..] {
            // What is filed lies within the box, so its bound holds.
            label.lower = label.lower.max(lower);
        }
        if let Some(label) = self.context.withdraw(first, &mut self.bounds) {
            self.expand(label);
        }
    }
}

/// Whether the step has seen the whole box, from which it learns what the problem is like.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Onset {
    /// Not yet, and that is the only box.
    Fresh,
    /// Not yet, and the boxes are another search's.
    Midway,
    Started,
}

/// The boxes that were worked on for a search, but not by it.
#[derive(Clone, Copy, Default)]
pub(super) struct Credit {
    /// By the solves that left the checkpoint.
    pub earlier: u64,
    /// In this solve, by other processes.
    pub elsewhere: u64,
}

/// How many times faster than at first a resumed search learns what `deepen` had taught it. At once, that
/// might take all of a short solve's time.
const CATCHING_UP: u64 = 8;

/// The search of one group of variables.
pub(crate) struct Search<'p, A: Arithmetic, S: Step<A>> {
    pub(super) state: State<S::Note>,
    /// The first is the calling thread's. More are made when the search turns out long.
    pub(super) workers: Vec<Worker<'p, A, S>>,
    pub(super) new_step: &'p (dyn Fn(&'p Program<A>) -> S + Sync),
    pub(super) program: &'p Program<A>,
    pub(super) patience: Patience,
    pub(super) stats: Stats,
    /// The enclosure of the rest of the objective, and the number of groups that share the tolerance.
    pub(super) others: (Interval, usize),
    /// The width of the objective's range on the whole box.
    spread: f64,
    pub(super) onset: Onset,
    pub(super) credit: Credit,
    /// The number of boxes at which the step may next deepen.
    milestone: u64,
    is_over: bool,
    pub(super) is_flat: bool,
}

impl<'p, A: Arithmetic, S: Step<A>> Search<'p, A, S> {
    /// A search that knows only the range on the whole box, which is a true answer already.
    pub fn new(
        program: &'p Program<A>,
        outer: &'p [Interval],
        limits: &'p Limits,
        new_step: &'p (dyn Fn(&'p Program<A>) -> S + Sync),
    ) -> Self {
        let mut context = Context::new(program, outer, limits, S::RULE);
        let (mut state, whole) = (State::new(outer), context.point.over(outer));
        context.unit = limits.tolerance().unit(whole.range.span());
        if !whole.regularity.is_void() {
            state.file(outer, Label { lower: whole.range.inf, fate: Fate::Open(None), note: None });
        }
        if !whole.regularity.is_defined() {
            state.undefined = super::undefined::find(&mut context.point, outer, limits);
        }
        Self {
            state,
            workers: vec![Worker { step: new_step(program), context, bounds: Vec::new() }],
            new_step,
            program,
            patience: Patience::new(S::EFFORT * program.cost()),
            stats: Stats::default(),
            others: (Interval::point(0.0), 1),
            spread: whole.range.span(),
            onset: Onset::Fresh,
            credit: Credit::default(),
            milestone: S::FIRST_MILESTONE,
            is_over: false,
            is_flat: false,
        }
    }

    /// The current enclosure of the minimum. `None` if the objective is defined nowhere.
    pub fn minimum(&self) -> Option<Interval> {
        Interval::new(self.state.lower(), self.state.best.value).ok()
    }

    pub fn is_over(&self) -> bool {
        self.is_over
    }

    pub fn boxes(&self) -> u64 {
        self.stats.boxes
    }

    /// The boxes worked on since the whole box, wherever and whenever.
    pub(super) fn turn(&self) -> u64 {
        self.credit.earlier + self.credit.elsewhere + self.stats.boxes
    }

    /// How many of them count toward what only a long search does.
    pub(super) fn experience(&self) -> u64 {
        self.turn().min(CATCHING_UP * (self.credit.elsewhere + self.stats.boxes))
    }

    /// The memory that the boxes and the step take.
    pub(super) fn bytes(&self) -> usize {
        self.state.bytes() + self.workers[0].step.bytes()
    }

    /// The work of all threads.
    pub fn work(&self) -> Stats {
        let mut stats = self.stats;
        self.workers.iter().for_each(|worker| stats.absorb(&worker.context.stats));
        stats
    }

    /// Advances by one box, one round of them, or one piece of study. Returns the reason if it has to stop.
    ///
    /// The search may take up to `boxes` more boxes, and hold `bytes`. `visit` sees each one.
    pub fn advance(
        &mut self,
        boxes: u64,
        bytes: usize,
        visit: &mut dyn FnMut(&[Interval]),
    ) -> Option<Status> {
        let stop = self.judge(boxes, bytes);
        if stop.is_none() && !self.is_over {
            self.learn();
            if !self.study() {
                self.step(boxes, visit);
            }
        }
        stop
    }

    /// Finds out whether the search is over, or else returns the reason if it has to stop.
    #[inline]
    pub(super) fn judge(&mut self, boxes: u64, bytes: usize) -> Option<Status> {
        let (tolerance, limits) = (self.update_tolerance(), self.workers[0].context.limits);
        let (aim, turn) = (self.aim(), self.turn());
        let is_proved = self.state.best.value - self.state.least_open() <= tolerance;
        let advice = self.patience.advise(&mut self.state, turn, aim);
        if self.state.open_anywhere() == 0
            || (limits.value_only && is_proved)
            || advice == Advice::Finish
        {
            self.is_over = true;
            return None;
        }
        // A user who has set a box limit has said how long to go on.
        self.is_flat = advice == Advice::Flat && limits.boxes == u64::MAX;
        if self.bytes() > bytes {
            self.state.cut_off(true);
        }
        let stop =
            limits.interruption().or((boxes == 0 || self.is_flat).then_some(Status::BoxLimit));
        stop.or((self.bytes() > bytes).then_some(Status::MemoryLimit))
    }

    /// Lets the step learn what is due.
    #[inline]
    pub(super) fn learn(&mut self) {
        if self.onset == Onset::Midway {
            self.rehearse();
        }
        let experience = self.experience();
        if experience >= self.milestone {
            while experience >= self.milestone {
                self.milestone *= 4;
            }
            let Worker { step, context, .. } = &mut self.workers[0];
            step.deepen(experience, context);
            self.state.best.absorb(&context.best);
        }
    }

    /// Lets the step do a piece of what it has planned. Returns whether there was one.
    #[inline]
    pub(super) fn study(&mut self) -> bool {
        let Worker { step, context, .. } = &mut self.workers[0];
        let has_studied = step.study(context);
        if has_studied {
            self.state.best.absorb(&context.best);
        }
        has_studied
    }

    /// Shows the step the whole box. What it files is dropped, as the lists already hold every minimizer.
    #[cold]
    fn rehearse(&mut self) {
        let Worker { step, context, .. } = &mut self.workers[0];
        step.start(&mut context.outer.to_vec(), context);
        context.bounds.clear();
        context.labels.clear();
        self.state.best.absorb(&context.best);
        self.onset = Onset::Started;
    }

    /// Works on one box, or on a round of at most `boxes`.
    #[inline]
    pub(super) fn step(&mut self, boxes: u64, visit: &mut dyn FnMut(&[Interval])) {
        self.state.note_lower();
        match self.round_size(boxes) {
            Some(tasks) => self.round(tasks, visit),
            None => self.single(visit),
        }
        self.state.cut_off(false);
        self.stats.longest_list = self.stats.longest_list.max(self.state.open_count() as u64);
    }

    /// Goes on until the search is over, and returns `true`, or until it is stopped or has taken `boxes`.
    pub fn run(&mut self, boxes: u64) -> bool {
        let bytes = self.workers[0].context.limits.bytes;
        let left = |search: &Self| boxes.saturating_sub(search.boxes());
        while !self.is_over && self.advance(left(self), bytes, &mut |_| {}).is_none() {}
        self.is_over
    }

    /// This group's part of what `gap` makes of the tolerance.
    fn allotted(&self, gap: impl FnOnce(Tolerance) -> f64) -> f64 {
        let (whole, groups) = (self.workers[0].context.limits.tolerance(), self.others.1);
        // The margin leaves room for the roundings in adding the groups up.
        gap(whole.scaled(0.95)) / groups as f64
    }

    /// The gaps against which the progress is judged.
    fn aim(&self) -> Aim {
        let Context { tolerance, noise, unit, .. } = self.workers[0].context;
        let best = self.state.best.value;
        let best_total = (self.others.0.sup + best).abs();
        let mut enough = tolerance;
        // Where rounding keeps the tolerance out of reach, the value is proved as well as it can be.
        if 2.0 * noise > tolerance {
            enough = enough.max((1e6 * noise).min(1e-6 * best.abs().max(unit)));
        }
        // So it is where the minimum seems to be 0, which no relative tolerance leaves any room.
        if tolerance == 0.0 && best_total <= 2.0 * noise {
            enough = enough.max(self.allotted(|whole| whole.at(unit)));
        }
        Aim { enough, foreseen: enough.max(self.allotted(|whole| whole.foreseen(best_total))) }
    }

    pub(super) fn update_tolerance(&mut self) -> f64 {
        let others = self.others.0;
        // The enclosure only shrinks, so the tolerance only grows, and a settled box stays settled.
        let total =
            Interval::between(others.inf + self.state.lower(), others.sup + self.state.best.value);
        let size = if S::RULE == Rule::Gap { total.mig() } else { self.state.best.value.abs() };
        let tolerance = self.allotted(|whole| whole.at(if size.is_finite() { size } else { 0.0 }));
        let context = &mut self.workers[0].context;
        context.tolerance = tolerance;
        // An objective whose whole range is within the tolerance still has its minimizers located.
        context.ceiling = tolerance.min((1e-6 * self.spread).max(4.0 * context.noise));
        tolerance
    }

    /// Takes the next box to be expanded, and sets aside those that are not worth it.
    pub(super) fn take(
        state: &mut State<S::Note>,
        patience: &Patience,
        bounds: &mut Vec<Interval>,
    ) -> Option<Label<S::Note>> {
        let start = bounds.len();
        loop {
            let label = state.take(bounds)?;
            match label.fate {
                _ if label.lower > state.best.value => {}
                Fate::Open(Some(cause)) if patience.sets_aside(state, &bounds[start..]) => {
                    state.file(&bounds[start..], Label { fate: Fate::Stuck(cause), ..label })
                }
                _ => return Some(label),
            }
            bounds.truncate(start);
        }
    }

    fn single(&mut self, visit: &mut dyn FnMut(&[Interval])) {
        let (turn, worker) = (self.turn(), &mut self.workers[0]);
        worker.bounds.clear();
        let Some(label) = Self::take(&mut self.state, &self.patience, &mut worker.bounds) else {
            return;
        };
        visit(&worker.bounds);
        worker.context.turn = turn;
        self.stats.boxes += 1;
        if std::mem::replace(&mut self.onset, Onset::Started) == Onset::Started {
            worker.expand(label);
        } else {
            worker.step.start(&mut worker.bounds, &mut worker.context);
        }
        let Worker { context, bounds, .. } = worker;
        self.state.best.absorb(&context.best);
        if self.state.undefined.is_none() {
            self.state.undefined = context.undefined.take();
        }
        for (bounds, label) in
            context.bounds.chunks_exact(bounds.len()).zip(context.labels.drain(..))
        {
            self.state.file(bounds, label);
        }
        context.bounds.clear();
    }
}
