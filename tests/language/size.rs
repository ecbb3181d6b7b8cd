//! Sums too long to write out in the script, which reads their terms from tables.

use gopt_runtime::{Error, Evaluator, Solver, objective, solve};

use crate::common::compare;

/// An objective that repeats some terms for each pair of numbers, in one run of operators.
macro_rules! long_sum {
    ($name:ident: $($i:literal)*; $weights:tt) => { long_sum!(@ $name: $($i $weights)*); };
    (@ $name:ident: $($i:literal [$($weight:literal)*])*) => {
        #[objective]
        fn $name(x: &[f64], #[data] shift: f64) -> f64 {
            0.5 $($(+ (x[$i] - $weight).powi(2) / 3.0 - $weight * (x[0] * $weight + shift).sin() * x[$i] + $weight)*)*
        }
    };
}

long_sum! {
    long: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36
    37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59;
    [0.1 0.25 0.3 1.0 1.7]
}

#[test]
fn a_long_sum_keeps_every_term() {
    let evaluator = Evaluator::with_data::<Long>(60, 0.3).unwrap();
    assert_eq!(compare("long", &evaluator, &|x| long(x, 0.3), &[(-1.7, 2.1); 60]), 200);
    let error = Solver::new(1e-6).solve_with::<Long>([(0.0, 1.0); 58], 0.3).unwrap_err();
    assert!(matches!(error, Error::IndexOutOfRange { index: 58, len: 58, .. }), "{error}");
}

#[test]
fn a_run_too_long_for_rustc_is_cut_in_order() {
    macro_rules! doubled {
        ($x:ident [] $($terms:tt)*) => {
            #[objective]
            fn run($x: f64) -> f64 { 1.0 $($terms)* }
        };
        ($x:ident [$_:tt $($times:tt)*] $($terms:tt)*) => { doubled!($x [$($times)*] $($terms)* $($terms)*); };
    }
    // Any other grouping would change the signs.
    doubled!(x [1 2 3 4 5 6 7 8 9 10 11] - x - 0.5 + 0.25);
    assert_eq!(run(1.0), 1.0 - 2048.0 * 1.25);
    assert!(solve::<Run>([(0.0, 1.0)], 1e-9).unwrap().minimum().contains(run(1.0)));
}
