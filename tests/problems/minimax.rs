//! A problem whose minimizer is at a kink.

use gopt_runtime::objective;

/// The minimax form of Rosen and Suzuki's problem. Its minimum is -44, at (0, 1, 2, -1).
#[objective]
pub fn rosen_suzuki([a, b, c, d]: [f64; 4]) -> f64 {
    let cost = a * a + b * b + 2.0 * c * c + d * d - 5.0 * a - 5.0 * b - 21.0 * c + 7.0 * d;
    let excesses = [
        a * a + b * b + c * c + d * d + a - b + c - d - 8.0,
        a * a + 2.0 * b * b + c * c + 2.0 * d * d - a - d - 10.0,
        2.0 * a * a + b * b + c * c + 2.0 * a - b - d - 5.0,
    ];
    cost + 10.0 * excesses.into_iter().fold(0.0, f64::max)
}
