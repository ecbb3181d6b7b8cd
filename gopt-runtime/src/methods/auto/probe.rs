//! Looks for a point where the objective attains the lower end of its natural range.
//!
//! There is one if all terms can be at their least together, as in a system of equations. Contraction
//! against that level then leads straight to it. Nothing here needs to be right: it only samples points.

use super::round::{WORTH_A_ROUND, shrinkage};
use super::{Auto, AutoContext};
use crate::arithmetic::Arithmetic;
use crate::vocabulary::interval::Interval;

/// The most cells that its passes may evaluate, some hundred milliseconds' worth.
const MAX_WORK: usize = 30_000_000;
/// The most times that the variables which contraction leaves wide are halved.
const HALVINGS: usize = 8;

impl<A: Arithmetic> Auto<'_, A> {
    /// Returns `None` unless it finds one.
    pub(super) fn probe(&mut self, outer: &[Interval], context: &mut AutoContext<A>) -> Option<()> {
        context.stats.function_evaluations += 1;
        let lower = Some(self.ranges.over(outer).range.inf).filter(|lower| lower.is_finite())?;
        let level = lower + 1e-4 * context.tolerance() + 1e-13 * lower.abs();
        let (mut trial, mut passes) = (outer.to_vec(), MAX_WORK / self.ranges.program.cost());
        for _ in 0..HALVINGS {
            loop {
                passes =
                    passes.checked_sub(1).filter(|_| context.limits.interruption().is_none())?;
                self.before.copy_from_slice(&trial);
                self.contractor.contract(&self.ranges, level, &mut trial)?;
                if shrinkage(&self.before, &trial) >= WORTH_A_ROUND {
                    break;
                }
                context.stats.function_evaluations += 1;
                let reached = self.ranges.over(&trial).range;
                if reached.sup - lower <= context.tolerance() {
                    break;
                }
            }
            let is_wide = |j: &usize| trial[*j].span() > 1e-3 * trial[*j].scale_in(outer[*j]);
            let wide: Vec<usize> = (0..trial.len()).filter(is_wide).collect();
            if wide.is_empty() {
                break;
            }
            passes = passes.checked_sub(wide.len())?;
            wide.into_iter()
                .try_for_each(|variable| self.halve(variable, &mut trial, level, context))?;
        }
        context.sample_in(&trial, Interval::mid);
        context.is_proved(lower).then_some(())
    }

    /// Keeps a half of one variable on which the range still reaches down to `level`.
    fn halve(
        &mut self,
        variable: usize,
        trial: &mut [Interval],
        level: f64,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        context.limits.interruption().is_none().then_some(())?;
        let halves = trial[variable].split_at(trial[variable].mid());
        trial[variable] = halves.into_iter().find(|&half| {
            context.stats.function_evaluations += 1;
            self.ranges.with(variable, half).range.inf <= level
        })?;
        Some(())
    }
}
