//! Steps that rest on an enclosure of the gradient.

use super::parabola::under_line;
use crate::arithmetic::Arithmetic;
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;

/// The monotonicity test. Where the objective rises along a variable, only the lower face of the
/// box can hold a minimizer. `None` if the whole box can go.
pub(crate) fn monotonicity<A: Arithmetic>(
    gradient: &[A],
    regularity: Regularity,
    outer: &[Interval],
    bounds: &mut [Interval],
) -> Option<()> {
    // Past an inner face the objective goes on falling, if the gradient holds there. On an
    // unbounded box that says nothing of an infimum that is not attained.
    let sees_beyond = regularity.is_lipschitz() && bounds.iter().all(|bound| bound.is_bounded());
    for ((bound, outer), derivative) in bounds.iter_mut().zip(outer).zip(gradient) {
        let (face, limit) = match (derivative.inf() > 0.0, derivative.sup() < 0.0) {
            (true, _) => (bound.inf, outer.inf),
            (_, true) => (bound.sup, outer.sup),
            _ => continue,
        };
        if face != limit && sees_beyond {
            return None;
        }
        if face.is_finite() {
            *bound = Interval::point(face);
        }
    }
    Some(())
}

/// The mean value form: the objective's range on the box, from its value at `centre`.
pub(crate) fn mean_value<A: Arithmetic>(
    value: A,
    gradient: &[A],
    centre: &[f64],
    bounds: &[Interval],
) -> A {
    let terms = gradient.iter().zip(centre).zip(bounds);
    terms.fold(value, |sum, ((&slope, &centre), &bound)| {
        sum + slope * (A::from_interval(bound) - A::point(centre))
    })
}

/// The parts of `bound` on either side of `centre` where a function with this derivative can have
/// fallen by `gap > 0`. This is the inner pruning step, and at an end of `bound` the outer one.
pub(crate) fn around<A: Arithmetic>(
    bound: Interval,
    centre: f64,
    gap: f64,
    derivative: A,
) -> [Option<Interval>; 2] {
    let [below, above] = bound.split_at(centre);
    let reach = |slope| under_line::<A>(gap, slope).map(A::from_interval);
    [
        reach(-derivative.sup()).and_then(|t| (A::point(centre) - t).interval().intersect(below)),
        reach(derivative.inf()).and_then(|t| (A::point(centre) + t).interval().intersect(above)),
    ]
}

/// The least value of the support function: the two steepest lines down from lower bounds at the
/// ends of `bound` meet there.
pub(crate) fn support<A: Arithmetic>(bound: Interval, ends: [f64; 2], derivative: A) -> f64 {
    let (low, high) = (derivative.inf(), derivative.sup());
    if low >= 0.0 || high <= 0.0 {
        return if low >= 0.0 { ends[0] } else { ends[1] };
    }
    if ![low, high, ends[0], ends[1], bound.inf, bound.sup].iter().all(|x| x.is_finite()) {
        return f64::NEG_INFINITY;
    }
    let (low, high, width) =
        (A::point(low), A::point(high), A::point(bound.sup) - A::point(bound.inf));
    ((A::point(ends[0]) * high - A::point(ends[1]) * low + width * low * high) / (high - low)).inf()
}
