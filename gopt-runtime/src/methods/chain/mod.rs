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
use crate::prune::chain::Sieve;
use crate::search::{Context, Rule, Step};
use crate::vocabulary::interval::Interval;
use rounds::{Pause, Rounds};
use work::Work;

/// How far the work on the grid has come.
enum Stage<'p, A: Arithmetic> {
    /// The program has not been looked at.
    Waiting(&'p Program<A>),
    Running(Box<Rounds<'p, A>>),
    /// There is no chain, or no more to be learnt of it.
    Over,
}

pub(crate) struct Chained<'p, A: Arithmetic> {
    auto: Auto<'p, A>,
    accelerators: Accelerators,
    stage: Stage<'p, A>,
    sieve: Option<Arc<Sieve>>,
}

impl<'p, A: Arithmetic> Chained<'p, A> {
    pub fn new(program: &'p Program<A>, accelerators: Accelerators) -> Self {
        let may_be_chain = accelerators.has(Accelerator::Chains) && program.variables > 2;
        let stage = if may_be_chain { Stage::Waiting(program) } else { Stage::Over };
        Self { auto: Auto::new(program, accelerators), accelerators, stage, sieve: None }
    }

    /// Works on the grid for as long as the search's `work` so far pays.
    fn refine<N: Copy>(&mut self, work: Work, context: &mut Context<A, N>) {
        if let Stage::Waiting(program) = self.stage
            && work.is_long()
        {
            let rounds = Rounds::new(program, self.accelerators, context.outer);
            self.stage = rounds.map_or(Stage::Over, |rounds| Stage::Running(Box::new(rounds)));
        }
        let Stage::Running(rounds) = &mut self.stage else { return };
        let pause = rounds.run(work, context);
        if pause.is_some() {
            self.sieve = Some(Arc::new(rounds.sieve()));
        }
        if pause != Some(Pause::ForNow) {
            self.stage = Stage::Over;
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
        self.refine(Work::of(boxes, context.outer.len()), context);
        if boxes >= Auto::<A>::FIRST_MILESTONE {
            self.auto.deepen(boxes, context);
        }
    }

    fn follow(&mut self, first: &Self) {
        self.auto.follow(&first.auto);
        self.sieve.clone_from(&first.sieve);
    }

    fn bytes(&self) -> usize {
        if let Stage::Running(rounds) = &self.stage { rounds.bytes() } else { 0 }
    }

    fn polish(
        &mut self,
        bounds: &mut [Interval],
        context: &mut Context<A, Self::Note>,
    ) -> Option<bool> {
        self.auto.polish(bounds, context)
    }
}
