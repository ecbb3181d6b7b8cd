//! What each part of `Auto` gives: the factor on the time when it alone is switched off.

mod measure;

use std::time::Duration;

use gopt_runtime::__private::{Accelerator, without};
use gopt_runtime::{Method, Solver};
use measure::{geometric_mean, timed};
use problems::{hard, multivariate, univariate};

/// A run counts as at most this long. rana5 takes longer with everything on, so it gets more.
const CAP: Duration = Duration::from_secs(1);
const LONG_CAP: Duration = Duration::from_secs(20);

fn main() {
    let sets = [multivariate::all(), univariate::all(), hard::all()];
    println!(
        "{:14}{:>14}{:>12}{:>8}   most affected",
        "switched off", "multivariate", "univariate", "hard"
    );
    // The parts of the rows' models are timed on the fits.
    let parts =
        Accelerator::ALL.into_iter().take_while(|&part| part != Accelerator::LinearVariables);
    for accelerator in parts {
        let mut worst = (0.0, String::new());
        let means = sets.each_ref().map(|problems| {
            geometric_mean(problems.iter().map(|problem| {
                let is_long =
                    problem.reference.id == "rana5" && accelerator == Accelerator::TermBounds;
                let solver =
                    problem.solver(Method::Auto).time_limit(if is_long { LONG_CAP } else { CAP });
                let time = |solver: &Solver| timed(|| problem.solve(solver)).1;
                let factor = time(&without(solver.clone(), accelerator)) / time(&solver);
                if factor > worst.0 {
                    worst = (factor, problem.reference.id.clone());
                }
                factor
            }))
        });
        let name = format!("{accelerator:?}");
        println!(
            "{name:14}{:>14.2}{:>12.2}{:>8.2}   {}: {:.1}",
            means[0], means[1], means[2], worst.1, worst.0
        );
    }
}
