use gopt_runtime::objective;

trait Weighted {
    fn weight(&self) -> f64 {
        1.0
    }
}

#[objective]
mod model {
    struct Load;

    impl super::Weighted for Load {}

    impl Load {
        fn weight(&self) -> f64 {
            3.0
        }
    }

    fn weigh<T: super::Weighted>(item: &T) -> f64 {
        item.weight()
    }

    #[objective]
    fn f(x: f64) -> f64 {
        weigh(&Load) * x
    }
}

fn main() {}
