use gopt_runtime::{objective, subject_to};

#[objective]
fn f(x: f64, y: f64) -> f64 {
    let mut total = x;
    subject_to!({ total += y; total } <= 1.0);
    total
}

fn main() {}
