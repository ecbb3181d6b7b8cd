//! The first format, and files that will not do.

use std::fs;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::mpsc;

use gopt_runtime::{Error, Method, Solution, Solver, Status, objective, subject_to};
use problems::hard::{Eggholder, Rana};
use problems::long;
use twox_hash::XxHash3_128;

use crate::scratch;

/// The fixture is a range of this, with [`DATA`] and [`BOUNDS`], stopped after 6 boxes of each end.
#[objective]
fn sample(x: f64, y: f64, n: i32, z: f64, #[data] [scale, radius]: [f64; 2]) -> f64 {
    subject_to!(x * x + y * y == radius + n as f64);
    let waves = (scale * x * y).sin() + (x - 0.1).abs().min(y.exp()) / (2.0 + y.cos());
    waves + if z < 1.0 { z.powi(4) - z } else { (z + 1.0).ln().powf(z) }
}

const DATA: [f64; 2] = [3.0, 1.5];
const BOUNDS: [(f64, f64); 4] = [(-3.0, 3.0), (-3.0, 3.0), (0.0, 4.0), (-1.0, 2.0)];

fn solver(path: &Path) -> Solver {
    Solver::new(1e-8).checkpoint(path)
}

fn solve(solver: Solver) -> Result<Solution, Error> {
    solver.solve_with::<Sample>(BOUNDS, DATA)
}

/// The bytes of a new checkpoint at `path`.
fn begun(path: &Path) -> Vec<u8> {
    assert_eq!(solve(solver(path).box_limit(6)).unwrap().status(), Status::BoxLimit);
    fs::read(path).unwrap()
}

/// Asserts that a call is refused with these words, and leaves the file as it was.
#[track_caller]
fn refused<T>(path: &Path, words: &str, call: impl FnOnce(Solver) -> Result<T, Error>) {
    let before = fs::read(path).ok();
    let Err(error @ Error::Checkpoint { .. }) = call(solver(path)) else {
        panic!("no error with `{words}`");
    };
    let message = error.to_string();
    assert!(message.contains(words) && message.contains(path.to_str().unwrap()), "{message}");
    assert!(fs::read(path).ok() == before);
}

/// The bytes with a checksum that fits them.
fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    let (summed, sum) = bytes.split_last_chunk_mut().unwrap();
    *sum = XxHash3_128::oneshot(summed).to_le_bytes();
    bytes
}

#[test]
fn the_first_format_resumes() {
    let (path, _folder) = scratch();
    fs::write(&path, include_bytes!("../fixtures/checkpoint-1.gopt")).unwrap();
    let range = |solver: Solver| solver.range_with::<Sample>(BOUNDS, DATA).unwrap();
    let (read, ended) = (range(solver(&path).box_limit(0)), range(solver(&path)));
    let plain = range(Solver::new(1e-8));
    assert!(read.highest().maximum().wid() < 16.0 && read.highest().best_box().is_some(), "{read}");
    long::check(read.lowest(), plain.lowest());
    long::check_maximum(read.highest(), plain.highest());
    long::check_ended(ended.lowest(), plain.lowest());
    long::check_maximum(ended.highest(), plain.highest());
    assert_eq!(ended.highest().status(), Status::Solved);
}

/// The fixture was stopped after 65 boxes, with little memory for its grid.
#[test]
fn the_first_format_resumes_with_a_grid() {
    let (path, _folder) = scratch();
    fs::write(&path, include_bytes!("../fixtures/checkpoint-1-chain.gopt")).unwrap();
    let ended = solver(&path).value_only().solve::<Eggholder>([(-512.0, 512.0); 6]).unwrap();
    assert_eq!(ended.status(), Status::Solved);
    long::check(&ended, &Solver::new(1e-8).solve::<Eggholder>([(-512.0, 512.0); 6]).unwrap());
}

#[objective]
fn renamed(a: f64, b: f64, count: i32, c: f64, #[data] given: [f64; 2]) -> f64 {
    let last = if c < 1.0 { c.powi(4) - c } else { (c + 1.0).ln().powf(c) };
    let waves = (given[0] * a * b).sin() + (a - 0.1).abs().min(b.exp()) / (2.0 + b.cos());
    subject_to!(b * b + a * a == given[1] + count as f64);
    last + waves
}

