use gopt_runtime::objective;

#[objective]
fn f(x: f64, n: usize) -> f64 {
    let mut y = [x; 2];
    y[n] = 0.0;
    y[0]
}

fn main() {}
