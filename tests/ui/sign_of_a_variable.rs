use gopt_runtime::objective;

#[objective]
fn f(x: f64) -> f64 {
    if x.is_sign_negative() { 1.0 } else { x }
}

fn main() {}
