//! Ranges and bisection. The other methods fall back on this where they have no slopes.

use crate::arithmetic::Arithmetic;
use crate::evaluate::{Bound, Ranges};
use crate::program::Program;
use crate::search::{Context, Rule, Step};
use crate::vocabulary::interval::Interval;

/// The variable with the greatest `score` among those that can be split.
pub(super) fn best_split(bounds: &[Interval], score: impl Fn(usize) -> f64) -> usize {
    let mut best = (0, f64::NEG_INFINITY);
    for variable in (0..bounds.len()).filter(|&variable| bounds[variable].can_split()) {
        if score(variable) > best.1 || !bounds[best.0].can_split() {
            best = (variable, score(variable));
        }
    }
    best.0
}

/// Halves the widest side, and hands each half to `examine`.
pub(super) fn bisect<A: Arithmetic, N: Copy>(
    bounds: &mut [Interval],
    context: &mut Context<A, N>,
    mut examine: impl FnMut(&[Interval], &mut Context<A, N>),
) {
    let widest = best_split(bounds, |variable| bounds[variable].span());
    context.stats.subdivisions += 1;
    for half in bounds[widest].split_at(bounds[widest].mid()) {
        bounds[widest] = half;
        examine(bounds, context);
    }
}

/// Files a box on its range alone, after trying its midpoint for a better upper bound.
pub(super) fn file_by_range<A: Arithmetic, N: Copy + Default>(
    bounds: &[Interval],
    bound: Bound,
    context: &mut Context<A, N>,
) {
    if context.admits(bound) {
        let centre = context.sample_in(bounds, Interval::mid);
        context.file(bounds, bound, centre.range, N::default());
    }
}

pub(crate) struct MooreSkelboe<'p, A: Arithmetic>(Ranges<'p, A>);

impl<'p, A: Arithmetic> MooreSkelboe<'p, A> {
    pub fn new(program: &'p Program<A>) -> Self {
        Self(Ranges::new(program))
    }

    fn examine(&mut self, bounds: &[Interval], context: &mut Context<A, ()>) {
        context.stats.function_evaluations += 1;
        file_by_range(bounds, self.0.over(bounds), context);
    }
}

impl<A: Arithmetic> Step<A> for MooreSkelboe<'_, A> {
    type Note = ();
    const RULE: Rule = Rule::Published;

    fn start(&mut self, bounds: &mut [Interval], context: &mut Context<A, ()>) {
        self.examine(bounds, context);
    }

    fn expand(&mut self, bounds: &mut [Interval], _: f64, (): (), context: &mut Context<A, ()>) {
        bisect(bounds, context, |half, context| self.examine(half, context));
    }
}
