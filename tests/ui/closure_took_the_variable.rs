use gopt_runtime::objective;

#[objective]
fn f(x: f64) -> f64 {
    let mut items = vec![1.0];
    let finish = || {
        items.push(x);
        items
    };
    items = vec![5.0];
    finish()[0] + items[0]
}

fn main() {}
