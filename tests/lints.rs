//! Generated code passes strict lints, and is not disturbed by the names around it.

#![forbid(unsafe_code)]
#![deny(
    warnings,
    missing_docs,
    missing_debug_implementations,
    unused_qualifications,
    unreachable_pub
)]
#![deny(clippy::all, clippy::pedantic)]

use gopt_runtime::{Evaluator, Solver, objective, subject_to};

/// Names that generated code might have used for itself.
#[allow(dead_code, non_upper_case_globals, non_camel_case_types)]
mod hostile {
    pub(crate) const A: f64 = 2.0;
    pub(crate) const cells: f64 = 3.0;
    const t0: u8 = 0;
    const plan: u8 = 0;
    struct Option;
    struct Result;
    struct Ok;
    struct Some;
    struct Vec;
    struct Block;
    struct Arithmetic;
    mod core {}
    mod std {}

    #[super::objective]
    pub(crate) fn crowded(x: &[f64], #[data] rows: &[(f64, usize)]) -> f64 {
        rows.iter().map(|&(weight, i)| if x[i] < A { weight * x[i].sin() } else { cells }).sum()
    }
}

#[objective(crate = ::gopt_runtime, name = "Strict")]
fn r#loop<const N: usize>(x: [f64; N], #[data] shift: f64) -> f64 {
    hostile::crowded(&x, &ROWS) + (x[0] - shift).abs()
}

const ROWS: [(f64, usize); 2] = [(1.0, 0), (2.0, 1)];

#[test]
fn it_compiles_and_solves() {
    let solution = Solver::new(1e-9).solve_with::<Strict<2>>([(-1.0, 0.0); 2], -1.0).unwrap();
    assert!(solution.minimum().contains(r#loop([-1.0; 2], -1.0)));
}

#[objective]
fn tethered(x: f64, sizes: &[u8]) -> f64 {
    subject_to!(x * x == 2.0 && sizes[0] + sizes[1] <= 3);
    if x < 0.0 { f64::INFINITY } else { x * ROWS[usize::from(sizes[0])].0 }
}

#[test]
fn so_do_constraints_and_integers() {
    let range = Evaluator::new::<Tethered>(3).unwrap().range([(1.5, 1.5), (1.0, 1.0), (0.0, 0.0)]);
    assert!(range.unwrap().unwrap().values().contains(tethered(1.5, &[1, 0])));
}
