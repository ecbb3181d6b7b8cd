use gopt_runtime::{objective, subject_to};

#[objective]
fn f(x: f64, y: f64) -> f64 {
    subject_to!(x <= 1.0 || y <= 1.0);
    x
}

fn main() {}
