//! The last net under the macro: compares the plain fn with a solve's answer, at a few points.
//!
//! A first look costs little more than the calls. Only where that raises a doubt is the objective
//! traced, which bounds all that rounding can do to the plain fn. So it never objects to rounding.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::arithmetic::Arithmetic;
use crate::evaluate::Ranges;
use crate::plan::{Coordinates, Layout, Objective};
use crate::program::round;
use crate::solution::Solution;
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;

/// The plain fn takes arrays on the stack, which may have no room for more variables than this.
const MAX_ON_STACK: usize = 4096;
/// A search of this many boxes pays for an enclosure at each point, and for more points.
const LONG_SEARCH: u64 = 200;
/// How many points to try besides the best, after a short search and after a long one.
const POINTS: [usize; 2] = [1, 4];
/// A relative difference that raises no doubt.
const SLACK: f64 = 1e-12;

/// Checks the `solution` for `sign` times the objective, which is laid out for the box `outer`.
pub(crate) fn check<F: Objective, A: Arithmetic>(
    layout: &Layout<A>,
    (outer, integers): (&[Interval], &[u32]),
    data: &mut F::Data<'_>,
    (solution, sign): (&Solution, f64),
) -> Result<(), Error> {
    if layout.fixed > MAX_ON_STACK {
        return Ok(());
    }
    let mut compare = |point: &[f64], expected: Interval| {
        // A panic says nothing against the answer: such a point is undefined.
        let call = AssertUnwindSafe(|| F::plain(&mut Coordinates::new(point, layout.fixed), data));
        match catch_unwind(call) {
            Ok(Some(plain)) if is_in_doubt(sign * plain, expected) => {
                judge::<F, A>(point, data, plain)
            }
            _ => Ok(()),
        }
    };
    solution.best_point().map_or(Ok(()), |best| compare(best, solution.minimum()))?;
    let is_long = solution.stats().boxes >= LONG_SEARCH;
    // A point that is not feasible may be below the minimum.
    let program = (is_long || solution.is_constrained() || !integers.is_empty())
        .then(|| layout.program(sign));
    let mut ranges = program.as_ref().map(Ranges::new);
    let above = Interval::between(solution.minimum().inf(), f64::INFINITY);
    (0..POINTS[usize::from(is_long)]).try_for_each(|index| {
        let mut point = scattered(outer, index);
        round(&mut point, integers);
        match ranges.as_mut().map(|ranges| (ranges.at(&point), ranges.is_in_domain())) {
            Some((bound, true)) if bound.regularity.is_defined() => compare(&point, bound.range),
            Some(_) => Ok(()),
            None => compare(&point, above),
        }
    })
}

fn is_in_doubt(value: f64, expected: Interval) -> bool {
    let slack = SLACK * value.abs();
    if value.is_finite() {
        value + slack < expected.inf() || expected.sup() < value - slack
    } else {
        // The point is undefined, which only a claim of some value contradicts.
        expected.sup().is_finite()
    }
}

#[cold]
fn judge<F: Objective, A: Arithmetic>(
    point: &[f64],
    data: &F::Data<'_>,
    plain: f64,
) -> Result<(), Error> {
    match Layout::<A>::rounded::<F>(point, data) {
        Some(range) if !range.contains(plain) => Err(Error::Mismatch {
            point: point.to_vec(),
            plain,
            expected: (range.inf(), range.sup()),
        }),
        _ => Ok(()),
    }
}

/// A point of the box that no symmetry favours, from the multiples of the golden ratio.
fn scattered(outer: &[Interval], index: usize) -> Vec<f64> {
    let coordinate = |(variable, bound): (usize, &Interval)| {
        let share = ((1 + index * outer.len() + variable) as f64 * 0.618_033_988_749_895).fract();
        let (inf, sup) = (
            bound.inf().max(bound.sup().min(0.0) - 1e3),
            bound.sup().min(bound.inf().max(0.0) + 1e3),
        );
        (inf + share * (sup - inf)).clamp(bound.inf(), bound.sup())
    };
    outer.iter().enumerate().map(coordinate).collect()
}
