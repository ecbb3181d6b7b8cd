//! Small dense solvers in plain floating point. They only propose: no bound rests on their results.

mod polytope;
mod quadratic;
mod simplex;
#[cfg(test)]
mod tests;

pub(crate) use polytope::Polytope;
pub(crate) use quadratic::QuadraticProgram;
pub(crate) use simplex::{Simplex, Verdict};

/// Says whether the solve has been stopped. A solver on many variables asks it now and then.
pub(crate) type Alarm<'a> = &'a dyn Fn() -> bool;

/// Counts up to `most` steps on `n` variables, unless the alarm goes off.
fn steps(most: usize, n: usize, alarm: Alarm) -> impl Iterator<Item = usize> {
    (0..most).take_while(move |step| n < 64 || step % 16 != 15 || !alarm())
}

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[inline]
pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, x: &[f64]) {
    sum.iter_mut().zip(x).for_each(|(sum, x)| *sum += factor * x);
}

/// The greatest magnitude, or 0.
#[inline]
pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, x| most.max(x.abs()))
}

/// Makes `items` hold `len` copies of `value`, in the memory that it has.
#[inline]
pub(crate) fn refill<T: Clone>(items: &mut Vec<T>, len: usize, value: T) {
    items.clear();
    items.resize(len, value);
}
