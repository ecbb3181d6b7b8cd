//! Constraints together with the other calls and settings.

use std::time::Duration;

use gopt_runtime::{Error, Extrema, Method, Solution, Solver, Status, objective, subject_to};

use crate::assert_solved;

#[objective]
fn on_circle(x: f64, y: f64, #[data] caps: &[f64]) -> f64 {
    subject_to!(x * x + y * y == 3.0);
    for cap in caps {
        subject_to!(x <= *cap);
    }
    x + 2.0 * y
}

const SQUARE: [(f64, f64); 2] = [(-2.0, 2.0); 2];
const CAPS: &[f64] = &[5.0, 0.5, f64::INFINITY];

fn extrema(solver: &Solver<impl gopt_runtime::Backend>) -> Extrema {
    solver.range_with::<OnCircle>(SQUARE, CAPS).unwrap()
}

fn assert_range(range: &Extrema) {
    let (lowest, highest) = (range.lowest().minimum(), range.highest().maximum());
    assert_eq!(range.status(), Status::Solved, "{range}");
    assert!(
        (lowest.mid() + 15_f64.sqrt()).abs() < 1e-8
            && (highest.mid() - 0.5 - 11_f64.sqrt()).abs() < 1e-8
    );
}

#[test]
fn both_ends_of_a_range_list_their_active_constraints() {
    let range = extrema(&Solver::new(1e-9));
    assert_range(&range);
    let active = |report: String| {
        report.lines().find_map(|line| {
            line.strip_prefix("constraints that may be active: ").map(str::to_owned)
        })
    };
    assert_eq!(active(range.lowest().to_string()).unwrap(), "x * x + y * y == 3.0");
    assert_eq!(active(range.highest().to_string()).unwrap(), "x * x + y * y == 3.0; x <= *cap [1]");
}

#[test]
fn the_best_box_lies_across_an_exact_equality() {
    let range = extrema(&Solver::new(1e-9));
    let &[x, y] = range.highest().best_box().unwrap() else { panic!("two variables") };
    assert!(x.sup() <= 0.5 && x.wid() == 0.0 && 0.0 < y.wid() && y.wid() < 1e-14);
    assert!(y.contains((3.0 - x.inf() * x.inf()).sqrt()));
    assert_eq!(range.highest().best_point().unwrap(), [x.mid(), y.mid()]);
}

#[cfg(feature = "inari")]
#[test]
fn inari_agrees() {
    assert_range(&extrema(&Solver::new(1e-9).inari()));
}

