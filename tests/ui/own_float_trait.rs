use gopt_runtime::objective;

trait Angle: Copy {
    fn sin(self) -> Self;
}

impl Angle for f64 {
    fn sin(self) -> f64 {
        f64::sin(self.to_radians())
    }
}

#[objective]
fn f<T: Angle>(x: T) -> T {
    x.sin()
}

fn main() {}
