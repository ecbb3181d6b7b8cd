//! The rational function `(a + b x) / (1 + c x)` that is nearest to `exp` on [0, 1], in the largest error.
//!
//! On a grid, the least such error is a problem with constraints, and no function does better on the whole
//! interval. The range of the winner's error then bounds it from above.

use gopt_runtime::{Error, Solver, objective, subject_to};

#[objective]
fn deviation(x: f64, a: f64, b: f64, c: f64) -> f64 {
    (a + b * x) / (1.0 + c * x) - x.exp()
}

#[objective]
fn largest_error(a: f64, b: f64, c: f64, error: f64, #[data] grid: &[f64]) -> f64 {
    for &x in grid {
        subject_to!(-error <= deviation(x, a, b, c) && deviation(x, a, b, c) <= error);
    }
    error
}

fn main() -> Result<(), Error> {
    let (solver, grid) = (Solver::new(1e-9), Vec::from_iter((0..=32).map(|i| f64::from(i) / 32.0)));
    let best = solver
        .solve_with::<LargestError>([(-5.0, 5.0), (-5.0, 5.0), (-0.9, 5.0), (0.0, 1.0)], &grid)?;
    println!("{best}\n");
    if let Some(&[a, b, c, _]) = best.best_point() {
        let errors = solver.range::<Deviation>([(0.0, 1.0), (a, a), (b, b), (c, c)])?.enclosure();
        println!("({a} + {b} x) / (1 + {c} x) errs by {errors:.6}");
        println!(
            "and every function in these bounds errs by more than {:.7}",
            best.minimum().inf() - 1e-7
        );
    }
    Ok(())
}
