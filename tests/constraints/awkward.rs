//! Small problems that trip solvers up, each with its right answer.

use gopt_runtime::{Cause, Error, Solver, Status, maximize, objective, solve, subject_to};

use crate::assert_solved;

const EPS: f64 = 1e-9;
const LINE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

#[objective]
fn capped(y: [f64; 3]) -> f64 {
    for each in y {
        subject_to!(each <= 1.0);
    }
    y.iter().sum()
}

#[test]
fn a_constraint_on_a_bound() {
    assert_solved(&solve::<Capped>([(0.0, 1.0); 3], EPS).unwrap(), 0.0, &[&[0.0; 3]]);
}

#[objective]
fn level(x: f64, y: f64) -> f64 {
    subject_to!(x * x + y * y <= 1.0);
    -4.0
}

#[test]
fn a_constant_objective_is_solved_and_coarse() {
    let solution = solve::<Level>([(-2.0, 2.0); 2], EPS).unwrap();
    assert!(
        solution.status() == Status::Solved
            && solution.is_coarse()
            && solution.minimum().contains(-4.0)
    );
    for point in [[0.0, 0.0], [1.0, 0.0], [-0.5, 0.75]] {
        assert!(solution.minimizers().iter().any(|found| found.contains(&point)));
    }
}

#[objective]
fn under_root(t: f64, y: f64) -> f64 {
    subject_to!(t <= y.sqrt() && y <= 9.0);
    t
}

#[test]
fn free_variables() {
    let solution = maximize::<UnderRoot>([LINE; 2], EPS).unwrap();
    assert!(solution.status() == Status::Solved && solution.maximum().contains(3.0), "{solution}");
    assert!(matches!(solution.maximizers(), [only] if only.contains(&[3.0, 9.0])));
    let unbounded = solve::<UnderRoot>([LINE; 2], EPS).unwrap();
    assert_eq!(unbounded.minimum().inf(), f64::NEG_INFINITY);
    assert_eq!(unbounded.shortfall().unwrap().cause(), Cause::Unbounded);
}

#[objective]
fn shares(x: [f64; 4]) -> f64 {
    subject_to!(x.iter().sum::<f64>() == 1.0);
    -x.iter().product::<f64>()
}

#[test]
fn an_equality() {
    assert_solved(&solve::<Shares>([(0.0, 1.0); 4], EPS).unwrap(), -1.0 / 256.0, &[&[0.25; 4]]);
}

#[objective]
fn said_twice(x: f64, y: f64) -> f64 {
    subject_to!(x + y == 1.0 && 2.0 * x + 2.0 * y == 2.0);
    x * x + y * y
}

#[objective]
fn root_twice(x: f64, y: f64) -> f64 {
    subject_to!(x * x == 2.0 && 3.0 * x * x == 6.0);
    (x - y).powi(2) + y * y
}

#[test]
fn redundant_equalities_are_solved_or_name_the_next_call() {
    let (solver, bounds) = (Solver::new(EPS), [(-2.0, 2.0); 2]);
    assert_solved(&solver.solve::<SaidTwice>(bounds).unwrap(), 0.5, &[&[0.5, 0.5]]);

    let exact = solver.solve::<RootTwice>(bounds).unwrap();
    assert!(exact.minimum().contains(1.0) && exact.minimum().inf() > 1.0 - 1e-8, "{exact}");
    assert_eq!(exact.shortfall().unwrap().cause(), Cause::Unverified);
    assert!(exact.to_string().contains("call `equality_tolerance(1e-8)`"), "{exact}");

    let relaxed = solver.equality_tolerance(1e-8).solve::<RootTwice>(bounds).unwrap();
    assert!(relaxed.status() == Status::Solved && (relaxed.minimum().sup() - 1.0).abs() < 1e-8);
    assert!(relaxed.to_string().contains("missed by up to 1e-8"), "{relaxed}");
}

#[objective]
fn pinched(x: f64) -> f64 {
    subject_to!(x * x <= 0.0);
    x
}

#[test]
fn one_feasible_point() {
    assert_solved(&solve::<Pinched>([(-1.0, 1.0)], EPS).unwrap(), 0.0, &[&[0.0]]);
}

#[objective]
fn sliver(x: f64, y: f64, #[data] least: f64) -> f64 {
    subject_to!(x * x + y * y <= 1.0 && x + y >= least);
    x
}

#[test]
fn barely_feasible_and_barely_not() {
    let solve = |least| Solver::new(EPS).solve_with::<Sliver>([(-2.0, 2.0); 2], least);
    assert_eq!(solve(1.41422), Err(Error::Infeasible));
    #[expect(clippy::approx_constant, reason = "it is meant to fall just short of the root")]
    let least = 1.41421_f64;
    let solution = solve(least).unwrap();
    let expected = 0.5 * (least - (2.0 - least * least).sqrt());
    assert!(
        solution.status() == Status::Solved && (solution.minimum().mid() - expected).abs() < EPS
    );
    let &[x, y] = solution.best_point().unwrap() else { panic!("two variables") };
    assert!(x * x + y * y <= 1.0 && x + y >= least);
}

#[objective]
fn rectangle(x: f64, y: f64) -> f64 {
    subject_to!(x * x + y * y <= 2.0);
    -x * y
}

