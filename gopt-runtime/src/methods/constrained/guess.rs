//! Starting points for the local search, from the solution of the relaxation.

use super::branch::WHOLE;
use super::{ConstrainedContext, Worker};
use crate::arithmetic::Arithmetic;
use crate::program::round;
use crate::prune::constrained::Propagator;
use crate::vocabulary::interval::Interval;

impl<A: Arithmetic> Worker<'_, A> {
    /// Looks for a better point. `error` is about how far the relaxation is from the truth at its solution.
    pub(super) fn look_around(
        &mut self,
        lower: f64,
        error: f64,
        is_first: bool,
        context: &mut ConstrainedContext<A>,
    ) {
        let integers = &context.point.program.integers;
        let is_whole = integers.iter().all(|&j| {
            (self.solution[j as usize] - self.solution[j as usize].round()).abs() <= WHOLE
        });
        // Where the relaxation is tight and far below the best value, it is the best value that is off.
        let is_promising =
            is_whole && 3.0 * error < context.best.value - lower && context.best.value.is_finite();
        // These turns grow rarer as the search goes on.
        let turn = context.turn;
        let is_due = is_first
            && (turn.count_ones() <= 2
                || (context.best.value.is_infinite() && (is_whole || turn.is_multiple_of(4))));
        self.guess.clone_from(&self.solution);
        if is_whole {
            round(&mut self.guess, integers);
            context.sample(&self.guess);
        }
        if !context.is_proved(lower)
            && (is_promising || is_due)
            && (is_whole || self.dive(context).is_some())
        {
            self.follow_guess(context);
        }
    }

    /// Looks for a better point from the centre of a box whose integers are fixed.
    pub(super) fn look_at_centre(
        &mut self,
        bounds: &[Interval],
        context: &mut ConstrainedContext<A>,
    ) {
        self.guess.clear();
        self.guess.extend(bounds.iter().map(|bound| bound.mid()));
        self.follow_guess(context);
    }

    fn follow_guess(&mut self, context: &mut ConstrainedContext<A>) {
        match &mut self.derivatives {
            Some(derivatives) if context.point.program.integers.len() < self.guess.len() => {
                self.local.search(&self.guess, &self.model, derivatives, context)
            }
            _ => _ = context.sample(&self.guess),
        }
    }

    /// Rounds the guess's integers one after another, the nearest first, and propagates each choice.
    fn dive(&mut self, context: &ConstrainedContext<A>) -> Option<()> {
        let (lifted, guess) = (&self.model.lifted, &mut self.guess);
        let mut order: Vec<usize> =
            context.point.program.integers.iter().map(|&j| j as usize).collect();
        order.sort_by(|&i, &j| {
            (guess[i] - guess[i].round()).abs().total_cmp(&(guess[j] - guess[j].round()).abs())
        });
        let mut known = self.known.clone();
        for variable in order {
            let range = known.range(variable).interval();
            if range.is_point() {
                continue;
            }
            context.limits.interruption().is_none().then_some(())?;
            let wanted = range.clamp(guess[variable]);
            let nearest = wanted.round();
            let other = if wanted > nearest || nearest == range.inf {
                nearest + 1.0
            } else {
                nearest - 1.0
            };
            let fixed = |value: f64| -> Option<Propagator<A>> {
                let mut fixed = known.clone();
                fixed.narrow(lifted, variable, A::point(value))?;
                fixed.run(lifted, context.best.value).map(|()| fixed)
            };
            known = fixed(nearest).or_else(|| fixed(other))?;
        }
        guess.iter_mut().enumerate().for_each(|(j, x)| *x = known.range(j).interval().clamp(*x));
        Some(())
    }
}
