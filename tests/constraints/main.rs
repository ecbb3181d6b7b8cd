//! Constraints and integer variables, through the public calls.

mod awkward;
mod planted;
mod settings;

use gopt_runtime::{Solution, Status};

/// Checks that a solve has proved `minimum`, and has one box for each of the `points` and no other.
#[track_caller]
fn assert_solved(solution: &Solution, minimum: f64, points: &[&[f64]]) {
    assert!(solution.status() == Status::Solved && !solution.is_coarse(), "{solution}");
    assert!(solution.minimum().contains(minimum), "{solution}");
    assert_eq!(solution.minimizers().len(), points.len(), "{solution}");
    for point in points {
        assert!(
            solution.minimizers().iter().any(|found| found.contains(point)),
            "{point:?}\n{solution}"
        );
    }
}
