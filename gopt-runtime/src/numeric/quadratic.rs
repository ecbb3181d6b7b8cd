//! Strictly convex quadratic programs, by the dual method of Goldfarb and Idnani.
//!
//! It starts at the unconstrained minimum and takes in the violated rows one by one. A row that cannot
//! be met is passed over, so a linearization that contradicts itself still gives a step.

use super::{Alarm, Polytope, add_scaled, dot, largest, refill, steps};

/// A row on one of its bounds.
#[derive(Clone, Copy)]
struct Active {
    row: usize,
    /// 1 on the lower bound, and -1 on the upper.
    sign: f64,
    multiplier: f64,
}

#[derive(Default)]
pub(crate) struct QuadraticProgram {
    pub point: Vec<f64>,
    /// Columns `J` with `J Jᵀ` the inverse Hessian. The first span the active rows' normals.
    basis: Vec<f64>,
    /// The columns of the triangular matrix of those normals, in that basis.
    triangle: Vec<f64>,
    active: Vec<Active>,
    is_exempt: Vec<bool>,
    values: Vec<f64>,
    /// The entering normal in the basis, and in terms of the active normals.
    normal: Vec<f64>,
    shares: Vec<f64>,
    direction: Vec<f64>,
}

impl QuadraticProgram {
    /// Takes the `n` by `n` Hessian, with `shift` added to its diagonal. Returns whether that is
    /// positive definite.
    pub fn factor(&mut self, hessian: &[f64], n: usize, shift: f64) -> bool {
        let lower = &mut self.triangle;
        refill(lower, n * n, 0.0);
        for i in 0..n {
            for j in 0..=i {
                let rest = hessian[i * n + j] - dot(&lower[i * n..][..j], &lower[j * n..][..j]);
                lower[i * n + j] = if j < i {
                    rest / lower[j * n + j]
                } else if rest + shift > 0.1 * shift {
                    (rest + shift).sqrt()
                } else {
                    return false;
                };
            }
        }
        // The columns of the inverse transpose are the rows of the inverse.
        refill(&mut self.basis, n * n, 0.0);
        for i in 0..n {
            let (earlier, own) = self.basis.split_at_mut(i * n);
            let inverse = lower[i * n + i].recip();
            for j in (0..i).filter(|&j| lower[i * n + j] != 0.0) {
                add_scaled(own, -inverse * lower[i * n + j], &earlier[j * n..][..=j]);
            }
            own[i] = inverse;
        }
        true
    }

    /// Takes the identity for the Hessian.
    pub fn factor_identity(&mut self, n: usize) {
        refill(&mut self.triangle, n * n, 0.0);
        refill(&mut self.basis, n * n, 0.0);
        (0..n).for_each(|i| self.basis[i * n + i] = 1.0);
    }

    /// Minimizes `½ xᵀHx + gradient·x`, which uses the factors up. Returns whether it met every row.
    pub fn solve(&mut self, gradient: &[f64], polytope: &Polytope, alarm: Alarm) -> bool {
        let n = gradient.len();
        refill(&mut self.point, n, 0.0);
        for column in self.basis.chunks_exact(n) {
            add_scaled(&mut self.point, -dot(column, gradient), column);
        }
        self.active.clear();
        refill(&mut self.is_exempt, polytope.rows(), false);
        let (mut reach, mut is_met) = (0.0, true);
        for _ in steps(20 + 4 * n, n, alarm) {
            reach = largest(&self.point).max(reach);
            polytope.values(&self.point, &mut self.values);
            let Some((row, shortfall)) =
                polytope.most_violated(&self.values, &self.is_exempt, 1e-13 * reach)
            else {
                return is_met;
            };
            self.is_exempt[row] = true;
            is_met &= self.take_in(row, shortfall, polytope) || shortfall.abs() < 1e-11;
        }
        false
    }

