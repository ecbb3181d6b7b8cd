//! How wide the enclosure of the minimum may be.

/// The gap is to be at most `max(absolute, relative * |minimum|)`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    /// The user's `eps`. It is positive.
    pub relative: f64,
    /// It may be 0.
    pub absolute: f64,
}

impl Tolerance {
    /// The widest gap for a minimum of this magnitude.
    pub fn at(self, size: f64) -> f64 {
        self.absolute.max(self.relative * size)
    }

    /// Both parts, times `factor`.
    pub fn scaled(self, factor: f64) -> Self {
        Self { relative: factor * self.relative, absolute: factor * self.absolute }
    }

    /// The gap to plan for while the magnitude is only guessed. As long as the enclosure holds 0,
    /// just the absolute part applies, and a tiny one would make all progress look hopeless.
    pub fn foreseen(self, guess: f64) -> f64 {
        self.at(guess.min(1.0))
    }

    /// The magnitude that stands in for a value near 0, where rounding errors are judged against
    /// the value. It is 1, unless both the tolerance and the `spread` of the objective's values
    /// show a smaller scale.
    pub fn unit(self, spread: f64) -> f64 {
        (self.absolute / self.relative).max(spread).min(1.0)
    }
}
