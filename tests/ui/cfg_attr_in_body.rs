use gopt_runtime::objective;

#[objective]
fn f(x: f64) -> f64 {
    #[cfg_attr(all(), cfg(any()))]
    let x = 0.0;
    x
}

fn main() {}
