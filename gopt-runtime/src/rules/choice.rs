//! Comparisons, branches, `min` and `max`.
//!
//! A condition is an interval too: `[1, 1]` where it holds on the whole box, `[0, 0]` where it
//! fails, and `[0, 1]` where the box does not decide.
//!
//! These are the operations in which Rust drops a NaN. As a real function the result is then
//! undefined, yet the plain fn returns a number. The range covers that number and the result counts
//! as possibly undefined, so bounds hold in both readings.

use super::Regularity;
use super::backward::either;
use crate::arithmetic::Arithmetic;

/// A range, with how the function behaves.
pub(crate) type Decorated<A> = (A, Regularity);

#[inline]
fn condition<A: Arithmetic>(may_hold: bool, may_fail: bool) -> A {
    A::new(if may_fail { 0.0 } else { 1.0 }, if may_hold { 1.0 } else { 0.0 })
}

/// `if_true` or `if_false` as the condition says, or their hull.
#[inline]
pub fn pick<A: Arithmetic>(condition: A, if_true: A, if_false: A) -> A {
    if condition.inf() > 0.5 {
        if_true
    } else if condition.sup() < 0.5 {
        if_false
    } else {
        if_true.hull(if_false)
    }
}

/// The slope of an `if`, from those of its arms. Across a seam they say nothing: they are slopes
/// from the centre, and not from where the arms meet.
#[inline]
pub fn pick_slope<A: Arithmetic>(condition: A, if_true: A, if_false: A) -> A {
    let is_decided = condition.inf() > 0.5 || condition.sup() < 0.5;
    if is_decided { pick(condition, if_true, if_false) } else { A::entire() }
}

/// The value of an `if`. An arm that is not taken does no harm.
#[inline(never)]
pub fn select<A: Arithmetic>(
    (condition, of_condition): Decorated<A>,
    if_true: Decorated<A>,
    if_false: Decorated<A>,
) -> Decorated<A> {
    let (range, regularity) = if condition.inf() > 0.5 {
        if_true
    } else if condition.sup() < 0.5 {
        if_false
    } else {
        let defined = |(range, regularity): Decorated<A>| (!regularity.is_void()).then_some(range);
        let both = (if_true.1 | if_false.1).somewhere();
        match either(defined(if_true), defined(if_false)) {
            None => if_true,
            // Only a seam is undecided without an edge, and there the arms meet.
            Some(range) if of_condition.is_lipschitz() => (range, both),
            // Two arms with one value cannot jump inside the box, though the condition does.
            Some(range) if range.inf() == range.sup() => {
                return (range, both | Regularity::EDGE | of_condition.without(Regularity::JUMP));
            }
            Some(range) => (range, both | Regularity::JUMP),
        }
    };
    (range, regularity | of_condition)
}

/// Treats an infinite constant, untouched so far, as the ordered value that it is in Rust.
#[inline]
fn ordered<A: Arithmetic>((range, regularity): Decorated<A>) -> Regularity {
    if regularity.has(Regularity::INFINITE) && range.interval().mig() == f64::MAX {
        regularity.without(Regularity::INFINITE)
    } else {
        regularity
    }
}

/// What counts of an operand that is only compared: a jump or a hole does, but not a kink.
#[inline]
fn hidden<A: Arithmetic>(operand: Decorated<A>) -> Regularity {
    ordered(operand).without(Regularity::KINK)
}

/// A comparison of two reals. `>`, `>=` and `!=` are written with these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `u < v`.
    Less,
    /// `u <= v`.
    AtMost,
    /// `u == v`.
    Equal,
    /// `u < v`, as the condition of an `if` whose arms are equal where `u = v`.
    LessAtSeam,
    /// `u <= v`, likewise.
    AtMostAtSeam,
}

impl Comparison {
    /// The condition on the box.
    #[inline(never)]
    pub fn value<A: Arithmetic>(self, left: Decorated<A>, right: Decorated<A>) -> Decorated<A> {
        let (u, v) = (left.0, right.0);
        let (may_hold, may_fail) = match self {
            Self::Less | Self::LessAtSeam => (u.inf() < v.sup(), u.sup() >= v.inf()),
            Self::AtMost | Self::AtMostAtSeam => (u.inf() <= v.sup(), u.sup() > v.inf()),
            Self::Equal => (u.intersect(v).is_some(), u.inf() < v.sup() || v.inf() < u.sup()),
        };
        let apart = u.intersect(v).is_none();
        let operands = if apart { hidden(left) | hidden(right) } else { left.1 | right.1 };
        // Every comparison with a NaN fails.
        let outcome =
            condition(may_hold && !operands.is_void(), may_fail || !operands.is_defined());
        let contact = match (self, may_hold && may_fail) {
            // Operands that touch may compare otherwise just outside the box.
            (_, false) => Regularity::EDGE,
            // Only its own `if` reads the condition of a seam, and there the arms meet.
            (Self::LessAtSeam | Self::AtMostAtSeam, true) => Regularity::KINK,
            // A cast makes a number of the condition, and that goes from 0 to 1.
            (_, true) => Regularity::EDGE | Regularity::JUMP,
        };
        (outcome, operands.somewhere() | contact.when(!apart))
    }