    /// The active rows with their multipliers, which are positive on a lower bound.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        self.active.iter().map(|active| (active.row, active.sign * active.multiplier))
    }

    /// Moves until the row is met, and releases others on the way. Returns whether it got there.
    fn take_in(&mut self, row: usize, shortfall: f64, polytope: &Polytope) -> bool {
        let mut entering = Active { row, sign: shortfall.signum(), multiplier: 0.0 };
        let mut rest = shortfall.abs();
        loop {
            let rate = self.aim(entering, polytope);
            let full_step = if rate > 0.0 { rest / rate } else { f64::INFINITY };
            let released = self.first_released(polytope).filter(|&(_, step)| step < full_step);
            let step = released.map_or(full_step, |released| released.1);
            // Rounding alone may be what a row on top of the active ones is missed by.
            if !step.is_finite() || (rate == 0.0 && rest < 1e-14) {
                return false;
            }
            if rate > 0.0 {
                add_scaled(&mut self.point, step, &self.direction);
                rest -= step * rate;
            }
            entering.multiplier += step;
            for (active, share) in self.active.iter_mut().zip(&self.shares) {
                active.multiplier -= step * share;
            }
            match released {
                Some((place, _)) => self.release(place),
                None => {
                    self.activate(entering, rate);
                    return true;
                }
            }
        }
    }

    /// Finds the direction that keeps the active rows. Returns how fast it moves the entering one.
    fn aim(&mut self, entering: Active, polytope: &Polytope) -> f64 {
        let (n, count) = (self.point.len(), self.active.len());
        let columns = self.basis.chunks_exact(n);
        self.normal.clear();
        self.normal
            .extend(columns.clone().map(|j| entering.sign * polytope.value(entering.row, j)));
        refill(&mut self.direction, n, 0.0);
        for (column, &part) in columns.zip(&self.normal).skip(count).filter(|part| *part.1 != 0.0) {
            add_scaled(&mut self.direction, part, column);
        }
        self.shares.clear();
        self.shares.extend_from_slice(&self.normal[..count]);
        for k in (0..count).rev() {
            let share = self.shares[k] / self.triangle[k * n + k];
            add_scaled(&mut self.shares[..k], -share, &self.triangle[k * n..]);
            self.shares[k] = share;
        }
        let rate = dot(&self.normal[count..], &self.normal[count..]);
        if rate > 1e-22 * dot(&self.normal, &self.normal) { rate } else { 0.0 }
    }

    /// The place of the inequality whose multiplier reaches 0 first, and the step at which it does.
    fn first_released(&self, polytope: &Polytope) -> Option<(usize, f64)> {
        let falling =
            self.active.iter().zip(&self.shares).enumerate().filter(|(_, (active, share))| {
                **share > 1e-12 && polytope.lower[active.row] < polytope.upper[active.row]
            });
        let steps =
            falling.map(|(place, (active, share))| (place, active.multiplier.max(0.0) / share));
        steps.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Reflects the free part of the basis, so that its first column alone meets the entering normal.
    fn activate(&mut self, entering: Active, rate: f64) {
        let (n, count) = (self.point.len(), self.active.len());
        let length = rate.sqrt().copysign(self.normal[count]);
        add_scaled(&mut self.direction, length, &self.basis[count * n..]);
        self.normal[count] += length;
        let factor = -1.0 / (length * self.normal[count]);
        for (column, &part) in self.basis.chunks_exact_mut(n).zip(&self.normal).skip(count) {
            if part != 0.0 {
                add_scaled(column, factor * part, &self.direction);
            }
        }
        self.normal[count] = -length;
        self.triangle[count * n..][..=count].copy_from_slice(&self.normal[..=count]);
        self.active.push(entering);
    }

    /// Drops an active row, and makes the matrix triangular again by rotations.
    fn release(&mut self, place: usize) {
        let n = self.point.len();
        self.is_exempt[self.active.remove(place).row] = false;
        let count = self.active.len();
        self.triangle.copy_within((place + 1) * n..(count + 1) * n, place * n);
        for k in place..count {
            let (upper, lower) = (self.triangle[k * n + k], self.triangle[k * n + k + 1]);
            let length = (upper * upper + lower * lower).sqrt();
            let (cosine, sine) = (upper / length, lower / length);
            let rotate = |values: &mut [f64], a: usize, b: usize| {
                (values[a], values[b]) =
                    (cosine * values[a] + sine * values[b], cosine * values[b] - sine * values[a]);
            };
            (k..count)
                .for_each(|column| rotate(&mut self.triangle, column * n + k, column * n + k + 1));
            (0..n).for_each(|j| rotate(&mut self.basis, k * n + j, (k + 1) * n + j));
        }
    }
}
