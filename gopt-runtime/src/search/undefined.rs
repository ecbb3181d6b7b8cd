//! Looks for a point where the objective is undefined. The search itself may never meet one, as
//! it cuts such parts off without evaluating them.

use std::collections::VecDeque;

use super::Limits;
use crate::arithmetic::Arithmetic;
use crate::evaluate::Ranges;
use crate::program::round;
use crate::vocabulary::interval::Interval;

/// The most boxes to look at.
const TRIES: usize = 64;

/// A point of `outer` that is proved undefined, if a short search finds one.
pub(crate) fn find<A: Arithmetic>(
    ranges: &mut Ranges<A>,
    outer: &[Interval],
    limits: &Limits,
) -> Option<Vec<f64>> {
    let mut pending = VecDeque::from([(outer.to_vec(), 0)]);
    for _ in 0..TRIES {
        let (bounds, depth) = pending.pop_front().filter(|_| limits.interruption().is_none())?;
        if ranges.over(&bounds).regularity.is_defined() {
            continue;
        }
        let choices: [fn(Interval) -> f64; 4] =
            [Interval::mid, |bound| bound.clamp(0.0), Interval::inf, Interval::sup];
        for choose in choices {
            let mut point: Vec<f64> =
                bounds.iter().map(|&bound| choose(bound).clamp(f64::MIN, f64::MAX)).collect();
            round(&mut point, &ranges.program.integers);
            if ranges.at(&point).regularity.is_void() {
                return Some(point);
            }
        }
        let variable = depth % bounds.len();
        for half in bounds[variable].split_at(bounds[variable].mid()) {
            let mut bounds = bounds.clone();
            bounds[variable] = half;
            pending.push_back((bounds, depth + 1));
        }
    }
    None
}
