use gopt_runtime::objective;

#[objective]
mod model {
    fn f(x: f64) -> f64 {
        x
    }
}

fn main() {}
