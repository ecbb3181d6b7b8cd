//! The absolute tolerance: small minima get their digits, and a minimum of 0 ends the search.

use gopt_runtime::{Interval, Solver, Status, objective};

/// `scale` times the six-hump camel function.
#[objective]
fn camel(x: f64, y: f64, #[data] scale: f64) -> f64 {
    scale * ((4.0 - 2.1 * x * x + x.powi(4) / 3.0) * x * x + x * y + (4.0 * y * y - 4.0) * y * y)
}

const CAMEL_MINIMUM: f64 = -1.031_628_453_489_877_4;
const CAMEL_BOX: [(f64, f64); 2] = [(-3.0, 3.0), (-2.0, 2.0)];

/// Kinks keep Newton's method from giving more digits than were asked for. The minimum is `floor`.
#[objective]
fn kinked(x: f64, y: f64, #[data] floor: f64) -> f64 {
    (x + y - 0.3).abs() + (x - 2.0 * y + 0.1).abs() + floor
}

const SQUARE: [(f64, f64); 2] = [(-1.0, 1.5), (-1.0, 1.5)];

fn relative(eps: f64) -> Solver {
    Solver::new(eps).absolute_tolerance(0.0)
}

#[track_caller]
fn assert_digits(enclosure: Interval, value: f64, eps: f64) {
    let is_narrow = enclosure.wid() <= eps * value.abs();
    assert!(enclosure.contains(value) && is_narrow, "{enclosure} for {value:e}");
}

#[test]
fn the_default_is_eps() {
    let solve = |solver: Solver| solver.solve_with::<Kinked>(SQUARE, 3e-7).unwrap();
    let (default, stated) =
        (solve(Solver::new(1e-6)), solve(Solver::new(1e-6).absolute_tolerance(1e-6)));
    assert_eq!(default.minimum(), stated.minimum());
    assert_eq!(default.minimizers(), stated.minimizers());
    assert_eq!(default.stats().boxes(), stated.stats().boxes());
}

#[test]
fn the_gap_is_within_the_larger_of_the_two_tolerances() {
    for floor in [3e-7, -3e-7, 50.0] {
        for absolute in [0.0, 1e-11, 1e-8, 0.1] {
            let solver = Solver::new(1e-6).absolute_tolerance(absolute);
            let solution = solver.solve_with::<Kinked>(SQUARE, floor).unwrap();
            let minimum = solution.minimum();
            assert!(solution.status() == Status::Solved && minimum.contains(floor), "{solution}");
            assert!(minimum.wid() <= absolute.max(1e-6 * floor.abs()), "{solution}");
        }
    }
}

#[test]
fn a_large_absolute_tolerance_saves_work() {
    let boxes = |absolute| {
        let solver = Solver::new(1e-12).absolute_tolerance(absolute).value_only();
        solver.solve_with::<Kinked>(SQUARE, 1.0).unwrap().stats().boxes()
    };
    assert!(boxes(0.1) < boxes(1e-12));
}

#[test]
fn a_relative_tolerance_serves_at_any_scale() {
    for scale in [1.0, 2_f64.powi(-40), 2_f64.powi(-600)] {
        let solution = relative(1e-9).solve_with::<Camel>(CAMEL_BOX, scale).unwrap();
        assert!(solution.status() == Status::Solved && solution.minimizers().len() == 2);
        assert_digits(solution.minimum(), scale * CAMEL_MINIMUM, 1e-9);
    }
}

#[test]
fn it_holds_for_a_maximum_and_a_range() {
    #[objective]
    fn ripple(x: f64) -> f64 {
        1e-10 * (2.0 + (x.sin() - 0.3).abs())
    }
    let solver = relative(1e-9).progress_bar();
    let highest = solver.maximize::<Ripple>([(0.0, 7.0)]).unwrap();
    let both = solver.range::<Ripple>([(0.0, 7.0)]).unwrap();
    assert!(highest.status() == Status::Solved && both.status() == Status::Solved);
    assert_digits(highest.maximum(), 3.3e-10, 1e-9);
    assert_digits(both.highest().maximum(), 3.3e-10, 1e-9);
    assert_digits(both.lowest().minimum(), 2e-10, 1e-9);
}

#[test]
fn independent_groups_share_it_though_their_minima_cancel() {
    #[objective]
    fn apart([x, y, z]: [f64; 3]) -> f64 {
        (x * x - 0.5).abs() + (y.powi(3) - 0.2).abs() + 1.0001 + (3.0 * z).sin()
    }
    let solution = relative(1e-7).solve::<Apart>([(0.0, 2.0); 3]).unwrap();
    assert_eq!(solution.status(), Status::Solved);
    assert_digits(solution.minimum(), 1e-4, 1e-7);
}

#[test]
fn threads_do_not_change_the_answer() {
    #[objective]
    fn faint_ring(x: f64, y: f64) -> f64 {
        1e-12 * (1.0 + (x * x + y * y - 0.5).powi(2))
    }
    let solve = |threads| relative(1e-9).threads(threads).solve::<FaintRing>(SQUARE).unwrap();
    let (one, many) = (solve(1), solve(4));
    assert!(one.status() == Status::Solved && one.stats().boxes() > 10_000, "{one}");
    assert_digits(one.minimum(), 1e-12, 1e-9);
    assert_eq!((one.minimum(), one.minimizers()), (many.minimum(), many.minimizers()));
}

#[test]
fn a_minimum_of_zero_ends_with_an_honest_status() {
    #[objective]
    fn bowl(x: f64, y: f64) -> f64 {
        x * x + x * y + y * y
    }
    #[objective]
    fn valley(x: f64, y: f64) -> f64 {
        100.0 * (y - x * x).powi(2) + (x - 0.7).powi(2)
    }
    #[objective]
    fn ring(x: f64, y: f64) -> f64 {
        (x * x + y * y - 0.5).powi(2)
    }
    #[objective]
    fn trough(x: f64, y: f64) -> f64 {
        x * x - 2.0 * x * y + y * y
    }
    #[objective]
    fn cancelling(x: f64, y: f64) -> f64 {
        (4.0 * x).sin() + 1.0 + y.powi(4)
    }
    #[objective]
    fn plateau(x: f64, y: f64) -> f64 {
        (x * y).max(0.0)
    }
    for absolute in [0.0, 1e-300] {
        let solver = Solver::new(1e-6).absolute_tolerance(absolute);
        let solutions = [
            solver.solve::<Bowl>(SQUARE),
            solver.solve::<Valley>(SQUARE),
            solver.solve::<Ring>(SQUARE),
            solver.solve::<Trough>(SQUARE),
            solver.solve::<Cancelling>(SQUARE),
            solver.solve::<Plateau>(SQUARE),
            solver.solve_with::<Kinked>(SQUARE, 0.0),
        ];
        for solution in solutions.map(Result::unwrap) {
            let minimum = solution.minimum();
            let is_met = minimum.wid() <= absolute;
            let status = if is_met { Status::Solved } else { Status::PrecisionLimit };
            assert!(minimum.contains(0.0) && minimum.wid() <= 1e-6, "{solution}");
            assert_eq!(solution.status(), status, "{solution}");
        }
    }
}
