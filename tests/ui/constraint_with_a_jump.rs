use gopt_runtime::{objective, subject_to};

#[objective]
fn f(x: f64, y: f64) -> f64 {
    subject_to!(x <= if y < 0.0 { return y } else { 1.0 });
    x
}

fn main() {}
