//! Inputs of the kinds that break verified solvers, on every method that applies.

use std::f64::consts::{LN_2, PI};

use gopt_runtime::__private::{Accelerator, without};
use gopt_runtime::{Cause, Error, Method, Solution, Solver, Status, objective};
use problems::{GENERAL_METHODS, UNIVARIATE_METHODS};

const INF: f64 = f64::INFINITY;

fn methods(variables: usize) -> impl Iterator<Item = Method> {
    GENERAL_METHODS
        .into_iter()
        .chain(UNIVARIATE_METHODS.into_iter().filter(move |_| variables == 1))
}

/// Each method's result for an objective written in place.
macro_rules! results {
    (|$($x:ident),*| $body:expr, $bounds:expr $(, $eps:expr)?) => {{
        #[objective]
        #[allow(unused_variables, clippy::eq_op)]
        fn awkward($($x: f64),*) -> f64 { $body }
        let solver = Solver::new([$($eps,)? 1e-9][0]);
        methods($bounds.len()).map(|method| (method, solver.clone().method(method).solve::<Awkward>($bounds))).collect::<Vec<_>>()
    }};
}

type Results = Vec<(Method, Result<Solution, Error>)>;

/// Asserts something of each solution.
#[track_caller]
fn all(results: &Results, claim: impl Fn(&Solution) -> bool) {
    for (method, result) in results {
        let solution = result.as_ref().unwrap_or_else(|error| panic!("{method:?}: {error}"));
        assert!(claim(solution), "{method:?}\n{solution}");
    }
}

/// Asserts a true enclosure, with a reason if it is wide.
#[track_caller]
fn honest(results: &Results, minimum: f64, minimizers: &[&[f64]]) {
    all(results, |solution| solution.minimum().contains(minimum));
    all(results, |solution| {
        minimizers
            .iter()
            .all(|point| solution.minimizers().iter().any(|found| found.contains(point)))
    });
    all(results, |solution| {
        (solution.status() == Status::Solved) == solution.shortfall().is_none()
    });
}

/// Asserts a narrow enclosure, and one box for each point given.
#[track_caller]
fn solved(results: &Results, minimum: f64, minimizers: &[&[f64]]) {
    honest(results, minimum, minimizers);
    all(results, |solution| {
        solution.status() == Status::Solved
            && solution.minimum().wid() < 1e-7 * minimum.abs().max(1.0)
    });
    all(results, |solution| solution.minimizers().len() == minimizers.len());
}

#[test]
fn a_penalty_that_jumps_to_infinity() {
    solved(
        &results!(|x| x.ln() + if x >= 2.0 { 0.0 } else { f64::INFINITY }, [(1.0, 10.0)]),
        LN_2,
        &[&[2.0]],
    );
    let disc = results!(
        |x, y| if x * x + y * y <= 1.0 { x } else { f64::INFINITY },
        [(-2.0, 3.0); 2],
        1e-6
    );
    honest(&disc, -1.0, &[&[-1.0, 0.0]]);
    all(&disc, |solution| solution.minimum().wid() < 1e-5);
}

#[test]
fn a_jump_whose_infimum_is_not_attained() {
    solved(&results!(|x| if x > 1.0 { x - 1.0 } else { x }, [(0.9, 1.1)]), 0.0, &[&[1.0]]);
    honest(&results!(|x| x.floor() - x, [(0.5, 2.5)]), -1.0, &[&[1.0], &[2.0]]);
    honest(&results!(|x, y| (x + y).floor() - x - y, [(0.1, 0.8); 2]), -1.0, &[&[0.5, 0.5]]);
}

#[test]
fn a_lone_point_below_its_surroundings() {
    solved(&results!(|x| if x == 0.375 { -1.0 } else { x * x }, [(-1.0, 2.0)]), -1.0, &[&[0.375]]);
}

#[test]
fn an_arm_that_is_undefined_outside_its_branch() {
    let results = results!(|x| if x > 1.0 { (x - 1.0).sqrt() } else { 1.0 - x }, [(-3.0, 3.0)]);
    solved(&results, 0.0, &[&[1.0]]);
    all(&results, |solution| solution.undefined_point().is_none());
}

