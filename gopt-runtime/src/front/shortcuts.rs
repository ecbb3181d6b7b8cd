//! The three solves with default settings.

use crate::front::bounds::Bounds;
use crate::front::solver::{Solver, WithoutData};
use crate::solution::{Extrema, Max, Solution};
use crate::vocabulary::error::Error;

/// Finds the global minimum of `F` over `bounds` to the tolerance `eps`, and all its minimizers.
///
/// For data, limits and other settings, use a [`Solver`].
///
/// # Errors
/// If an argument is invalid, or the objective is defined nowhere. See [`Error`].
pub fn solve<F: WithoutData>(bounds: impl Bounds, eps: f64) -> Result<Solution, Error> {
    Solver::new(eps).solve::<F>(bounds)
}

/// Finds the global maximum of `F` over `bounds` to the tolerance `eps`, and all its maximizers.
///
/// # Errors
/// As for [`solve`].
pub fn maximize<F: WithoutData>(bounds: impl Bounds, eps: f64) -> Result<Solution<Max>, Error> {
    Solver::new(eps).maximize::<F>(bounds)
}

/// Finds the range of `F` over `bounds`, each end to the tolerance `eps`.
///
/// ```
/// use gopt_runtime::{objective, range};
///
/// #[objective]
/// fn logistic(x: f64) -> f64 {
///     x * (1.0 - x)
/// }
///
/// let values = range::<Logistic>([(0.0, 1.0)], 1e-12)?.enclosure();
/// assert!(values.inf() > -1e-11 && values.sup() < 0.25 + 1e-11);
/// # Ok::<(), gopt_runtime::Error>(())
/// ```
///
/// # Errors
/// As for [`solve`].
pub fn range<F: WithoutData>(bounds: impl Bounds, eps: f64) -> Result<Extrema, Error> {
    Solver::new(eps).range::<F>(bounds)
}
