//! What the standard sets lack: kinks, singularities, and the error of an approximation.

use gopt_runtime::{Solution, Solver, objective};
use problems::minimax::RosenSuzuki;

const ROWS: [(f64, f64); 6] =
    [(1.0, 2.1), (2.0, 4.9), (3.0, 10.2), (4.0, 15.0), (5.0, 18.3), (6.0, 19.4)];

#[objective]
fn deviations([top, lag, rate]: [f64; 3]) -> f64 {
    ROWS.iter().map(|(t, y)| (top / (1.0 + (lag - rate * t).exp()) - y).abs()).sum()
}

#[objective]
fn mifflin(x: f64, y: f64) -> f64 {
    let excess = x * x + y * y - 1.0;
    2.0 * excess + 1.75 * excess.abs() - x
}

/// Rana's function on a triangle of variables, under a root so that it is no sum.
#[objective]
fn knot([x, y, z]: [f64; 3]) -> f64 {
    (problems::hard::rana(&[x, y, z, x]) + 2000.0).sqrt()
}

#[objective]
fn mixing(x: f64, y: f64) -> f64 {
    x * (x.ln() + 0.3) + (1.0 - x) * (1.0 - x).ln() + y * (y / (1.0 + x)).ln() + 2.5 * x * (1.0 - x)
}

#[objective]
fn planck(x: f64) -> f64 {
    -x.powi(3) / x.exp_m1()
}

#[objective]
fn sine_error(x: f64, #[data] coefficients: &[f64]) -> f64 {
    -1e6 * (x * coefficients.iter().rev().fold(0.0, |sum, c| sum * x * x + c) - x.sin()).abs()
}

/// A polynomial whose error has several peaks of about one height on `[0, 1.5]`.
const SINE: [f64; 4] = [0.999_996_6, -0.166_648_24, 0.008_306_29, -0.000_183_63];

/// Solves one problem.
pub type Case = fn(&Solver) -> Solution;

pub const ALL: [(&str, Case); 8] = [
    ("minimax", |solver| solver.solve::<RosenSuzuki>([(-4.0, 5.0); 4]).unwrap()),
    ("deviations", |solver| {
        solver.solve::<Deviations>([(0.0, 50.0), (0.0, 10.0), (0.0, 5.0)]).unwrap()
    }),
    ("mifflin", |solver| solver.solve::<Mifflin>([(-3.0, 4.0); 2]).unwrap()),
    ("knot", |solver| solver.solve::<Knot>([(-200.0, 200.0); 3]).unwrap()),
    ("tangle", |solver| solver.solve::<problems::long::Tangle>([(-512.0, 512.0); 4]).unwrap()),
    ("mixing", |solver| solver.solve::<Mixing>([(0.0, 1.0); 2]).unwrap()),
    ("planck", |solver| solver.solve::<Planck>([(0.0, 20.0)]).unwrap()),
    ("sine error", |solver| solver.solve_with::<SineError>([(0.0, 1.5)], &SINE).unwrap()),
];
