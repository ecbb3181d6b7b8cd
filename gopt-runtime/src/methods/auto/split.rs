//! Which variable of a box to split.

use super::{Auto, AutoContext, Findings, Note, Vicinity};
use crate::arithmetic::Arithmetic;
use crate::methods::moore_skelboe::best_split;
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;

/// While series give the bounds, no variable is split that is so many times thinner than the widest.
const FAR_AHEAD: f64 = 16.0;

/// A side's share of the whole box. Unbounded sides count most, and so that they move out in step.
fn relative_width(bound: Interval, outer: Interval) -> f64 {
    if bound.is_bounded() {
        bound.span() / bound.scale_in(outer)
    } else {
        f64::MAX / (1.0 + bound.mig().sqrt())
    }
}

/// The relatively widest variable.
pub(super) fn widest(bounds: &[Interval], outer: &[Interval]) -> usize {
    best_split(bounds, |i| relative_width(bounds[i], outer[i]))
}

impl Note {
    /// The note for a split of `variable`. Cancellation near a singularity puts all the blame on one
    /// variable, and a box thin in that one alone gains nothing from its series.
    pub(super) fn splitting(
        self,
        variable: usize,
        is_blamed: bool,
        bounds: &[Interval],
        outer: &[Interval],
    ) -> Self {
        let width = |i: usize| relative_width(bounds[i], outer[i]);
        let relies_on_series = self.vicinity == Vicinity::Near && self.series.has_gained();
        let rival = relies_on_series.then(|| widest(bounds, outer));
        match rival.filter(|&rival| FAR_AHEAD * width(variable) < width(rival)) {
            Some(rival) => Self { split: rival as u32, is_blamed: false, ..self },
            None => Self { split: variable as u32, is_blamed, ..self },
        }
    }
}

impl<A: Arithmetic> Auto<'_, A> {
    /// Files a box after the rounds, to be split where the series or the rows' models `blame`, if
    /// they do.
    pub(super) fn file(
        &self,
        bounds: &[Interval],
        found: Findings,
        blame: Option<usize>,
        context: &mut AutoContext<A>,
    ) {
        let (note, outer) = (found.note, context.outer);
        let note = match (found.split, blame.filter(|&variable| bounds[variable].can_split())) {
            (Some(variable), _) => Note { split: variable as u32, is_blamed: false, ..note },
            (None, Some(variable)) => note.splitting(variable, true, bounds, outer),
            (None, None) => {
                let variable = self.variable_to_split(bounds, found.bound.regularity, outer);
                note.splitting(variable, false, bounds, outer)
            }
        };
        context.file(bounds, found.bound, found.value, note);
    }

    /// The variable along which the objective can change most, or else the relatively widest.
    fn variable_to_split(
        &self,
        bounds: &[Interval],
        regularity: Regularity,
        outer: &[Interval],
    ) -> usize {
        let change = |i: usize| {
            if bounds[i].is_point() { 0.0 } else { self.slopes[i].abs().sup() * bounds[i].span() }
        };
        let total: f64 = (0..bounds.len()).filter(|&i| bounds[i].can_split()).map(change).sum();
        if regularity.is_continuous() && total > 0.0 && total.is_finite() {
            return best_split(bounds, change);
        }
        widest(bounds, outer)
    }
}
