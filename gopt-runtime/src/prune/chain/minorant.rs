//! What lies below a function on a cell: a constant, and a plane.
//!
//! A sum of constants is off by the cells' width. In a sum of planes the slopes of neighbouring
//! terms cancel near a minimizer, and the error falls with the square of the width.

use crate::arithmetic::Arithmetic;
use crate::program::WIDEST;
use crate::vocabulary::interval::Interval;

/// The bounds of a bag's variables, and then zeros.
pub(super) type Sides = [Interval; WIDEST];

/// Two lower bounds, which hold at each point of a cell where the function is defined.
#[derive(Clone, Copy)]
pub(super) struct Minorant<A> {
    pub floor: f64,
    /// The function is at least this, plus some members of `slopes` times the variables.
    pub height: f64,
    pub slopes: [A; WIDEST],
}

#[inline]
fn at_least<A: Arithmetic>(x: f64) -> A {
    A::new(x, f64::INFINITY)
}

/// The sum of two lower bounds, rounded down.
#[inline]
pub(super) fn plus<A: Arithmetic>(a: f64, b: f64) -> f64 {
    (at_least::<A>(a) + at_least(b)).inf()
}

/// Takes a `part` back out of a `sum` that was rounded down. The result is at most the other parts.
#[inline]
pub(super) fn minus<A: Arithmetic>(sum: f64, part: f64) -> f64 {
    if part.is_finite() { plus::<A>(sum, -part) } else { f64::NEG_INFINITY }
}

/// The least value of a plane.
#[inline]
pub(super) fn lowest<A: Arithmetic>(height: f64, slopes: &[A; WIDEST], sides: &Sides) -> f64 {
    let tilted = slopes.iter().zip(sides).filter(|(slope, _)| !slope.same(A::point(0.0)));
    tilted
        .fold(at_least::<A>(height), |sum, (&slope, &side)| sum + slope * A::from_interval(side))
        .inf()
}

impl<A: Arithmetic> Minorant<A> {
    #[inline]
    pub fn flat(floor: f64) -> Self {
        Self { floor, height: floor, slopes: [A::point(0.0); WIDEST] }
    }

    /// For the sum of the two functions.
    #[inline]
    pub fn plus(&self, other: &Self) -> Self {
        Self {
            floor: plus::<A>(self.floor, other.floor),
            height: plus::<A>(self.height, other.height),
            slopes: std::array::from_fn(|axis| self.slopes[axis] + other.slopes[axis]),
        }
    }

    /// For a sum without one of the very minorants that were added up.
    #[inline]
    pub fn without(&self, part: &Self) -> Self {
        Self {
            floor: minus::<A>(self.floor, part.floor),
            height: minus::<A>(self.height, part.height),
            slopes: std::array::from_fn(|axis| self.slopes[axis] - part.slopes[axis]),
        }
    }

    /// A lower bound on the whole cell.
    #[inline]
    pub fn least(&self, sides: &Sides) -> f64 {
        self.floor.max(lowest(self.height, &self.slopes, sides))
    }
}
