//! The one inequality that all bounds and cuts for a sum of squares rest on.
//!
//! For any multipliers `z`, Cauchy and Schwarz give `‖z‖ ‖r‖ ≥ zᵀr ≥ zᵀc - |z|ᵀe + (Gᵀz)ᵀs`.

use super::summation_error;
use super::system::System;
use crate::arithmetic::vector::{INFLATE, TINY, Vector, Vectors, on_path};
use crate::vocabulary::interval::Interval;

/// A share of the terms' magnitudes that covers the roundings in a sum over the symbols.
const SLOP: f64 = INFLATE - 1.0;

/// `norm·‖r‖ ≥ constant + slopes·s`, at every point of the box where the rows are defined.
#[derive(Default)]
pub(super) struct Dual {
    /// `Gᵀz`.
    pub slopes: Vec<f64>,
    /// It leaves room for the roundings in using the inequality.
    constant: f64,
    norm: f64,
}

impl Dual {
    /// Takes the inequality of some multipliers. If they are not finite, it gives nothing.
    pub fn set(&mut self, system: &System, multipliers: &[f64]) {
        self.slopes.resize(system.symbols.len(), 0.0);
        system.columns.dots(multipliers, &mut self.slopes);
        let [centre, error, square] = on_path!(system.columns.path, |simd| {
            let (centres, errors) =
                (Vectors::new(simd, &system.centre), Vectors::new(simd, &system.error));
            let (multipliers, mut sums) =
                (Vectors::new(simd, multipliers), [Vector::splat(simd, 0.0); 3]);
            for at in 0..multipliers.len() {
                let z = multipliers.get(at);
                sums[0] = z.mul_add(centres.get(at), sums[0]);
                sums[1] = z.abs().mul_add(errors.get(at), sums[1]);
                sums[2] = z.mul_add(z, sums[2]);
            }
            [sums[0].sum(), sums[1].sum(), sums[2].sum()]
        });
        // The system's error covers the rounding of the products with `c` and `G`.
        let growth = 1.0 + summation_error(system.rows);
        let size: f64 = self.slopes.iter().map(|slope| slope.abs()).sum();
        self.constant = centre - error * growth - ((centre.abs() + error + size) * SLOP + TINY);
        self.norm = (square * growth + f64::MIN_POSITIVE).sqrt() * INFLATE;
    }

    /// The least value of the right side, with the symbols in the given parts of `[-1, 1]`.
    fn least(&self, symbols: &[Interval]) -> f64 {
        let shares =
            self.slopes.iter().zip(symbols).map(|(&slope, &symbol)| least_share(slope, symbol));
        self.constant + shares.sum::<f64>()
    }

    /// A lower bound on the sum of squares.
    pub fn bound(&self, symbols: &[Interval]) -> f64 {
        let length = self.least(symbols) / self.norm;
        if length > TINY { (length * length).min(f64::MAX) / INFLATE } else { 0.0 }
    }

    /// Narrows the symbols to where `‖r‖` can be at most `limit`. `None` if that is nowhere.
    pub fn narrow(&self, limit: f64, symbols: &mut [Interval]) -> Option<()> {
        // No symbol's share can exceed its least value by more than this.
        let slack = (self.norm * limit * INFLATE - self.least(symbols)) * INFLATE;
        if slack < 0.0 {
            return None;
        }
        for (&slope, symbol) in self.slopes.iter().zip(symbols) {
            if slack < slope.abs() * symbol.span() {
                let reach = slack / slope.abs() + SLOP;
                if slope > 0.0 {
                    symbol.sup = symbol.sup.min(symbol.inf + reach);
                } else {
                    symbol.inf = symbol.inf.max(symbol.sup - reach);
                }
            }
        }
        Some(())
    }
}

fn least_share(slope: f64, symbol: Interval) -> f64 {
    slope * if slope > 0.0 { symbol.inf } else { symbol.sup }
}
