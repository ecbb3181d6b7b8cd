//! When to stop working on what more work cannot mend. This is what makes every search end.
//!
//! The budgets count boxes, not time, so that the answer is the same on every machine.

use super::state::{Fate, Order, State};
use crate::vocabulary::interval::Interval;
use crate::vocabulary::status::Cause;

/// How many boxes a search may spend without progress, on a cheap objective.
const BUDGET: usize = 60_000;
/// Above this cost per evaluation the budget shrinks.
const CHEAP: usize = 200;
/// How many budgets it may spend while there is still hope.
const PERSISTENCE: u64 = 30;

/// Before this many boxes no search is given up for being flat.
const FLAT_AFTER: u64 = 900_000;
/// A gap that keeps this share when the work doubles needs a thousand times more, at that pace.
const CREEPING: f64 = 0.999;
/// The share of the whole box up to which one counts as small.
const SMALL: f64 = 1.0 / 256.0;

/// What the search is working toward. Each phase after the first ends at a given turn.
#[derive(Clone, Copy, Debug)]
pub(super) enum Phase {
    /// The value.
    Proving,
    /// The value is proved, and all boxes shrink evenly.
    Even { until: u64 },
    /// They shrink depth first, up to a number of finished boxes. Isolated minimizers leave few of
    /// those however long they take, and a curve leaves no end of them.
    Deep { until: u64, finished: usize },
    /// A singularity or a failed proof keeps the value from being proved, and the rest of the box has its turn.
    Salvage { until: u64 },
}

/// Whether to go on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Advice {
    Continue,
    /// The answer is as good as it will get.
    Finish,
    /// The objective is nearly minimal all over a region, and memory or time would run out before the proof.
    Flat,
}

/// The gaps against which a search judges its progress.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// The value counts as proved once the open boxes are within this of the best value.
    pub enough: f64,
    /// What is likely to be enough by the end. It is no less.
    pub foreseen: f64,
}

/// A search's record of its own progress.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    pub phase: Phase,
    /// The next turn at which to look at the progress.
    pub review: u64,
    /// The gap and the best value at the last review.
    pub last: (f64, f64),
}

/// That record, with what the search may spend.
#[derive(Clone, Debug)]
pub(super) struct Patience {
    budget: u64,
    pub pace: Pace,
}

impl Phase {
    /// The order in which it takes the boxes.
    pub fn order(self) -> Order {
        match self {
            Self::Proving | Self::Even { .. } => Order::Lowest,
            Self::Deep { .. } => Order::Newest,
            Self::Salvage { .. } => Order::RegularFirst,
        }
    }
}

impl Patience {
    pub fn new(cost: usize) -> Self {
        let budget = (BUDGET * CHEAP / cost.max(CHEAP)).max(2000) as u64;
        let pace = Pace { phase: Phase::Proving, review: budget / 2, last: (f64::NAN, f64::NAN) };
        Self { budget, pace }
    }

    fn enter<N: Copy>(&mut self, phase: Phase, state: &mut State<N>) {
        self.pace.phase = phase;
        state.reorder(phase.order());
    }

    /// The advice after `turn` boxes.
    pub fn advise<N: Copy>(&mut self, state: &mut State<N>, turn: u64, aim: Aim) -> Advice {
        let goes_on = match self.pace.phase {
            Phase::Proving => return self.while_proving(state, turn, aim),
            Phase::Even { until } if turn >= until => {
                let finished = state.finished_anywhere() + self.budget as usize / 2;
                self.enter(
                    Phase::Deep { until: 2 * turn + PERSISTENCE * self.budget, finished },
                    state,
                );
                true
            }
            Phase::Even { until } | Phase::Salvage { until } => turn < until,
            Phase::Deep { until, finished } => turn < until && state.finished_anywhere() < finished,
        };
        if goes_on { Advice::Continue } else { Advice::Finish }
    }

    /// Whether a box at a singularity is no longer worth any work.
    pub fn sets_aside<N: Copy>(&self, state: &State<N>, bounds: &[Interval]) -> bool {
        matches!(self.pace.phase, Phase::Salvage { .. }) && state.is_within(bounds, SMALL)
    }

    fn while_proving<N: Copy>(&mut self, state: &mut State<N>, turn: u64, aim: Aim) -> Advice {
        let (best, gap) = (state.best.value, state.best.value - state.least_open());
        // A box that is stuck may hold the lower bound down for good.
        let mut is_in_vain =
            state.floor() <= state.least_open() && best - state.floor() > aim.enough;
        // The lower bound has risen to a point that seems feasible, and no proof of that has succeeded.
        is_in_vain |= gap > aim.enough && state.best.unproved - state.least_open() <= aim.enough;
        if turn >= self.pace.review {
            // Doubling the work has multiplied the gap by `rate`, and it has `needed` to go.
            let (rate, needed, is_static) = (
                gap / self.pace.last.0,
                aim.foreseen / gap,
                self.pace.last.1 - best <= aim.foreseen,
            );
            (self.pace.review, self.pace.last) = (2 * turn, (gap, best));
            is_in_vain |= self.is_singular_for_good(state, turn, rate, needed);
            // The list may stay short while the search creeps along, and then only time runs out.
            let is_endless = 4 * state.open_anywhere() as u64 >= turn || rate > CREEPING;
            let is_flat =
                is_static && is_endless && state.is_within(state.next_bounds(), 8.0 * SMALL);
            if !is_in_vain && turn >= FLAT_AFTER && is_flat && rate.powi(8) > needed {
                return Advice::Flat;
            }
        }
        if is_in_vain {
            self.enter(Phase::Salvage { until: 2 * turn + self.budget }, state);
        } else if gap <= aim.enough {
            self.enter(Phase::Even { until: turn + self.budget }, state);
        }
        Advice::Continue
    }

    /// Whether the weakest box is at a singularity that more work will not resolve.
    fn is_singular_for_good<N: Copy>(
        &self,
        state: &State<N>,
        turn: u64,
        rate: f64,
        needed: f64,
    ) -> bool {
        let Some(Fate::Open(Some(cause))) = state.next().map(|next| next.fate) else {
            return false;
        };
        // While boxes are large, a gap that hardly moves can still close suddenly.
        let is_small = state.is_within(state.next_bounds(), SMALL);
        match turn / self.budget {
            0 => false,
            budgets if rate.is_nan() || rate > 0.99 => {
                is_small || cause == Cause::Unbounded || budgets >= PERSISTENCE
            }
            budgets => is_small && budgets >= 2 && rate.powi(5) > needed,
        }
    }
}
