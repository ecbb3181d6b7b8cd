//! Steps that rest on an enclosure of the gradient.

use super::parabola::under_line;
use crate::arithmetic::Arithmetic;
use crate::rules::{Regularity, backward};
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

/// Narrows the box to where that form can be at most `best`. `None` if it is so nowhere.
pub(crate) fn below<A: Arithmetic>(
    best: f64,
    value: A,
    slopes: &[A],
    centre: &[f64],
    bounds: &mut [Interval],
) -> Option<()> {
    let lower = mean_value(value, slopes, centre, bounds).inf();
    if !(lower.is_finite() && best.is_finite()) {
        return Some(());
    }
    // No term can exceed its least value by more than the whole form can.
    let slack = A::point(best) - A::point(lower);
    for ((bound, &slope), &centre) in bounds.iter_mut().zip(slopes).zip(centre) {
        let offset = A::from_interval(*bound) - A::point(centre);
        let share = slope * offset;
        let capped =
            share.intersect(A::new(f64::NEG_INFINITY, (A::point(share.inf()) + slack).sup()))?;
        *bound = bound
            .intersect((A::point(centre) + backward::factor(capped, offset, slope)?).interval())?;
    }
    Some(())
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::Fast;

    #[test]
    fn a_point_at_the_level_of_a_linear_form_is_kept() {
        let (mut rng, mut narrowed) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..3000 {
            // Small whole numbers keep the form's value exact.
            let mut draw =
                |range: std::ops::Range<i8>| [(); 3].map(|()| f64::from(rng.i8(range.clone())));
            let (point, centre, slopes) = (draw(-9..9), draw(-9..9), draw(-4..5));
            let (down, up, spread) = (draw(0..4), draw(0..4), draw(0..2));
            let value = (0..3).map(|i| slopes[i] * (point[i] - centre[i])).sum::<f64>() + 5.0;
            let before = [0, 1, 2].map(|i| Interval::between(point[i] - down[i], point[i] + up[i]));
            let (slopes, mut bounds) =
                ([0, 1, 2].map(|i| Fast::new(slopes[i], slopes[i] + spread[i])), before);
            assert!(below(value, Fast::point(5.0), &slopes, &centre, &mut bounds).is_some());
            assert!((0..3).all(|i| bounds[i].contains(point[i])));
            narrowed += usize::from(bounds != before);
        }
        assert!(narrowed > 500);
    }
}
