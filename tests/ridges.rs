//! Minimizers at a kink, which `Auto` leaves to the linear relaxation.

use fastrand::Rng;
use gopt_runtime::__private::{Accelerator, without};
use gopt_runtime::{Solver, Status, objective};
use problems::minimax::RosenSuzuki;

#[test]
fn a_ridge_that_splitting_cannot_follow_is_solved() {
    let solver = || Solver::new(1e-8).box_limit(5000);
    for solver in [solver(), solver().value_only()] {
        let solution = solver.solve::<RosenSuzuki>([(-4.0, 5.0); 4]).unwrap();
        assert!(
            solution.status() == Status::Solved && solution.minimum().contains(-44.0),
            "{solution}"
        );
        assert!(
            matches!(solution.minimizers(), [only] if only.contains(&[0.0, 1.0, 2.0, -1.0])),
            "{solution}"
        );
    }
    let unaided = without(solver(), Accelerator::Relaxation).solve::<RosenSuzuki>([(-4.0, 5.0); 4]);
    assert_eq!(unaided.unwrap().status(), Status::BoxLimit);
}

/// It is 1 where `(|x|, y, z)` is `at`. There the two arms meet, with opposite gradients.
#[objective]
fn twin_ridges(x: f64, y: f64, z: f64, #[data] at: [f64; 3], #[data] tilt: [f64; 3]) -> f64 {
    let offsets = [x * x - at[0] * at[0], y - at[1], z - at[2]];
    let slope: f64 = (0..3).map(|i| tilt[i] * offsets[i]).sum();
    let bowl: f64 = offsets.iter().map(|offset| offset * offset).sum();
    1.0 + (slope + 2.0 * bowl).max(-slope - bowl)
}

#[test]
fn both_minimizers_on_planted_ridges_are_kept() {
    let mut rng = Rng::with_seed(1);
    for case in 0..12 {
        let at = [(); 3].map(|()| f64::from(rng.u8(4..24)) / 16.0);
        let tilt = [(); 3].map(|()| f64::from(rng.u8(8..40)) / 8.0);
        let solve = |threads| {
            let solver = Solver::new(1e-8).threads(threads).box_limit(30_000);
            solver.solve_with::<TwinRidges>([(-2.0, 2.5); 3], (at, tilt)).unwrap()
        };
        let solution = solve(1);
        assert!(
            solution.status() == Status::Solved && solution.minimum().contains(1.0),
            "{case}: {solution}"
        );
        for x in [-at[0], at[0]] {
            let is_held =
                solution.minimizers().iter().any(|found| found.contains(&[x, at[1], at[2]]));
            assert!(is_held, "{case}: {solution}");
        }
        assert_eq!(solution.minimizers(), solve(2).minimizers());
    }
}

#[objective]
fn deviations(c: [f64; 3], #[data] values: &[f64]) -> f64 {
    let deviation = |(k, y): (usize, &f64)| c[0] + c[1] * k as f64 + c[2] * (k * k) as f64 - y;
    values.iter().enumerate().map(deviation).map(f64::abs).sum()
}

#[test]
fn the_value_is_proved_where_minimizers_fill_a_face() {
    // Both of these parabolas, and all between them, miss the values by 2 in all.
    let (values, ties) = ([0.0, 0.0, 0.0, 6.0], [[0.0, -4.0, 2.0], [0.0, -1.0, 1.0]]);
    let solver = Solver::new(1e-8).box_limit(20_000);
    let solution = solver.solve_with::<Deviations>([(-20.0, 20.0); 3], &values).unwrap();
    assert!(solution.minimum().contains(2.0) && solution.minimum().wid() < 2e-8, "{solution}");
    for tie in ties {
        assert!(solution.minimizers().iter().any(|found| found.contains(&tie)), "{solution}");
    }
}
