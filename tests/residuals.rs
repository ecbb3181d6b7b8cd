//! The error of an approximation takes no more work in a loop than written out.

use gopt_runtime::{Solution, Solver, Status, objective};

#[objective]
fn horner(x: f64, #[data] coefficients: &[f64]) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, c| sum * x + c)
}

#[objective]
fn sine_error(x: f64, #[data] coefficients: &[f64], #[data] scale: f64) -> f64 {
    -scale * (horner(x, coefficients) - x.sin()).abs()
}

#[objective]
fn squared_error(x: f64, #[data] coefficients: &[f64], #[data] scale: f64) -> f64 {
    -(scale * (horner(x, coefficients) - x.exp())).powi(2)
}

/// The Taylor coefficients at 0 of a function whose derivatives there repeat these.
fn taylor(derivatives: &[f64], degree: u32) -> Vec<f64> {
    let factorial = |k: u32| (1..=k).map(f64::from).product::<f64>();
    (0..=degree).zip(derivatives.iter().cycle()).map(|(k, d)| d / factorial(k)).collect()
}

const SINE: [f64; 4] = [0.0, 1.0, 0.0, -1.0];

#[track_caller]
fn solved(solution: &Solution, minimum: f64, most_boxes: u64) {
    assert_eq!(solution.status(), Status::Solved, "{solution}");
    assert!(solution.minimum().contains(minimum), "{solution}");
    assert!(solution.stats().boxes() <= most_boxes, "{solution}");
}

#[test]
fn the_size_of_an_error_is_bounded_in_few_boxes_for_any_degree() {
    let cases = [(9, 1e6, -0.024_892_279_869_327_1), (13, 1e8, -7.619_222_535_953_393e-5)];
    for (degree, scale, minimum) in cases {
        let data = (&taylor(&SINE, degree)[..], scale);
        let solution = Solver::new(1e-6).solve_with::<SineError>([(-1.0, 1.0)], data).unwrap();
        solved(&solution, minimum, 100);
        assert!(solution.minimizers().iter().any(|found| found.contains(&[1.0])), "{solution}");
    }
}

#[test]
fn so_is_its_square() {
    let cases = [(8, 1e3, 1.754_511_629_063_037_f64), (16, 1e8, 0.041_423_436_178_105_69)];
    for (degree, scale, error) in cases {
        let data = (&taylor(&[1.0], degree)[..], scale);
        let solution = Solver::new(1e-6).solve_with::<SquaredError>([(-2.0, 2.0)], data).unwrap();
        solved(&solution, -error * error, 100);
    }
}

#[test]
fn a_loop_in_two_variables_converges_as_written_out_code_does() {
    #[objective]
    fn looped(x: f64, y: f64, #[data] coefficients: &[f64]) -> f64 {
        -1e3 * (horner(x * y, coefficients) - (x * y).exp()).abs()
    }
    #[objective]
    fn written_out(x: f64, y: f64) -> f64 {
        let z = x * y;
        -1e3 * (1.0 + z * (1.0 + z * (0.5 + z * (1.0 / 6.0 + z / 24.0))) - z.exp()).abs()
    }
    let (solver, bounds) = (Solver::new(1e-6).threads(1), [(-1.0, 1.0), (-0.5, 0.75)]);
    let minimum = -1e3 * (0.75_f64.exp() - horner(0.75, &taylor(&[1.0], 4)));
    let plain = solver.solve::<WrittenOut>(bounds).unwrap();
    let looped = solver.solve_with::<Looped>(bounds, &taylor(&[1.0], 4)).unwrap();
    // Written out, the factor that `z` brings is taken out of the slopes, which saves a constant share.
    solved(&looped, minimum, 4 * plain.stats().boxes());
}
