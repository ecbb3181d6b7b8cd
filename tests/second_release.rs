//! A program written against the release that brought constraints and checkpoints. It must compile and
//! pass with every later release, so add to it, but change nothing that is here.
//!
//! It uses what is new since `release.rs`, and asserts only what the manual promises. The part for the
//! feature `mpi` is `cluster/release.rs`.

use std::time::Duration;

use gopt_runtime::{
    Cause, Error, Method, Solution, Solver, Status, ln_gamma, objective, subject_to,
};

/// For a radius of 2 the minimum is -1.5, at (-1, -1, 1).
#[objective]
fn on_a_circle(x: f64, y: f64, count: u32, #[data] radius: f64) -> f64 {
    subject_to!(x * x + y * y == radius * count as f64);
    subject_to!(x <= 0.5 && y >= -3.0);
    x + y + 0.5 * (count as f64).powi(3)
}

const BOUNDS: [(f64, f64); 3] = [(-4.0, 4.0), (-4.0, 4.0), (1.0, 3.0)];

fn circle(solver: &Solver) -> Result<Solution, Error> {
    solver.solve_with::<OnACircle>(BOUNDS, 2.0)
}

#[test]
fn constraints_and_integers() -> Result<(), Error> {
    let exact = circle(&Solver::new(1e-8))?;
    assert!(exact.status() == Status::Solved && exact.minimum().contains(-1.5));
    assert!(exact.minimizers().iter().any(|found| found.contains(&[-1.0, -1.0, 1.0])));
    assert!(exact.best_box().is_some_and(|sides| sides[2].contains(1.0)));
    assert_ne!(exact.shortfall().map(|why| why.cause()), Some(Cause::Unverified));
    let stored = serde_json::to_string(&exact).unwrap();
    assert_eq!(serde_json::from_str::<Solution>(&stored).unwrap(), exact);

    assert!(circle(&Solver::new(1e-8).equality_tolerance(0.1))?.minimum().sup() < -1.5);
    let marked = circle(&Solver::new(1e-8).integers([0]))?;
    assert_eq!(marked.best_point().map(|point| point[0]), Some(-1.0));
    Ok(())
}

#[test]
fn their_errors() {
    let solver = Solver::new(1e-8);
    assert_eq!(solver.solve_with::<OnACircle>(BOUNDS, -1.0), Err(Error::Infeasible));
    let empty = solver.solve_with::<OnACircle>([BOUNDS[0], BOUNDS[1], (1.25, 1.5)], 2.0);
    assert!(matches!(empty, Err(Error::NoInteger { index: 2, inf: 1.25, sup: 1.5, .. })));
    assert_eq!(circle(&solver.method(Method::MooreSkelboe)), Err(Error::UnconstrainedMethod));
}

#[objective]
mod model {
    pub struct Point {
        pub x: f64,
    }

    pub struct Scale(pub f64);

    impl Scale {
        #[objective]
        pub fn gamma(&self, at: Point) -> Option<f64> {
            (at.x >= 2.0).then(|| self.0 * (1.0 + gopt_runtime::ln_gamma(at.x)))
        }
    }
}

#[test]
fn a_module_and_a_tolerance_without_a_floor() -> Result<(), Error> {
    let (solver, scale) = (Solver::new(1e-6).absolute_tolerance(0.0), model::Scale(1e-12));
    let minimum = solver.solve_with::<model::Gamma>([(0.5, 5.0)], &scale)?.minimum();
    assert!(minimum.contains(1e-12) && minimum.wid() <= 1e-18);
    assert!(ln_gamma(2.0).abs() < 1e-15);
    Ok(())
}

#[test]
fn a_checkpoint() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("circle.gopt");
    let solver = Solver::new(1e-8).checkpoint(&file).checkpoint_interval(Duration::from_secs(5));
    assert!(circle(&solver.clone().box_limit(1))?.minimum().contains(-1.5));
    assert_eq!(circle(&solver)?.status(), Status::Solved);
    let other = solver.solve_with::<OnACircle>(BOUNDS, 3.0);
    assert!(
        matches!(other, Err(Error::Checkpoint { path, reason, .. }) if path == file && !reason.is_empty())
    );
    Ok(())
}

/// Its clone is no copy, which the macro cannot see.
struct Gain(f64);

impl Clone for Gain {
    fn clone(&self) -> Self {
        Self(self.0 + 1.0)
    }
}

#[objective]
#[allow(clippy::redundant_iter_cloned)]
fn amplified(x: f64, #[data] gains: &[Gain]) -> f64 {
    gains.iter().cloned().map(|gain| gain.0 * x).sum()
}

#[test]
fn a_misread_body_gives_no_false_answer() {
    match Solver::new(1e-8).solve_with::<Amplified>([(1.0, 2.0)], &[Gain(3.0)]) {
        Err(Error::Mismatch { point, plain, expected: (inf, sup), .. }) => {
            assert!(plain == 4.0 * point[0] && !(inf..=sup).contains(&plain));
        }
        other => assert!(other.unwrap().minimum().contains(4.0)),
    }
}
