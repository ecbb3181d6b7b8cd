use gopt_runtime::{objective, subject_to};

#[objective]
fn f(x: f64, y: f64) -> f64 {
    subject_to!([x, y] <= [1.0, 2.0]);
    x
}

fn main() {}
