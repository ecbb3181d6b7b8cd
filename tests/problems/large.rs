//! Problems that are large, or whose minimum was once a record.

use std::f64::consts::TAU;

use gopt_runtime::objective;

/// Rastrigin's function. Its minimum is 0.
#[objective]
pub fn rastrigin(x: &[f64]) -> f64 {
    10.0 * x.len() as f64 + x.iter().map(|x| x * x - 10.0 * (TAU * x).cos()).sum::<f64>()
}

/// Two products with a sine of each variable. Its minimum is -3.5.
#[objective]
pub fn sinusoidal(x: &[f64]) -> f64 {
    let product = |rate: f64| x.iter().map(|x| (rate * (x - 0.5)).sin()).product::<f64>();
    -2.5 * product(1.0) - product(5.0)
}

/// Two products, each of the sines of half the variables. Its minimum is -2.
#[objective]
pub fn two_halves(x: &[f64]) -> f64 {
    let (left, right) = (&x[..x.len() / 2], &x[x.len() / 2..]);
    left.iter().map(|x| x.sin()).product::<f64>() + right.iter().map(|x| x.sin()).product::<f64>()
}

/// The Lennard-Jones energy of five atoms: one at the origin, one on an axis and one in a plane.
#[objective]
pub fn five_atoms([a, b, c, d, e, f, g, h, i]: [f64; 9]) -> f64 {
    let atoms = [[0.0; 3], [a, 0.0, 0.0], [b, c, 0.0], [d, e, f], [g, h, i]];
    let mut energy = 0.0;
    for one in 0..5 {
        for other in 0..one {
            let square: f64 = (0..3).map(|k| (atoms[one][k] - atoms[other][k]).powi(2)).sum();
            energy += 4.0 * (square.powi(-6) - square.powi(-3));
        }
    }
    energy
}
