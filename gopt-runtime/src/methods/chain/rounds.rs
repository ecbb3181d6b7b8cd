//! Refines the grid in rounds, and decides when to leave the rest to the search.

use super::scout::Scout;
use super::work::Work;
use crate::arithmetic::Arithmetic;
use crate::methods::Accelerators;
use crate::program::Program;
use crate::prune::chain::{Grid, Refinement};
use crate::search::Context;
use crate::vocabulary::interval::Interval;

/// The most cells: this many, and some for each variable.
const MAX_CELLS: (usize, usize) = (1 << 21, 1 << 10);
/// A grid is worth a descent from this many cells for each variable.
const FIRST_DESCENT: usize = 32;
/// What is left counts as one small box within this share of each variable's bounds.
const NARROW: f64 = 1.0 / 16.0;

pub(super) struct Rounds<'p, A: Arithmetic> {
    pub grid: Grid<A>,
    scout: Scout<'p, A>,
    /// The cells of all rounds so far.
    spent: usize,
    /// The size from which a grid is worth another descent.
    next_descent: usize,
}

impl<'p, A: Arithmetic> Rounds<'p, A> {
    /// `None` if the program is no chain.
    pub fn new(
        program: &'p Program<A>,
        accelerators: Accelerators,
        outer: &[Interval],
    ) -> Option<Self> {
        Some(Self {
            grid: Grid::new(program.bags()?, outer),
            scout: Scout::new(program, accelerators),
            spent: 0,
            next_descent: FIRST_DESCENT * program.variables,
        })
    }

    /// Does one round, or what an interruption leaves of it. Returns `false` if none is due.
    pub fn advance<N: Copy>(&mut self, work: Work, context: &mut Context<A, N>) -> bool {
        self.next(work, context).map(|refinement| self.round(refinement, context)).is_some()
    }

    /// The next refinement, if it is of use, has room, and is paid for by the search's `work` so far.
    fn next<N: Copy>(&self, work: Work, context: &Context<A, N>) -> Option<Refinement> {
        let (variables, is_proved) = (context.outer.len(), context.is_proved(self.grid.lower()));
        (!(is_proved && context.limits.value_only)).then_some(())?;
        let refinement = self.grid.refinement(self.bearable(context))?;
        // The search keeps half of the memory for its boxes.
        let room = context.limits.bytes / 2 / Grid::<A>::CELL_BYTES;
        let has_room = refinement.cells <= room.min(MAX_CELLS.0 + MAX_CELLS.1 * variables);
        let allowance = work.allowance(is_proved || self.grid.is_within(NARROW, context.outer));
        let is_paid_for = (self.spent + refinement.cells) / variables <= allowance;
        (has_room && is_paid_for).then_some(refinement)
    }

    /// An error that would make up only a quarter of the gap if every bag had it.
    fn bearable<N: Copy>(&self, context: &Context<A, N>) -> f64 {
        let gap = (context.best.value - self.grid.lower()).max(context.tolerance());
        if gap.is_finite() { 0.25 * gap / context.outer.len() as f64 } else { 0.0 }
    }

    fn round<N: Copy>(
        &mut self,
        refinement: Refinement,
        context: &mut Context<A, N>,
    ) -> Option<()> {
        let (alarm, cells) = (context.limits.alarm(), refinement.cells);
        self.spent += cells;
        // A cell for each variable is about one evaluation of the whole objective.
        context.stats.function_evaluations += (cells / context.outer.len()) as u64;
        let ascent = self.grid.ascend(refinement, context.best.value, &alarm)?;
        if let Some(point) = self.grid.lowest_point(&ascent) {
            self.try_point(&point, cells, context);
        }
        self.grid.descend(ascent, context.best.value, &alarm)
    }

    /// Descends from a point if it is the best so far, or comes from a much larger grid than the last.
    fn try_point<N: Copy>(&mut self, point: &[f64], cells: usize, context: &mut Context<A, N>) {
        let before = context.best.value;
        context.sample(point);
        if context.best.value < before - context.tolerance() || cells >= self.next_descent {
            self.next_descent = self.next_descent.max(2 * cells);
            self.scout.descend(point, context);
        }
    }
}
