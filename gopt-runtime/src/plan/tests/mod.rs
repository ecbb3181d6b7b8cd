//! Laid-out programs, evaluated at points and held against what the source says.

mod constraints;
mod integers;
mod tables;
mod walls;

use super::{Layout, Objective};
use crate::arithmetic::{Arithmetic, Fast};
use crate::evaluate::Ranges;
use crate::program::{Constraint, Program};

type Exact = <Fast as Arithmetic>::Exact;

fn program<F: Objective>(variables: usize, data: F::Data<'_>) -> Program<Exact> {
    Layout::of::<F>(variables, &data).unwrap().program(1.0)
}

/// The value at a point that is proved feasible, and `None` at one that is proved not to be.
fn value_at(program: &Program<Exact>, point: &[f64]) -> Option<f64> {
    let mut ranges = Ranges::new(program);
    let bound = ranges.at(point);
    let slot = |constraint: &Constraint| ranges.frame.slots[constraint.slot as usize];
    let holds = |constraint: &Constraint| {
        slot(constraint).1.is_defined() && constraint.allows(slot(constraint).0.interval())
    };
    let fails = |constraint: &Constraint| {
        let (range, regularity) = slot(constraint);
        let is_outside = range.interval().intersect(constraint.allowed).is_none();
        regularity.is_void() || is_outside || (range.interval().is_point() && !holds(constraint))
    };
    if program.constraints.iter().any(fails) || !bound.regularity.is_defined() {
        return None;
    }
    assert!(program.constraints.iter().all(holds), "{point:?} is undecided");
    assert!(bound.range.wid() <= 1e-12 * bound.range.mag().max(1.0), "{point:?}: {bound:?}");
    Some(bound.range.mid())
}

/// Checks a program in two variables at all pairs of these coordinates.
#[track_caller]
fn check(
    program: &Program<Exact>,
    coordinates: &[f64],
    expected: impl Fn(f64, f64) -> Option<f64>,
) {
    for (&x, &y) in coordinates.iter().flat_map(|x| coordinates.iter().map(move |y| (x, y))) {
        let (found, expected) = (value_at(program, &[x, y]), expected(x, y));
        let agree = match (found, expected) {
            (Some(a), Some(b)) => (a - b).abs() <= 1e-12 * b.abs().max(1.0),
            _ => found == expected,
        };
        assert!(agree, "at ({x}, {y}) it gives {found:?}, and not {expected:?}");
    }
}

/// Coordinates at which sums and products are exact.
const GRID: [f64; 9] = [-2.0, -1.0, -0.25, 0.0, 0.25, 1.0, 1.5, 2.0, 4.0];
