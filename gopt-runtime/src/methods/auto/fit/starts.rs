//! Points to start a descent from, spread over a box and over its orders of magnitude.

use crate::vocabulary::interval::Interval;

/// How many orders of magnitude below a bound's size a start may lie, where the bound holds zero.
const DECADES: f64 = 4.0;
/// Where a bound has no end, starts reach this far beyond its other end, or zero.
const REACH: f64 = 100.0;

/// A number in `[0, 1)` that depends on the seed alone, by the mixer of SplitMix64.
fn uniform(seed: u64) -> f64 {
    let mut bits = seed.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    ((bits ^ bits >> 31) >> 11) as f64 / (1_u64 << 53) as f64
}

/// Writes the start with the given number. Of three in a row, one is uniform and two log-uniform.
pub(super) fn start(number: u64, bounds: &[Interval], point: &mut [f64]) {
    (0..point.len())
        .for_each(|variable| point[variable] = draw(number, variable, bounds[variable]));
}

/// Draws one of some variables anew. A fit often has all terms right but one.
pub(super) fn redraw_one(number: u64, bounds: &[Interval], variables: &[usize], point: &mut [f64]) {
    if let Some(variable) = pick(number << 8 | 0xFF, variables) {
        point[variable] = draw(number, variable, bounds[variable]);
    }
}

/// Exchanges two of some variables, as two like terms may each have taken the other's place.
pub(super) fn exchange_two(
    number: u64,
    bounds: &[Interval],
    variables: &[usize],
    point: &mut [f64],
) {
    let [first, second] = [0xFD, 0xFE].map(|tag| pick(number << 8 | tag, variables));
    match first.zip(second) {
        Some((i, j)) if i != j && bounds[i].contains(point[j]) && bounds[j].contains(point[i]) => {
            point.swap(i, j)
        }
        _ => redraw_one(number, bounds, variables, point),
    }
}

fn pick(seed: u64, variables: &[usize]) -> Option<usize> {
    variables.get((uniform(seed) * variables.len() as f64) as usize).copied()
}

fn draw(number: u64, variable: usize, bound: Interval) -> f64 {
    let (seed, bound) = ((number << 8) + 2 * variable as u64, bounded(bound));
    let even = bound.inf + uniform(seed) * bound.span();
    bound.clamp(if number.is_multiple_of(3) {
        even
    } else {
        logarithmic(bound, even, uniform(seed + 1))
    })
}

fn bounded(bound: Interval) -> Interval {
    let near = bound.clamp(0.0);
    let end = |end: f64| {
        if end.is_finite() {
            end
        } else {
            (near + (REACH * near.abs().max(1.0)).copysign(end)).clamp(f64::MIN, f64::MAX)
        }
    };
    Interval::between(end(bound.inf), end(bound.sup))
}

/// The point at `fraction` of the orders of magnitude on the side of zero where `side` lies.
fn logarithmic(bound: Interval, side: f64, fraction: f64) -> f64 {
    let far = if side < 0.0 { bound.inf } else { bound.sup };
    let ratio = if bound.mig() > 0.0 { bound.mig() / far.abs() } else { 10_f64.powf(-DECADES) };
    far * ratio.powf(fraction)
}