#[test]
fn powers() {
    solved(&results!(|x| x.powi(0) + x, [(-1.0, 1.0)]), 0.0, &[&[-1.0]]);
    solved(&results!(|x| x.powf(2.0), [(-4.0, -2.0)]), 4.0, &[&[-2.0]]);
    solved(&results!(|x| x.powf(0.1), [(0.0, 1.0)]), 0.0, &[&[0.0]]);
    honest(
        &results!(|x| x.powf(x), [(0.0, 1.0)]),
        0.692_200_627_555_346_4,
        &[&[0.367_879_441_171_442_33]],
    );
    honest(&results!(|x, y| x.powf(y), [(-2.0, -1.0), (2.5, 3.5)]), -8.0, &[&[-2.0, 3.0]]);
}

#[test]
fn minimizers_on_the_edge_of_the_domain() {
    let results = results!(|x| (1.0 - x * x).sqrt(), [(-2.0, 2.0)]);
    solved(&results, 0.0, &[&[-1.0], &[1.0]]);
    all(&results, |solution| solution.undefined_point().is_some_and(|point| point[0].abs() > 1.0));
    solved(&results!(|x| x + (x - 0.25).sqrt(), [(-2.0, 2.1)]), 0.25, &[&[0.25]]);
    solved(&results!(|x| x.acos(), [(0.1, 1.7)]), 0.0, &[&[1.0]]);
    honest(&results!(|x| (2.0 - x * x).sqrt(), [(0.0, 2.0)]), 0.0, &[&[2_f64.sqrt()]]);
    solved(&results!(|x| (-x * x).sqrt() + x, [(-1.0, 2.0)]), 0.0, &[&[0.0]]);
}

#[test]
fn a_hole_at_the_infimum() {
    let results = results!(|x| x * x + 0.0 / x, [(-1.0, 1.0)]);
    solved(&results, 0.0, &[&[0.0]]);
    all(&results, |solution| {
        solution.best_point().is_some_and(|point| point[0] != 0.0)
            && solution.undefined_point() == Some(&[0.0])
    });
    honest(&results!(|x| -x.sin() / x, [(-1.0, 2.0)]), -1.0, &[&[0.0]]);
    solved(
        &results!(|x| x * x.ln(), [(0.0, 1.0)]),
        -0.367_879_441_171_442_33,
        &[&[0.367_879_441_171_442_33]],
    );
}

#[test]
fn an_objective_that_is_defined_nowhere() {
    let hidden = results!(|x, y| (x - 0.6).sqrt() + (0.4 - x).ln() + y, [(0.0, 1.0); 2]);
    for (_, result) in results!(|x| (-1.0 - x * x).sqrt(), [(-1.0, 1.0)]).into_iter().chain(hidden)
    {
        assert_eq!(result, Err(Error::DefinedNowhere));
    }
}

#[test]
fn a_nan_that_rust_drops_is_covered() {
    // For a negative x the plain fn gives 0.5 + x, and the real function has no value.
    let results = results!(|x| x.sqrt().max(0.5) + x, [(-1.0, 1.0)]);
    honest(&results, -0.5, &[&[-1.0], &[0.0]]);
    all(&results, |solution| {
        solution.minimum().contains(0.5)
            && solution.shortfall().is_some_and(|why| why.cause() == Cause::Singularity)
    });
}

#[test]
fn objectives_without_a_lower_bound() {
    let cases = [
        results!(|x| x.ln(), [(0.0, 1.0)]),
        results!(|x| 1.0 / x, [(-1.0, 1.0)]),
        results!(|x| x.tan(), [(1.0, 2.0)]),
        results!(|x| x, [(-INF, 0.0)]),
        results!(|x, y| 1.0 / (x - y), [(0.0, 1.0); 2]),
        results!(|x, y| x * y, [(-INF, INF); 2]),
    ];
    for results in cases {
        all(&results, |solution| {
            solution.minimum().inf() == -INF && solution.status() == Status::PrecisionLimit
        });
        all(&results, |solution| {
            solution.shortfall().is_some_and(|why| why.cause() == Cause::Unbounded)
        });
    }
}

#[test]
fn poles() {
    solved(
        &results!(|x| x.tan().powi(2), [(0.0, 10.0)]),
        0.0,
        &[&[0.0], &[PI], &[2.0 * PI], &[3.0 * PI]],
    );
    solved(&results!(|x| (1.0 / (x - 0.3) - 2.0).powi(2) + 1.0, [(0.0, 1.0)]), 1.0, &[&[0.8]]);
}

