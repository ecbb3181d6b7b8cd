//! `Auto`, and beside it dynamic programming for a sum whose terms form a chain or a thin tree.
//!
//! Splitting boxes takes a time exponential in the length of such a chain. So a search that goes on
//! spends a share of its work on a grid, and holds each box against what is left of that.

mod rounds;
mod scout;
mod work;

use std::sync::Arc;

use super::{Accelerator, Accelerators, Auto};
use crate::arithmetic::Arithmetic;
use crate::program::Program;
#[cfg(feature = "checkpoint")]
use crate::prune::chain::Cover;
use crate::prune::chain::Sieve;
use crate::search::{Context, Rule, Step};
use crate::vocabulary::interval::Interval;
use rounds::Rounds;
use work::Work;

/// How far the work on the grid has come.
enum Stage<'p, A: Arithmetic> {
    /// The program has not been looked at.
    Waiting(&'p Program<A>),
    Running(Box<Rounds<'p, A>>),
    /// It is no chain.
    Absent,
}

pub(crate) struct Chained<'p, A: Arithmetic> {
    auto: Auto<'p, A>,
    accelerators: Accelerators,
    stage: Stage<'p, A>,
    /// The work that pays for more rounds, until they have used it up.
    unspent: Option<Work>,
    sieve: Option<Arc<Sieve>>,
}

impl<'p, A: Arithmetic> Chained<'p, A> {
    pub fn new(program: &'p Program<A>, accelerators: Accelerators) -> Self {
        let may_be_chain = accelerators.has(Accelerator::Chains) && program.variables > 2;
        let stage = if may_be_chain { Stage::Waiting(program) } else { Stage::Absent };
        Self {
            auto: Auto::new(program, accelerators),
            accelerators,
            stage,
            unspent: None,
            sieve: None,
        }
    }

    /// Looks for a chain, unless that has been done.
    fn set_up(&mut self, outer: &[Interval]) {
        if let Stage::Waiting(program) = self.stage {
            let rounds = Rounds::new(program, self.accelerators, outer);
            self.stage = rounds.map_or(Stage::Absent, |rounds| Stage::Running(Box::new(rounds)));
        }
    }
}

impl<'p, A: Arithmetic> Step<A> for Chained<'p, A> {
    type Note = <Auto<'p, A> as Step<A>>::Note;
    const RULE: Rule = Auto::<A>::RULE;
    const PARALLEL: bool = Auto::<A>::PARALLEL;
    const EFFORT: usize = Auto::<A>::EFFORT;
    const FIRST_MILESTONE: u64 = 4;

    fn start(&mut self, bounds: &mut [Interval], context: &mut Context<A, Self::Note>) {
        self.auto.start(bounds, context);
    }

    fn expand(
        &mut self,
        bounds: &mut [Interval],
        mut lower: f64,
        note: Self::Note,
        context: &mut Context<A, Self::Note>,
    ) {
        if let Some(sieve) = &self.sieve {
            let Some(least) = sieve.narrow(bounds, context.best.value) else { return };
            lower = lower.max(least);
        }
        self.auto.expand(bounds, lower, note, context);
    }

    fn take_up(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        context: &mut Context<A, Self::Note>,
    ) {
        self.auto.take_up(bounds, lower, context);
    }

    fn deepen(&mut self, boxes: u64, context: &mut Context<A, Self::Note>) {
        self.unspent = Some(Work::of(boxes, context.outer.len())).filter(|work| work.is_long());
        if self.unspent.is_some() {
            self.set_up(context.outer);
        }
        if boxes >= Auto::<A>::FIRST_MILESTONE {
            self.auto.deepen(boxes, context);
        }
    }

    fn study(&mut self, context: &mut Context<A, Self::Note>) -> bool {
        let (Some(work), Stage::Running(rounds)) = (self.unspent, &mut self.stage) else {
            return false;
        };
        let has_refined = rounds.advance(work, context);
        if !has_refined {
            (self.unspent, self.sieve) = (None, Some(Arc::new(Sieve::of(&rounds.grid))));
        }
        has_refined
    }

    fn follow(&mut self, first: &Self) {
        self.auto.follow(&first.auto);
        self.sieve.clone_from(&first.sieve);
    }

    fn bytes(&self) -> usize {
        if let Stage::Running(rounds) = &self.stage { rounds.grid.bytes() } else { 0 }
    }

    #[cfg(feature = "checkpoint")]
    fn cover(&self) -> Option<Cover> {
        if let Stage::Running(rounds) = &self.stage { Some(rounds.grid.cover()) } else { None }
    }

    #[cfg(feature = "checkpoint")]
    fn restore(&mut self, cover: &Cover, outer: &[Interval]) {
        self.set_up(outer);
        if let Stage::Running(rounds) = &mut self.stage {
            // The boxes hold every minimizer by themselves, so a cover that does not fit is not missed.
            _ = rounds.grid.restore(cover);
        }
    }

    fn polish(
        &mut self,
        bounds: &mut [Interval],
        context: &mut Context<A, Self::Note>,
    ) -> Option<bool> {
        self.auto.polish(bounds, context)
    }
}
