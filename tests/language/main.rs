//! The Rust that `#[objective]` accepts, each form checked against the plain fn.

// The objectives spell out forms that clippy would shorten.
#![allow(clippy::all, unused_mut, unused_parens, unused_assignments, unconditional_panic)]

#[path = "../common/mod.rs"]
mod common;

mod bodies;
mod fidelity;
mod mismatch;
mod nan;
mod shapes;
mod size;

use gopt_runtime::{Evaluator, Objective, Solver};

fn check<'a, F: Objective>(variables: usize, data: F::Data<'a>, plain: impl Fn(&[f64]) -> f64)
where
    F::Data<'a>: Copy,
{
    let (name, bounds) = (std::any::type_name::<F>(), vec![(-1.7, 2.1); variables]);
    let evaluator = Evaluator::with_data::<F>(variables, data)
        .unwrap_or_else(|error| panic!("{name}: {error}"));
    assert!(
        common::compare(name, &evaluator, &plain, &bounds) > 20,
        "{name} is hardly ever defined"
    );
    for method in problems::GENERAL_METHODS {
        let solution =
            Solver::new(1e-6).method(method).box_limit(300).solve_with::<F>(&bounds, data).unwrap();
        common::check_samples(name, &solution, &plain, &bounds);
    }
}
