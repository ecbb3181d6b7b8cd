use gopt_runtime::objective;

#[allow(non_camel_case_types)]
type u32 = u8;

#[objective]
fn f(x: f64) -> f64 {
    x * f64::from(300_i32 as u32)
}

fn main() {}
