use gopt_runtime::objective;

#[objective]
fn f(x: f64) -> f64 {
    libm::lgamma(x)
}

fn main() {}
