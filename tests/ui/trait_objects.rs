use gopt_runtime::objective;

#[objective]
mod model {
    trait Term {
        fn at(&self, x: f64) -> f64;
    }

    struct Line;
    struct Bowl;

    impl Term for Line {
        fn at(&self, x: f64) -> f64 {
            x
        }
    }

    impl Term for Bowl {
        fn at(&self, x: f64) -> f64 {
            x * x
        }
    }

    #[objective]
    fn f(x: f64) -> f64 {
        let terms: [&dyn Term; 2] = [&Line, &Bowl];
        terms.iter().map(|term| term.at(x)).sum()
    }
}

fn main() {}