#[objective]
fn cosine(x: f64, y: f64, n: i32, z: f64, #[data] [scale, radius]: [f64; 2]) -> f64 {
    subject_to!(x * x + y * y == radius + n as f64);
    let waves = (scale * x * y).cos() + (x - 0.1).abs().min(y.exp()) / (2.0 + y.cos());
    waves + if z < 1.0 { z.powi(4) - z } else { (z + 1.0).ln().powf(z) }
}

#[test]
fn names_and_the_order_of_terms_do_not_matter() {
    let (path, _folder) = scratch();
    solve(solver(&path)).unwrap();
    assert_eq!(solver(&path).solve_with::<Renamed>(BOUNDS, DATA).unwrap().stats().boxes(), 0);
}

#[test]
fn a_file_for_another_problem_is_refused() {
    let (path, _folder) = scratch();
    begun(&path);
    let with = |data| move |solver: Solver| solver.solve_with::<Sample>(BOUNDS, data);
    refused(&path, "another objective or other data", with([3.0_f64.next_up(), 1.5]));
    refused(&path, "other constraints", with([3.0, 1.25]));
    refused(&path, "another objective", |solver| solver.solve_with::<Cosine>(BOUNDS, DATA));
    refused(&path, "`equality_tolerance`", |solver| solve(solver.equality_tolerance(1e-9)));
    refused(&path, "other integer variables", |solver| solve(solver.integers([3])));
    let wider = [(-3.0, 3.5), BOUNDS[1], BOUNDS[2], BOUNDS[3]];
    refused(&path, "other bounds", |solver| solver.solve_with::<Sample>(wider, DATA));
    refused(&path, "this is `maximize`", |solver| solver.maximize_with::<Sample>(BOUNDS, DATA));
    refused(&path, "this is `range`", |solver| solver.range_with::<Sample>(BOUNDS, DATA));
}

#[objective]
fn shared_shift(x: f64) -> f64 {
    let offset = x - 0.3;
    -offset.sin() / offset
}

/// Its two literals lie between the same floats, and it has a true pole.
#[objective]
#[expect(clippy::excessive_precision)]
fn two_shifts(x: f64) -> f64 {
    -(x - 0.3).sin() / (x - 0.299_999_999_999_999_99)
}

#[test]
fn two_constants_are_not_taken_for_one() {
    let (path, _folder) = scratch();
    assert_eq!(solver(&path).solve::<SharedShift>([(-1.0, 1.0)]).unwrap().status(), Status::Solved);
    refused(&path, "another objective", |solver| solver.solve::<TwoShifts>([(-1.0, 1.0)]));
}

#[cfg(feature = "inari")]
#[test]
fn another_back_end_does_not_take_the_first_on_trust() {
    let (path, _folder) = scratch();
    begun(&path);
    refused(&path, "another back end", |solver| solver.inari().solve_with::<Sample>(BOUNDS, DATA));
}

#[test]
fn a_method_that_does_not_part_the_sum_is_refused() {
    let (path, _folder) = scratch();
    let solve = |solver: Solver| solver.box_limit(9).solve::<long::Parts>(long::PARTS);
    solve(solver(&path)).unwrap();
    let words = "independent parts, perhaps only because its method was Auto";
    refused(&path, words, |solver| solve(solver.method(Method::MooreSkelboe)));
}

#[test]
fn every_changed_byte_and_every_cut_is_noticed() {
    let (path, _folder) = scratch();
    let good = begun(&path);
    for place in 0..good.len() {
        let mut changed = good.clone();
        changed[place] ^= 1 << (place % 8);
        for bytes in [&changed, &good[..place]] {
            fs::write(&path, bytes).unwrap();
            refused(&path, "is damaged", solve);
        }
    }
    fs::write(&path, "x,y\n1,2\n").unwrap();
    refused(&path, "no checkpoint", solve);
}

