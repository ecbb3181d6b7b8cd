//! Limits, cancelling, observers and checkpoints.

use std::io::{BufRead, BufReader};
use std::ops::ControlFlow;
use std::process::{self, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use gopt_runtime::mpi::topology::Color;
use gopt_runtime::mpi::traits::{Communicator, CommunicatorCollectives};
use gopt_runtime::{CancelToken, Method, Progress, Solution, Solver, Status};
use problems::long::{self, PARTS, Parts, SPHERES, Spheres, splitting};
use problems::{hard, mpirun};
use tempfile::TempDir;

use crate::{World, agreed, as_rank, checkpoint, is_last, launch, on_ranks};

/// Stops a search of millions of boxes, and checks its answer.
#[track_caller]
fn stopped(world: &World, solver: Solver, status: Status) -> Solution {
    let rana = hard::all().swap_remove(2);
    let solution = agreed(world, rana.solve(&solver.mpi(world)));
    rana.reference.check(&solution);
    assert_eq!(solution.status(), status);
    solution
}

#[test]
fn the_limits_count_all_ranks_together() {
    on_ranks(&[1, 2, 4], |world| {
        for boxes in [0, 100, 40_001] {
            let solution = stopped(world, splitting(1e-8).box_limit(boxes), Status::BoxLimit);
            assert_eq!(solution.stats().boxes(), boxes);
        }
        // These boxes come back in more than one message.
        let cheap = splitting(1e-8).method(Method::MooreSkelboe).box_limit(100_000);
        assert!(stopped(world, cheap, Status::BoxLimit).stats().longest_list() > 60_000);
        let solution = stopped(world, splitting(1e-8).memory_limit(2_000_000), Status::MemoryLimit);
        // A box in five variables takes 80 bytes at the least.
        assert!(
            (5000..25_000).contains(&solution.stats().longest_list()),
            "{:?}",
            solution.stats()
        );
    });
}

#[test]
fn any_rank_can_stop_all() {
    on_ranks(&[1, 2, 4], |world| {
        for is_mine in [world.rank() == 0, is_last(world)] {
            let limit = if is_mine { Duration::from_millis(60) } else { Duration::MAX };
            stopped(world, splitting(1e-8).time_limit(limit), Status::TimeLimit);

            let token = CancelToken::new();
            let solver = splitting(1e-8).cancel_token(token.clone());
            let cancelling = solver.clone().observer(move |progress| {
                if is_mine && progress.boxes() > 10_000 {
                    token.cancel();
                }
                ControlFlow::Continue(())
            });
            assert!(stopped(world, cancelling, Status::Cancelled).stats().boxes() > 10_000);
            assert_eq!(stopped(world, solver, Status::Cancelled).stats().boxes(), 0);
        }
    });
}

#[test]
fn the_observer_of_each_rank_sees_the_whole_search() {
    on_ranks(&[1, 2, 4], |world| {
        let ((sender, reports), is_mine) = (mpsc::channel(), is_last(world));
        let solver = splitting(1e-8).observer(move |progress| {
            sender.send(*progress).unwrap();
            let is_enough = is_mine && progress.boxes() > 30_000;
            if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let solution = stopped(world, solver, Status::Cancelled);
        let seen: Vec<Progress> = reports.try_iter().collect();
        let (last, earlier) = seen.split_last().unwrap();
        assert!(earlier[0].boxes() == 0 && !earlier.iter().any(Progress::is_final));
        assert!(seen.windows(2).all(|two| two[1].gap() <= two[0].gap()));
        assert!(last.is_final() && last.bounds() == solution.minimum());
        assert!(agreed(world, last.open_boxes()) > 1000 && last.boxes() > 30_000);
    });
}

/// Ends a search in stages on 4, 1, 3 and 2 ranks.
fn resumes_on_any_ranks(world: &World, solve: fn(&Solver) -> Solution) {
    let plain = solve(&splitting(1e-8));
    let stage = plain.stats().boxes() / 5;
    for ranks in [4, 1, 3, 2] {
        let color = if world.rank() < ranks { Color::with_value(0) } else { Color::undefined() };
        if let Some(some) = world.split_by_color(color) {
            let limit =
                if ranks == 2 { plain.stats().boxes() * 13 / 10 - 3 * stage } else { stage };
            let solver = splitting(1e-8).box_limit(limit).checkpoint(checkpoint());
            let solution = agreed(&some, solve(&solver.mpi(&some)));
            long::check(&solution, &plain);
            assert_eq!(
                solution.status(),
                if ranks == 2 { Status::Solved } else { Status::BoxLimit }
            );
        }
        world.barrier();
    }
}

#[test]
fn independent_parts_resume_on_any_number_of_ranks() {
    on_ranks(&[4], |world| {
        resumes_on_any_ranks(world, |solver| solver.solve::<Parts>(PARTS).unwrap())
    });
}

#[test]
fn constraints_resume_on_any_number_of_ranks() {
    on_ranks(&[4], |world| {
        resumes_on_any_ranks(world, |solver| solver.solve::<Spheres>(SPHERES).unwrap())
    });
}

#[test]
fn a_job_whose_rank_is_killed_resumes_alone() {
    let rana = hard::all().swap_remove(2);
    if mpirun::is_rank() {
        return as_rank(|world| {
            let is_mine = is_last(world);
            let solver = splitting(1e-8).observer(move |progress| {
                if is_mine && progress.boxes() > 20_000 {
                    eprintln!("victim {} {:?}", process::id(), progress.bounds().inf());
                }
                ControlFlow::Continue(())
            });
            rana.solve(
                &solver.checkpoint(checkpoint()).checkpoint_interval(Duration::ZERO).mpi(world),
            );
        });
    }
    let folder = TempDir::new().unwrap();
    let mut job = launch(4, &folder).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(job.stderr.take().unwrap()).lines().map(Result::unwrap);
    let line = lines.find(|line| line.starts_with("victim")).unwrap();
    let [_, id, lower] = line.split(' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
    assert!(Command::new("sh").args(["-c", "kill -9 $0", id]).status().unwrap().success());
    lines.for_each(drop);
    assert!(!job.wait().unwrap().success());

    let path = folder.path().join("search.gopt");
    let read = rana.solve(&splitting(1e-8).checkpoint(&path).box_limit(0));
    rana.reference.check(&read);
    assert!(read.minimum().inf() >= lower.parse::<f64>().unwrap(), "{read}\nafter {lower}");
    let ended = rana.solve(&Solver::new(1e-8).checkpoint(&path));
    rana.reference.check(&ended);
    assert_eq!(ended.status(), Status::Solved);
}
