//! A program that holds random objectives against their plain fns.

use std::fmt::Write;
use std::path::Path;

use crate::grammar;

/// What each body comes in, so that it has fragments to use.
const FRAGMENTS: [&str; 2] =
    ["$sum:expr, $len:expr, $cases:pat, $negative:expr", "0.25 + 1.5, 1 + 1, 1 | 3, -0.5_f64"];

/// The source of `count` objectives whose forms nest up to `depth` deep, and of their checks.
pub fn source(seed: u64, count: usize, depth: u32) -> String {
    let common = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/common/mod.rs");
    let harness = include_str!("harness.rs.in");
    let mut source = format!("#![allow(warnings)]\n#[path = {common:?}]\nmod common;\n{harness}");
    let (mut checks, [parameters, fragments]) = (String::new(), FRAGMENTS);
    for index in 0..count {
        let x = ["[f64; 4]", "&[f64; 4]", "[f64; N]", "&[f64]"][index % 4];
        let body = grammar::body(seed * count as u64 + index as u64, index, depth);
        let function =
            format!("fn body{index}(x: {x}, #[data] rows: &[(f64, usize)]) -> f64 {body}");
        writeln!(
            source,
            "macro_rules! define{index} {{ ({parameters}) => {{\n#[objective]\n{function}\n}} }}"
        )
        .unwrap();
        writeln!(source, "define{index}!({fragments});").unwrap();
        writeln!(checks, "check::<Body{index}>(|x| body{index}(x.try_into().unwrap(), &ROWS)),")
            .unwrap();
    }
    source + &format!("fn main() {{ finish(&[{checks}]); }}\n")
}
