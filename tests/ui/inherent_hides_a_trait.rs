use gopt_runtime::objective;

#[objective]
mod model {
    trait Step {
        fn next_up(self) -> f64;
    }

    impl Step for f64 {
        fn next_up(self) -> f64 {
            self + 1.0
        }
    }

    #[objective]
    fn f(x: f64) -> f64 {
        x.next_up()
    }
}

fn main() {}
