//! Starts the running program again under Open MPI, on this machine alone.

use std::env;
use std::process::Command;

/// It is set for the ranks.
const VARIABLE: &str = "GOPT_IS_RANK";

/// Whether this process is one that [`again`] has started.
pub fn is_rank() -> bool {
    env::var_os(VARIABLE).is_some()
}

/// The command for so many ranks, however few the cores are. It ends them if they hang.
pub fn again(ranks: usize) -> Command {
    let user = Command::new("id").arg("-u").output().expect("`id` runs").stdout;
    let mut command = Command::new("mpirun");
    command
        .args((user.trim_ascii() == b"0").then_some("--allow-run-as-root"))
        .args(["--host", &format!("localhost:{ranks}"), "--oversubscribe", "--bind-to", "none"])
        .args(["--mca", "pml", "ob1", "--mca", "btl", "self,vader"])
        .args(["--mca", "oob_tcp_if_include", "lo"])
        .args(["--timeout", "300", "-n", &ranks.to_string()])
        .arg(env::current_exe().expect("the program has a path"))
        .env(VARIABLE, "1");
    command
}
