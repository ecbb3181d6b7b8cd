//! Narrows the symbols, with multipliers from an ellipsoid around the points that are low enough.
//!
//! For any `tᵢ > 0`, `rᵢ² ≥ (cᵢ + gᵢ·s)² / (1 + tᵢ) - eᵢ²/tᵢ`, and for any `λⱼ ≥ 0`, `λⱼ sⱼ² ≤ λⱼ`.
//! The sum of these is an ellipsoid. Its weighted residuals at the point that is farthest along a
//! symbol are multipliers that cut there, or deeper. So the ill-conditioned inverse need not be right.

use super::dual::Dual;
use super::nearest::Nearest;
use super::normal::Normal;
use super::system::System;
use crate::arithmetic::vector::{Buffer, Path, Vector, Vectors, VectorsMut, on_path};
use crate::vocabulary::interval::Interval;

/// A cut is proved only if it promises to take this much off a symbol.
const WORTH_A_CUT: f64 = 0.1;
/// The share of the ellipsoid's reach that a cut is hoped to leave.
const HOPE: f64 = 0.7;
/// How much the cube adds to the ellipsoid's squared size, to bound what the rows do not.
const CUBE_SHARE: f64 = 0.5;

pub(super) struct Ellipsoid {
    /// `1 / (1 + tᵢ)`.
    weights: Buffer,
    multipliers: Buffer,
    normal: Normal,
    /// The way from the nearest point to the ellipsoid's centre.
    shift: Vec<f64>,
    gradient: Vec<f64>,
    offset: Vec<f64>,
    dual: Dual,
}

impl Ellipsoid {
    pub fn new(path: Path) -> Self {
        Self {
            weights: Buffer::default(),
            multipliers: Buffer::default(),
            normal: Normal::new(path),
            shift: Vec::new(),
            gradient: Vec::new(),
            offset: Vec::new(),
            dual: Dual::default(),
        }
    }

    /// Narrows the `wanted` symbols to where `‖r‖` can be at most `limit`. `None` if that is nowhere.
    pub fn narrow(
        &mut self,
        (system, nearest): (&System, &Nearest),
        limit: f64,
        wanted: &[usize],
        symbols: &mut [Interval],
    ) -> Option<()> {
        let slack = self.shape(system, nearest, limit * limit).max(0.0);
        for &index in wanted {
            let variance = -self.normal.diagonal(index);
            let (centre, reach) =
                (nearest.point[index] + self.shift[index], (slack * variance).sqrt());
            for side in [-1.0, 1.0] {
                let end = if side < 0.0 { -symbols[index].inf } else { symbols[index].sup };
                if side * centre + reach * HOPE < end - WORTH_A_CUT {
                    self.take_multipliers(system, nearest, index, side * reach / variance);
                    self.dual.narrow(limit, symbols)?;
                }
            }
        }
        Some(())
    }

    /// Chooses the ellipsoid, so that it is tight at the nearest point. Returns its squared size.
    fn shape(&mut self, system: &System, nearest: &Nearest, level: f64) -> f64 {
        let count = system.symbols.len();
        let spare = (level - nearest.value).max(1e-12 * level);
        let mut slack = level + self.weigh(system, nearest, (spare / system.rows as f64).sqrt());
        self.normal.set(&system.columns, count, &self.weights);
        self.gradient.resize(count, 0.0);
        system.columns.dots(&self.multipliers, &mut self.gradient);
        for (index, &s) in nearest.point.iter().enumerate() {
            // A symbol on a face of the cube gets the multiplier that holds it there.
            let held = (-nearest.gradient[index] * s).max(0.0);
            let lambda = held + CUBE_SHARE * spare / count as f64;
            self.normal.add_to_diagonal(index, lambda);
            self.gradient[index] += lambda * s;
            slack += lambda * (1.0 - s * s);
        }
        self.normal.invert();
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        self.shift.clear();
        self.shift.extend((0..count).map(|index| dot(self.normal.row(index), &self.gradient)));
        slack - dot(&self.shift, &self.gradient)
    }

    /// Writes the weights, and the weighted residuals as the multipliers. `spread` is how far a residual
    /// may typically move. Returns `Σ eᵢ²/tᵢ` less the weighted sum of squares.
    fn weigh(&mut self, system: &System, nearest: &Nearest, spread: f64) -> f64 {
        self.weights.resize(system.error.len());
        self.multipliers.resize(system.error.len());
        on_path!(system.columns.path, |simd| {
            let (errors, residuals) =
                (Vectors::new(simd, &system.error), Vectors::new(simd, &nearest.residuals));
            let (excesses, mut sum) =
                (Vectors::new(simd, &nearest.excess), Vector::splat(simd, 0.0));
            let mut weights = VectorsMut::new(simd, &mut self.weights);
            let mut multipliers = VectorsMut::new(simd, &mut self.multipliers);
            for at in 0..errors.len() {
                let (error, residual) = (errors.get(at), residuals.get(at));
                // The inequality is tight where the excess is `pull`. A wide row is let go.
                let pull = excesses.get(at).abs() + (error + spread).recip() * (spread * spread);
                let weight = pull / (pull + error);
                weights.set(at, weight);
                multipliers.set(at, weight * residual);
                sum = sum + error * pull - weight * residual * residual;
            }
            sum.sum()
        })
    }

    /// Sets the inequality for the point at `length` times the inverse's column from the centre.
    fn take_multipliers(&mut self, system: &System, nearest: &Nearest, index: usize, length: f64) {
        let parts = self.shift.iter().zip(self.normal.row(index));
        self.offset.clear();
        self.offset.extend(parts.map(|(shift, entry)| shift - length * entry));
        self.multipliers.copy_from_slice(&nearest.residuals);
        system.columns.add_to(&self.offset, &mut self.multipliers);
        self.multipliers.iter_mut().zip(&*self.weights).for_each(|(z, weight)| *z *= weight);
        self.dual.set(system, &self.multipliers);
    }
}
