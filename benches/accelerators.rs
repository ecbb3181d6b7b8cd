//! What each part of `Auto` gives: the factor on the time when it alone is switched off.
//!
//! An argument picks one part by its name.

mod assorted;
mod measure;

use std::time::Duration;

use gopt_runtime::__private::{Accelerator, without};
use gopt_runtime::{Method, Solution, Solver, Status};
use measure::{geometric_mean, timed};
use problems::{Problem, hard, multivariate, univariate};

/// A run counts as at most this long. So does one that ends unsolved.
const CAP: Duration = Duration::from_secs(1);

struct Case {
    name: String,
    solver: Solver,
    solve: Box<dyn Fn(&Solver) -> Solution>,
}

impl Case {
    fn standard(problem: Problem) -> Self {
        let (name, solver) = (problem.reference.id.clone(), problem.solver(Method::Auto));
        Self { name, solver, solve: Box::new(move |solver| problem.solve(solver)) }
    }

    fn assorted((name, solve): (&str, assorted::Case)) -> Self {
        Self { name: name.into(), solver: Solver::new(1e-8).threads(1), solve: Box::new(solve) }
    }

    fn milliseconds(&self, solver: Solver) -> f64 {
        let solver = solver.time_limit(CAP);
        let (solution, ms) = timed(|| (self.solve)(&solver));
        if solution.status() == Status::Solved { ms } else { 1e3 * CAP.as_secs_f64() }
    }

    fn factor(&self, part: Accelerator) -> f64 {
        self.milliseconds(without(self.solver.clone(), part))
            / self.milliseconds(self.solver.clone())
    }
}

fn row(part: Accelerator, sets: &[Vec<Case>]) {
    let mut worst = (0.0, "");
    print!("{:14}", format!("{part:?}"));
    for cases in sets {
        let factors = Vec::from_iter(cases.iter().map(|case| (case.factor(part), &case.name[..])));
        print!("{:>14.2}", geometric_mean(factors.iter().map(|factor| factor.0)));
        worst = factors.into_iter().fold(worst, |a, b| if b.0 > a.0 { b } else { a });
    }
    println!("   {}: {:.1}", worst.1, worst.0);
}

fn main() {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let standard = [multivariate::all(), univariate::all(), hard::all()];
    let mut sets = Vec::from(standard.map(|set| set.into_iter().map(Case::standard).collect()));
    sets.push(Vec::from(assorted::ALL.map(Case::assorted)));
    let heads = ["multivariate", "univariate", "hard", "assorted"].map(|set| format!("{set:>14}"));
    println!("{:14}{}   most affected", "switched off", heads.concat());
    // The parts of the rows' models are timed on the fits.
    for part in Accelerator::ALL.into_iter().take_while(|&part| part != Accelerator::RowModels) {
        if wanted.as_ref().is_none_or(|wanted| *wanted == format!("{part:?}")) {
            row(part, &sets);
        }
    }
}
