use gopt_runtime::objective;

#[objective]
fn f(x: f64) -> f64 {
    let mut failures = 0.0;
    let count = || failures += 1.0;
    let root = (x > 0.0).then(|| x.sqrt()).ok_or_else(count);
    root.unwrap_or(0.0) + failures
}

fn main() {}
