//! Refines the grid in rounds, and decides when to leave the rest to the search.

use super::scout::Scout;
use super::work::Work;
use crate::arithmetic::Arithmetic;
use crate::methods::Accelerators;
use crate::program::Program;
use crate::prune::chain::{Grid, Refinement, Sieve};
use crate::search::Context;
use crate::vocabulary::interval::Interval;

/// The most cells: this many, and some for each variable.
const MAX_CELLS: (usize, usize) = (1 << 21, 1 << 10);
/// A grid is worth a descent from this many cells for each variable.
const FIRST_DESCENT: usize = 32;
/// What is left counts as one small box within this share of each variable's bounds.
const NARROW: f64 = 1.0 / 16.0;

/// Why the rounds have stopped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pause {
    /// It is the search's turn.
    ForNow,
    /// A finer grid would be no better, or too large.
    ForGood,
}

pub(super) struct Rounds<'p, A: Arithmetic> {
    grid: Grid<A>,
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

    pub fn sieve(&self) -> Sieve {
        Sieve::of(&self.grid)
    }

    pub fn bytes(&self) -> usize {
        self.grid.bytes()
    }

    /// Goes on for as long as the search's `work` so far pays. `None` if it is interrupted, which
    /// leaves the grid unusable.
    pub fn run<N: Copy>(&mut self, work: Work, context: &mut Context<A, N>) -> Option<Pause> {
        let variables = context.outer.len();
        // The search keeps half of the memory for its boxes.
        let room = context.limits.bytes / 2 / Grid::<A>::CELL_BYTES;
        let room = room.min(MAX_CELLS.0 + MAX_CELLS.1 * variables);
        while !(context.limits.value_only && context.is_proved(self.grid.lower())) {
            let refinement = self.grid.refinement(self.bearable(context));
            let Some(refinement) = refinement.filter(|next| next.cells <= room) else {
                return Some(Pause::ForGood);
            };
            let is_nearly_done =
                context.is_proved(self.grid.lower()) || self.grid.is_within(NARROW, context.outer);
            let allowance = work.allowance(is_nearly_done);
            if (self.spent + refinement.cells) / variables > allowance {
                break;
            }
            self.round(refinement, context)?;
        }
        Some(Pause::ForNow)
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
