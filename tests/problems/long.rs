//! Searches of thousands of boxes, for checkpoints and clusters. Their reference is a plain solve.

use gopt_runtime::__private::{Accelerator, without};
use gopt_runtime::{Interval, Minimizer, Solution, Solver, objective, subject_to};

use crate::hard::rana;

/// A solver on one thread, for which a chain such as Rana's function is a long search.
pub fn splitting(eps: f64) -> Solver {
    without(Solver::new(eps).threads(1), Accelerator::Chains)
}

/// Two independent parts that are long searches, and one that is short.
#[objective]
pub fn parts(x: [f64; 7]) -> f64 {
    rana(&[x[0], x[1], x[2]]) + (x[3] / 100.0 - 1.0).powi(2) + 0.5 * rana(&[x[4], x[5], x[6]])
}

/// The bounds of [`parts`].
pub const PARTS: [(f64, f64); 7] = [(-200.0, 200.0); 7];

/// Rana's function on every pair of the variables, which is no chain.
#[objective]
pub fn tangle(x: &[f64]) -> f64 {
    (1..x.len()).map(|j| (0..j).map(|i| rana(&[x[i], x[j]])).sum::<f64>()).sum()
}

/// Waves on one of several spheres, with an equality, an inequality and an integer.
#[objective]
pub fn spheres(x: [f64; 5], shell: u32) -> f64 {
    subject_to!(x.iter().map(|x| x * x).sum::<f64>() == 1.1 * shell as f64);
    subject_to!(x[0] + x[1] <= x[2] + 0.3);
    let wave = |i: usize| (3.0 * x[i] * x[(i + 1) % 5] + i as f64).sin() * (x[(i + 2) % 5] - x[i]);
    (0..5).map(wave).sum::<f64>() + 0.1 * shell as f64
}

/// The bounds of [`spheres`].
pub const SPHERES: [(f64, f64); 6] =
    [(-3.0, 3.0), (-3.0, 3.0), (-3.0, 3.0), (-3.0, 3.0), (-3.0, 3.0), (1.0, 6.0)];

/// Its minimizers fill a circle, so its search ends only when its patience does.
#[objective]
pub fn circle(x: f64, y: f64) -> f64 {
    (x * x + y * y - 1.0).powi(2)
}

fn meet(a: Interval, b: Interval) -> bool {
    a.inf() <= b.sup() && b.inf() <= a.sup()
}

fn covers((value, boxes): (Interval, &[Minimizer]), reference: (Interval, &[Minimizer])) -> bool {
    let touch =
        |a: &Minimizer, b: &Minimizer| a.bounds().iter().zip(b.bounds()).all(|(&a, &b)| meet(a, b));
    meet(value, reference.0) && reference.1.iter().all(|a| boxes.iter().any(|b| touch(a, b)))
}

/// Panics unless a solution, which may have been stopped, has the minimum and the minimizers of the `reference`.
#[track_caller]
pub fn check(solution: &Solution, reference: &Solution) {
    let [own, known] = [solution, reference].map(|each| (each.minimum(), each.minimizers()));
    assert!(covers(own, known), "{solution}\nagainst\n{reference}");
}

/// The same for a maximum.
#[track_caller]
pub fn check_maximum(
    solution: &Solution<gopt_runtime::Max>,
    reference: &Solution<gopt_runtime::Max>,
) {
    let [own, known] = [solution, reference].map(|each| (each.maximum(), each.maximizers()));
    assert!(covers(own, known), "{solution}\nagainst\n{reference}");
}

/// Panics unless a solution has ended as the `reference` has, with the same minimum and minimizers.
#[track_caller]
pub fn check_ended(solution: &Solution, reference: &Solution) {
    check(solution, reference);
    let verdict = |each: &Solution| (each.status(), each.is_coarse(), each.minimizers().len());
    assert_eq!(verdict(solution), verdict(reference), "{solution}\nagainst\n{reference}");
}
