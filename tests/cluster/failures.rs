//! An error or a panic on one rank reaches all, and leaves the solver fit for the next call.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use gopt_runtime::mpi::traits::Communicator;
use gopt_runtime::{Error, Solution, Solver, Status, mpi, objective, subject_to};
use problems::hard::Rana;
use problems::long::{SPHERES, spheres, splitting};
use problems::mpirun;

use crate::{PASSED, World, agreed, checkpoint, is_last, on_ranks};

#[objective]
fn bowl(x: f64, #[data] centre: f64) -> f64 {
    (x - centre).powi(2)
}

fn bowl_at(solver: &Solver, centre: f64) -> Result<Solution, Error> {
    solver.solve_with::<Bowl>([(-5.0, 5.0)], centre)
}

#[track_caller]
fn blames<T>(result: Result<T, Error>, culprit: i32, words: &str) {
    let Err(error @ Error::Rank { .. }) = result else { panic!("{:?}", result.err()) };
    let message = error.to_string();
    assert!(
        message.starts_with(&format!("rank {culprit} ")) && message.contains(words),
        "{message}"
    );
}

#[track_caller]
fn still_works(world: &World, solver: &Solver) {
    assert_eq!(agreed(world, bowl_at(solver, 1.0)).unwrap().status(), Status::Solved);
}

#[test]
fn ranks_with_different_problems_get_an_error() {
    on_ranks(&[2, 4], |world| {
        let (solver, last) = (Solver::new(1e-8).mpi(world), world.size() - 1);
        let odd = |usual: f64, other: f64| if is_last(world) { other } else { usual };
        blames(agreed(world, bowl_at(&solver, odd(1.0, 2.0))), last, "other data");
        blames(solver.solve_with::<Bowl>([(0.0, odd(1.0, 2.0))], 1.0), last, "other bounds");
        blames(bowl_at(&Solver::new(odd(1e-8, 1e-6)).mpi(world), 1.0), last, "`eps`");
        let range = || solver.range_with::<Bowl>([(-5.0, 5.0)], 1.0).map(drop);
        blames(
            if is_last(world) { range() } else { bowl_at(&solver, 1.0).map(drop) },
            last,
            "`range`",
        );
        still_works(world, &solver);
    });
}

#[test]
fn bad_input_on_one_rank_is_an_error_on_all() {
    on_ranks(&[1, 2, 4], |world| {
        let solver = Solver::new(1e-8).mpi(world);
        for culprit in [0, world.size() - 1] {
            if world.rank() == culprit {
                assert!(matches!(bowl_at(&solver, f64::NAN), Err(Error::NanInData { .. })));
            } else {
                blames(bowl_at(&solver, 1.0), culprit, "the data has a NaN");
            }
        }
        assert!(matches!(bowl_at(&solver, f64::NAN), Err(Error::NanInData { .. })));
        let astray = solver.clone().checkpoint(checkpoint().join("search.gopt"));
        assert!(matches!(agreed(world, bowl_at(&astray, 1.0)), Err(Error::Checkpoint { .. })));
        still_works(world, &solver);
    });
}

#[test]
fn a_panic_in_a_long_search_is_an_error_on_the_others_and_is_not_saved() {
    on_ranks(&[2, 4], |world| {
        let solver = splitting(1e-8).mpi(world);
        for culprit in [0, world.size() - 1] {
            let is_mine = world.rank() == culprit;
            let panicking = solver.clone().checkpoint(checkpoint()).observer(move |progress| {
                assert!(!is_mine || progress.boxes() < 10_000, "as planned");
                ControlFlow::Continue(())
            });
            match catch_unwind(AssertUnwindSafe(|| panicking.solve::<Rana>([(-512.0, 512.0); 7]))) {
                Ok(result) => blames(result, culprit, "has panicked"),
                Err(_) => assert!(is_mine),
            }
            assert!(!checkpoint().exists());
        }
        still_works(world, &solver);
    });
}

#[objective]
fn out_of_reach(x: [f64; 5], shell: u32) -> f64 {
    // The minimum of this is -9.239.
    subject_to!(spheres(x, shell) <= -9.25);
    x[0] * x[1]
}

#[test]
fn a_proof_of_infeasibility_reaches_all() {
    on_ranks(&[1, 2, 4], |world| {
        let solver = Solver::new(1e-8).threads(1).mpi(world);
        assert_eq!(solver.solve::<OutOfReach>(SPHERES), Err(Error::Infeasible));
        let shifts = gopt_runtime::__private::traffic(&solver).unwrap().shifts;
        assert!(world.rank() > 0 || world.size() == 1 || shifts > 0);
    });
}

#[test]
fn a_solver_on_another_thread_or_after_mpi_says_so() {
    if !mpirun::is_rank() {
        return on_ranks(&[2], |_| {});
    }
    let says = |solver: &Solver, words: &str| {
        let message = bowl_at(solver, 1.0).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    };
    let universe = mpi::initialize().unwrap();
    let (world, solver) = (universe.world(), Solver::new(1e-8).mpi(&universe.world()));
    std::thread::scope(|scope| scope.spawn(|| says(&solver, "another thread")).join().unwrap());
    drop(universe);
    says(&solver, "not running");
    says(&solver.mpi(&world), "not running");
    println!("{PASSED}");
}
