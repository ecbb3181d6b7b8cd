//! Decides whether to compile the kernels for AVX2 and AVX-512.
//!
//! Unoptimized, they take long to build and need huge stack frames, so such a build goes without.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(wide_lanes)");
    let is_optimized = var("OPT_LEVEL").is_ok_and(|level| level != "0");
    if is_optimized && var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64") {
        println!("cargo::rustc-cfg=wide_lanes");
    }
}
