use gopt_runtime::objective;

pub struct Point {
    x: f64,
}

#[objective]
fn f(point: Point) -> f64 {
    point.x
}

fn main() {}
