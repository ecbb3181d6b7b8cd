//! Searches that are stopped by their limits, and resumed.

use std::time::Duration;

use gopt_runtime::{Cause, Error, Method, Solution, Solver, Status, objective, subject_to};
use problems::hard::Rana;
use problems::long::{self, Circle, PARTS, Parts, SPHERES, Spheres, splitting};
use problems::{GENERAL_METHODS, UNIVARIATE_METHODS, fits, hard, multivariate, univariate};

use crate::scratch;

/// The answers of calls that each take a `count`-th of the boxes of one plain solve. The last has ended,
/// and all together have taken at most `waste` times those boxes.
#[track_caller]
fn stages(
    solver: &Solver,
    (count, waste): (u64, f64),
    solve: impl Fn(&Solver) -> Solution,
) -> (Vec<Solution>, Solution) {
    let (plain, (path, _folder)) = (solve(solver), scratch());
    let whole = plain.stats().boxes();
    let solver = solver.clone().checkpoint(path).box_limit(whole.div_ceil(count));
    let mut stages = vec![solve(&solver)];
    while stages[stages.len() - 1].status() == Status::BoxLimit {
        stages.push(solve(&solver));
        let boxes: u64 = stages.iter().map(|stage| stage.stats().boxes()).sum();
        assert!(boxes as f64 <= waste * whole as f64 + 20.0, "{boxes} boxes against\n{plain}");
    }
    for pair in stages.windows(2) {
        assert!(pair[1].minimum().inf() >= pair[0].minimum().inf(), "{}\n{}", pair[0], pair[1]);
    }
    (stages, plain)
}

/// The same, with each answer held against the plain one. Returns the last.
#[track_caller]
fn checked(solver: &Solver, plan: (u64, f64), solve: impl Fn(&Solver) -> Solution) -> Solution {
    let (mut stages, plain) = stages(solver, plan, solve);
    stages.iter().for_each(|stage| long::check(stage, &plain));
    let last = stages.pop().unwrap();
    long::check_ended(&last, &plain);
    last
}

#[test]
fn the_standard_problems_end_as_they_do_without_a_stop() {
    let small = hard::all().into_iter().filter(|problem| problem.reference.bounds.len() != 5);
    for problem in multivariate::all().into_iter().chain(univariate::all()).chain(small) {
        checked(&problem.solver(Method::Auto), (4, 2.0), |solver| {
            let solution = problem.solve(solver);
            problem.reference.check(&solution);
            solution
        });
    }
}

#[test]
fn every_method_resumes() {
    for problem in univariate::all().into_iter().step_by(3) {
        for method in UNIVARIATE_METHODS.into_iter().chain([Method::SecondOrderSlope]) {
            let (stages, _) = stages(&problem.solver(method), (3, 2.0), |s| problem.solve(s));
            stages.iter().for_each(|stage| problem.reference.check(stage));
            assert_eq!(stages[stages.len() - 1].status(), Status::Solved);
        }
    }
}

#[test]
fn fits_resume() {
    for fit in fits::all().into_iter().take(3) {
        checked(&fits::solver(), (3, 2.0), |solver| fit.solve(solver));
    }
}

#[test]
fn a_chain_resumes_and_gets_its_grid_back() {
    checked(&Solver::new(1e-8), (2, 2.0), |solver| {
        solver.solve::<Rana>([(-512.0, 512.0); 4]).unwrap()
    });
}

#[test]
fn a_chain_keeps_its_grid_across_stops() {
    let solve = |solver: &Solver| solver.solve::<Rana>([(-512.0, 512.0); 5]).unwrap();
    let (solver, (path, _folder)) = (Solver::new(1e-8).value_only(), scratch());
    let (plain, solver) = (solve(&solver), solver.checkpoint(path));
    let stopped = solve(&solver.clone().box_limit(plain.stats().boxes() * 3 / 4));
    let ended = solve(&solver);
    assert_eq!(stopped.status(), Status::BoxLimit);
    long::check_ended(&ended, &plain);
    hard::all()[2].reference.check(&ended);
    let work = [&ended, &plain].map(|solution| solution.stats().function_evaluations());
    assert!(2 * work[0] < work[1], "{work:?}");
}

