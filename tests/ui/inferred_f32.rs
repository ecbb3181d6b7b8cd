use gopt_runtime::objective;

#[objective]
fn f(x: f64, #[data] weight: &(f32,)) -> f64 {
    let mut scale = 0.1;
    let first = scale as f64;
    scale = weight.0;
    x * first + scale as f64
}

fn main() {}
