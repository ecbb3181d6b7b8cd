//! `min` and `max` drop a constant NaN, so one can start a fold.

use gopt_runtime::{Error, Solver, Status, objective, solve};

#[test]
fn a_fold_may_start_with_nan() {
    #[objective]
    fn greatest(x: f64) -> f64 {
        [x, -x, 0.5].into_iter().fold(f64::NAN, f64::max)
    }
    #[objective]
    fn least(x: f64) -> f64 {
        [0.5, x * x + 0.25].into_iter().fold(f64::NAN, |least, value| value.min(least))
    }
    let solver = Solver::new(1e-9).value_only();
    let minima = [solver.solve::<Greatest>([(-1.0, 1.0)]), solver.solve::<Least>([(-1.0, 1.0)])];
    for (solution, expected) in minima.into_iter().map(Result::unwrap).zip([0.5, 0.25]) {
        assert!(
            solution.status() == Status::Solved && solution.minimum().contains(expected),
            "{solution}"
        );
    }
}

#[test]
fn so_may_a_loop_over_data() {
    #[objective]
    fn spread(x: f64, #[data] points: &[f64]) -> f64 {
        let (mut farthest, mut ends) = (f64::NAN, (f64::NAN, f64::NAN));
        for &point in points {
            if point >= 0.0 {
                farthest = farthest.max((x - point).abs());
            }
            ends = (ends.0.min(x + point), ends.1.max(x + point));
        }
        farthest + ends.1 - ends.0 + points.iter().copied().fold(f64::NAN, f64::min)
    }
    let solver = Solver::new(1e-6);
    let solution = solver.solve_with::<Spread>([(-5.0, 5.0)], &[-1.0, 1.0, 4.0]).unwrap();
    assert!(solution.status() == Status::Solved && solution.minimum().contains(5.5), "{solution}");
    assert!(matches!(solver.solve_with::<Spread>([(-5.0, 5.0)], &[]), Err(Error::DefinedNowhere)));
}

#[test]
fn the_name_alone_drops_nothing() {
    #[objective]
    fn floored(x: f64) -> f64 {
        const NAN: f64 = 0.75;
        NAN.max(x) + x * x
    }
    assert!(solve::<Floored>([(-1.0, 1.0)], 1e-9).unwrap().minimum().contains(0.75));
}
