//! Solves under a real `mpirun`. Each test starts itself again as the ranks.

mod answers;
mod failures;
mod release;
mod stops;

use std::fmt::Debug;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::Command;
use std::{env, process, thread};

use gopt_runtime::mpi::topology::SimpleCommunicator as World;
use gopt_runtime::mpi::traits::{Communicator, CommunicatorCollectives};
use gopt_runtime::mpi::{self, Threading};
use problems::mpirun;
use tempfile::TempDir;

/// What a rank prints when it has passed.
const PASSED: &str = "<passed>";
/// Gives the ranks a folder that they share.
const FOLDER: &str = "GOPT_TEST_FOLDER";

/// The command that runs the current test on so many ranks.
fn launch(ranks: usize, folder: &TempDir) -> Command {
    let mut command = mpirun::again(ranks);
    command.args(["--exact", thread::current().name().unwrap(), "--nocapture"]);
    command.env(FOLDER, folder.path());
    command
}

fn as_rank(test: impl FnOnce(&World)) {
    let (universe, _) = mpi::initialize_with_threading(Threading::Funneled).unwrap();
    // Finalizing would wait for the other ranks.
    if catch_unwind(AssertUnwindSafe(|| test(&universe.world()))).is_err() {
        process::exit(1);
    }
    println!("{PASSED}");
}

/// Runs `test` on each of these numbers of ranks.
fn on_ranks(counts: &[usize], test: impl FnOnce(&World)) {
    if mpirun::is_rank() {
        return as_rank(test);
    }
    for &ranks in counts {
        let output =
            launch(ranks, &TempDir::new().unwrap()).output().expect("`mpirun` is installed");
        let [out, err] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        let passes = out.matches(PASSED).count();
        assert!(output.status.success() && passes == ranks, "on {ranks} ranks:\n{out}\n{err}");
    }
}

fn checkpoint() -> PathBuf {
    PathBuf::from(env::var_os(FOLDER).unwrap()).join("search.gopt")
}

fn is_last(world: &World) -> bool {
    world.rank() + 1 == world.size()
}

/// Asserts that all ranks have this value, to the last digit, and returns it.
#[track_caller]
fn agreed<T: Debug>(world: &World, value: T) -> T {
    let (mut hasher, mut all) = (DefaultHasher::new(), vec![0_u64; world.size() as usize]);
    format!("{value:?}").hash(&mut hasher);
    world.all_gather_into(&hasher.finish(), &mut all[..]);
    assert!(all.iter().all(|&hash| hash == all[0]), "rank {}: {value:?}", world.rank());
    value
}
