//! One search on 1, 2 and 16 ranks of one thread each, or on the numbers of ranks given.

use gopt_runtime::__private::traffic;
use gopt_runtime::mpi::traits::{Communicator, CommunicatorCollectives};
use gopt_runtime::{Solver, Status, mpi};
use problems::long::Tangle;
use problems::mpirun;

/// The time is the least of so many runs.
const RUNS: usize = 3;

fn measure() {
    let universe = mpi::initialize().expect("MPI starts");
    let world = universe.world();
    let runs = (0..RUNS).map(|_| {
        let solver = Solver::new(1e-8).threads(1).mpi(&world);
        world.barrier();
        let solution = solver.solve::<Tangle>([(-512.0, 512.0); 5]).expect("the problem is valid");
        assert_eq!(solution.status(), Status::Solved);
        (*solution.stats(), traffic(&solver).expect("it has ranks"))
    });
    let (stats, mut traffic) = runs.min_by_key(|run| run.0.elapsed()).expect("there are runs");
    if world.rank() > 0 {
        return;
    }
    print!("| {} | {:.2?} | {} |", world.size(), stats.elapsed(), stats.boxes());
    if traffic.shifts == 0 {
        return println!(" | | | | |");
    }
    traffic.boxes.sort_unstable();
    let per_box = |count: u64| count as f64 / stats.boxes() as f64;
    println!(
        " {} to {} | {:.4} | {:.1} | {:.1}% | {:.0?} |",
        traffic.boxes[0],
        traffic.boxes[traffic.boxes.len() - 1],
        per_box(traffic.messages),
        per_box(traffic.bytes),
        100.0 * per_box(traffic.dealt),
        traffic.serial / (traffic.shifts as u32 * (world.size() as u32 - 1)),
    );
}

fn main() {
    if mpirun::is_rank() {
        return measure();
    }
    let given = Vec::from_iter(std::env::args().filter_map(|word| word.parse().ok()));
    println!(
        "| Ranks | Time | Boxes | Of one rank | Messages a box | Bytes a box | Dealt | Rank 0's time for a rank's shift |"
    );
    println!("|--:|--:|--:|--:|--:|--:|--:|--:|");
    for ranks in if given.is_empty() { vec![1, 2, 16] } else { given } {
        assert!(mpirun::again(ranks).status().expect("`mpirun` is installed").success());
    }
}