#[objective]
fn two_equalities(n: i32, b: f64, d: f64, #[data] c: f64) -> f64 {
    let a = n as f64;
    subject_to!(a * a + b * b == c + 4.0);
    subject_to!(b * d + a == 0.3);
    subject_to!(d * d <= 2.0);
    (3.0 * a * b + c).sin() + (2.0 * b * d).cos() + 0.1 * a + 0.13 * d + 0.07 * b
}

#[test]
fn a_box_that_shrinks_to_a_maximizer_at_once_gets_its_proof() {
    for c in (190..230).map(|k| f64::from(k) / 2000.0) {
        let (path, _folder) = scratch();
        let solver = Solver::new(1e-9).checkpoint(path);
        let solve = |solver: Solver| solver.maximize_with::<TwoEqualities>([(-3.0, 3.0); 3], c);
        solve(solver.clone().box_limit(2)).unwrap();
        assert_eq!(solve(solver).unwrap().status(), Status::Solved, "{c}");
    }
}

#[test]
fn independent_parts_resume() {
    checked(&splitting(1e-8), (7, 1.2), |solver| solver.solve::<Parts>(PARTS).unwrap());
}

#[test]
fn an_exact_equality_is_proved_anew() {
    let solve = |solver: &Solver| solver.solve::<Spheres>(SPHERES).unwrap();
    checked(&Solver::new(1e-8), (5, 1.3), solve);

    let (path, _folder) = scratch();
    let solver = Solver::new(1e-8).checkpoint(path);
    let (ended, read) = (solve(&solver), solve(&solver.box_limit(0)));
    assert!(read.best_box().unwrap().iter().any(|side| side.wid() > 0.0));
    assert_eq!(read.status(), Status::Solved);
    long::check_ended(&read, &ended);
}

#[objective]
fn cancelling(x: f64) -> f64 {
    (x.sin() - x) / x.powi(3)
}

#[test]
fn a_best_value_that_rests_on_series_is_proved_anew() {
    let (path, _folder) = scratch();
    let solver = Solver::new(1e-12).checkpoint(path);
    for solver in [solver.clone(), solver.box_limit(0)] {
        let solution = solver.solve::<Cancelling>([(-1.0, 2.0)]).unwrap();
        assert_eq!(
            (solution.status(), solution.undefined_point()),
            (Status::Solved, Some(&[0.0][..]))
        );
        assert!(solution.minimum().contains(-1.0 / 6.0));
    }
}

#[test]
fn one_box_at_a_time_gets_to_the_end() {
    checked(&Solver::new(1e-6), (u64::MAX, 1.5), |solver| {
        solver.solve::<Rana>([(-20.0, 20.0); 2]).unwrap()
    });
}

#[test]
fn patience_runs_out_across_stops() {
    let solve = |solver: &Solver| solver.solve::<Circle>([(-2.0, 2.0); 2]).unwrap();
    assert!(checked(&Solver::new(1e-12), (5, 1.3), solve).is_coarse());
}

#[test]
fn a_search_that_is_over_gives_its_answer_again_without_work() {
    let (path, _folder) = scratch();
    let solver = splitting(1e-8).checkpoint(path);
    let [first, again] = [(); 2].map(|()| solver.solve::<Parts>(PARTS).unwrap());
    long::check_ended(&again, &first);
    assert_eq!(again.stats().boxes(), 0);
}

#[objective]
fn wells(x: &[f64]) -> f64 {
    x.iter().zip(0..).map(|(x, i)| (x * x - 1.0).powi(2) + 0.01 * f64::from(1 + i) * x).sum()
}

#[test]
fn many_groups_resume_and_a_stop_forgets_none() {
    let solve = |solver: &Solver| solver.solve::<Wells>(vec![(-2.0, 2.0); 100]).unwrap();
    checked(&Solver::new(1e-9), (6, 1.2), solve);

    let (path, _folder) = scratch();
    let solver = Solver::new(1e-9).checkpoint(path);
    let half = solve(&solver.clone().box_limit(solve(&Solver::new(1e-9)).stats().boxes() / 2));
    let read = solve(&solver.time_limit(Duration::ZERO));
    assert!(read.minimum().inf() >= half.minimum().inf() - 1e-12, "{half}\n{read}");
}

