//! Solves in a child process, which is killed or runs out of room. The child runs the test that starts it.

use std::io::{BufRead, BufReader};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use gopt_runtime::{Extrema, Solution, Solver, Status};
use problems::hard::Rana;
use problems::long::{self, PARTS, Parts, SPHERES, Spheres, splitting};

use crate::scratch;

/// Gives a child its checkpoint.
const VARIABLE: &str = "GOPT_TEST_CHECKPOINT";

/// In a child, its solver, which does little but save.
fn childs_solver() -> Option<Solver> {
    let path = env::var_os(VARIABLE)?;
    Some(splitting(1e-8).checkpoint(path).checkpoint_interval(Duration::ZERO))
}

/// Runs the current test in a child, after a shell's `commands`.
fn child(path: &Path, commands: &str) -> Child {
    Command::new("sh")
        .args(["-c", &format!("{commands} exec \"$0\" \"$@\"")])
        .arg(env::current_exe().unwrap())
        .args(["--exact", thread::current().name().unwrap(), "--nocapture"])
        .env(VARIABLE, path)
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn draft(path: &Path) -> PathBuf {
    path.with_extension("gopt.gopt-new")
}

/// Kills a child soon after it has saved something new, if possible while it saves again.
fn kill_one(path: &Path, delay: Duration) {
    let before = fs::read(path).ok();
    let mut child = child(path, "");
    let mut wait_until = |is_time: &dyn Fn() -> bool| {
        while !is_time() && child.try_wait().unwrap().is_none() {
            thread::yield_now();
        }
    };
    wait_until(&|| fs::read(path).ok() != before);
    thread::sleep(delay);
    wait_until(&|| draft(path).exists());
    child.kill().unwrap();
    let status = child.wait().unwrap();
    assert!(status.code().is_none_or(|code| code == 0), "{status}");
}

/// Kills children that are at work on a range, until some have died in a save, and then ends it.
fn survives_kills(range: fn(&Solver) -> Extrema) {
    if let Some(solver) = childs_solver() {
        range(&solver);
        return;
    }
    let (plain, (path, _folder)) = (range(&splitting(1e-8)), scratch());
    let solver = splitting(1e-8).checkpoint(&path);
    let (mut random, mut torn) = (fastrand::Rng::with_seed(1), 0);
    for kill in 0..200 {
        kill_one(&path, Duration::from_micros(random.u64(..3000)));
        torn += u32::from(draft(&path).exists());
        // Every other child finds the files as the last one has left them.
        if kill % 2 == 1 {
            let read = range(&solver.clone().box_limit(20));
            long::check(read.lowest(), plain.lowest());
            long::check_maximum(read.highest(), plain.highest());
        }
        if kill >= 7 && torn >= 2 {
            break;
        }
    }
    let ended = range(&solver);
    long::check_ended(ended.lowest(), plain.lowest());
    long::check_maximum(ended.highest(), plain.highest());
    assert_eq!(ended.highest().status(), Status::Solved);
    assert!(torn >= 2 && !draft(&path).exists());
}

#[test]
fn independent_parts_survive_kills() {
    survives_kills(|solver| solver.range::<Parts>(PARTS).unwrap());
}

#[test]
fn constraints_and_integers_survive_kills() {
    survives_kills(|solver| solver.range::<Spheres>(SPHERES).unwrap());
}

fn endless(solver: &Solver) -> Result<Solution, gopt_runtime::Error> {
    solver.solve::<Rana>([(-512.0, 512.0); 9])
}

#[test]
fn a_kill_loses_no_more_than_one_interval() {
    if let Some(solver) = childs_solver() {
        let solver = solver.observer(|progress| {
            eprintln!("{:?} {:?}", progress.bounds().inf(), progress.bounds().sup());
            ControlFlow::Continue(())
        });
        endless(&solver).unwrap();
        return;
    }
    let (path, _folder) = scratch();
    let mut child = child(&path, "");
    let reports = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let mut reports =
        reports.map(|line| Vec::from_iter(line.split(' ').map(|end| end.parse::<f64>().unwrap())));
    let first = reports.next().unwrap();
    let raised = reports.find(|bounds| bounds[0] > first[0]).unwrap();
    // By the next report, that one is more than an interval ago.
    reports.next().unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    let read = endless(&splitting(1e-8).checkpoint(&path).box_limit(0)).unwrap().minimum();
    assert!(raised[0] <= read.inf() && read.sup() <= raised[1] + 1e-9, "{read} after {raised:?}");
}

#[test]
fn a_save_without_room_is_an_error_and_the_last_file_stays() {
    if let Some(solver) = childs_solver() {
        eprintln!("{}", endless(&solver).unwrap_err());
        return;
    }
    let (path, folder) = scratch();
    // The system refuses to write beyond a size, as it does on a full disk.
    let output = child(&path, "trap '' XFSZ; ulimit -f 16;").wait_with_output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.success() && message.contains("cannot be saved: File too large"),
        "{message}"
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    let read = endless(&splitting(1e-8).checkpoint(&path).box_limit(0)).unwrap();
    assert!(read.best_point().is_some());
}
