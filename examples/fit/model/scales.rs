//! The bounds and the tolerance that suit a table, whatever its units.

use super::curve::rounded;
use super::extent::Extent;

/// How far `size` and `floor` may reach, in multiples of the spread of the values. Only a curve
/// that is all but straight needs more.
const REACH: f64 = 1000.0;
/// The steepest curve changes by the factor `exp(STEEPEST)`: between the first two times if it
/// decays, and over all times if it grows.
const STEEPEST: f64 = 20.0;
/// Beyond this magnitude, or below its reciprocal, squares would leave the range of `f64`.
const LARGEST: f64 = 1e100;

/// The magnitudes in a table.
pub struct Scales {
    pub times: Extent,
    values: Extent,
    /// From the earliest time to the next.
    first_step: f64,
    rows: usize,
}

impl Scales {
    /// Measures the rows, or says why they cannot be fitted.
    pub fn of(rows: &[(f64, f64)]) -> Result<Self, String> {
        let mut distinct: Vec<f64> = rows.iter().map(|row| row.0).collect();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let [first, second, .., last] = distinct[..] else {
            let found = distinct.len();
            return Err(format!(
                "too few rows: three parameters need three different times, but there are {found}"
            ));
        };
        let times = Extent { low: first, high: last };
        let (values, first_step) = (Extent::of(rows.iter().map(|row| row.1)), second - first);
        let scales = [times.width(), first_step, values.scale(), values.magnitude().max(1.0)];
        if !scales.iter().all(|scale| (LARGEST.recip()..LARGEST).contains(scale)) {
            return Err("the numbers are too large or too small to fit: change their units".into());
        }
        Ok(Self { times, values, first_step, rows: rows.len() })
    }

    /// For `size`, `rate` and `floor`.
    pub fn bounds(&self) -> [(f64, f64); 3] {
        let reach = rounded(REACH * self.values.scale(), 2);
        let [growth, decay] =
            [self.times.width(), self.first_step].map(|t| rounded(STEEPEST / t, 2));
        let middle = 0.5 * (self.values.low + self.values.high);
        let level = (middle / reach).round() * reach;
        [(-reach, reach), (-growth, decay), (level - 2.0 * reach, level + 2.0 * reach)]
    }

    /// The misfit of a curve that matches nine or ten digits of each value. Rounding would keep a
    /// smaller one from being proved to a relative tolerance.
    pub fn negligible_misfit(&self) -> f64 {
        1e-19 * self.rows as f64 * self.values.magnitude().max(self.values.scale()).powi(2)
    }
}
