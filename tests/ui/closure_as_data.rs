use gopt_runtime::objective;

#[objective]
fn f<G: Fn(f64) -> f64>(x: f64, #[data] g: G) -> f64 {
    g(x)
}

fn main() {}
