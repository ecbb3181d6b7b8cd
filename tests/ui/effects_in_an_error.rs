use gopt_runtime::objective;

#[objective]
fn f(x: f64) -> f64 {
    let mut failures = 0.0;
    let root: Result<f64, ()> = if x < 0.0 { Err(failures += 1.0) } else { Ok(x.sqrt()) };
    root.unwrap_or(0.0) + failures
}

fn main() {}
