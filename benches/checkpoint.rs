//! The time to save and to resume a search, with a million open boxes and at the default memory limit.
//!
//! The file is put under cargo's target folder, so that is the disk which is measured.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use gopt_runtime::{Method, Progress, Solver};
use problems::hard::Rana;

/// The cheapest method, as only the size of its list matters here. With a box limit it does not give up.
fn solver(path: &Path) -> Solver {
    Solver::new(1e-8).method(Method::MooreSkelboe).box_limit(u64::MAX - 1).checkpoint(path)
}

/// The reports of a solve, which ends at the first one that `is_last`.
fn reports(
    solver: Solver,
    is_last: impl Fn(&[Progress]) -> bool + Send + 'static,
) -> Vec<Progress> {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    let solver = solver.observer(move |progress| {
        let mut log = log.lock().unwrap();
        log.push(*progress);
        if is_last(&log) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    solver.solve::<Rana>([(-512.0, 512.0); 5]).unwrap();
    seen.lock().unwrap().clone()
}

fn main() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bench.gopt");
    _ = std::fs::remove_file(&path);
    println!("| Open boxes | File | Save | Share of a minute | Resume |\n|--:|--:|--:|--:|--:|");
    for boxes in [1_000_000, u64::MAX] {
        reports(solver(&path), move |seen| seen[seen.len() - 1].open_boxes() >= boxes);
        // With no interval, a save and one box lie between two reports.
        let saving = solver(&path).checkpoint_interval(Duration::ZERO).memory_limit(usize::MAX);
        let seen = reports(saving, |seen| seen.len() > 5);
        let mut saves =
            Vec::from_iter(seen[..6].windows(2).map(|two| two[1].elapsed() - two[0].elapsed()));
        saves.sort();
        let (median, bytes) = (saves[2].as_secs_f64(), path.metadata().unwrap().len());
        println!(
            "| {} | {} MB | {median:.2} s | {:.1}% | {:.2} s |",
            seen[0].open_boxes(),
            bytes / 1_000_000,
            100.0 * median / 60.0,
            seen[0].elapsed().as_secs_f64(),
        );
    }
    std::fs::remove_file(&path).unwrap();
}
