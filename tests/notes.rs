//! The notes at the end of a printed answer.

use std::fmt::Display;

use gopt_runtime::{Solution, Solver, maximize, objective, solve};

/// The minimum is `floor`, at (0.3, -0.2).
#[objective]
fn cone(x: f64, y: f64, #[data] floor: f64) -> f64 {
    (x + y - 0.1).abs() + (x - y - 0.5).abs() + floor
}

#[objective]
fn saddle(x: f64, y: f64) -> f64 {
    (x - 0.5).powi(2) - y * y
}

const SQUARE: [(f64, f64); 2] = [(-1.0, 1.0), (-1.0, 1.0)];

fn notes(answer: impl Display) -> Vec<String> {
    let report = answer.to_string();
    report.lines().filter_map(|line| line.strip_prefix("note: ")).map(str::to_owned).collect()
}

#[track_caller]
fn assert_one_note(answer: impl Display, start: &str) {
    assert!(matches!(&notes(&answer)[..], [only] if only.starts_with(start)), "{answer}");
}

#[test]
fn an_answer_without_a_digit_says_what_to_set() {
    let solve = |solver: Solver| solver.solve_with::<Cone>(SQUARE, 3e-17).unwrap();
    let start = "no digit of the minimum is proved: ";
    let advice = "unless it is 0, set `absolute_tolerance`";
    assert_one_note(solve(Solver::new(1e-6)), &format!("{start}{advice}"));
    assert_one_note(solve(Solver::new(1e-6).box_limit(0)), &format!("{start}raise `box_limit`"));
}

#[test]
fn an_answer_with_digits_inside_the_bounds_has_no_note() {
    let solver = Solver::new(1e-6).absolute_tolerance(0.0);
    for floor in [3e-7, -3e-7, 1.0] {
        let solution = solver.solve_with::<Cone>(SQUARE, floor).unwrap();
        assert!(notes(&solution).is_empty(), "{solution}");
    }
}

#[test]
fn an_optimal_point_on_a_bound_is_named() {
    let lowest = |y: (f64, f64)| solve::<Saddle>([(-1.0, 1.0), y], 1e-9).unwrap();
    assert_one_note(lowest((-1.0, 2.0)), "a minimizer lies on the upper bound of x[1]: wider");
    assert_one_note(
        lowest((-1.0, 1.0)),
        "a minimizer may lie on the lower bound of x[1], the upper bound of x[1]: wider",
    );
    assert_one_note(
        maximize::<Saddle>(SQUARE, 1e-9).unwrap(),
        "a maximizer lies on the lower bound of x[0]: wider bounds may give another maximum",
    );
}

#[test]
fn a_fixed_or_unused_variable_is_not_on_a_bound() {
    #[objective]
    fn lopsided(x: f64, _unused: f64) -> f64 {
        x * x + 1.0
    }
    assert!(notes(solve::<Saddle>([(-1.0, 1.0), (2.0, 2.0)], 1e-9).unwrap()).is_empty());
    assert!(notes(solve::<Lopsided>(SQUARE, 1e-9).unwrap()).is_empty());
}

#[test]
fn a_long_list_of_bounds_is_cut_short() {
    #[objective]
    fn total(x: &[f64]) -> f64 {
        x.iter().sum()
    }
    let report = solve::<Total>([(1.0, 2.0); 30], 1e-9).unwrap().to_string();
    assert!(report.contains("the lower bound of x[3], and 26 more: wider"), "{report}");
}

#[test]
fn a_stored_answer_keeps_its_notes_and_opens_without_its_bounds() {
    let solution = solve::<Saddle>(SQUARE, 1e-9).unwrap();
    let open = |json: &serde_json::Value| serde_json::from_value::<Solution>(json.clone());
    let mut json = serde_json::to_value(&solution).unwrap();
    assert_eq!(json["format"], 1);
    assert_one_note(open(&json).unwrap(), "a minimizer may lie on");

    json["bounds"].as_array_mut().unwrap().pop();
    assert!(open(&json).unwrap_err().to_string().contains("number of variables"));

    json.as_object_mut().unwrap().remove("bounds");
    let bare = open(&json).unwrap();
    assert!(bare.minimizers() == solution.minimizers() && notes(&bare).is_empty());
}
