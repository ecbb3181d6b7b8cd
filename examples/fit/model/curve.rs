//! One member of the model's family, and its formula.

use std::fmt;

/// `size * exp(-rate * (t - origin)) + floor`.
#[derive(Clone, Copy, Debug)]
pub struct Curve {
    pub size: f64,
    pub rate: f64,
    pub floor: f64,
    pub origin: f64,
}

impl Curve {
    pub fn at(self, t: f64) -> f64 {
        self.size * (-self.rate * (t - self.origin)).exp() + self.floor
    }
}

impl fmt::Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [size, exponent, floor] =
            [self.size, -self.rate, self.floor.abs()].map(|x| rounded(x, 10));
        let (time, sign) = (time_since(self.origin), if self.floor < 0.0 { '-' } else { '+' });
        write!(f, "{size:?} * exp({exponent:?} * {time}) {sign} {floor:?}")
    }
}

/// The formula for the time since `origin`.
pub fn time_since(origin: f64) -> String {
    match origin {
        0.0 => "t".to_owned(),
        ..0.0 => format!("(t + {:?})", -origin),
        _ => format!("(t - {origin:?})"),
    }
}

/// `x` to so many significant digits.
pub fn rounded(x: f64, digits: usize) -> f64 {
    format!("{x:.*e}", digits - 1).parse().unwrap_or(x)
}