#[test]
fn a_kink_at_the_centre() {
    solved(
        &results!(|x, y| 1.0 + (x * x + y * y) * (x - y).abs() + y.abs(), [(-1.0, 1.0); 2]),
        1.0,
        &[&[0.0, 0.0]],
    );
    solved(&results!(|x| x.max(-2.0 * x), [(-1.0, 1.0)]), 0.0, &[&[0.0]]);
}

#[test]
fn corners() {
    solved(
        &results!(|x, y| -(x / (y + 1.0) + y / (x + 1.0)), [(0.0, 1.0); 2]),
        -1.0,
        &[&[0.0, 1.0], &[1.0, 0.0], &[1.0, 1.0]],
    );
}

#[test]
fn constants_and_unused_variables() {
    let constant = results!(|x, y| -4.0, [(0.0, 1.0); 2]);
    solved(&constant, -4.0, &[&[0.0, 1.0]]);
    honest(&constant, -4.0, &[&[1.0, 0.0]]);
    let unused = results!(|x, y, z| (x - 1.0).powi(2), [(-5.0, 5.0); 3]);
    solved(&unused, 0.0, &[&[1.0, -5.0, 5.0]]);
    honest(&unused, 0.0, &[&[1.0, 5.0, -5.0]]);
    all(&unused, |solution| {
        solution.minimizers()[0].bounds()[0].wid() < 1e-3 && !solution.minimizers()[0].is_unique()
    });
}

#[test]
fn minimizers_that_fill_a_curve_or_a_region() {
    solved(&results!(|x, y| (x - y).powi(2), [(-2.0, 2.0); 2]), 0.0, &[&[-2.0, -2.0]]);
    let sphere = results!(|x, y, z| (x * x + y * y + z * z - 1.0).powi(2), [(-2.0, 2.0); 3]);
    solved(&sphere, 0.0, &[&[0.6, 0.0, -0.8]]);
    all(&sphere, |solution| solution.is_coarse() && solution.stats().longest_list() < 2_000_000);
    let plateau = results!(|x| (x.abs() - 1.0).max(0.0), [(-3.0, 2.0)]);
    solved(&plateau, 0.0, &[&[-1.0]]);
    honest(&plateau, 0.0, &[&[0.3], &[1.0]]);
}

#[test]
fn fixed_variables_and_point_boxes() {
    solved(&results!(|x, y| x * y, [(2.0, 2.0), (-1.0, 1.0)]), -2.0, &[&[2.0, -1.0]]);
    let literal = results!(|x| x - 0.1, [(0.1, 0.1)]);
    solved(&literal, 0.0, &[&[0.1]]);
    honest(&literal, 5.551_115_123_125_783e-18, &[]);
    let huge = 2_f64.powi(1000);
    solved(&results!(|x| x.sin(), [(huge, huge)]), -0.159_201_703_086_242_46, &[&[huge]]);
}

#[test]
fn tiny_and_huge_scales() {
    let tiny = results!(|x| 1e-300 * (x - 1.0).powi(2), [(-1e3, 1e3)]);
    solved(&tiny, 0.0, &[&[1.0]]);
    all(&tiny[..1].to_vec(), |solution| solution.minimizers()[0].bounds()[0].wid() < 1e-6);
    solved(&results!(|x| (x * x).exp(), [(-1e3, 1e3)]), 1.0, &[&[0.0]]);
    solved(&results!(|x| (x - 3.0).abs(), [(f64::MIN, f64::MAX)]), 0.0, &[&[3.0]]);
    all(&results!(|x| x.exp(), [(800.0, 900.0)]), |solution| {
        solution.minimum().sup() == INF && solution.status() == Status::PrecisionLimit
    });
}

#[test]
fn infinite_bounds() {
    solved(&results!(|x| (x - 3.0).powi(2) + 1.0, [(-INF, INF)]), 1.0, &[&[3.0]]);
    solved(
        &results!(|x, y| (x - 3.0).powi(2) + (x + y).powi(2), [(-INF, INF); 2]),
        0.0,
        &[&[3.0, -3.0]],
    );
    honest(&results!(|x| (-x).exp(), [(0.0, INF)]), 0.0, &[]);
    honest(&results!(|x| x.sin(), [(-INF, INF)]), -1.0, &[&[-PI / 2.0], &[1999.5 * PI]]);
    let overflow = results!(|x| -x * x * x.exp() / (1.0 + x.exp()).powi(2), [(0.0, INF)]);
    honest(&overflow, -0.439_228_839_890_645_15, &[]);
    all(&overflow[..1].to_vec(), |solution| solution.minimum().sup() < -0.439);
}

