//! Backward steps for arithmetic: given a narrowed result, narrow the operands.
//!
//! Each keeps every point at which the result lies in `w`, and returns `None` if there is none.

use crate::arithmetic::Arithmetic;

/// The hull of what is present.
#[inline]
pub(crate) fn either<A: Arithmetic>(a: Option<A>, b: Option<A>) -> Option<A> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.hull(b)),
        _ => a.or(b),
    }
}

/// A narrowed `range`, open at each end that has not moved. Such an end cuts nothing, and is not worth
/// the call of an inverse function.
#[inline]
pub fn only_cuts<A: Arithmetic>(w: A, range: A) -> A {
    let inf = if w.inf() > range.inf() { w.inf() } else { f64::NEG_INFINITY };
    A::new(inf, if w.sup() < range.sup() { w.sup() } else { f64::INFINITY })
}

/// Narrows `u` in `w = u + v`.
#[inline]
pub fn term<A: Arithmetic>(w: A, u: A, v: A) -> Option<A> {
    u.intersect(w - v)
}

/// Narrows `u` in `w = u * v`.
#[inline(never)]
pub fn factor<A: Arithmetic>(w: A, u: A, v: A) -> Option<A> {
    if !v.has_zero() {
        return u.intersect(w / v);
    }
    if w.has_zero() {
        // With v = 0, any u will do.
        return Some(u);
    }
    // Now v is not 0, and each of its signs gives a half-line.
    let negative = (v.inf() < 0.0).then(|| u.intersect(w / A::new(v.inf(), 0.0)));
    let positive = (v.sup() > 0.0).then(|| u.intersect(w / A::new(0.0, v.sup())));
    either(negative.flatten(), positive.flatten())
}

/// Narrows `u` in `w = u / v`.
#[inline(never)]
pub fn dividend<A: Arithmetic>(w: A, u: A, v: A) -> Option<A> {
    u.intersect(w * v)
}

/// Narrows the condition and the two arms of an `if`, given the arms' ranges.
///
/// An arm is narrowed only if it is certainly taken: elsewhere it may have any value, or none.
#[inline(never)]
pub fn branch<A: Arithmetic>(w: A, condition: A, if_true: A, if_false: A) -> Option<(A, A, A)> {
    let when_true = if_true.intersect(w).filter(|_| condition.sup() > 0.5);
    let when_false = if_false.intersect(w).filter(|_| condition.inf() < 0.5);
    match (when_true, when_false) {
        (Some(_), Some(_)) => Some((condition, if_true, if_false)),
        (Some(taken), None) => Some((A::point(1.0), taken, if_false)),
        (None, Some(taken)) => Some((A::point(0.0), if_true, taken)),
        (None, None) => None,
    }
}
