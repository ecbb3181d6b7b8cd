//! Shares the work on a box between the steps for a sum over rows and the other rounds.

use super::fit::{Fit, Next, Occasion};
use super::{Accelerator, Auto, AutoContext, Findings, Note, Vicinity};
use crate::arithmetic::Arithmetic;
use crate::vocabulary::interval::Interval;

/// How often a box that is proved and narrow is still split, to give Newton's step its chance.
const NARROW_SPLITS: u8 = 4;
/// The same where the value is not proved. The other rounds lose less to rounding, and may yet prove it.
const BLURRED_SPLITS: u8 = 10;

impl<A: Arithmetic> Auto<'_, A> {
    /// Takes up the steps for a sum over rows, if there is one and it is time. Returns whether it did.
    pub(super) fn engage_fit(&mut self, occasion: Occasion) -> bool {
        let is_open = self.fit.is_none() && self.has(Accelerator::RowModels);
        if is_open {
            self.fit = Fit::new(self.ranges.program, self.accelerators, occasion).map(Box::new);
        }
        is_open && self.fit.is_some()
    }

    /// Runs some of those steps, if they are taken up, and descends from a better point that they find.
    pub(super) fn with_fit<T>(
        &mut self,
        context: &mut AutoContext<A>,
        steps: impl FnOnce(&mut Fit<A>, &mut AutoContext<A>) -> T,
    ) -> Option<T> {
        let (fit, best) = (self.fit.as_mut()?, context.best.value);
        let result = steps(fit, context);
        if context.best.value < best - context.tolerance() && fit.needs_descents() {
            self.descend_from_best(context);
        }
        Some(result)
    }

    /// Narrows a box that the steps take, and files what is left. `None` if nothing is.
    pub(super) fn examine_rows(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        mut note: Note,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        let (lower, next) =
            self.with_fit(context, |fit, context| fit.narrow(bounds, lower, context))??;
        let blame = match next {
            Next::Narrow(blame) if note.narrow_splits < NARROW_SPLITS => {
                note.narrow_splits += 1;
                blame
            }
            Next::Blurred(blame) if note.narrow_splits < BLURRED_SPLITS => {
                note.narrow_splits += 1;
                blame
            }
            Next::Blurred(_) => {
                context.give_up(bounds, lower, note);
                return Some(());
            }
            Next::Rest | Next::Narrow(_) => {
                context.settle(bounds, lower, note);
                return Some(());
            }
            Next::Sharp(variable) if note.rounds.is_due() => {
                note.rounds.record(false, 8);
                Some(variable)
            }
            Next::Sharp(variable) | Next::Split(variable) => {
                return self.split_rows(bounds, lower, variable, note, context);
            }
            Next::OtherRounds(blame) => blame,
        };
        let found = self.narrow(bounds, lower, note, context)?;
        self.file(bounds, found, blame, context);
        Some(())
    }

    /// Files a box to be split where the models `blame`, unless it is near a singularity and the
    /// series do better. `None` if they leave nothing.
    fn split_rows(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        blame: usize,
        note: Note,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        let fit = self.fit.as_ref()?;
        let above = Findings::above(lower, fit.regularity(), note);
        let mut found = Findings { own_lower: lower, ..above };
        // Series cost dozens of rounds. Where no row has had a pole, splitting does as well.
        if note.vicinity != Vicinity::Unknown || !fit.are_rows_bounded() {
            self.use_series(bounds, &mut found, context)?;
        }
        if found.is_on_face {
            return self.examine_rows(bounds, found.bound.range.inf, found.note, context);
        }
        if found.split.is_some() || context.is_close(found.bound.range) {
            self.file(bounds, found, Some(blame), context);
        } else {
            let note = found.note.splitting(blame, true, bounds, context.outer);
            context.keep_open(bounds, found.bound.range.inf, note);
        }
        Some(())
    }
}
