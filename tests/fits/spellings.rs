//! One model in the ways that people write it. The other steps alone would take thousands of boxes.

use gopt_runtime::{Cause, Solution, Solver, Status, objective};

type Row = (f64, f64);

const BOUNDS: [(f64, f64); 4] = [(0.0, 10.0), (0.0, 1.0), (0.0, 10.0), (1.0, 8.0)];

#[objective]
fn error([a, p, b, q]: [f64; 4], #[data] t: f64, #[data] y: f64) -> f64 {
    a * (-p * t).exp() + b * (-q * t).exp() - y
}

fn rows() -> Vec<Row> {
    let mut rng = fastrand::Rng::with_seed(3);
    let row = |t: f64| (t, error([2.0, 0.4, 3.0, 2.5], t, 0.02 * (rng.f64() - 0.5)));
    (0..40).map(|index| 0.125 * f64::from(index)).map(row).collect()
}

#[objective]
fn plain(x: [f64; 4], #[data] rows: &[Row]) -> f64 {
    rows.iter().map(|&(t, y)| error(x, t, y).powi(2)).sum()
}

#[objective]
fn in_a_loop(x: [f64; 4], #[data] rows: &[Row]) -> f64 {
    let mut sum = 0.0;
    for row in rows {
        let e = error(x, row.0, row.1);
        sum += e * e;
    }
    sum
}

#[objective]
fn root_mean_square(x: [f64; 4], #[data] rows: &[Row]) -> f64 {
    let sum: f64 = rows.iter().map(|&(t, y)| error(x, t, y).abs().powf(2.0)).sum();
    (sum / rows.len() as f64).sqrt()
}

#[objective]
fn information(x: [f64; 4], #[data] rows: &[Row]) -> f64 {
    rows.len() as f64 * plain(x, rows).ln() + 8.0
}

#[objective]
fn likelihood(x: [f64; 4], #[data] rows: &[Row]) -> f64 {
    rows.iter().map(|&(t, y)| -0.5 * error(x, t, y).powi(2) / 4.0 - 0.25).sum()
}

#[objective]
fn weighted([a, p, b, q]: [f64; 4], #[data] rows: &[Row]) -> f64 {
    rows.iter().map(|&(t, y)| (a * (-p * t).exp() + b * (-q * t).exp() - y).powi(2) * t / y).sum()
}

#[objective]
fn with_a_ridge(x: [f64; 4], #[data] rows: &[Row]) -> f64 {
    plain(x, rows) + 1e-4 * (x[0] * x[0] + x[2] * x[2])
}

#[objective]
fn with_a_lasso(x: [f64; 4], #[data] rows: &[Row]) -> f64 {
    plain(x, rows) + 1e-5 * (x[0].abs() + x[2].abs())
}

#[objective]
fn robust(x: [f64; 4], #[data] rows: &[Row]) -> f64 {
    rows.iter().map(|&(t, y)| (1.0 + error(x, t, y).powi(2)).sqrt()).sum()
}

#[objective]
fn stepwise([mut a, p, mut b, q]: [f64; 4], #[data] rows: &[Row]) -> f64 {
    let (slow, fast, mut sum) = ((-0.125 * p).exp(), (-0.125 * q).exp(), 0.0);
    for &(_, y) in rows {
        sum += (a + b - y).powi(2);
        (a, b) = (a * slow, b * fast);
    }
    sum
}

fn solver(boxes: u64) -> Solver {
    Solver::new(1e-7).absolute_tolerance(0.0).box_limit(boxes)
}

/// Checks that the answer is proved, has one box, and agrees with the plain fn.
fn solved(solution: Solution, value: impl Fn([f64; 4]) -> f64) -> f64 {
    assert_eq!((solution.status(), solution.minimizers().len()), (Status::Solved, 1), "{solution}");
    let least = value(solution.best_point().unwrap().try_into().unwrap());
    assert!((least - solution.minimum().mid()).abs() <= 1e-7 * least.abs(), "{least}: {solution}");
    least
}

