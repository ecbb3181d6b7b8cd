//! A least-squares fit of an exponential decay to noisy rows.

use gopt_runtime::objective;

/// The squared misfit of `a · exp(-b t) + c`.
#[objective]
pub fn decay([a, b, c]: [f64; 3], #[data] rows: &[(f64, f64)]) -> f64 {
    rows.iter().map(|&(t, y)| (a * (-b * t).exp() + c - y).powi(2)).sum()
}

/// The parameters that [`rows`] is made from.
pub const TRUTH: [f64; 3] = [2.5, 1.3, 0.5];

/// The box to search.
pub const BOUNDS: [(f64, f64); 3] = [(0.0, 10.0), (0.0, 5.0), (-5.0, 5.0)];

/// Rows with `t` from 0 to 5, and uniform noise of up to 0.1.
pub fn rows(count: usize) -> Vec<(f64, f64)> {
    let (mut rng, [a, b, c]) = (fastrand::Rng::with_seed(7), TRUTH);
    let row = |index: usize| {
        let t = 5.0 * index as f64 / count as f64;
        (t, a * (-b * t).exp() + c + 0.2 * (rng.f64() - 0.5))
    };
    (0..count).map(row).collect()
}
