use gopt_runtime::objective;

use std::collections::HashSet;

#[objective]
fn f(x: f64) -> f64 {
    let distinct = [1, 1, 2].into_iter().collect::<HashSet<i32>>();
    x * distinct.len() as f64
}

fn main() {}
