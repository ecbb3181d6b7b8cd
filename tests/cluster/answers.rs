//! Searches that run to their end: the answer is that of one process, and the work is shared.

use std::f64::consts::PI;

use gopt_runtime::__private::traffic;
use gopt_runtime::mpi::traits::{Communicator, Destination, Source};
use gopt_runtime::{Cause, Method, Solution, Solver, Status, objective};
use problems::hard::Rana;
use problems::long::{self, Circle, PARTS, Parts, SPHERES, Spheres, Tangle, splitting};
use problems::{fits, univariate};

use crate::{World, agreed, on_ranks};

/// Solves on all ranks and holds that against a plain solve. Returns both, and each rank's boxes, on rank 0.
#[track_caller]
fn compared(
    world: &World,
    solver: Solver,
    solve: impl Fn(&Solver) -> Solution,
) -> Option<(Solution, Solution, Vec<u64>)> {
    let spread = solver.clone().mpi(world);
    let solution = agreed(world, solve(&spread));
    let plain = (world.rank() == 0).then(|| solve(&solver))?;
    long::check_ended(&solution, &plain);
    let shares = traffic(&spread).unwrap().boxes;
    if world.size() > 1 {
        assert_eq!(shares.iter().sum::<u64>(), solution.stats().boxes());
    }
    Some((solution, plain, shares))
}

/// The same, for a search in which every rank must have had a hand.
#[track_caller]
fn shared(world: &World, solver: Solver, solve: impl Fn(&Solver) -> Solution) -> Option<Solution> {
    let (solution, _, shares) = compared(world, solver, solve)?;
    assert!(world.size() == 1 || !shares.contains(&0), "{shares:?}");
    Some(solution)
}

#[test]
fn every_kind_of_search_ends_as_it_does_alone() {
    on_ranks(&[1, 2, 4], |world| {
        let solver = || Solver::new(1e-8).threads(1);
        shared(world, splitting(1e-8), |solver| solver.solve::<Parts>(PARTS).unwrap());
        shared(world, solver(), |solver| solver.solve::<Spheres>(SPHERES).unwrap());
        let lanczos = fits::all().into_iter().find(|fit| fit.id == "Lanczos3").unwrap();
        shared(world, fits::solver(), |solver| lanczos.solve(solver));
        let tangle = |solver: &Solver| solver.solve::<Tangle>([(-512.0, 512.0); 3]).unwrap();
        shared(world, solver().threads(2), tangle);
        shared(world, solver().value_only(), tangle);
        let rana = |solver: &Solver| solver.solve::<Rana>([(-100.0, 100.0); 3]).unwrap();
        shared(world, solver().method(Method::SecondOrderSlope), rana);
        compared(world, solver(), |solver| univariate::all()[0].solve(solver));
    });
}

#[objective]
fn pole(x: f64, y: f64) -> f64 {
    1.0 / (x * x + y * y - 2.0)
}

#[test]
fn patience_runs_out_for_all_ranks_together() {
    on_ranks(&[2, 4], |world| {
        let solver = || Solver::new(1e-12).threads(1);
        let circle =
            shared(world, solver(), |solver| solver.solve::<Circle>([(-2.0, 2.0); 2]).unwrap());
        assert!(circle.is_none_or(|circle| circle.is_coarse()));
        let pole = shared(world, solver(), |solver| solver.solve::<Pole>([(0.0, 2.0); 2]).unwrap());
        assert!(pole.is_none_or(|pole| pole.shortfall().unwrap().cause() == Cause::Unbounded));
    });
}

/// It is 0 at every whole point, and nowhere else.
#[objective]
fn lattice(x: [f64; 3]) -> f64 {
    x.iter().map(|x| (PI * x).sin().powi(2)).sum::<f64>() * (2.0 + (x[0] * x[1] * x[2]).cos())
}

#[test]
fn no_box_is_lost_in_transit() {
    on_ranks(&[2, 4], |world| {
        let solver = Solver::new(1e-9).threads(1).mpi(world);
        let solution = agreed(world, solver.solve::<Lattice>([(-0.4, 17.3); 3]).unwrap());
        assert_eq!(
            (solution.status(), solution.minimizers().len()),
            (Status::Solved, 18 * 18 * 18)
        );
        for number in 0..18 * 18 * 18 {
            let point = [number / 324, number / 18 % 18, number % 18].map(f64::from);
            assert!(solution.minimizers().iter().any(|found| found.contains(&point)), "{point:?}");
        }
        assert!(world.rank() > 0 || traffic(&solver).unwrap().dealt > 50);
    });
}

#[test]
fn sixteen_ranks_waste_little_and_share_evenly() {
    on_ranks(&[16], |world| {
        // The last boxes of this fit are few.
        let lanczos = fits::all().into_iter().find(|fit| fit.id == "Lanczos3").unwrap();
        if let Some((fit, plain, _)) =
            compared(world, fits::solver(), |solver| lanczos.solve(solver))
        {
            assert!(fit.stats().boxes() <= 2 * plain.stats().boxes(), "{fit}\n{plain}");
        }
        let tangle = |solver: &Solver| solver.solve::<Tangle>([(-512.0, 512.0); 4]).unwrap();
        let Some((solution, plain, shares)) = compared(world, Solver::new(1e-8).threads(1), tangle)
        else {
            return;
        };
        let boxes = solution.stats().boxes();
        assert!(10 * boxes <= 13 * plain.stats().boxes(), "{solution}\n{plain}");
        // Rank 0 also works alone at first, and a rank that the system favours takes more.
        let is_fair = |share: &u64| (boxes..=3 * boxes).contains(&(2 * 16 * share));
        assert!(shares[1..].iter().all(is_fair), "{shares:?}");
    });
}

#[test]
fn a_range_is_shared_and_leaves_the_users_messages_alone() {
    on_ranks(&[2], |world| {
        let solver = splitting(1e-8).mpi(world);
        if world.rank() == 1 {
            world.process_at_rank(0).send(&7_u8);
        }
        let range = agreed(world, solver.range::<Parts>(PARTS).unwrap());
        if world.rank() == 0 {
            assert_eq!(world.process_at_rank(1).receive::<u8>().0, 7);
            let plain = splitting(1e-8).range::<Parts>(PARTS).unwrap();
            long::check_ended(range.lowest(), plain.lowest());
            long::check_maximum(range.highest(), plain.highest());
        }
    });
}
