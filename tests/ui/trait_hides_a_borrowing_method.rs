use gopt_runtime::objective;

trait Weighted: Sized {
    fn weight(self) -> f64 {
        1.0
    }
}

impl<T> Weighted for T {}

#[objective]
mod model {
    use super::Weighted;

    struct Load;

    impl Load {
        fn weight(&self) -> f64 {
            3.0
        }
    }

    #[objective]
    fn f(x: f64) -> f64 {
        Load.weight() * x
    }
}

fn main() {}
