use gopt_runtime::objective;

#[objective]
mod model {
    #[cfg(all())]
    fn gain() -> f64 {
        1.0
    }

    #[cfg(any())]
    fn gain() -> f64 {
        2.0
    }

    #[objective]
    fn f(x: f64) -> f64 {
        x * gain()
    }
}

fn main() {}
