use gopt_runtime::objective;

enum Side {
    Left { at: f64 },
    Right { at: f64 },
}

#[objective]
fn f(x: f64) -> f64 {
    match if x < 0.0 { Side::Left { at: x } } else { Side::Right { at: x } } {
        Side::Left { at } => -at,
        Side::Right { at } => at,
    }
}

fn main() {}
