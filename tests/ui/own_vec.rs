use gopt_runtime::objective;

struct Vec;

impl Vec {
    fn new() -> [f64; 1] {
        [7.0]
    }
}

#[objective]
fn f(x: f64) -> f64 {
    x + Vec::new().iter().sum::<f64>()
}

fn main() {}