#[test]
fn a_sum_of_squares_is_found_however_it_is_spelled() {
    let (rows, solver) = (&rows()[..], solver(300));
    let least = solved(solver.solve_with::<Plain>(BOUNDS, rows).unwrap(), |x| plain(x, rows));
    let same = [
        solved(solver.solve_with::<InALoop>(BOUNDS, rows).unwrap(), |x| in_a_loop(x, rows)),
        40.0 * solved(solver.solve_with::<RootMeanSquare>(BOUNDS, rows).unwrap(), |x| {
            root_mean_square(x, rows)
        })
        .powi(2),
        ((solved(solver.solve_with::<Information>(BOUNDS, rows).unwrap(), |x| {
            information(x, rows)
        }) - 8.0)
            / 40.0)
            .exp(),
    ];
    assert!(same.iter().all(|other| (other / least - 1.0).abs() < 1e-6), "{least}: {same:?}");

    let most = solver.maximize_with::<Likelihood>(BOUNDS, rows).unwrap();
    assert_eq!(most.status(), Status::Solved, "{most}");
    assert!((most.maximum().mid() + 10.0 + least / 8.0).abs() < 1e-6, "{most}");
}

#[test]
fn weights_and_side_terms_keep_the_bounds() {
    let rows = &rows()[..];
    solved(solver(300).solve_with::<Weighted>(BOUNDS, rows).unwrap(), |x| weighted(x, rows));
    solved(solver(300).solve_with::<WithARidge>(BOUNDS, rows).unwrap(), |x| with_a_ridge(x, rows));
    solved(solver(1000).solve_with::<WithALasso>(BOUNDS, rows).unwrap(), |x| with_a_lasso(x, rows));
}

#[test]
fn another_loss_gains_too() {
    let rows = &rows()[..];
    solved(solver(30_000).solve_with::<Robust>(BOUNDS, rows).unwrap(), |x| robust(x, rows));
}

#[test]
fn a_recurrence_is_taken_up_once_the_search_is_long() {
    let rows = &rows()[..];
    solved(solver(4000).solve_with::<Stepwise>(BOUNDS, rows).unwrap(), |x| stepwise(x, rows));
}

#[objective]
fn guarded([a, b]: [f64; 2], #[data] rows: &[Row]) -> f64 {
    let sum: f64 = rows.iter().map(|&(t, y)| (a * (b + t).ln() - y).powi(2)).sum();
    if b > 0.5 { sum } else { (a - 1.0).powi(2) + (b + 7.0).powi(2) - 1.0 }
}

#[objective]
fn capped([a, b]: [f64; 2], #[data] rows: &[Row]) -> f64 {
    let sum: f64 = rows.iter().map(|&(t, y)| (a * (b + t).ln() - y).powi(2)).sum();
    sum.min(1e6) + if b < -6.0 { -2e6 } else { 0.0 }
}

#[test]
fn a_box_is_kept_where_the_objective_does_without_its_undefined_rows() {
    let (rows, bounds) = (&rows()[..], [(-3.0, 3.0), (-9.0, 5.0)]);
    let solution = Solver::new(1e-6).solve_with::<Guarded>(bounds, rows).unwrap();
    assert!(solution.minimum().contains(-1.0), "{solution}");
    assert!(solution.minimizers()[0].contains(&[1.0, -7.0]), "{solution}");

    let solution = Solver::new(1e-6).box_limit(500).solve_with::<Capped>(bounds, rows).unwrap();
    assert!(solution.minimum().contains(capped([1.0, -7.0], rows)), "{solution}");
}

#[objective]
fn floored(x: [f64; 4], #[data] rows: &[Row]) -> f64 {
    plain(x, rows).max(1e-12).ln()
}

#[test]
fn a_floor_on_the_sum_keeps_the_bounds() {
    let rows = &rows()[..];
    solved(solver(300).solve_with::<Floored>(BOUNDS, rows).unwrap(), |x| floored(x, rows));
}

#[objective]
fn counts([a, b]: [f64; 2], #[data] rows: &[Row]) -> f64 {
    let term = |rate: f64, y: f64| rate * rate.ln() - rate * (y.ln() + 1.0);
    rows.iter().map(|&(t, y)| term(a + b * t, y)).sum()
}

#[test]
fn boxes_beyond_the_domain_of_a_likelihood_go_at_once() {
    let solution = solver(1000).solve_with::<Counts>([(-3.0, 3.5); 2], &rows()).unwrap();
    assert_eq!(solution.status(), Status::Solved, "{solution}");
}

#[test]
fn a_misfit_near_rounding_ends_soon_and_says_so() {
    let row = |(t, y): Row| (t, error([2.0, 0.4, 3.0, 2.5], t, 1e-10 * y.sin()));
    let rows: Vec<Row> = rows().into_iter().map(row).collect();
    let solution = solver(20_000).solve_with::<Plain>(BOUNDS, &rows).unwrap();
    assert_eq!(solution.shortfall().map(|why| why.cause()), Some(Cause::Rounding), "{solution}");
    assert_eq!(solution.status(), Status::PrecisionLimit);
}