#[test]
fn a_newer_format_is_named() {
    let (path, _folder) = scratch();
    let mut bytes = begun(&path);
    bytes[16] = 2;
    fs::write(&path, sealed(bytes)).unwrap();
    refused(&path, "` has the newer format 2", solve);
}

#[test]
fn nonsense_under_a_right_checksum_causes_no_panic() {
    let (path, _folder) = scratch();
    let good = begun(&path);
    for place in 24..good.len() - 16 {
        let mut bytes = good.clone();
        bytes[place] = [0x7f, 0xff, 0x01][place % 3];
        fs::write(&path, sealed(bytes)).unwrap();
        let result = solve(solver(&path).box_limit(2));
        assert!(matches!(result, Ok(_) | Err(Error::Checkpoint { .. })), "{place}: {result:?}");
    }
}

#[test]
fn nor_does_nonsense_in_the_grid_of_a_chain() {
    let (path, _folder) = scratch();
    let solve = |solver: Solver| solver.solve::<Rana>([(-512.0, 512.0); 10]);
    solve(solver(&path).box_limit(65)).unwrap();
    let good = fs::read(&path).unwrap();
    // The boxes come first, and take less than this.
    for place in (20_000..good.len() - 16).step_by(good.len() / 150) {
        let mut bytes = good.clone();
        bytes[place] = [0x7f, 0xff, 0x01][place % 3];
        fs::write(&path, sealed(bytes)).unwrap();
        let result = solve(solver(&path).box_limit(9));
        assert!(matches!(result, Ok(_) | Err(Error::Checkpoint { .. })), "{place}: {result:?}");
    }
    assert!(good.len() > 40_000, "{} bytes hold no grid", good.len());
}

#[test]
fn a_best_value_is_not_taken_on_trust() {
    let (path, _folder) = scratch();
    let solve = |solver: Solver| solver.box_limit(3).solve::<Rana>([(-50.0, 50.0); 2]);
    let best = solve(solver(&path)).unwrap();
    let (mut bytes, x) = (fs::read(&path).unwrap(), best.best_point().unwrap()[0]);
    let place = bytes.windows(8).position(|word| word == x.to_le_bytes()).unwrap();
    bytes[place..][..8].copy_from_slice(&(0.5 * x).to_le_bytes());
    fs::write(&path, sealed(bytes)).unwrap();
    refused(&path, "does not have the value", solve);
}

#[test]
fn a_path_that_cannot_be_a_file_is_refused_before_any_work() {
    let (path, folder) = scratch();
    let unseen = |solver: Solver| solve(solver.observer(|_| panic!("the search has begun")));
    refused(&path.join("search.gopt"), "does not exist", unseen);
    refused(folder.path(), "must name a file", unseen);
    refused(&path.join(""), "must name a file", unseen);
    refused(Path::new(""), "must name a file", unseen);
}

#[test]
fn a_second_solve_on_one_path_is_refused() {
    let (path, folder) = scratch();
    begun(&path);
    let (alias, (sender, calls)) = (folder.path().join(".").join("search.gopt"), mpsc::channel());
    let first = solver(&path).observer(move |_| {
        refused(&alias, "in use by another solve", solve);
        sender.send(()).unwrap();
        ControlFlow::Continue(())
    });
    assert_eq!(solve(first).unwrap().status(), Status::Solved);
    assert!(calls.try_iter().count() >= 2);
    assert_eq!(solve(solver(&path)).unwrap().stats().boxes(), 0);
}

#[cfg(unix)]
#[test]
fn a_private_file_stays_private() {
    use std::os::unix::fs::PermissionsExt;
    let (path, _folder) = scratch();
    begun(&path);
    fs::set_permissions(&path, fs::Permissions::from_mode(0o600)).unwrap();
    solve(solver(&path)).unwrap();
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o600);
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_nothing_else_is_left() {
    let (path, folder) = scratch();
    let link = folder.path().join("link");
    std::os::unix::fs::symlink("search.gopt", &link).unwrap();
    for _ in 0..2 {
        assert!(begun(&link) == fs::read(&path).unwrap() && link.is_symlink());
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
