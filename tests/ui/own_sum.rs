use gopt_runtime::objective;

struct Count(f64);

impl std::iter::Sum<f64> for Count {
    fn sum<I: Iterator<Item = f64>>(items: I) -> Self {
        Self(items.count() as f64)
    }
}

#[objective]
fn f(x: [f64; 2]) -> f64 {
    x.into_iter().sum::<Count>().0
}

fn main() {}
