use gopt_runtime::objective;

struct Guard<'a> {
    total: &'a mut f64,
}

impl Drop for Guard<'_> {
    fn drop(&mut self) {
        *self.total += 1.0;
    }
}

#[objective]
fn f(mut x: f64) -> f64 {
    Guard { total: &mut x };
    x
}

fn main() {}
