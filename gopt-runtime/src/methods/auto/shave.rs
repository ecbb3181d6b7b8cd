//! Shaving: tests slices at the two ends of each variable, and cuts off those that fail.
//!
//! Bisection would repeat such a test in every box of the other variables. Shaving does it once,
//! which matters where there are many variables and they interact weakly.

use super::AutoContext;
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Gradient, Ranges};
use crate::vocabulary::interval::Interval;

/// The most slices tried at one end.
const SLICES: usize = 12;

/// Narrows a bounded box. `None` if nothing is left.
pub(super) fn shave<A: Arithmetic>(
    ranges: &mut Ranges<A>,
    gradient: &mut Gradient<A>,
    bounds: &mut [Interval],
    context: &mut AutoContext<A>,
) -> Option<()> {
    ranges.over(bounds);
    for variable in 0..bounds.len() {
        if context.limits.interruption().is_some() {
            break;
        }
        let outer = context.outer[variable];
        let mut can_go = |slice: Interval| {
            context.stats.function_evaluations += 1;
            let bound = ranges.with(variable, slice);
            if !context.admits(bound) {
                return true;
            }
            // As in the monotonicity test, a slice with a slope holds no minimizer off the outer face.
            let slope = gradient.along(ranges, variable);
            bound.regularity.is_lipschitz()
                && ((slope.inf() > 0.0 && slice.inf != outer.inf)
                    || (slope.sup() < 0.0 && slice.sup != outer.sup))
        };
        for from_below in [true, false] {
            bounds[variable] = shave_end(bounds[variable], from_below, &mut can_go)?;
        }
        ranges.with(variable, bounds[variable]);
    }
    Some(())
}

/// Takes slices off one end, larger after each success and smaller after each failure.
fn shave_end(
    mut bound: Interval,
    from_below: bool,
    can_go: &mut impl FnMut(Interval) -> bool,
) -> Option<Interval> {
    let (mut width, least) = (0.25 * bound.span(), 0.05 * bound.span());
    for _ in 0..SLICES {
        if width <= least {
            break;
        }
        let [below, above] = bound.split_at(bound.clamp(if from_below {
            bound.inf + width
        } else {
            bound.sup - width
        }));
        let (slice, rest) = if from_below { (below, above) } else { (above, below) };
        if !can_go(slice) {
            width = 0.5 * slice.span();
        } else if slice == bound {
            return None;
        } else {
            (bound, width) = (rest, 1.5 * width);
        }
    }
    Some(bound)
}
