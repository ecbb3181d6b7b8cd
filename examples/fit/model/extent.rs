//! The range that a column covers.

/// The least and the greatest of some numbers.
#[derive(Clone, Copy)]
pub struct Extent {
    pub low: f64,
    pub high: f64,
}

impl Extent {
    pub fn of(numbers: impl Iterator<Item = f64>) -> Self {
        let empty = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };
        numbers.fold(empty, |all, x| Self { low: all.low.min(x), high: all.high.max(x) })
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    /// The width, or a positive stand-in if the numbers are all the same.
    pub fn scale(self) -> f64 {
        [self.width(), self.magnitude()].into_iter().find(|&scale| scale > 0.0).unwrap_or(1.0)
    }
}
