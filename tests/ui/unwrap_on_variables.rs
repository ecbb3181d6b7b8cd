use gopt_runtime::objective;

#[objective]
fn f(x: f64) -> f64 {
    (x > 0.0).then(|| x.ln()).unwrap()
}

fn main() {}
