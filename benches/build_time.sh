#!/usr/bin/env bash
# Release build time and code size of objectives, in a crate of their own with no flags.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/src" && cd "$work"
printf '[package]\nname = "probe"\nedition = "2024"\n[dependencies]\ngopt-runtime = { path = "%s" }\n' \
    "$root/gopt-runtime" > Cargo.toml

# Builds the program on standard input.
measure() {
    { echo '#![allow(warnings)] use gopt_runtime::*; use std::f64::consts::PI;'; cat; } > src/main.rs
    local start bytes
    start=$(date +%s%N)
    cargo build --quiet --release
    bytes=$(size target/release/probe | awk 'NR == 2 { print $1 }')
    printf '%-36s %6d ms %8d bytes more code\n' "$1" $((($(date +%s%N) - start) / 1000000)) $((bytes - ${base:=$bytes}))
}

# A main fn that solves the given types.
solving() {
    echo 'fn main() { let bounds = vec![(0.0, 1.0); std::env::args().len()];'
    for objective; do echo "println!(\"{:?}\", solve::<$objective>(&bounds, 1e-6));"; done
    echo '}'
}

measure "dependencies, and one variable" < <(echo '#[objective] fn f(x: f64) -> f64 { x }'; solving F)

for n in 10 50 100; do
    measure "Levy written out in $n variables" < <(
        echo "#[objective] fn f(x: [f64; $n]) -> f64 { let y = |i: usize| 1.0 + (x[i] - 1.0) / 4.0;"
        for ((i = 1; i < n; i++)); do echo "(y($i - 1) - 1.0).powi(2) * (1.0 + 10.0 * (PI * y($i)).sin().powi(2)) +"; done
        echo "(PI * y(0)).sin().powi(2) + (y($n - 1) - 1.0).powi(2) }"
        solving F
    )
done

for rows in 10 10000; do
    measure "a fit to a table of $rows rows" < <(
        echo "static ROWS: [(f64, f64); $rows] = [(1.0, 2.0); $rows];"
        echo '#[objective] fn f(p: [f64; 3]) -> f64 {'
        echo 'ROWS.iter().map(|(t, y)| (p[0] * (-p[1] * t).exp() + p[2] - y).powi(2)).sum() }'
        solving F
    )
done

for n in 1000 10000; do
    measure "$n written-out terms" < <(
        echo '#[objective] fn f(x: [f64; 3]) -> f64 { 0.0'
        for ((i = 0; i < n; i++)); do echo "+ 1.$i * (x[$((i % 3))] - 0.$i).powi(2)"; done
        echo '}'
        solving F
    )
done

measure "100 arms of else if" < <(
    echo 'static ON: [bool; 100] = [true; 100]; #[objective] fn f(x: f64) -> f64 {'
    for ((i = 0; i < 100; i++)); do echo "if ON[$i] && x < $i.5 { $i.0 * x } else"; done
    echo '{ x } }'
    solving F
)

measure "the 25 objectives" < <(
    sed -n '/^#\[objective\]/,/^}/p' "$root/tests/problems/multivariate.rs"
    solving F{1..7} 'Levy<3>' 'Levy<5>' 'Levy<10>' LevyMontalvo F{13..21} HenriksenMadsen F24 F25
)
