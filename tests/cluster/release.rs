//! The part of `second_release.rs` for the feature `mpi`. Add to it, but change nothing that is here.

use gopt_runtime::mpi::traits::Communicator;
use gopt_runtime::{Error, Solver, objective};

use crate::on_ranks;

#[objective]
fn bowl(x: f64, #[data] floor: f64) -> f64 {
    x * x + floor
}

#[test]
fn ranks_solve_together_or_name_the_one_that_differs() {
    on_ranks(&[2], |world| {
        let solver = Solver::new(1e-8).mpi(world);
        let solve = |floor: f64| solver.solve_with::<Bowl>([(-1.0, 2.0)], floor);
        assert!(solve(3.0).unwrap().minimum().contains(3.0));
        let apart = solve(world.rank().into());
        assert!(matches!(apart, Err(Error::Rank { rank: 1, reason, .. }) if !reason.is_empty()));
    });
}
