//! Random intervals and reference arithmetic for the unit tests.

use fastrand::Rng;

use crate::arithmetic::{Arithmetic, Fast};
use crate::vocabulary::interval::Interval;

/// The kernel that the tests take point values from.
pub(crate) type Tight = <Fast as Arithmetic>::Exact;

/// A number that is often an end of a domain, a jump or a kink.
pub(crate) fn number(rng: &mut Rng) -> f64 {
    match rng.u8(..4) {
        0 => f64::from(rng.i8(-4..=4)) / 2.0,
        1 => (rng.f64() - 0.5) * 2.0,
        _ => (rng.f64() - 0.5) * 2_f64.powi(rng.i32(-4..6)),
    }
}

/// A bounded interval of any width, down to none.
pub(crate) fn interval(rng: &mut Rng) -> Interval {
    let start = number(rng);
    let end = match rng.u8(..8) {
        0 => start,
        1..4 => number(rng),
        _ => start + (rng.f64() - 0.5) * 2_f64.powi(rng.i32(-12..2)),
    };
    Interval::between(start.min(end), start.max(end))
}

/// A point of a bounded interval, often an end or a round number.
pub(crate) fn member(rng: &mut Rng, x: Interval) -> f64 {
    match rng.u8(..6) {
        0 => x.inf,
        1 => x.sup,
        2 => x.clamp(number(rng).round()),
        _ => x.clamp(x.inf + rng.f64() * x.span()),
    }
}

/// Whether two enclosures can be of the same number.
pub(crate) fn agree<A: Arithmetic, B: Arithmetic>(a: A, b: B) -> bool {
    a.interval().intersect(b.interval()).is_some()
}
