//! Linear inequalities between nodes, kept both as proved and as the simplex method takes them.

use std::ops::Range;

use super::Scope;
use crate::arithmetic::Arithmetic;
use crate::numeric::{Simplex, refill};
use crate::program::lifted::{Form, Id};
use crate::vocabulary::interval::Interval;

/// A column that reaches beyond this counts as unbounded.
const VAST: f64 = 1e30;
/// How far such a column may go in the linear program, relative to its other end.
const REACH: f64 = 1e5;

/// At each point of interest, some weights from these intervals give an allowed sum.
pub(super) struct Cut {
    pub terms: Range<usize>,
    pub allowed: Interval,
    /// The node that it relaxes.
    pub owner: Id,
    /// What it was divided by for the linear program.
    pub scale: f64,
}

/// A column is `centre + radius * t`, for the variable `t` in [-1, 1] of the linear program.
#[derive(Clone, Copy, Default)]
pub(super) struct Column {
    pub centre: f64,
    pub radius: f64,
    /// The number of `t`, unless the radius is 0.
    pub place: u32,
}

#[derive(Default)]
pub(super) struct Cuts {
    pub simplex: Simplex,
    /// One for each of the simplex's rows beyond the variables.
    pub cuts: Vec<Cut>,
    pub terms: Vec<(Id, Interval)>,
    /// By node, though only the columns' are filled.
    pub columns: Vec<Column>,
    /// The variables that have an end only in the linear program, each with the sign of that end.
    pub open_ends: Vec<(usize, f64)>,
    /// The row under construction, and the places in it that are not 0.
    pub row: Vec<f64>,
    places: Vec<u32>,
}

#[inline]
pub(super) fn middle(x: Interval) -> f64 {
    0.5 * x.inf + 0.5 * x.sup
}

/// A bounded stand-in for a range, and the sign of the end that it lacks if that is just one.
fn window(range: Interval) -> (Interval, f64) {
    let reach = |end: f64| REACH * end.abs().max(1.0);
    match (range.inf > -VAST, range.sup < VAST) {
        _ if range.mig() >= VAST => (Interval::point(range.clamp(0.0)), 0.0),
        (true, true) => (range, 0.0),
        (true, false) => (Interval::between(range.inf, range.inf + reach(range.inf)), 1.0),
        (false, true) => (Interval::between(range.sup - reach(range.sup), range.sup), -1.0),
        (false, false) => (Interval::between(-REACH, REACH), 0.0),
    }
}

impl Cuts {
    /// Starts again, with the columns' ranges alone.
    pub fn reset<A: Arithmetic>(&mut self, scope: &Scope<A>) {
        self.cuts.clear();
        self.terms.clear();
        self.open_ends.clear();
        self.columns.resize(scope.lifted.nodes.len(), Column::default());
        let mut count = 0;
        for &node in &scope.expansion.columns {
            let (range, open_end) = window(scope.known.range(node).interval());
            let is_fixed = range.span() <= 16.0 * f64::EPSILON * range.mag();
            let radius = if is_fixed { 0.0 } else { 0.5 * range.span() };
            self.columns[node] = Column { centre: middle(range), radius, place: count as u32 };
            if !is_fixed {
                self.open_ends.extend((open_end != 0.0).then_some((count, open_end)));
                count += 1;
            }
        }
        // The simplex method needs a variable.
        let count = count.max(1);
        self.simplex.polytope.reset((0..count).map(|_| (-1.0, 1.0)));
        refill(&mut self.row, count, 0.0);
    }

    /// Adds `weight` times a form to the row under construction. Returns its value at the centre, and
    /// the size of what that is the sum of.
    #[inline]
    pub fn scatter(&mut self, weight: f64, form: &Form) -> (f64, f64) {
        let mut value = weight * middle(form.constant);
        let mut size = value.abs();
        for &(node, factor) in &form.terms {
            let (Column { centre, radius, place }, entry) =
                (self.columns[node], weight * middle(factor));
            value += entry * centre;
            size += (entry * centre).abs();
            if radius > 0.0 {
                if self.row[place as usize] == 0.0 {
                    self.places.push(place);
                }
                self.row[place as usize] += entry * radius;
            }
        }
        (value, size)
    }

    pub fn clear_row(&mut self) {
        self.places.drain(..).for_each(|place| self.row[place as usize] = 0.0);
    }

    /// Adds a cut, unless the columns' ranges imply it or it is out of the simplex method's reach.
    pub fn add(&mut self, forms: &[Form], owner: Id, terms: &[(Id, Interval)], allowed: Interval) {
        let (mut value, mut size) = (0.0, 0.0);
        for &(node, weight) in terms {
            let (own_value, own_size) = self.scatter(middle(weight), &forms[node]);
            (value, size) = (value + own_value, size + own_size);
        }
        let entries = self.places.iter().map(|&place| self.row[place as usize].abs());
        let (scale, reach) =
            entries.fold((0.0, 0.0), |(most, sum), entry| (entry.max(most), sum + entry));
        // On a tiny box rounding could make the rows contradict each other.
        let noise = 32.0 * f64::EPSILON * size;
        let (lower, upper) = (allowed.inf - value - noise, allowed.sup - value + noise);
        let needed = if self.open_ends.is_empty() { (1.0 - 1e-9) * reach } else { f64::INFINITY };
        if (lower > -needed || upper < needed) && scale > 1e-100 && size + reach < 1e100 {
            let inverse = scale.recip();
            let row = &mut self.row;
            let entries = self
                .places
                .iter()
                .map(|&place| (place, inverse * std::mem::take(&mut row[place as usize])));
            let lower = if lower > -needed { lower * inverse } else { f64::NEG_INFINITY };
            let upper = if upper < needed { upper * inverse } else { f64::INFINITY };
            self.simplex.polytope.push(entries.filter(|entry| entry.1 != 0.0), lower, upper);
            let start = self.terms.len();
            self.terms.extend_from_slice(terms);
            self.cuts.push(Cut { terms: start..self.terms.len(), allowed, owner, scale });
        }
        self.clear_row();
    }

    /// The cuts that have a multiplier, for costs that were divided by `cost_scale`.
    pub fn multipliers(&self, cost_scale: f64) -> impl Iterator<Item = (&Cut, f64)> {
        self.simplex.multipliers().map(move |(row, y)| {
            let cut = &self.cuts[row - self.simplex.polytope.variables];
            (cut, y * cost_scale / cut.scale)
        })
    }

    /// A form's value at the simplex method's point.
    pub fn value(&self, form: &Form) -> f64 {
        let share = |&(node, weight): &(Id, Interval)| {
            let Column { centre, radius, place } = self.columns[node];
            let offset =
                if radius > 0.0 { radius * self.simplex.point()[place as usize] } else { 0.0 };
            middle(weight) * (centre + offset)
        };
        middle(form.constant) + form.terms.iter().map(share).sum::<f64>()
    }
}
