//! A search that is too long to wait for: it shows a bar, stops at a time limit, and is still true.
//! Given the name of a file, it goes on from there each time that it is run.
//!
//! The objective is Rana's function on every pair of six variables.

use std::process::ExitCode;
use std::time::Duration;

use gopt_runtime::{Solver, objective};

#[objective]
fn tangle(x: &[f64]) -> f64 {
    let mut sum = 0.0;
    for j in 1..x.len() {
        for i in 0..j {
            let a = (x[j] + x[i] + 1.0).abs().sqrt();
            let b = (x[j] - x[i] + 1.0).abs().sqrt();
            sum += x[i] * a.cos() * b.sin() + (1.0 + x[j]) * a.sin() * b.cos();
        }
    }
    sum
}

fn main() -> ExitCode {
    let mut solver = Solver::new(1e-8).progress_bar().time_limit(Duration::from_secs(5));
    if let Some(path) = std::env::args_os().nth(1) {
        solver = solver.checkpoint(path);
    }
    match solver.solve::<Tangle>([(-512.0, 512.0); 6]) {
        Ok(solution) => {
            println!("{solution}");
            println!("best point so far: {:.3?}", solution.best_point().unwrap_or_default());
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
