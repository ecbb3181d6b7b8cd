use gopt_runtime::objective;

trait Doubled {
    fn pow(&self, by: u32) -> u8;
}

impl Doubled for u8 {
    fn pow(&self, by: u32) -> u8 {
        self << by
    }
}

#[objective]
fn f(x: f64) -> f64 {
    [3_u8].iter().map(|n| x * f64::from(n.pow(2))).sum()
}

fn main() {}
