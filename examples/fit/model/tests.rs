//! Fits find planted curves in any units, and say when they cannot.

use gopt_runtime::Status;

use super::{Curve, Fit};
use crate::table::Table;

fn sampled(curve: Curve, times: impl Iterator<Item = f64>) -> Vec<(f64, f64)> {
    times.map(|t| (t, curve.at(t))).collect()
}

/// The least misfit at one rate, by linear regression.
fn regression(rows: &[(f64, f64)], rate: f64) -> f64 {
    let centred = |column: Vec<f64>| {
        let mean = column.iter().sum::<f64>() / column.len() as f64;
        column.iter().map(|x| x - mean).collect::<Vec<f64>>()
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let x = centred(rows.iter().map(|row| (-rate * row.0).exp()).collect());
    let y = centred(rows.iter().map(|row| row.1).collect());
    dot(&y, &y) - dot(&x, &y).powi(2) / dot(&x, &x)
}

#[test]
fn the_built_in_fit_has_nine_digits_and_agrees_with_a_scan() {
    let rows = Table::read(crate::MISRA1A, None).unwrap().rows;
    let fit = Fit::of(&rows).unwrap();
    let minimum = fit.solution.minimum();
    assert!(minimum.wid() <= 1e-9 * minimum.inf() && !fit.to_string().contains("note:"), "{fit}");

    let scan = (1..100_000).map(|step| regression(&rows, 1e-8 * f64::from(step)));
    let least = scan.fold(f64::INFINITY, f64::min);
    assert!((least / minimum.mid() - 1.0).abs() < 1e-6, "{least} against {fit}");
}

#[test]
fn the_bounds_follow_the_data() {
    // Each curve, with its first time and its step.
    let cases = [
        (Curve { size: 2.5, rate: 1.3, floor: 0.5, origin: 0.0 }, 0.25, 0.25),
        (Curve { size: -2e-6, rate: 2e8, floor: 0.0, origin: 0.0 }, 0.0, 1e-9),
        (Curve { size: 3.0, rate: -0.25, floor: -1e4, origin: 0.0 }, -5.0, 1.0),
        (Curve { size: 3e6, rate: 0.2, floor: 1e7, origin: 2000.0 }, 2000.0, 1.0),
        (Curve { size: 2.0, rate: 3.0, floor: 1.0, origin: 4.0 }, 4.0, 0.25),
    ];
    for (planted, first, step) in cases {
        let rows = sampled(planted, (0..20).map(|i| first + step * f64::from(i)));
        let fit = Fit::of(&rows).unwrap();
        let found = fit.curve().unwrap();
        assert!(fit.solution.status() == Status::Solved && found.origin == planted.origin, "{fit}");
        assert!((found.rate / planted.rate - 1.0).abs() < 1e-6, "{fit}");
        assert!((found.size / planted.size - 1.0).abs() < 1e-6, "{fit}");
    }
}

#[test]
fn a_fit_that_a_bound_cuts_off_says_so() {
    let rows = [(0.0, 1.0), (1.0, 3.0), (2.0, 5.0), (3.0, 7.0)];
    let report = Fit::of(&rows).unwrap().to_string();
    assert!(report.contains("note: a minimizer") && report.contains("bound of x[0]"), "{report}");
}

#[test]
fn rows_that_cannot_be_fitted_are_refused() {
    let refusal = |rows: &[(f64, f64)]| Fit::of(rows).err().unwrap().to_string();
    assert!(refusal(&[(0.0, 1.0), (1.0, 2.0)]).starts_with("too few rows"));
    assert!(refusal(&[(0.0, 1.0), (1.0, 2.0), (1.0, 3.0)]).ends_with("but there are 2"));
    assert!(refusal(&[(0.0, 1.0), (1.0, 2.0), (2.0, 1e200)]).contains("change their units"));
    assert!(refusal(&[(0.0, 1.0), (1e-300, 2.0), (2.0, 3.0)]).contains("change their units"));
}
