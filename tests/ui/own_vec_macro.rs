use gopt_runtime::objective;

macro_rules! vec {
    ($item:expr) => {
        [$item, $item]
    };
}

#[objective]
fn f(x: f64) -> f64 {
    vec![x].iter().sum()
}

fn main() {}
