//! Branches to infinity, read as constraints.

use super::{Exact, GRID, Layout, Objective, check, value_at};
use crate::program::tape::{Operation, Tape};
use crate::program::{Origin, Program};
use crate::vocabulary::interval::Interval;
use crate::{objective, subject_to};

const INF: f64 = f64::INFINITY;

fn walled<F: Objective>(data: F::Data<'_>) -> Option<Program<Exact>> {
    Layout::of::<F>(2, &data).unwrap().walled(1.0, &[Interval::between(-2.0, 4.0); 2])
}

/// Checks that the reading agrees with the plain fn, and has so many constraints and choices.
#[track_caller]
fn agrees<F: Objective>(data: F::Data<'_>, plain: impl Fn(f64, f64) -> f64, counts: [usize; 2]) {
    let program = walled::<F>(data).expect("it has a wall");
    check(&program, &GRID, |x, y| Some(plain(x, y)).filter(|value| value.is_finite()));
    let operations = Tape::of(&program).operations;
    let choices = operations.iter().filter(|own| matches!(own, Operation::Select(..))).count();
    assert_eq!([program.constraints.len(), choices], counts);
}

#[test]
fn each_comparison_of_a_conjunction_is_a_constraint() {
    #[objective]
    fn f(x: f64, y: f64) -> f64 {
        if x * x + y * y <= 4.0 && x < y && y.sqrt() >= 0.5 { x + y } else { f64::INFINITY }
    }
    #[objective]
    fn g(x: f64, y: f64) -> f64 {
        if x * x == y { 2.0 * x } else { f64::NAN }
    }
    agrees::<F>((), f, [3, 0]);
    agrees::<G>((), g, [1, 0]);
    let constraints = walled::<F>(()).unwrap().constraints;
    assert!(constraints.iter().all(|own| own.origin == Origin::Domain));
    assert_eq!(
        constraints.iter().map(|own| own.is_strict).collect::<Vec<_>>(),
        [false, true, false]
    );
}

#[test]
fn early_returns_and_penalties_are_walls_in_loops_too() {
    #[objective]
    fn returns(x: f64, y: f64, #[data] slopes: &[f64]) -> f64 {
        for slope in slopes {
            if y > slope * x + 1.0 || x <= *slope - 3.0 {
                return f64::INFINITY;
            }
        }
        x * y
    }
    #[objective]
    fn penalties(x: f64, y: f64, #[data] slopes: &[f64]) -> f64 {
        let mut total = x * y;
        for slope in slopes {
            total += if y <= slope * x + 1.0 { 0.5 } else { INF };
            if x < *slope - 3.0 {
                total += INF;
            }
        }
        2.0 * total
    }
    let slopes = [1.0, -1.0, 2.0];
    agrees::<Returns>(&slopes, |x, y| returns(x, y, &slopes), [6, 0]);
    agrees::<Penalties>(&slopes, |x, y| penalties(x, y, &slopes), [6, 0]);
}

#[test]
fn so_are_a_missing_value_and_a_wall_in_a_callee() {
    #[objective]
    fn optional(x: f64, y: f64) -> Option<f64> {
        let root = (x >= 0.0).then(|| x.sqrt())?;
        (y < 2.0).then_some(root + y)
    }
    #[objective]
    fn fenced(x: f64) -> f64 {
        if x > 1.0 { INF } else { x }
    }
    #[objective]
    fn caller(x: f64, y: f64) -> f64 {
        subject_to!(x + y <= 100.0);
        x * fenced(y) + fenced(x)
    }
    agrees::<Optional>((), |x, y| optional(x, y).unwrap_or(INF), [2, 0]);
    agrees::<Caller>((), caller, [3, 0]);
}

#[test]
fn other_branches_stay() {
    #[objective]
    fn f(x: f64, y: f64) -> f64 {
        if x > 2.0 {
            return INF;
        }
        if y < 0.0 {
            return x;
        }
        if x < 0.0 { INF } else { y + 1.0 }
    }
    let program = walled::<F>(()).unwrap();
    check(&program, &GRID, |x, y| Some(f(x, y)).filter(|value| value.is_finite()));
    assert_eq!(program.constraints.len(), 1);
}

#[test]
fn what_no_constraint_states_exactly_is_no_wall() {
    macro_rules! none {
        (|$x:ident, $y:ident| $($body:block)*) => {$({
            #[objective]
            fn f($x: f64, $y: f64) -> f64 $body
            assert!(walled::<F>(()).is_none(), "{}", stringify!($body));
        })*};
    }
    none! { |x, y|
        { x * y }
        { if x < 0.0 || y < 0.0 { x } else { INF } }
        { if x == y { INF } else { x } }
        { if x.sqrt() > 1.0 { INF } else { y } }
        { (if x < 0.0 { INF } else { x }).min(y) }
        { y / if x < 0.0 { INF } else { x } }
        { if (if x < 0.0 { INF } else { x }) > 1.0 { y } else { 0.0 } }
        { if (if x < 0.0 { INF } else { x }) > 1.0 { y } else { INF } }
        { const INF: f64 = 1e9; if x < 0.0 { INF } else { y } }
    }
}

#[test]
fn the_sign_applies_to_the_finite_arm_and_the_first_reading_stays() {
    #[objective]
    fn f(x: f64, y: f64) -> f64 {
        if x.ln() > 1.0 { INF } else { x + y }
    }
    let layout = Layout::<Exact>::of::<F>(2, &()).unwrap();
    let program = layout.walled(-1.0, &[Interval::between(1.0, 4.0); 2]).unwrap();
    assert_eq!([2.0, 3.0].map(|x| value_at(&program, &[x, 1.0])), [Some(-3.0), None]);
    assert!(layout.program(1.0).constraints.is_empty());
}