    /// Narrows the operands to the points where the condition has the given outcome.
    #[inline(never)]
    pub fn preimage<A: Arithmetic>(self, outcome: A, u: A, v: A) -> Option<(A, A)> {
        let sort = |low: A, high: A| {
            let low = low.intersect(A::new(f64::NEG_INFINITY, high.sup()))?;
            Some((low, high.intersect(A::new(low.inf(), f64::INFINITY))?))
        };
        match (self, outcome.inf() > 0.5, outcome.sup() < 0.5) {
            (Self::Equal, true, _) => u.intersect(v).map(|common| (common, common)),
            (Self::Equal, ..) | (_, false, false) => Some((u, v)),
            (_, true, _) => sort(u, v),
            (_, _, true) => sort(v, u).map(|(v, u)| (u, v)),
        }
    }
}

/// The lesser or the greater of two reals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extremum {
    /// `f64::min`.
    Min,
    /// `f64::max`.
    Max,
    /// The upper side of `f64::clamp`, which keeps a NaN.
    AtMost,
    /// The lower side of `f64::clamp`.
    AtLeast,
    /// `if u < v { u } else { v }`, which keeps a NaN only in `v`.
    IfLess,
    /// `if u > v { u } else { v }`.
    IfGreater,
}

impl Extremum {
    /// Whether the result is the lesser one.
    #[inline]
    pub(crate) fn is_least(self) -> bool {
        matches!(self, Self::Min | Self::AtMost | Self::IfLess)
    }

    /// Mirrors a maximum into a minimum, and back.
    #[inline]
    fn oriented<A: Arithmetic>(self, x: A) -> A {
        if self.is_least() { x } else { -x }
    }

    /// The range on the box.
    #[inline(never)]
    pub fn value<A: Arithmetic>(self, left: Decorated<A>, right: Decorated<A>) -> Decorated<A> {
        let (u, v) = (self.oriented(left.0), self.oriented(right.0));
        let regularity = if u.sup() < v.inf() {
            left.1 | hidden(right)
        } else if v.sup() < u.inf() {
            right.1 | hidden(left)
        } else {
            left.1 | right.1 | Regularity::KINK
        };
        let range = self.oriented(A::new(u.inf().min(v.inf()), u.sup().min(v.sup())));
        if regularity.is_defined() || matches!(self, Self::AtMost | Self::AtLeast) {
            return (range, regularity);
        }
        // Where one operand is NaN, Rust returns the other.
        let alone = |mine: Decorated<A>, theirs: Decorated<A>| {
            (!mine.1.is_void() && !ordered(theirs).is_defined()).then_some(mine.0)
        };
        let together = (!regularity.is_void()).then_some(range);
        let left_alone = alone(left, right).filter(|_| matches!(self, Self::Min | Self::Max));
        match either(together, either(left_alone, alone(right, left))) {
            Some(range) => (range, regularity.somewhere()),
            None => (range, regularity),
        }
    }

    /// The condition that the result is `u`. A tie is undecided, so that a kink shows both sides.
    #[inline]
    pub fn takes_left<A: Arithmetic>(self, u: A, v: A) -> A {
        let (u, v) = (self.oriented(u), self.oriented(v));
        condition(u.inf() <= v.sup(), v.inf() <= u.sup())
    }

    /// Narrows operands, both defined, to the points where the result lies in `w`.
    #[inline(never)]
    pub fn preimage<A: Arithmetic>(self, w: A, u: A, v: A) -> Option<(A, A)> {
        let (w, u, v) = (self.oriented(w), self.oriented(u), self.oriented(v));
        // Neither operand is below the minimum, and one that has no rival must be the minimum.
        let narrow = |mine: A, theirs: A| {
            let cap = if theirs.inf() > w.sup() { w.sup() } else { f64::INFINITY };
            mine.intersect(A::new(w.inf(), cap)).map(|part| self.oriented(part))
        };
        Some((narrow(u, v)?, narrow(v, u)?))
    }
}
