//! Least-squares fits to real data.
//!
//! Five are from NIST's Statistical Reference Datasets for nonlinear regression, with the certified
//! minima and minimizers. The solar cell is that of Easwarakhanthan, Bottin, Bouhouch and Boutrit,
//! "Nonlinear minimization algorithm for determining the solar cell parameters with microcomputers",
//! with the best values of a floating-point search.

use gopt_runtime::{Solution, Solver, objective};
use serde::Deserialize;

type Row = [f64; 2];

#[objective]
fn mgh09([a, b, c, d]: [f64; 4], #[data] rows: &[Row]) -> f64 {
    rows.iter().map(|&[t, y]| (a * (t * t + b * t) / (t * t + c * t + d) - y).powi(2)).sum()
}

/// Two decays above a floor.
#[objective]
pub fn mgh17([floor, a, b, p, q]: [f64; 5], #[data] rows: &[Row]) -> f64 {
    rows.iter().map(|&[t, y]| (floor + a * (-p * t).exp() + b * (-q * t).exp() - y).powi(2)).sum()
}

#[objective]
fn lanczos(decays: [[f64; 2]; 3], #[data] rows: &[Row]) -> f64 {
    let model = |t: f64| decays.iter().map(|[size, rate]| size * (-rate * t).exp()).sum::<f64>();
    rows.iter().map(|&[t, y]| (model(t) - y).powi(2)).sum()
}

#[objective]
fn rat43([top, lag, rate, shape]: [f64; 4], #[data] rows: &[Row]) -> f64 {
    let model = |t: f64| top / (1.0 + (lag - rate * t).exp()).powf(1.0 / shape);
    rows.iter().map(|&[t, y]| (model(t) - y).powi(2)).sum()
}

#[objective]
fn thurber(a: [f64; 4], b: [f64; 3], #[data] rows: &[Row]) -> f64 {
    let mut sum = 0.0;
    for &[t, y] in rows {
        let above = a[0] + a[1] * t + a[2] * t * t + a[3] * t.powi(3);
        let error = above / (1.0 + b[0] * t + b[1] * t * t + b[2] * t.powi(3)) - y;
        sum += error * error;
    }
    sum
}

#[objective]
fn diode([light, dark, ideality, series, shunt]: [f64; 5], #[data] rows: &[Row]) -> f64 {
    const THERMAL_VOLTAGE: f64 = 0.0263819934881;
    let error = |&[volts, amperes]: &Row| {
        let inner = volts + amperes * series;
        let through_diode = 1e-6 * dark * ((inner / (ideality * THERMAL_VOLTAGE)).exp() - 1.0);
        light - through_diode - inner / shunt - amperes
    };
    rows.iter().map(|row| error(row).powi(2)).sum()
}

/// A fit with its data and its known answer, which has about 11 digits.
#[derive(Deserialize)]
pub struct Fit {
    /// Its name.
    pub id: String,
    bounds: Vec<(f64, f64)>,
    minimum: f64,
    minimizer: Vec<f64>,
    rows: Vec<Row>,
}

/// All the fits.
pub fn all() -> Vec<Fit> {
    serde_json::from_str(include_str!("reference/fits.json")).expect("the references are valid")
}

/// A solver for six digits of a misfit, on one thread.
pub fn solver() -> Solver {
    Solver::new(1e-6).absolute_tolerance(0.0).threads(1)
}

impl Fit {
    /// Solves the fit, and panics if the answer contradicts the known one.
    pub fn solve(&self, solver: &Solver) -> Solution {
        let (bounds, rows) = (&self.bounds, &self.rows[..]);
        let solution = match self.id.as_str() {
            "MGH09" => solver.solve_with::<Mgh09>(bounds, rows),
            "MGH17" => solver.solve_with::<Mgh17>(bounds, rows),
            "Lanczos3" => solver.solve_with::<Lanczos>(bounds, rows),
            "Rat43" => solver.solve_with::<Rat43>(bounds, rows),
            "Thurber" => solver.solve_with::<Thurber>(bounds, rows),
            "diode" => solver.solve_with::<Diode>(bounds, rows),
            other => panic!("there is no fit {other}"),
        };
        let solution = solution.expect("the fit is valid");
        self.check(&solution);
        solution
    }

    fn check(&self, solution: &Solution) {
        let is_near = |x: f64, within: gopt_runtime::Interval, share: f64| {
            (within.inf() - share * x.abs()..=within.sup() + share * x.abs()).contains(&x)
        };
        assert!(is_near(self.minimum, solution.minimum(), 1e-10), "{}: {solution}", self.id);
        // A floating-point search leaves half the digits of a minimizer in doubt.
        let is_held = solution.minimizers().iter().any(|found| {
            self.minimizer.iter().zip(found.bounds()).all(|(&x, &side)| is_near(x, side, 1e-7))
        });
        assert!(is_held, "{}: {solution}", self.id);
    }
}
