//! Pruning one component by its slopes, after Schnurr, "A second-order pruning step for verified
//! global optimization", section 6.
//!
//! Each side of the centre `c` is treated alone, in the distance `t ≥ 0` from it. There
//! `f - f(c)` is at least `b·t` for the first-order `b`, and `b·t + q·t²` for the second-order one.

use crate::arithmetic::Arithmetic;
use crate::evaluate::Tuple;
use crate::vocabulary::interval::Interval;

/// The distances that may hold a minimizer, apart from an isolated 0.
type Distances = Option<Interval>;

const ANY: Interval = Interval::between(0.0, f64::INFINITY);

fn from(least: f64) -> Distances {
    Some(Interval::between(least.max(0.0), f64::INFINITY))
}

/// The `t` with `gap + b·t ≤ 0`, for `gap ≥ 0`.
pub(crate) fn under_line<A: Arithmetic>(gap: f64, b: f64) -> Distances {
    if b == f64::NEG_INFINITY || (gap == 0.0 && b <= 0.0) {
        Some(ANY)
    } else if b < 0.0 {
        from((A::point(gap) / A::point(-b)).inf())
    } else {
        None
    }
}

/// The `t` with `gap + b·t + q·t² ≤ 0`. Unless `q` is positive, `gap` must not be negative.
pub(crate) fn under_parabola<A: Arithmetic>(gap: f64, b: f64, q: f64) -> Distances {
    if q == 0.0 {
        return under_line::<A>(gap, b);
    }
    if !(gap.is_finite() && b.is_finite() && q.is_finite()) {
        return Some(ANY);
    }
    let (twice_gap, slope, twice_q) =
        (A::point(gap) + A::point(gap), A::point(b), A::point(q) + A::point(q));
    let discriminant = slope.square() - twice_gap * twice_q;
    let root = discriminant.intersect(A::from_interval(ANY))?.sqrt();
    // Each root is taken in the form that does not cancel.
    let near = if b < 0.0 { (twice_gap / (root - slope)).inf() } else { 0.0 };
    if q < 0.0 {
        return from(if b < 0.0 { near } else { ((slope + root) / -twice_q).inf() });
    }
    let far = if b <= 0.0 { (root - slope) / twice_q } else { -twice_gap / (slope + root) };
    Interval::between(near.min(far.sup()), far.sup()).intersect(ANY)
}

/// The lower ends of the first-order slope, the tangent and the curvature, toward the left and the
/// right.
fn sides<A: Arithmetic>(tuple: &Tuple<A>) -> [(f64, f64, f64); 2] {
    let slopes = tuple.slopes;
    [-1.0, 1.0].map(|direction| {
        let along = |x: A| if direction < 0.0 { -x.sup() } else { x.inf() };
        (along(slopes.slope), along(slopes.tangent), slopes.curvature.inf())
    })
}

/// The parts of `bound` left and right of `centre` that can hold a global minimizer, given that
/// the minimum is at most `best`. This is Ratz's step and Theorems 6.1, 6.3 and 6.5.
pub(crate) fn prune<A: Arithmetic>(
    tuple: &Tuple<A>,
    bound: Interval,
    centre: f64,
    best: f64,
) -> [Option<Interval>; 2] {
    // A minimizer is above neither `best` nor `f(c)`, so `f - f(c) ≤ -gap` there.
    let excess = if best.is_finite() {
        (tuple.centre_value - A::point(best)).inf()
    } else {
        f64::NEG_INFINITY
    };
    let gap = excess.max(0.0);
    let [left, right] = sides(tuple).map(|(slope, tangent, curvature)| {
        let second =
            under_parabola::<A>(if curvature > 0.0 { excess } else { gap }, tangent, curvature);
        Some(A::from_interval(under_line::<A>(gap, slope)?.intersect(second?)?))
    });
    let [below, above] = bound.split_at(centre);
    let mut parts = [
        left.and_then(|t| (A::point(centre) - t).interval().intersect(below)),
        right.and_then(|t| (A::point(centre) + t).interval().intersect(above)),
    ];
    // With no gap the centre itself may be a minimizer, even where both sides go.
    let centre = Interval::point(centre);
    if gap == 0.0 && parts.iter().flatten().all(|part| part.intersect(centre).is_none()) {
        parts[0] = Some(parts[0].map_or(centre, |part| part.hull(centre)));
    }
    parts
}

/// A lower bound of `b·t + q·t²` over `0 ≤ t ≤ reach`.
pub(crate) fn least<A: Arithmetic>(b: f64, q: f64, reach: f64) -> f64 {
    if reach <= 0.0 {
        return 0.0;
    }
    if !(b.is_finite() && q.is_finite() && reach.is_finite()) {
        return f64::NEG_INFINITY;
    }
    let (slope, curvature, reach) = (A::point(b), A::point(q), A::point(reach));
    let halfway = slope + curvature * reach;
    if b < 0.0 && q > 0.0 && (halfway + curvature * reach).sup() > 0.0 {
        // The vertex bounds the parabola everywhere.
        (-slope.square() / curvature.scale(A::point(4.0))).inf()
    } else {
        (halfway * reach).inf().min(0.0)
    }
}

/// A lower bound of the objective on the box, from the two parabolas (Theorem 6.9).
pub(crate) fn lower_bound<A: Arithmetic>(tuple: &Tuple<A>, bound: Interval, centre: f64) -> f64 {
    let offset = A::from_interval(bound) - A::point(centre);
    let [left, right] = sides(tuple);
    let drop =
        least::<A>(left.1, left.2, -offset.inf()).min(least::<A>(right.1, right.2, offset.sup()));
    (tuple.centre_value + A::new(drop, 0.0)).inf()
}

/// The value of the component at which the upper parabolas are least, and an upper bound of the
/// objective at every point of the box with that value (Theorem 6.7).
pub(crate) fn upper_bound<A: Arithmetic>(
    tuple: &Tuple<A>,
    bound: Interval,
    centre: f64,
) -> (f64, f64) {
    let (tangent, curvature) = (tuple.slopes.tangent, tuple.slopes.curvature);
    let (slope, end) = match (tangent.inf() > 0.0, tangent.sup() < 0.0) {
        (true, _) => (tangent.inf(), bound.inf),
        (_, true) => (tangent.sup(), bound.sup),
        _ if curvature.sup() < 0.0 => {
            (0.0, if tangent.sup() < -tangent.inf() { bound.sup } else { bound.inf })
        }
        _ => return (centre, tuple.centre_value.sup()),
    };
    let at = if curvature.sup() > 0.0 {
        bound.clamp(centre - 0.5 * slope / curvature.sup())
    } else {
        end
    };
    let offset = A::point(at) - A::point(centre);
    let value = (tuple.centre_value + tangent * offset + curvature * offset.square()).sup();
    if value < tuple.centre_value.sup() { (at, value) } else { (centre, tuple.centre_value.sup()) }
}
