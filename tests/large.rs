//! Objectives in thousands of variables.

use std::f64::consts::PI;

use fastrand::Rng;
use gopt_runtime::{Solution, Solver, Status, objective};
use problems::hard::{Rosenbrock, Trid};
use problems::large::{Rastrigin, Sinusoidal, TwoHalves};

#[track_caller]
fn assert_solved(solution: &Solution, minimum: f64) {
    assert!(
        solution.status() == Status::Solved && solution.minimum().contains(minimum),
        "{solution}"
    );
}

#[test]
fn a_sparse_quadratic_is_proved_convex_and_solved_at_once() {
    let n = 1000.0;
    let solution = Solver::new(1e-8).box_limit(20).solve::<Trid>([(-n * n, n * n); 1000]).unwrap();
    assert_solved(&solution, -n * (n + 4.0) * (n - 1.0) / 6.0);
    let point: Vec<f64> = (1..=1000).map(f64::from).map(|i| i * (n + 1.0 - i)).collect();
    assert!(matches!(solution.minimizers(), [only] if only.is_unique() && only.contains(&point)));
}

#[test]
fn a_long_valley_has_its_minimizer_isolated() {
    let solution =
        Solver::new(1e-8).box_limit(20).solve::<Rosenbrock>([(-5.0, 10.0); 2000]).unwrap();
    assert_solved(&solution, 0.0);
    assert!(
        matches!(solution.minimizers(), [only] if only.is_unique() && only.contains(&[1.0; 2000]))
    );
}

#[test]
fn rounding_in_a_long_sum_stays_within_the_tolerance() {
    assert_solved(&Solver::new(1e-8).solve::<Rastrigin>(vec![(-4.0, 5.12); 10_000]).unwrap(), 0.0);
}

#[test]
fn the_best_point_of_long_products_is_found() {
    let solver = Solver::new(1e-8).value_only().box_limit(20);
    assert_solved(&solver.solve::<Sinusoidal>([(0.0, PI); 1000]).unwrap(), -3.5);
    assert_solved(&solver.solve::<TwoHalves>([(-5.0, 4.0); 1000]).unwrap(), -2.0);
}

/// Two variables, and how strongly they are coupled.
type Link = (usize, usize, f64);

/// It is 0 at `point` and positive elsewhere, though its natural range reaches far below.
#[objective]
fn network(x: &[f64], #[data] point: &[f64], #[data] links: &[Link]) -> f64 {
    let offset = |i: usize| x[i] - point[i];
    let own: f64 = (0..x.len()).map(|i| offset(i).exp() - 1.0 - offset(i)).sum();
    let link = |&(i, j, weight): &Link| {
        offset(i).powi(2) + offset(j).powi(2) + weight * offset(i) * offset(j).sin()
    };
    own + links.iter().map(link).sum::<f64>()
}

#[test]
fn no_minimizer_of_a_sparse_network_is_lost() {
    let mut solved = 0;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let n = rng.usize(16..60);
        let point: Vec<f64> = (0..n).map(|_| rng.f64() - 0.5).collect();
        let links: Vec<Link> =
            (1..n + 3).map(|i| (i % n, rng.usize(..i.min(n)), 3.0 * rng.f64() - 1.5)).collect();
        let mut reach = || if rng.usize(..10) == 0 { 0.0 } else { 0.5 * rng.f64() };
        let bounds: Vec<(f64, f64)> = point.iter().map(|x| (x - reach(), x + reach())).collect();
        let solution = Solver::new(1e-9)
            .box_limit(50)
            .solve_with::<Network>(&bounds, (&point, &links))
            .unwrap();
        assert!(solution.minimum().contains(0.0), "case {seed}: {solution}");
        assert!(
            solution.minimizers().iter().any(|found| found.contains(&point)),
            "case {seed}: {solution}"
        );
        solved += usize::from(solution.status() == Status::Solved);
    }
    assert!(solved >= 50, "only {solved} are solved");
}

#[objective]
fn quadratic_form(x: &[f64], #[data] matrix: &[Vec<f64>]) -> f64 {
    let mut sum = 0.0;
    for i in 0..x.len() {
        for j in 0..=i {
            sum += matrix[i][j] * x[i] * x[j];
        }
    }
    sum
}

#[test]
fn a_form_that_is_concave_along_each_variable_has_its_best_corners() {
    let (mut rng, n) = (Rng::with_seed(3), 12);
    for _ in 0..6 {
        let mut row =
            |i| (0..=i).map(|j| f64::from(rng.i8(-8..if i == j { 0 } else { 12 }))).collect();
        let matrix: Vec<Vec<f64>> = (0..n).map(&mut row).collect();
        let corners = (0..1 << n).map(|bits| (0..n).map(|i| [-1.0, 2.0][bits >> i & 1]).collect());
        let values: Vec<(f64, Vec<f64>)> =
            corners.map(|corner: Vec<f64>| (quadratic_form(&corner, &matrix), corner)).collect();
        let least = values.iter().map(|value| value.0).fold(f64::INFINITY, f64::min);
        let solver = Solver::new(1e-8).box_limit(5000);
        let solution = solver.solve_with::<QuadraticForm>(vec![(-1.0, 2.0); n], &matrix).unwrap();
        assert_solved(&solution, least);
        for (_, corner) in values.iter().filter(|value| value.0 == least) {
            assert!(solution.minimizers().iter().any(|found| found.contains(corner)), "{solution}");
        }
    }
}
