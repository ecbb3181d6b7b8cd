//! The time of fits to rows of data, on one thread.
//!
//! An argument picks one section: real, paths or rows.

#[path = "../tests/common/counting.rs"]
mod counting;
mod measure;

use std::time::Duration;

use gopt_runtime::__private::{Accelerator, Path, without};
use gopt_runtime::{Solution, Solver, Status};
use measure::{geometric_mean, timed};
use problems::{decay, fits};

/// A run counts as at most this long.
const CAP: Duration = Duration::from_secs(5);

/// Each real fit, and the factor on its time when one part of the method is switched off.
fn real() {
    let (fits, solver) = (fits::all(), fits::solver().time_limit(CAP));
    let time = |fit: &fits::Fit, solver: &Solver| timed(|| fit.solve(solver)).1;
    let row = |name: &str, figures: Vec<f64>| {
        let cells: String = figures.iter().map(|figure| format!("{figure:>10.2}")).collect();
        println!("{name:18}{cells}{:>10.2}", geometric_mean(figures));
    };
    let names: String = fits.iter().map(|fit| format!("{:>10}", fit.id)).collect();
    println!("{:18}{names}{:>10}", "", "mean");
    row("milliseconds", fits.iter().map(|fit| time(fit, &solver)).collect());
    for part in Accelerator::ALL.into_iter().skip_while(|&part| part != Accelerator::RowModels) {
        let factor = |fit| time(fit, &without(solver.clone(), part)) / time(fit, &solver);
        row(&format!("{part:?}"), fits.iter().map(factor).collect());
    }
}

fn solved(solver: &Solver, rows: &[(f64, f64)]) -> Solution {
    let solution = solver.solve_with::<decay::Decay>(decay::BOUNDS, rows).unwrap();
    assert_eq!(solution.status(), Status::Solved);
    solution
}

/// The time of a whole solve for each row and each pass over the rows, on each path. The model has two
/// decays, so that the passes outweigh the layout.
fn paths() {
    let rows: Vec<[f64; 2]> = decay::rows(1000).into_iter().map(|(t, y)| [t, y]).collect();
    let bounds = [(-5.0, 5.0), (0.0, 10.0), (-10.0, 0.0), (0.0, 5.0), (0.0, 5.0)];
    let widest = Solver::new(1e-6).threads(1).box_limit(200);
    let solvers =
        [Accelerator::Avx2, Accelerator::Avx512].map(|part| without(widest.clone(), part));
    let mut portable = None;
    for (path, solver) in Path::available().zip(solvers.iter().chain([&widest])) {
        let (solution, ms) = timed(|| solver.solve_with::<fits::Mgh17>(bounds, &rows).unwrap());
        let passes =
            solution.stats().function_evaluations() + solution.stats().derivative_evaluations();
        let ns = 1e6 * ms / (passes as f64 * rows.len() as f64);
        let gain = *portable.get_or_insert(ns) / ns;
        println!(
            "{} lanes: {ms:.1} ms, {ns:.1} ns for a row, {gain:.1} times the portable path",
            path.lanes()
        );
    }
}

/// The time and the memory of 3 parameters on more and more noisy rows.
fn rows() {
    let solver = Solver::new(1e-6).threads(1);
    for rows in [1000, 10_000, 100_000, 1_000_000].map(decay::rows) {
        let (solution, ms) = timed(|| solved(&solver, &rows));
        let (_, bytes) = counting::measured(|| drop(solved(&solver, &rows)));
        let (count, boxes) = (rows.len(), solution.stats().boxes());
        let (micros, bytes) = (1e3 * ms / count as f64, bytes / count);
        println!(
            "{count:>8} rows: {ms:>7.1} ms, {boxes} boxes, {micros:.2} µs and {bytes} bytes for a row"
        );
    }
}

fn main() {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let sections: [(&str, fn()); 3] = [("real", real), ("paths", paths), ("rows", rows)];
    for (name, section) in sections {
        if wanted.as_ref().is_none_or(|wanted| wanted == name) {
            println!("\n# {name}");
            section();
        }
    }
}
