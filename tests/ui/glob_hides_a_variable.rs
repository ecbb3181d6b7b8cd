use gopt_runtime::objective;

mod loud {
    pub fn gain(x: f64) -> f64 {
        100.0 * x
    }
}

#[objective]
fn f(x: f64) -> f64 {
    let gain = |x: f64| 2.0 * x;
    gain(1.0) + {
        use loud::*;
        gain(x)
    }
}

fn main() {}
