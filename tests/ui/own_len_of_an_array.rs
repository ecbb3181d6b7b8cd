use gopt_runtime::objective;

trait Degree {
    fn len(self) -> usize;
}

impl Degree for [f64; 2] {
    fn len(self) -> usize {
        1
    }
}

#[objective]
fn f(x: &[f64; 2]) -> f64 {
    x[0] * x.len() as f64
}

fn main() {}
