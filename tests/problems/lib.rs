//! Standard test problems, written as a user would write them, for the tests and the benchmarks.
//!
//! `reference/` holds their boxes, minima and minimizers. Those were found by floating-point search
//! and polished in 60-digit arithmetic, apart from gopt. The counts there are those published by
//! Schnurr, and by Sotiropoulos and Grapsa.

pub mod decay;
pub mod fits;
pub mod hard;
pub mod large;
pub mod long;
pub mod minimax;
pub mod mpirun;
pub mod multivariate;
pub mod univariate;

use gopt_runtime::{Error, Method, Solution, Solver, WithoutData};
use serde::Deserialize;

/// Compiles and runs the code in the README and the manual.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/guide.md")]
#[doc = include_str!("../../docs/language.md")]
struct Manual;

/// Every method that takes any number of variables.
pub const GENERAL_METHODS: [Method; 4] =
    [Method::Auto, Method::SecondOrderSlope, Method::FirstOrderSlope, Method::MooreSkelboe];

/// The methods for one variable, in the order of the published table, and then the one it lacks.
pub const UNIVARIATE_METHODS: [Method; 5] = [
    Method::MeanValue,
    Method::Kite,
    Method::SupportFunction,
    Method::OptimalCenter,
    Method::Monotonicity,
];

/// A problem's box, tolerance and known answer.
#[derive(Clone, Debug, Deserialize)]
pub struct Reference {
    /// Its name.
    pub id: String,
    /// The box.
    pub bounds: Vec<(f64, f64)>,
    /// The tolerance.
    pub eps: f64,
    /// The minimum, to 30 digits.
    pub minimum: String,
    /// All minimizers, each to the nearest floats.
    pub minimizers: Vec<Vec<f64>>,
    /// The published counts, a row for each method.
    #[serde(default)]
    pub published: Vec<Vec<u64>>,
    /// The recorded milliseconds of ibexopt, or its limit of 20 s where it did not finish.
    pub ibexopt: Option<f64>,
}

/// Solves one objective on a box.
pub type Solve = fn(&Solver, &[(f64, f64)]) -> Result<Solution, Error>;

/// The [`Solve`] for `F`.
pub fn solver<F: WithoutData>() -> Solve {
    |solver, bounds| solver.solve::<F>(bounds)
}

/// An objective with its reference.
#[derive(Clone)]
pub struct Problem {
    /// The known answer.
    pub reference: Reference,
    /// The objective.
    pub objective: Solve,
}

fn problems(references: &str, objectives: impl IntoIterator<Item = Solve>) -> Vec<Problem> {
    let references: Vec<Reference> =
        serde_json::from_str(references).expect("the references are valid");
    references
        .into_iter()
        .zip(objectives)
        .map(|(reference, objective)| Problem { reference, objective })
        .collect()
}

impl Problem {
    /// A solver with the problem's tolerance, on one thread.
    pub fn solver(&self, method: Method) -> Solver {
        Solver::new(self.reference.eps).method(method).threads(1)
    }

    /// Solves the problem on its box.
    pub fn solve(&self, solver: &Solver) -> Solution {
        (self.objective)(solver, &self.reference.bounds).expect("the problem is valid")
    }
}

impl Reference {
    /// Panics unless the solution encloses the minimum and every minimizer.
    pub fn check(&self, solution: &Solution) {
        // Rounding to nearest keeps a number between two floats that enclose it.
        let minimum: f64 = self.minimum.parse().expect("the minimum is a number");
        assert!(
            solution.minimum().contains(minimum),
            "{}: {minimum:e} is lost\n{solution}",
            self.id
        );
        for point in &self.minimizers {
            let is_held = solution.minimizers().iter().any(|minimizer| minimizer.contains(point));
            assert!(is_held, "{}: {point:?} is lost\n{solution}", self.id);
        }
    }
}
