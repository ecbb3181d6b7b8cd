//! Limits, cancellation, observers and threads. A stopped search is still a true answer.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use gopt_runtime::__private::{Accelerator, without};
use gopt_runtime::{CancelToken, Cause, Method, Progress, Solution, Solver, Status, objective};
use problems::hard::{self, Rana};
use problems::{GENERAL_METHODS, Problem};

fn rana5() -> Problem {
    hard::all().swap_remove(2)
}

/// A solver for which Rana's function is a long search.
fn splitting() -> Solver {
    without(Solver::new(1e-8), Accelerator::Chains)
}

fn stopped(solver: &Solver, status: Status) -> Solution {
    let solution = rana5().solve(solver);
    rana5().reference.check(&solution);
    assert_eq!((solution.status(), solution.is_coarse()), (status, true));
    assert!(
        solution
            .shortfall()
            .is_some_and(|why| why.cause() == Cause::Unfinished && why.bounds().len() == 5)
    );
    solution
}

#[test]
fn a_zero_budget_gives_the_range_of_the_whole_box() {
    let token = CancelToken::new();
    token.cancel();
    for method in GENERAL_METHODS {
        let solver = || Solver::new(1e-8).method(method);
        let budgets = [
            (solver().time_limit(Duration::ZERO), Status::TimeLimit),
            (solver().box_limit(0), Status::BoxLimit),
            (solver().memory_limit(0), Status::MemoryLimit),
            (solver().cancel_token(token.clone()), Status::Cancelled),
        ];
        for (solver, status) in budgets {
            let solution = stopped(&solver, status);
            assert!(
                solution.stats().boxes() == 0
                    && solution.minimum().inf().is_finite()
                    && solution.best_point().is_none()
            );
        }
    }
}

#[test]
fn each_limit_stops_a_running_search() {
    for method in GENERAL_METHODS {
        let solver = || splitting().method(method);
        stopped(&solver().time_limit(Duration::from_millis(30)), Status::TimeLimit);
        assert_eq!(stopped(&solver().box_limit(5000), Status::BoxLimit).stats().boxes(), 5000);
        // A box in five variables takes 80 bytes at the least.
        assert!(
            stopped(&solver().memory_limit(400_000), Status::MemoryLimit).stats().longest_list()
                < 5000
        );
    }
}

#[test]
fn an_endless_time_limit_is_none() {
    let solution =
        Solver::new(1e-8).time_limit(Duration::MAX).solve::<Rana>([(-5.0, 5.0); 2]).unwrap();
    assert_eq!(solution.status(), Status::Solved);
}

#[test]
fn another_thread_can_cancel() {
    let (token, (sender, receiver)) = (CancelToken::new(), mpsc::channel());
    let solver = Solver::new(1e-8)
        .method(Method::MooreSkelboe)
        .cancel_token(token.clone())
        .observer(move |_| {
            sender.send(()).ok();
            ControlFlow::Continue(())
        });
    let search = std::thread::spawn(move || stopped(&solver, Status::Cancelled));
    receiver.recv().unwrap();
    token.cancel();
    search.join().unwrap();
}

#[test]
fn an_observer_sees_the_bounds_close_and_can_stop() {
    let seen = Arc::new(Mutex::new(Vec::<Progress>::new()));
    let log = Arc::clone(&seen);
    let solver = Solver::new(1e-8).method(Method::SecondOrderSlope).observer(move |progress| {
        let mut log = log.lock().unwrap();
        log.push(*progress);
        if log.len() == 4 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let solution = stopped(&solver, Status::Cancelled);
    let seen = seen.lock().unwrap();
    assert_eq!(
        seen.iter().map(Progress::is_final).collect::<Vec<_>>(),
        [false, false, false, false, true]
    );
    assert!(
        seen.windows(2)
            .all(|pair| pair[1].gap() <= pair[0].gap() && pair[1].elapsed() >= pair[0].elapsed())
    );
    assert!(
        seen[3].open_boxes() > 1 && seen[3].boxes() > 1 && seen[4].bounds() == solution.minimum()
    );
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let answer = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let solution = pool.install(|| splitting().solve::<Rana>([(-512.0, 512.0); 3])).unwrap();
        let stats = solution.stats();
        assert!(solution.status() == Status::Solved && stats.boxes() > 10_000);
        (
            solution.minimum(),
            solution.minimizers().to_vec(),
            solution.best_point().map(<[f64]>::to_vec),
            stats.boxes(),
            stats.function_evaluations(),
        )
    };
    let alone = answer(1);
    for threads in [2, 2, 5] {
        assert_eq!(answer(threads), alone);
    }
}

#[test]
fn the_value_alone_costs_less_and_still_covers_the_minimizers() {
    let problem = problems::multivariate::all().swap_remove(17);
    let (all, value) = (
        problem.solve(&problem.solver(Method::Auto)),
        problem.solve(&problem.solver(Method::Auto).value_only()),
    );
    problem.reference.check(&value);
    assert!(
        value.status() == Status::Solved
            && value.is_coarse()
            && value.minimum().wid() <= problem.reference.eps
    );
    assert!(value.stats().boxes() < all.stats().boxes());
}

#[test]
fn a_start_is_verified_and_not_trusted() {
    let problem = rana5();
    let good = stopped(
        &Solver::new(1e-8).box_limit(0).start(&problem.reference.minimizers[0]),
        Status::BoxLimit,
    );
    assert!(good.minimum().sup() < -2046.83);
    stopped(&Solver::new(1e-8).box_limit(100).start([0.0; 5]), Status::BoxLimit);
}

#[test]
fn a_solve_needs_no_free_thread_of_the_pool() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    let ((has_started, started), (has_ended, ended)) = (mpsc::channel(), mpsc::channel::<()>());
    pool.spawn(move || {
        has_started.send(()).unwrap();
        ended.recv().ok();
    });
    started.recv().unwrap();
    pool.install(|| stopped(&splitting().box_limit(20_000), Status::BoxLimit));
    drop(has_ended);
}

#[objective]
fn double_wells(x: &[f64]) -> f64 {
    x.iter().map(|x| (x * x - 1.0).powi(2)).sum()
}

#[test]
fn the_minimizers_of_many_groups_are_written_out_as_far_as_they_fit() {
    let boxes = |n: usize| {
        let solution = Solver::new(1e-6).solve::<DoubleWells>(vec![(-2.0, 2.0); n]).unwrap();
        let signs: Vec<f64> = (0..n).map(|i| if i % 3 == 0 { -1.0 } else { 1.0 }).collect();
        assert_eq!(solution.minimizers().iter().filter(|found| found.contains(&signs)).count(), 1);
        (solution.minimizers().len(), solution.is_coarse())
    };
    assert_eq!([boxes(10), boxes(2000)], [(1024, false), (256, true)]);
}
