use gopt_runtime::objective;

#[objective]
fn f(x: f64) -> f64 {
    let (mut y, mut i) = ([1.0, 2.0], 0);
    y[i] += { i += 1; &x };
    y[i]
}

fn main() {}
