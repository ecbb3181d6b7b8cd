//! When and from where to look for a better point.

use super::super::AutoContext;
use super::marquardt::Aim;
use super::round::tolerance;
use super::{Fit, starts};
use crate::arithmetic::Arithmetic;
use crate::program::rows::MAX_VARIABLES;
use crate::vocabulary::interval::Interval;

/// A descent first runs on about this many rows, if there are several times more.
const SAMPLE: usize = 1024;
/// The most boxes between two descents.
const LONGEST_PERIOD: u64 = 64;

impl<A: Arithmetic> Fit<'_, A> {
    /// Descends from the best point and from a few others, before any box is worked on.
    pub fn begin(&mut self, context: &mut AutoContext<A>) {
        if context.best.value.is_finite() {
            self.point.copy_from_slice(&context.best.point);
            self.improve(context);
        }
        for number in 0..self.encloser.nonlinear.len() as u64 {
            starts::start(number, context.outer, &mut self.point);
            self.improve(context);
        }
    }

    /// Descends from a point of a promising box, or of the whole one. This grows rarer as the search
    /// goes on, down to a few percent of the time.
    pub fn restart(&mut self, bounds: &[Interval], context: &mut AutoContext<A>) {
        let period = (context.turn / 8).next_power_of_two().clamp(8, LONGEST_PERIOD);
        if self.marquardt.is_none() || !context.turn.is_multiple_of(period) {
            return;
        }
        let (seed, best) = (context.turn, &context.best.point);
        match context.turn / period % 4 {
            0 => starts::start(seed, bounds, &mut self.point),
            kind @ (1 | 3) if context.best.value.is_finite() => {
                self.point.copy_from_slice(best);
                let change = if kind == 1 { starts::redraw_one } else { starts::exchange_two };
                change(seed, context.outer, &self.encloser.nonlinear, &mut self.point);
            }
            _ => starts::start(seed, context.outer, &mut self.point),
        }
        self.improve(context);
    }

    /// Descends from `self.point`, and has the context verify the end if it may be the best point.
    pub(super) fn improve(&mut self, context: &mut AutoContext<A>) {
        let level = self.level_to_beat(context);
        if let Some(marquardt) = &mut self.marquardt {
            let (outer, limits, stride) =
                (context.outer, context.limits, self.rows.outputs() / SAMPLE);
            let aim = Aim { outer, limits, level, precision: 1e-15, stride: 1 };
            // A sample's sum of squares strays from the whole one, so it need not be precise.
            let is_hopeful = stride < 4 || {
                let rough = Aim { precision: 1e-4, stride, ..aim };
                marquardt.descend(&mut self.point, rough) < 1.5 * level
            };
            let is_better = is_hopeful && marquardt.descend(&mut self.point, aim) < level;
            context.stats.derivative_evaluations += std::mem::take(&mut marquardt.passes);
            if !is_better {
                return;
            }
        }
        context.sample(&self.point);
    }

    /// The total that would be worth verifying. With side terms, any may be.
    fn level_to_beat(&mut self, context: &AutoContext<A>) -> f64 {
        if self.rows.has_side_terms {
            return f64::INFINITY;
        }
        let (floor, mut whole) = (self.floor(), [Interval::ENTIRE; MAX_VARIABLES]);
        self.outer.assume(true);
        let level = self.outer.level(&mut whole[..self.point.len()], floor, context.best.value);
        level.map_or(floor, |level| level - 1e-4 * tolerance(level, context))
    }
}
