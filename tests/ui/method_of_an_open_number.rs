use gopt_runtime::objective;

trait Degrees {
    fn sin(self) -> f64;
}

impl Degrees for f64 {
    fn sin(self) -> f64 {
        f64::sin(self.to_radians())
    }
}

#[objective]
fn f(x: f64) -> f64 {
    let angle = 30.0;
    x * angle.sin()
}

fn main() {}
