use gopt_runtime::objective;

#[objective]
fn both(x: f64) -> [f64; 2] {
    [x, -x]
}

fn main() {}
