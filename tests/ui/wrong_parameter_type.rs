use gopt_runtime::objective;

#[objective]
fn f(x: f64, n: bool) -> f64 {
    x * f64::from(n)
}

fn main() {
    gopt_runtime::solve::<F>([(0.0, 1.0); 2], 1e-6).ok();
}
