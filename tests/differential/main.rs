//! Generates random bodies, compiles them, and compares the generated code with the plain fns.
//!
//! `GOPT_SEED` picks another set of bodies. `--ignored` runs 5,000 smaller ones.

mod grammar;
mod program;

use std::path::Path;

/// Builds and runs some programs, each with `count` bodies.
fn run(programs: u64, count: usize, depth: u32) {
    let seed: u64 =
        std::env::var("GOPT_SEED").map_or(0, |seed| seed.parse().expect("GOPT_SEED is a number"));
    let cases = trybuild::TestCases::new();
    for index in 0..programs {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR"))
            .join(format!("random_bodies_{count}_{index}.rs"));
        std::fs::write(&path, program::source(seed * programs + index, count, depth)).unwrap();
        cases.pass(path);
    }
}

#[test]
fn random_bodies_agree_with_their_plain_fns() {
    run(1, 40, 3);
}

#[test]
#[ignore = "takes about a quarter of an hour"]
fn thousands_of_random_bodies_agree_with_their_plain_fns() {
    run(50, 100, 2);
}
