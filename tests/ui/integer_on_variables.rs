use gopt_runtime::objective;

#[objective]
fn f(n: u32) -> f64 {
    f64::from(n & 1)
}

fn main() {}
