//! What to do with a box that the rounds have left.

use super::super::AutoContext;
use super::Fit;
use super::round::is_enough;
use crate::arithmetic::Arithmetic;
use crate::program::rows::Total;
use crate::prune::rows::Found;
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;

/// The share of the level up to which the models' errors leave them sharp.
const SHARP: f64 = 1e-4;
/// The share of its magnitude up to which a variable is narrow.
const NARROW: f64 = 1e-4;
/// The share of its whole bounds up to which a variable is small.
const SMALL: f64 = 1.0 / 256.0;
/// A variable is split whatever the blame, once it is so many times wider than the one to blame.
const FAR_BEHIND: f64 = 1e4;
/// How much less the width of a linear variable counts in that.
const LINEAR_DISCOUNT: f64 = 1e-3;

/// A variable is split at its geometric mean if the ratio of its ends is below this.
const LOPSIDED: f64 = 1.0 / 4.0;
/// A lesser ratio counts as this one.
const LEAST_RATIO: f64 = 1.0 / 16.0;

/// What a box needs.
pub(in super::super) enum Next {
    /// Nothing.
    Rest,
    /// A split of this variable, as the models' errors limit the bound.
    Split(usize),
    /// That, or the gradient and the Hessian, as the models are sharp.
    Sharp(usize),
    /// The value is proved, and the box is narrow. It may still reach far above the minimum, as the
    /// near-minimizers of an ill-conditioned fit fill a thin ellipsoid, which no few boxes fit into.
    Narrow(Option<usize>),
    /// The box is narrow, and only the models' rounding keeps the value from being proved.
    Blurred(Option<usize>),
    /// The other rounds, and a split of this variable or else of their choice.
    OtherRounds(Option<usize>),
}

/// Where to split a variable. One that spans orders of magnitude is split nearer to zero.
pub(in super::super) fn split_point(bound: Interval) -> f64 {
    let ratio = bound.mig() / bound.mag();
    if (bound.inf < 0.0 && bound.sup > 0.0) || ratio > LOPSIDED {
        return bound.mid();
    }
    let at = (bound.mag() * ratio.max(LEAST_RATIO).sqrt()).copysign(bound.mid());
    if bound.inf < at && at < bound.sup { at } else { bound.mid() }
}

/// A width as a share of the whole bounds, or of a multiple of the magnitude if that is less.
fn relative_width(bound: Interval, outer: Interval) -> f64 {
    let scale = bound.scale_in(outer);
    bound.span() / scale.min(100.0 * bound.mag()).max(1e-60 * scale)
}

impl<A: Arithmetic> Fit<'_, A> {
    /// `range` is the objective's, and `found` and `level` are about the total.
    pub(super) fn next(
        &mut self,
        bounds: &[Interval],
        (range, found): (Interval, Found),
        level: f64,
        context: &AutoContext<A>,
    ) -> Next {
        // Only the other rounds find where a domain ends, and that a box lies beyond.
        let meets_edge = self.encloser.table.regularity.has(Regularity::EDGE);
        if context.is_close(range) && !meets_edge {
            return Next::Rest;
        }
        // Where only the value is wanted, such a box stays coarse, and the search ends before its turn.
        let any_variable = || bounds.iter().position(|bound| bound.can_split());
        if let Some(variable) =
            (is_enough(range, context) && !meets_edge).then(any_variable).flatten()
        {
            return Next::Split(variable);
        }
        let has_no_level = level.is_infinite() && context.best.value.is_finite();
        if has_no_level || self.is_singular(bounds, context.outer) {
            return Next::OtherRounds(None);
        }
        let all_blame = self.score(bounds, level);
        let blame = self.variable_to_split(bounds, context.outer);
        let blame = blame.filter(|_| !self.hangs_on_side_terms(bounds, found, context.best.value));
        let is_narrow = bounds.iter().zip(context.outer).all(|(&bound, &outer)| {
            bound.span() <= NARROW * bound.mag().max(NARROW * bound.scale_in(outer))
        });
        let is_rounding = found.blur.is_finite() && 2.0 * all_blame <= found.error;
        let is_sharp = is_rounding || found.blur <= SHARP * level.abs();
        let is_blurred = is_rounding && level - found.range.inf <= 8.0 * found.blur;
        match blame {
            _ if meets_edge => Next::OtherRounds(blame),
            _ if is_narrow && context.is_proved(range.inf) => Next::Narrow(blame),
            _ if is_narrow && is_blurred => Next::Blurred(blame),
            Some(variable) if is_sharp => Next::Sharp(variable),
            Some(variable) => Next::Split(variable),
            None => Next::OtherRounds(None),
        }
    }

    /// Whether the rest of the objective varies enough on the box to keep it from being discarded.
    fn hangs_on_side_terms(&mut self, bounds: &[Interval], found: Found, best: f64) -> bool {
        let total = Interval::point(found.range.inf.max(f64::MIN));
        self.rows.has_side_terms
            && self.outer.range(bounds, total).is_none_or(|range| range.sup > best)
    }

    /// Whether a small box still has a jump or a hole. There the models never get sharp, and the other
    /// rounds know when to give up.
    fn is_singular(&self, bounds: &[Interval], outer: &[Interval]) -> bool {
        let is_small = |&i: &usize| bounds[i].span() <= SMALL * bounds[i].scale_in(outer[i]);
        !self.encloser.table.regularity.is_continuous()
            && self.encloser.nonlinear.iter().all(is_small)
    }

    /// Scores the variables, and returns the sum of all blame.
    fn score(&mut self, bounds: &[Interval], level: f64) -> f64 {
        let share = level.abs() / self.encloser.table.rows as f64;
        let typical_row = if self.rows.total == Total::Squares { share.sqrt() } else { share };
        self.blame.scores(
            &self.encloser,
            bounds,
            typical_row.clamp(1e-100, 1e100),
            &mut self.scores,
        )
    }

    /// The variable that is most to blame, or one that has fallen far behind it: a pole can draw all
    /// the blame. `None` if nothing is to blame.
    fn variable_to_split(&self, bounds: &[Interval], outer: &[Interval]) -> Option<usize> {
        let splittable = || (0..bounds.len()).filter(|&i| bounds[i].can_split());
        let blamed = splittable().filter(|&i| self.scores[i] > 0.0);
        let blamed = blamed.max_by(|&i, &j| self.scores[i].total_cmp(&self.scores[j]))?;
        let width = |i: usize| {
            let discount = if self.encloser.linear.contains(&i) { LINEAR_DISCOUNT } else { 1.0 };
            discount * relative_width(bounds[i], outer[i])
        };
        let widest = splittable().max_by(|&i, &j| width(i).total_cmp(&width(j)))?;
        Some(if FAR_BEHIND * width(blamed) < width(widest) { widest } else { blamed })
    }
}
