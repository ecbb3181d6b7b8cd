//! Generates random bodies, compiles them, and compares the generated code with the plain fns.
//!
//! `GOPT_SEED` picks another set of bodies. `--ignored` runs 5,000 smaller ones.

mod grammar;
mod program;

use std::path::{Path, PathBuf};
use std::process::Command;

/// The latest build of a library among those that cargo has made for the tests.
fn library(folder: &Path, name: &str) -> PathBuf {
    let is_build = |path: &PathBuf| {
        let file = path.file_name().unwrap().to_string_lossy();
        file.starts_with(&format!("lib{name}-")) && file.ends_with(".rlib")
    };
    let builds = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(is_build);
    builds.max_by_key(|path| path.metadata().unwrap().modified().unwrap()).expect("it is built")
}

/// Builds a program and runs it. Through cargo, all its dependencies would be built once more.
fn build_and_run(source: &Path) {
    let (tests, binary) = (std::env::current_exe().unwrap(), source.with_extension("exe"));
    let libraries = tests.parent().unwrap();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.arg(source).args(["--edition=2024", "-o"]).arg(&binary).arg("-L").arg(libraries);
    for name in ["gopt_runtime", "fastrand"] {
        rustc.arg(format!("--extern={name}={}", library(libraries, name).display()));
    }
    assert!(rustc.status().unwrap().success(), "{} does not compile", source.display());
    assert!(Command::new(binary).status().unwrap().success(), "{} fails", source.display());
}

/// Builds and runs some programs, each with `count` bodies.
fn run(programs: u64, count: usize, depth: u32) {
    let seed: u64 =
        std::env::var("GOPT_SEED").map_or(0, |seed| seed.parse().expect("GOPT_SEED is a number"));
    for index in 0..programs {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR"))
            .join(format!("random_bodies_{count}_{index}.rs"));
        std::fs::write(&path, program::source(seed * programs + index, count, depth)).unwrap();
        build_and_run(&path);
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
