//! What a reader of the report could overlook: an enclosure too wide to give a digit, optimal points
//! on a bound, and constraints that were relaxed or not proved to hold.

use std::fmt;

use super::decimal::exponent;
use super::{Goal, Solution};
use crate::vocabulary::interval::Interval;
use crate::vocabulary::status::{Cause, Status};

/// The most bounds that a note names.
const NAMED: usize = 4;

/// One bound of one variable.
#[derive(Clone, Copy)]
struct Face {
    variable: usize,
    side: &'static str,
    at: f64,
    /// The variable's other bound.
    opposite: f64,
}

impl Face {
    fn both(variable: usize, bound: Interval) -> [Self; 2] {
        [
            Self { variable, side: "lower", at: bound.inf, opposite: bound.sup },
            Self { variable, side: "upper", at: bound.sup, opposite: bound.inf },
        ]
    }

    /// Whether a box lies flat on it.
    fn holds(self, bounds: &[Interval]) -> bool {
        bounds[self.variable] == Interval::point(self.at)
    }

    /// Whether a box reaches it. One that reaches the other bound too favours neither.
    fn is_touched_by(self, bounds: &[Interval]) -> bool {
        let extent = bounds[self.variable];
        extent.contains(self.at) && !extent.contains(self.opposite)
    }
}

impl fmt::Display for Face {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} bound of x[{}]", self.side, self.variable)
    }
}

/// Whether an enclosure is narrower than a unit of its leading digit.
fn gives_a_digit(value: Interval) -> bool {
    let (width, least) = (value.wid(), value.mig());
    value.is_point() || (least > 0.0 && width.is_finite() && exponent(width) < exponent(least))
}

impl<G: Goal> Solution<G> {
    /// The notes that apply, one line each.
    pub(super) fn notes(&self) -> impl Iterator<Item = String> {
        let notes = [
            self.note_on_digits(),
            self.note_on_bounds(),
            self.note_on_equalities(),
            self.note_on_proof(),
        ];
        notes.into_iter().flatten()
    }

    fn note_on_equalities(&self) -> Option<String> {
        let tolerance = self.conditions.as_ref()?.equality_tolerance?;
        Some(format!(
            "this is the answer for equalities that may be missed by up to {tolerance:e}, as `equality_tolerance` allows"
        ))
    }

    fn note_on_proof(&self) -> Option<String> {
        let is_relaxed = self.conditions.as_ref()?.equality_tolerance.is_some();
        let advice = match self.shortfall.as_ref()?.cause {
            Cause::Unverified if is_relaxed => {
                "raise `equality_tolerance`, or write opposite inequalities as one equality"
            }
            Cause::Unverified => {
                "call `equality_tolerance(1e-8)`, and write opposite inequalities as one equality"
            }
            _ if self.best_point.is_none() => {
                return Some("no feasible point was found, and there may be none".to_owned());
            }
            _ => return None,
        };
        let found = if self.best_point.is_some() { "better point" } else { "point" };
        Some(format!(
            "no {found} was proved feasible, as happens with redundant equalities: {advice}"
        ))
    }

    fn note_on_digits(&self) -> Option<String> {
        if gives_a_digit(self.value) {
            return None;
        }
        let advice = match self.status {
            Status::Solved => format!(
                ": unless it is 0, set `absolute_tolerance` (by default `eps`) far below {:.0e}",
                self.value.wid()
            ),
            Status::TimeLimit => ": raise `time_limit`".to_owned(),
            Status::BoxLimit => ": raise `box_limit`".to_owned(),
            Status::MemoryLimit => ": raise `memory_limit`".to_owned(),
            Status::PrecisionLimit | Status::Cancelled => String::new(),
        };
        Some(format!("no digit of the {} is proved{advice}", G::VALUE))
    }

    fn note_on_bounds(&self) -> Option<String> {
        let outer = self.outer.as_ref()?.iter().enumerate();
        let free = outer.filter(|(_, bound)| !bound.is_point());
        let faces = free.flat_map(|(variable, &bound)| Face::both(variable, bound));
        let reached: Vec<Face> = faces.filter(|&face| self.reaches(face)).collect();
        if reached.is_empty() {
            return None;
        }
        let holds_all = |face: &Face| self.boxes.iter().all(|found| face.holds(&found.bounds));
        let verb = if reached.iter().all(holds_all) { "lies" } else { "may lie" };
        let mut names: Vec<String> = reached.iter().take(NAMED).map(Face::to_string).collect();
        names
            .extend((reached.len() > NAMED).then(|| format!("and {} more", reached.len() - NAMED)));
        let (point, value, names) = (G::POINT, G::VALUE, names.join(", "));
        Some(format!("a {point} {verb} on {names}: wider bounds may give another {value}"))
    }

    /// Whether there is a sign of an optimal point on a face. That a coarse box touches it is none.
    fn reaches(&self, face: Face) -> bool {
        if self.is_coarse {
            self.best_point().is_some_and(|point| point[face.variable] == face.at)
        } else {
            self.boxes.iter().any(|found| face.is_touched_by(&found.bounds))
        }
    }
}