#[test]
fn answers_are_stored_whole_in_the_second_format() {
    for solver in [Solver::new(1e-9), Solver::new(1e-9).equality_tolerance(1e-6)] {
        let range = extrema(&solver);
        let text = serde_json::to_string(&range).unwrap();
        assert!(text.starts_with(r#"{"format":2,"lowest":{"format":2,"#));
        assert_eq!(serde_json::from_str::<Extrema>(&text).unwrap(), range);
    }
    let stored: Extrema = serde_json::from_str(include_str!("../fixtures/extrema-2.json")).unwrap();
    assert_range(&stored);
    assert!(
        stored.to_string().contains("x <= *cap [1]")
            && stored.highest().best_box().unwrap()[1].wid() > 0.0
    );
}

#[test]
fn a_named_method_says_that_it_takes_no_constraints() {
    let solver = Solver::new(1e-6).method(Method::SecondOrderSlope);
    assert_eq!(solver.solve_with::<OnCircle>(SQUARE, CAPS), Err(Error::UnconstrainedMethod));
    assert_eq!(
        solver.integers([0]).solve::<Apart>([(0.0, 1.0); 4]).unwrap_err().to_string(),
        Error::UnconstrainedMethod.to_string()
    );
}

#[test]
fn bad_settings_are_named() {
    let message =
        |solver: Solver| solver.solve_with::<OnCircle>(SQUARE, CAPS).unwrap_err().to_string();
    assert_eq!(
        message(Solver::new(1e-6).integers([2])),
        "`integers` has 2, but `bounds` has length 2"
    );
    for tolerance in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(
            message(Solver::new(1e-6).equality_tolerance(tolerance))
                .starts_with("`equality_tolerance` must")
        );
    }
    assert_eq!(message(Solver::new(1e-6).integers([0, 1])), Error::Infeasible.to_string());
}

#[test]
fn a_search_that_has_found_no_point_says_so() {
    let solver = Solver::new(1e-9).start([-2.0, -2.0]);
    for stopped in [solver.clone().box_limit(0), solver.time_limit(Duration::ZERO)] {
        let solution = stopped.solve_with::<OnCircle>(SQUARE, CAPS).unwrap();
        assert!(solution.best_point().is_none() && solution.minimum().sup() == f64::INFINITY);
        assert!(solution.to_string().contains("no feasible point was found"), "{solution}");
    }
}

#[objective]
fn apart(a: f64, b: f64, c: f64, d: f64) -> f64 {
    subject_to!(a + b >= 2.0 && d * d >= 1.0);
    a * a + b * b + (c - 0.75).powi(2)
}

#[test]
fn a_constraint_joins_groups_and_may_form_one() {
    let solution = Solver::new(1e-9).integers([2]).solve::<Apart>([
        (-5.0, 5.0),
        (-5.0, 5.0),
        (-5.0, 5.0),
        (-0.5, 1.0),
    ]);
    assert_solved(&solution.unwrap(), 2.0625, &[&[1.0, 1.0, 1.0, 1.0]]);
    assert_eq!(
        Solver::new(1e-9).solve::<Apart>([(-5.0, 5.0), (-5.0, 5.0), (-5.0, 5.0), (-0.5, 0.5)]),
        Err(Error::Infeasible)
    );
}

#[objective]
fn ring(x: &[f64]) -> f64 {
    subject_to!(x.iter().map(|x| x * x).sum::<f64>() == 20.0);
    (0..x.len()).map(|i| (3.0 * x[i] * x[(i + 1) % x.len()] + i as f64).sin()).sum()
}

#[test]
fn the_answer_is_the_same_on_any_number_of_threads() {
    let solve = |threads| {
        Solver::new(1e-9).threads(threads).box_limit(600).solve::<Ring>([(-4.0, 4.0); 5]).unwrap()
    };
    let summary = |s: Solution| {
        (s.minimum(), s.minimizers().to_vec(), s.best_box().unwrap().to_vec(), s.stats().boxes())
    };
    let alone = summary(solve(1));
    assert_eq!(alone.3, 600);
    assert_eq!(summary(solve(2)), alone);
}

#[objective]
fn within_misfit(a: f64, b: f64, #[data] rows: &[(f64, f64)]) -> f64 {
    subject_to!(rows.iter().map(|(t, y)| (a * (b * t).exp() - y).powi(2)).sum::<f64>() <= 0.5);
    b
}

#[test]
fn a_constraint_on_many_rows_is_solved() {
    let rows: Vec<(f64, f64)> =
        (0..500).map(|i| f64::from(i) / 500.0).map(|t| (t, 2.0 * (-t).exp())).collect();
    let solution =
        Solver::new(1e-6).solve_with::<WithinMisfit>([(0.0, 10.0), (-5.0, 5.0)], &rows).unwrap();
    let &[a, b] = solution.best_point().unwrap() else { panic!("two variables") };
    let misfit: f64 = rows.iter().map(|(t, y)| (a * (b * t).exp() - y).powi(2)).sum();
    assert!(
        solution.status() == Status::Solved && b < -1.05 && (misfit - 0.5).abs() < 1e-4,
        "{solution}"
    );
}

#[objective]
fn below(x: f64, #[data] cap: f64) -> f64 {
    subject_to!(x <= cap);
    -x
}

#[test]
fn pictures_shade_the_infeasible_part() {
    let shades = |svg: String| svg.contains("infeasible");
    let solver = Solver::new(1e-6);
    assert!(shades(solver.plot_with::<OnCircle>(SQUARE, CAPS).unwrap().search_svg().unwrap()));
    for (cap, is_shaded) in [(0.5, true), (2.0, false)] {
        assert_eq!(
            shades(solver.plot_with::<Below>([(0.0, 1.0)], cap).unwrap().search_svg().unwrap()),
            is_shaded
        );
    }
}
