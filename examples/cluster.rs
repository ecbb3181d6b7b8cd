//! One search on all ranks of an MPI job. The arguments are optional: the number of variables, a time
//! limit in seconds, and a checkpoint.
//!
//! ```sh
//! cargo build --release -p examples --features mpi --example cluster
//! mpirun -n 2 target/release/examples/cluster 5 60 tangle.gopt
//! ```
//!
//! It exits with 3 if the time was up, so that a batch script can submit it again.

use std::error::Error;
use std::process::ExitCode;
use std::time::Duration;

use gopt_runtime::mpi::traits::Communicator;
use gopt_runtime::mpi::{self, Threading};
use gopt_runtime::{Solution, Solver, Status, objective};

/// Rana's function on every pair of the variables.
#[objective]
fn tangle(x: &[f64]) -> f64 {
    let mut sum = 0.0;
    for j in 1..x.len() {
        for i in 0..j {
            let a = (x[j] + x[i] + 1.0).abs().sqrt();
            let b = (x[j] - x[i] + 1.0).abs().sqrt();
            sum += x[i] * a.cos() * b.sin() + (1.0 + x[j]) * a.sin() * b.cos();
        }
    }
    sum
}

fn solve(world: &impl Communicator) -> Result<Solution, Box<dyn Error>> {
    let (mut solver, mut arguments) = (Solver::new(1e-8).mpi(world), std::env::args().skip(1));
    let mut number = |name: &str| {
        let parsed =
            |word: String| word.parse().map_err(|_| format!("`{word}` is no number of {name}"));
        arguments.next().map(parsed).transpose()
    };
    let variables: u32 = number("variables")?.unwrap_or(5);
    if let Some(seconds) = number("seconds")? {
        solver = solver.time_limit(Duration::from_secs(seconds.into()));
    }
    if let Some(path) = arguments.next() {
        solver = solver.checkpoint(path);
    }
    Ok(solver.solve::<Tangle>(vec![(-512.0, 512.0); variables as usize])?)
}

fn main() -> ExitCode {
    let (universe, _) =
        mpi::initialize_with_threading(Threading::Funneled).expect("MPI starts once");
    let world = universe.world();
    // Every rank has the same result, and one says it.
    let result = solve(&world);
    match &result {
        Ok(solution) if world.rank() == 0 => println!("{solution}"),
        Err(error) if world.rank() == 0 => eprintln!("error: {error}"),
        _ => {}
    }
    match result.map(|solution| solution.status()) {
        Ok(Status::TimeLimit) => ExitCode::from(3),
        Ok(_) => ExitCode::SUCCESS,
        Err(_) => ExitCode::FAILURE,
    }
}
