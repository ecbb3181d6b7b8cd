//! The least sum of squares that a system allows: `min Σ max(0, |cᵢ + gᵢ·s| - eᵢ)²` over the cube.
//!
//! Newton steps find it roughly. What is left of the residuals there makes the best multipliers.

use super::Level;
use super::dual::Dual;
use super::normal::Normal;
use super::system::System;
use crate::arithmetic::vector::{Buffer, Path, Simd, Vector, Vectors, VectorsMut, on_path};
use crate::vocabulary::interval::Interval;

/// The most Newton steps.
const STEPS: usize = 8;
/// Below the level, the bound may miss the best one by this share of the distance to the level.
const NEAR: f64 = 0.3;

/// The point reached so far.
pub(super) struct Nearest {
    pub point: Vec<f64>,
    /// `c + G s`.
    pub residuals: Buffer,
    /// What the errors leave of each residual.
    pub excess: Buffer,
    /// The sum of their squares.
    pub value: f64,
    /// Half its gradient.
    pub gradient: Vec<f64>,
    /// 1 for each row with an excess, and else 0.
    active: Buffer,
    /// How a step changes the residuals.
    change: Buffer,
    step: Vec<f64>,
    room: Vec<Interval>,
    normal: Normal,
    dual: Dual,
}

#[inline(always)]
fn excess<S: Simd>(residual: Vector<S>, error: Vector<S>) -> Vector<S> {
    residual - residual.max(-error).min(error)
}

impl Nearest {
    pub fn new(path: Path) -> Self {
        Self {
            point: Vec::new(),
            residuals: Buffer::default(),
            excess: Buffer::default(),
            value: 0.0,
            gradient: Vec::new(),
            active: Buffer::default(),
            change: Buffer::default(),
            step: Vec::new(),
            room: Vec::new(),
            normal: Normal::new(path),
            dual: Dual::default(),
        }
    }

    /// A lower bound on the sum of squares. The work stops once that is enough, or cannot get so.
    pub fn bound(&mut self, system: &System, symbols: &[Interval], level: Level) -> f64 {
        let Level { most: level, enough: goal } = level;
        self.start(system);
        let mut bound = 0.0_f64;
        for step in 0..=STEPS {
            self.measure(system);
            self.dual.set(system, &self.excess);
            self.gradient.clone_from(&self.dual.slopes);
            bound = bound.max(self.dual.bound(symbols));
            let is_near = self.value < goal && self.value - bound <= NEAR * (level - self.value);
            if bound >= goal || is_near || step == STEPS {
                break;
            }
            self.find_step(system, symbols, level);
            bound = bound.max(self.bound_after_step(system, symbols));
            if bound > level || !self.take_step(system) {
                break;
            }
        }
        bound
    }

    fn start(&mut self, system: &System) {
        for buffer in [&mut self.residuals, &mut self.excess, &mut self.active, &mut self.change] {
            buffer.resize(system.centre.len());
        }
        self.residuals.copy_from_slice(&system.centre);
        self.point.clear();
        self.point.resize(system.symbols.len(), 0.0);
        self.step.resize(system.symbols.len(), 0.0);
    }

    /// Finds the excess, the active rows and the value from the residuals.
    fn measure(&mut self, system: &System) {
        self.value = on_path!(system.columns.path, |simd| {
            let (residuals, errors) =
                (Vectors::new(simd, &self.residuals), Vectors::new(simd, &system.error));
            let (mut excesses, mut active) =
                (VectorsMut::new(simd, &mut self.excess), VectorsMut::new(simd, &mut self.active));
            let mut sum = Vector::splat(simd, 0.0);
            for at in 0..residuals.len() {
                let excess = excess(residuals.get(at), errors.get(at));
                excesses.set(at, excess);
                active.set(at, excess.abs().gt(0.0).select(1.0, 0.0));
                sum = excess.mul_add(excess, sum);
            }
            sum.sum()
        });
    }

    /// The best step if the active rows were to stay so.
    fn find_step(&mut self, system: &System, symbols: &[Interval], level: f64) {
        self.room.clear();
        let room =
            |(symbol, s): (&Interval, &f64)| Interval::between(symbol.inf - s, symbol.sup - s);
        self.room.extend(symbols.iter().zip(&self.point).map(room));
        self.normal.set(&system.columns, symbols.len(), &self.active);
        self.normal.minimize(&self.gradient, &self.room, 1e-13 * level, &mut self.step);
        self.change.fill(0.0);
        system.columns.add_to(&self.step, &mut self.change);
    }

    /// The bound from the excess that the step foresees. That is orthogonal to the columns of the
    /// symbols inside the cube, so however long those are, they cost nothing.
    fn bound_after_step(&mut self, system: &System, symbols: &[Interval]) -> f64 {
        for ((foreseen, &excess), &change) in
            self.active.iter_mut().zip(&*self.excess).zip(&*self.change)
        {
            *foreseen = excess + *foreseen * change;
        }
        self.dual.set(system, &self.active);
        self.dual.bound(symbols)
    }

    /// Moves as far along the step as lowers the value. Returns whether any length does.
    fn take_step(&mut self, system: &System) -> bool {
        let lengths = [1.0, 0.5, 0.2, 0.05];
        let values = on_path!(system.columns.path, |simd| {
            let (residuals, errors) =
                (Vectors::new(simd, &self.residuals), Vectors::new(simd, &system.error));
            let (change, mut sums) =
                (Vectors::new(simd, &self.change), [Vector::splat(simd, 0.0); 4]);
            for at in 0..residuals.len() {
                for (sum, length) in sums.iter_mut().zip(lengths) {
                    let excess =
                        excess(change.get(at).mul_add(length, residuals.get(at)), errors.get(at));
                    *sum = excess.mul_add(excess, *sum);
                }
            }
            [sums[0].sum(), sums[1].sum(), sums[2].sum(), sums[3].sum()]
        });
        let lower = values.into_iter().zip(lengths).filter(|trial| trial.0 < self.value);
        let Some((_, length)) = lower.min_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
        self.point.iter_mut().zip(&self.step).for_each(|(s, step)| *s += length * step);
        self.residuals.iter_mut().zip(&*self.change).for_each(|(r, change)| *r += length * change);
        true
    }
}