#[test]
fn both_ends_of_a_range_and_a_maximum_resume() {
    let plain = splitting(1e-8).range::<Parts>(PARTS).unwrap();
    let limit = plain.lowest().stats().boxes().min(plain.highest().stats().boxes()) / 3;
    let ((both, _folder), (one, _other)) = (scratch(), scratch());
    let solver = splitting(1e-8).box_limit(limit);
    let ended = (1..20).find(|_| {
        let range = solver.clone().checkpoint(&both).range::<Parts>(PARTS).unwrap();
        let maximum = solver.clone().checkpoint(&one).maximize::<Parts>(PARTS).unwrap();
        long::check(range.lowest(), plain.lowest());
        long::check_maximum(range.highest(), plain.highest());
        long::check_maximum(&maximum, plain.highest());
        [range.lowest().status(), range.highest().status(), maximum.status()] == [Status::Solved; 3]
    });
    assert!(ended.is_some_and(|calls| calls >= 3), "{ended:?}");
}

#[test]
fn a_tighter_tolerance_reopens_the_finished_boxes() {
    for method in GENERAL_METHODS.into_iter().chain(UNIVARIATE_METHODS) {
        let (path, _folder) = scratch();
        let problem = &univariate::all()[1];
        let solver = |eps| Solver::new(eps).method(method);
        let [loose, tight] = [1e-1, 1e-7].map(|eps| problem.solve(&solver(eps).checkpoint(&path)));
        problem.reference.check(&tight);
        let plain = problem.solve(&solver(1e-7));
        assert_eq!([loose.status(), tight.status()], [Status::Solved; 2]);
        let enough = (4.0 * plain.minimum().wid()).max(1e-7 * plain.minimum().inf().abs());
        assert!(tight.minimum().wid() <= enough, "{method:?}: {tight}\n{plain}");
    }
}

#[test]
fn the_minimizers_are_refined_after_the_value_alone() {
    let (path, _folder) = scratch();
    let problem = multivariate::all().swap_remove(17);
    let solver = problem.solver(Method::Auto);
    assert!(problem.solve(&solver.clone().checkpoint(&path).value_only()).is_coarse());
    long::check_ended(&problem.solve(&solver.clone().checkpoint(&path)), &problem.solve(&solver));
}

#[objective]
fn slope_down(x: f64) -> f64 {
    (5.0 * x).sin() - x
}

#[test]
fn a_change_of_method_keeps_a_minimizer_on_a_bound() {
    for (boxes, method) in [1, 2, 1000].into_iter().flat_map(|n| UNIVARIATE_METHODS.map(|m| (n, m)))
    {
        let (path, _folder) = scratch();
        let solver = Solver::new(1e-8).checkpoint(path);
        let first = solver.clone().method(Method::MooreSkelboe).box_limit(boxes);
        first.solve::<SlopeDown>([(0.0, 3.4)]).unwrap();
        let solution = solver.method(method).solve::<SlopeDown>([(0.0, 3.4)]).unwrap();
        assert_eq!((solution.status(), solution.minimizers().len()), (Status::Solved, 1));
        assert!(solution.minimizers()[0].contains(&[3.4]), "{method:?}: {solution}");
    }
}

#[objective]
fn pole(x: f64, y: f64) -> f64 {
    1.0 / (x * x - 2.0) + x * y
}

#[objective]
fn apart(x: f64, y: f64) -> f64 {
    subject_to!((x * y).sin() + (x + y).cos() * x.sin() >= 2.001);
    x + y
}

#[test]
fn a_pole_and_a_lack_of_feasible_points_are_found_after_a_stop() {
    let (stages, plain) = stages(&Solver::new(1e-8), (3, 2.0), |solver| {
        solver.solve::<Pole>([(0.0, 2.0); 2]).unwrap()
    });
    let cause = |solution: &Solution| solution.shortfall().map(|why| why.cause());
    assert_eq!([cause(&stages[stages.len() - 1]), cause(&plain)], [Some(Cause::Unbounded); 2]);

    let (path, _folder) = scratch();
    let solver = Solver::new(1e-8).checkpoint(path);
    assert!(solver.clone().box_limit(0).solve::<Apart>([(-9.0, 9.0); 2]).is_ok());
    assert_eq!(solver.solve::<Apart>([(-9.0, 9.0); 2]), Err(Error::Infeasible));
}
