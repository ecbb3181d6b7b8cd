use gopt_runtime::objective;

macro_rules! subject_to {
    ($($condition:tt)*) => {
        ()
    };
}

#[objective]
fn f(x: f64) -> f64 {
    subject_to!(x <= 1.0);
    x
}

fn main() {}