#[test]
fn a_tolerance_below_rounding() {
    let results = results!(|x| 2.0 * x * x - 4.0 * x + 2.0, [(-10.0, 10.0)], 1e-300);
    honest(&results, 0.0, &[&[1.0]]);
    all(&results, |solution| {
        solution.minimum().wid() < 1e-8
            && solution.shortfall().is_some_and(|why| why.cause() == Cause::Rounding)
    });
}

#[test]
fn a_minimizer_on_a_constraint_is_reported_once() {
    let fenced =
        results!(|x, y| if x + y >= 1.0 { x * x + y * y } else { f64::INFINITY }, [(-2.0, 3.0); 2]);
    solved(&fenced, 0.5, &[&[0.5, 0.5]]);
    let rooted = results!(|x, y| (x + y - 1.0).sqrt() + x * x + y * y, [(-2.0, 3.0); 2]);
    solved(&rooted[..1].to_vec(), 0.5, &[&[0.5, 0.5]]);
    solved(
        &results!(|x| (x * x - 2.0 * x + 1.0).sqrt(), [(-3.0, 4.0)])[..1].to_vec(),
        0.0,
        &[&[1.0]],
    );
}

#[test]
fn a_singularity_does_not_starve_the_rest_of_the_box() {
    let overflow = results!(|x| x.cosh() - x.sinh(), [(0.0, 1000.0)]);
    all(&overflow, |solution| {
        solution.minimum().contains(1e-300) && solution.minimum().sup() < 1e-3
    });
    let hole = results!(|x, y| x.sin() / x + (y - 1.0).powi(2), [(0.0, 7.0); 2], 1e-5);
    all(&hole, |solution| solution.minimum().sup() < -0.217);
}

#[test]
fn a_flat_valley_that_enclosures_cannot_close_is_given_up() {
    #[objective]
    fn trough(x: f64, y: f64) -> f64 {
        (x - y).abs() + (x - y - 1.0).abs()
    }
    let [relaxed, solution] =
        [Solver::new(1e-9), without(Solver::new(1e-9), Accelerator::Relaxation)]
            .map(|solver| solver.solve::<Trough>([(-2.0, 2.0); 2]).unwrap());
    assert!(relaxed.status() == Status::Solved && relaxed.minimum().contains(1.0), "{relaxed}");
    assert!(solution.minimum().contains(1.0) && solution.minimum().wid() < 1e-3);
    assert_eq!(
        (solution.status(), solution.shortfall().map(|why| why.cause())),
        (Status::BoxLimit, Some(Cause::Flat))
    );
}

#[test]
fn two_cusps_close_together_keep_a_box_each() {
    #[objective]
    fn cusps(x: f64) -> f64 {
        1e6 * (x * (x - 0.0009765625)).abs().sqrt()
    }
    let solution = Solver::new(1e-6).solve::<Cusps>([(-1.0, 1.0)]).unwrap();
    let [left, right] = solution.minimizers() else { panic!("{solution}") };
    assert!(left.contains(&[0.0]) && right.contains(&[0.0009765625]), "{solution}");
}

#[test]
fn a_minimizer_has_as_many_digits_in_any_unit() {
    #[objective]
    fn scaled(x: f64, #[data] k: f64) -> f64 {
        (k * x).exp() - 2.0 * k * x
    }
    for k in (-18..=18).step_by(3).map(|power| 10_f64.powi(power)) {
        let solution = Solver::new(1e-6).solve_with::<Scaled>([(-1.0 / k, 3.0 / k)], k).unwrap();
        let [only] = solution.minimizers() else { panic!("{solution}") };
        let side = only.bounds()[0];
        assert!(
            (side.mid() * k - 2_f64.ln()).abs() < 1e-14 && side.wid() * k < 1e-14,
            "{k:e}: {solution}"
        );
    }
}

#[test]
fn a_search_that_only_creeps_along_is_given_up() {
    #[objective]
    fn comb(x: f64) -> f64 {
        1e-15 * x + (1e12 * (1.5 - x.sin() - x.cos())).tanh()
    }
    let solution = Solver::new(1e-6).solve::<Comb>([(0.0, 1e15)]).unwrap();
    assert!(solution.minimum().contains(1.0) && solution.minimizers()[0].contains(&[0.0]));
    assert_eq!(solution.status(), Status::BoxLimit, "{solution}");
}
