//! A step, and beside it the linear relaxation for a minimizer at a kink.
//!
//! Along the ridge of a maximum no gradient vanishes, and boxes pile up. The steps for constraints see the
//! ridge as it is. A box costs them far more, so they get a small share of a search that goes on.

use std::sync::Arc;

use super::{Accelerator, Accelerators, Constrained};
use crate::arithmetic::Arithmetic;
use crate::program::Program;
#[cfg(feature = "checkpoint")]
use crate::prune::chain::Cover;
use crate::search::{Context, Limits, Outcome, Rule, Running, Search, Step};
use crate::vocabulary::interval::Interval;
use crate::vocabulary::stats::Stats;

/// The number of boxes after which the relaxation first gets a turn.
const FIRST_ATTEMPT: u64 = 256;
/// It gets one box for so many of the search's.
const SHARE: u64 = 32;
/// The most cells of a program that is relaxed.
const MAX_COST: usize = 4000;
/// The most boxes that each box of the search is held against.
const MAX_SURVIVORS: usize = 256;
/// A kink counts as near the best point within this share of each variable's bounds.
const NEAR: f64 = 1e-3;

/// What a finished search by the relaxation has left.
struct Survivors {
    /// Every minimizer is in one of these.
    boxes: Vec<Vec<Interval>>,
    is_coarse: bool,
}

pub(crate) struct Relaxed<'p, A: Arithmetic, S> {
    step: S,
    /// The program, if it is to be relaxed.
    program: Option<&'p Program<A>>,
    /// A lower bound on the minimum, and so on every box. It is within the tolerance, or else infinite.
    lower: f64,
    survivors: Option<Arc<Survivors>>,
}

impl<'p, A: Arithmetic, S> Relaxed<'p, A, S> {
    pub fn new(step: S, program: &'p Program<A>, accelerators: Accelerators) -> Self {
        let is_wanted = accelerators.has(Accelerator::Relaxation) && program.cost() <= MAX_COST;
        let program = is_wanted.then_some(program);
        Self { step, program, lower: f64::NEG_INFINITY, survivors: None }
    }

    /// Gives the relaxation `boxes`, and keeps what it finds if that proves the value.
    fn attempt<N: Copy>(&mut self, boxes: u64, context: &mut Context<A, N>) -> Option<()> {
        let has_aim = context.best.value.is_finite() && context.tolerance() > 0.0;
        let program = self.program.filter(|_| has_aim && is_at_kink(context))?;
        let (outcome, is_over) = search(program, boxes, context)?;
        context.is_proved(outcome.minimum.inf).then_some(())?;
        // Where minimizers fill a face, its search does not end, and this is all that it gives.
        self.lower = self.lower.max(outcome.minimum.inf);
        let is_final = is_over && (context.limits.value_only || !outcome.is_coarse);
        self.survivors = is_final.then(|| Survivors::of(outcome)).flatten().map(Arc::new);
        Some(())
    }
}

/// Whether the objective has a kink, and nothing worse, near the best point.
fn is_at_kink<A: Arithmetic, N: Copy>(context: &mut Context<A, N>) -> bool {
    let around = |(&x, &outer): (&f64, &Interval)| {
        let reach = NEAR * Interval::point(x).scale_in(outer);
        Interval::between(outer.clamp(x - reach), outer.clamp(x + reach))
    };
    let bounds: Vec<Interval> = context.best.point.iter().zip(context.outer).map(around).collect();
    let regularity = context.point.over(&bounds).regularity;
    regularity.is_lipschitz() && !regularity.is_smooth()
}

/// Searches the whole box anew by the relaxation, from the best point. Also returns whether that ends within `boxes`.
fn search<A: Arithmetic, N: Copy>(
    program: &Program<A>,
    boxes: u64,
    context: &mut Context<A, N>,
) -> Option<(Outcome, bool)> {
    let absolute = context.tolerance();
    let eps = context.limits.eps.min(absolute / context.best.value.abs());
    let limits = Limits { eps, absolute, threads: 1, ..context.limits.clone() };
    let mut search = Search::new(program, context.outer, &limits, &Constrained::new);
    search.suggest(&context.best.point);
    let is_over = search.run(boxes);
    let outcome = search.outcome()?;
    context.stats.absorb(&Stats { boxes: 0, longest_list: 0, ..outcome.stats });
    outcome.best_point.as_ref().map(|point| context.sample(point));
    Some((outcome, is_over))
}

impl Survivors {
    /// `None` if they are too many.
    fn of(Outcome { clusters, is_coarse, .. }: Outcome) -> Option<Self> {
        (clusters.len() <= MAX_SURVIVORS).then(|| Self {
            boxes: clusters.into_iter().map(|cluster| cluster.bounds).collect(),
            is_coarse,
        })
    }

    /// Files those that meet a box in its place. The rest of it holds no minimizer.
    fn file<A: Arithmetic, N: Copy>(
        &self,
        bounds: &[Interval],
        lower: f64,
        note: N,
        context: &mut Context<A, N>,
    ) {
        let meets = |other: &&Vec<Interval>| {
            bounds.iter().zip(*other).all(|(a, &b)| a.intersect(b).is_some())
        };
        for survivor in self.boxes.iter().filter(meets) {
            if self.is_coarse {
                context.keep_open(survivor, lower, note);
            } else {
                context.settle(survivor, lower, note);
            }
        }
    }
}

impl<A: Arithmetic, S: Step<A>> Step<A> for Relaxed<'_, A, S> {
    type Note = S::Note;
    const RULE: Rule = S::RULE;
    const PARALLEL: bool = S::PARALLEL;
    const EFFORT: usize = S::EFFORT;
    const FIRST_MILESTONE: u64 = S::FIRST_MILESTONE;

    fn start(&mut self, bounds: &mut [Interval], context: &mut Context<A, S::Note>) {
        self.step.start(bounds, context);
    }

    fn expand(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        note: S::Note,
        context: &mut Context<A, S::Note>,
    ) {
        match &self.survivors {
            Some(survivors) => survivors.file(bounds, self.lower, note, context),
            None => self.step.expand(bounds, lower.max(self.lower), note, context),
        }
    }

    fn take_up(&mut self, bounds: &mut [Interval], lower: f64, context: &mut Context<A, S::Note>) {
        self.step.take_up(bounds, lower, context);
    }

    fn deepen(&mut self, boxes: u64, context: &mut Context<A, S::Note>) {
        if boxes >= FIRST_ATTEMPT && self.survivors.is_none() {
            self.attempt(boxes / SHARE, context);
        }
        if self.survivors.is_none() {
            self.step.deepen(boxes, context);
        }
    }

    fn study(&mut self, context: &mut Context<A, S::Note>) -> bool {
        self.step.study(context)
    }

    fn follow(&mut self, first: &Self) {
        self.step.follow(&first.step);
        self.lower = first.lower;
        self.survivors.clone_from(&first.survivors);
    }

    fn bytes(&self) -> usize {
        self.step.bytes()
    }

    #[cfg(feature = "checkpoint")]
    fn cover(&self) -> Option<Cover> {
        self.step.cover()
    }

    #[cfg(feature = "checkpoint")]
    fn restore(&mut self, cover: &Cover, outer: &[Interval]) {
        self.step.restore(cover, outer);
    }

    fn polish(
        &mut self,
        bounds: &mut [Interval],
        context: &mut Context<A, S::Note>,
    ) -> Option<bool> {
        self.step.polish(bounds, context)
    }
}
