use gopt_runtime::{objective, subject_to};

#[objective]
fn f(x: f64, y: f64) -> f64 {
    let capped = |v: f64| {
        subject_to!(v <= 1.0);
        v
    };
    [x, y].into_iter().map(capped).skip(1).sum()
}

fn main() {}