#[test]
fn several_minimizers_on_the_edge() {
    assert_solved(
        &solve::<Rectangle>([(-2.0, 2.0); 2], EPS).unwrap(),
        -1.0,
        &[&[1.0, 1.0], &[-1.0, -1.0]],
    );
}

#[objective]
fn worst_error(slope: f64, offset: f64, error: f64) -> f64 {
    for x in [0.0, 0.5, 1.0_f64] {
        subject_to!((slope * x + offset - x * x).abs() <= error);
    }
    error
}

#[test]
fn minimax_with_and_without_bounds() {
    for bounds in [(-10.0, 10.0), LINE] {
        assert_solved(
            &solve::<WorstError>([bounds; 3], EPS).unwrap(),
            0.125,
            &[&[1.0, -0.125, 0.125]],
        );
    }
}

#[objective]
fn halfway(n: i64) -> f64 {
    (n as f64 - 2.5).powi(2)
}

#[test]
fn no_integer_in_the_bounds() {
    let error = solve::<Halfway>([(0.2, 0.8)], EPS).unwrap_err();
    assert!(
        matches!(error, Error::NoInteger { index: 0, .. }) && error.to_string().contains("x[0]")
    );
}

#[test]
fn integers_that_tie_have_a_box_each_however_wide_the_bounds() {
    for bounds in [(0.0, 9.0), (-1e4, 1e4), (-1e18, 1e18), LINE] {
        assert_solved(&solve::<Halfway>([bounds], EPS).unwrap(), 0.25, &[&[2.0], &[3.0]]);
    }
}

#[objective]
fn gear_train([a, b, c, d]: [u32; 4]) -> f64 {
    (1.0 / 6.931 - f64::from(a * b) / f64::from(c * d)).powi(2)
}

#[test]
fn a_gear_train() {
    let solution =
        Solver::new(1e-6).absolute_tolerance(0.0).solve::<GearTrain>([(12.0, 60.0); 4]).unwrap();
    let points = [
        [16.0, 19.0, 43.0, 49.0],
        [19.0, 16.0, 43.0, 49.0],
        [16.0, 19.0, 49.0, 43.0],
        [19.0, 16.0, 49.0, 43.0],
    ];
    assert_solved(&solution, solution.minimum().mid(), &points.each_ref().map(|point| &point[..]));
    assert!((solution.minimum().mid() - 2.700_857_1e-12).abs() < 1e-19, "{solution}");
}

#[objective]
fn between_floats(n: f64) -> f64 {
    ((n - 9_007_199_254_740_992.0) - 101.0).abs()
}

#[test]
fn an_integer_that_is_no_float_is_not_lost() {
    let solution = Solver::new(EPS).integers([0]).solve::<BetweenFloats>([(0.0, 1e17)]).unwrap();
    assert!(solution.minimum().contains(0.0) && solution.status() != Status::Solved, "{solution}");
}

#[objective]
fn walled(x: f64, y: f64, #[data] radius: f64) -> f64 {
    if x * x + y * y > radius { f64::INFINITY } else { -x * y }
}

#[test]
fn a_branch_to_infinity_is_a_constraint() {
    let solve =
        |radius| Solver::new(EPS).box_limit(300).solve_with::<Walled>([(-2.0, 2.0); 2], radius);
    assert_solved(&solve(2.0).unwrap(), -1.0, &[&[1.0, 1.0], &[-1.0, -1.0]]);
}

#[objective]
fn below_the_top(n: i64) -> f64 {
    (n - (1 << 62) - (1 << 62)) as f64
}

#[test]
fn the_greatest_values_of_a_wide_type_are_kept() {
    let solution = maximize::<BelowTheTop>([(0.0, f64::INFINITY)], EPS).unwrap();
    assert!(solution.maximum().contains(-1.0), "{solution}");
    assert!(solution.best_point().is_none_or(|point| point[0] < i64::MAX as f64));
}

#[objective]
fn on_data(x: f64, #[data] small: f64, #[data] three: f64) -> f64 {
    subject_to!(small <= 3.0 && three == 3.0);
    x
}

#[test]
fn the_tolerance_is_for_equalities_also_without_variables() {
    let is_feasible = |tolerance, data| {
        Solver::new(EPS)
            .equality_tolerance(tolerance)
            .solve_with::<OnData>([(0.0, 1.0)], data)
            .is_ok()
    };
    assert!(is_feasible(0.0, (3.0, 3.0)) && is_feasible(1e-3, (1.0, 3.0001)));
    assert!(!is_feasible(1.0, (3.5, 3.0)) && !is_feasible(1e-5, (1.0, 3.0001)));
}

#[objective]
fn strictly_below(n: u32) -> f64 {
    let x = f64::from(n);
    if x < 3.0 { 1e-9 / (x - 1.5) - x } else { f64::INFINITY }
}

#[test]
fn an_integer_stays_short_of_a_strict_wall_and_misses_a_pole() {
    let solution = solve::<StrictlyBelow>([(0.0, 9.0)], EPS).unwrap();
    assert_solved(&solution, solution.minimum().mid(), &[&[2.0]]);
    assert_eq!(solution.undefined_point(), None);
}
