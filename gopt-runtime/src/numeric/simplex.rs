//! The simplex method for small linear programs whose variables are all bounded.
//!
//! A vertex is where as many rows are *held* as there are variables. The inverse of those rows is kept
//! dense, so a pivot costs the same however many other rows there are, and a cut can join at any time.

use super::{Alarm, Polytope, add_scaled, refill, steps};

/// How far a row may be violated.
const FEASIBLE: f64 = 1e-9;
/// How far a multiplier may have the wrong sign, where the largest cost is 1.
const OPTIMAL: f64 = 1e-12;
/// No smaller entry is a pivot.
const PIVOT: f64 = 1e-10;

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Optimal,
    /// The multipliers combine the rows into a contradiction.
    Infeasible,
    /// It took too many pivots, or was stopped.
    Unfinished,
}

/// Where a row is held.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Lower,
    Upper,
    /// A variable without a cost starts in the middle, and may leave either way.
    Between,
}

impl Side {
    /// The side that a value reaches by moving with the sign of `direction`.
    fn reached(direction: f64) -> Self {
        if direction > 0.0 { Self::Upper } else { Self::Lower }
    }

    fn can_move(self, direction: f64) -> bool {
        self != Self::reached(direction)
    }
}

#[derive(Default)]
pub(crate) struct Simplex {
    pub polytope: Polytope,
    point: Vec<f64>,
    /// Each row's value at the point.
    values: Vec<f64>,
    held: Vec<(usize, Side)>,
    is_held: Vec<bool>,
    /// Entry `(j, k)` is how variable `j` changes as held row `k` rises by 1, and the others stay.
    edges: Vec<f64>,
    /// The cost is the sum of the held rows times these.
    multipliers: Vec<f64>,
    /// The row that cannot be met, with its multiplier.
    conflict: Option<(usize, f64)>,
    /// The entering row, in terms of the held ones.
    entering: Vec<f64>,
    /// Held rows that can give way, each with the dual step at which it does.
    breakpoints: Vec<(f64, usize)>,
    direction: Vec<f64>,
    rates: Vec<f64>,
}

impl Simplex {
    /// Starts at the best corner of the variables' bounds.
    pub fn start(&mut self, costs: &[f64]) {
        let n = self.polytope.variables;
        refill(&mut self.edges, n * n, 0.0);
        refill(&mut self.is_held, n, true);
        self.multipliers.clear();
        self.multipliers.extend_from_slice(costs);
        self.point.clear();
        self.held.clear();
        for (j, &cost) in costs.iter().enumerate() {
            let (lower, upper) = (self.polytope.lower[j], self.polytope.upper[j]);
            let (x, side) = match cost {
                0.0 => (0.0_f64.clamp(lower, upper), Side::Between),
                0.0.. => (lower, Side::Lower),
                _ => (upper, Side::Upper),
            };
            self.edges[j * n + j] = 1.0;
            self.point.push(x);
            self.held.push((j, side));
        }
    }

    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// The rows beyond the variables that have a multiplier. It is positive on a lower bound.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        let held = self.held.iter().zip(&self.multipliers).map(|(held, &y)| (held.0, y));
        held.chain(self.conflict).filter(|&(row, y)| row >= self.polytope.variables && y != 0.0)
    }

    /// The dual method: meets the violated rows one by one, and stays optimal for those it holds.
    pub fn restore(&mut self, alarm: Alarm) -> Verdict {
        self.is_held.resize(self.polytope.rows(), false);
        self.conflict = None;
        for _ in steps(50 + 8 * self.point.len(), self.point.len(), alarm) {
            self.polytope.values(&self.point, &mut self.values);
            let Some((row, shortfall)) =
                self.polytope.most_violated(&self.values, &self.is_held, FEASIBLE)
            else {
                return Verdict::Optimal;
            };
            self.express(row);
            let Some((leaving, rest)) = self.give_way(shortfall) else {
                let sign = shortfall.signum();
                self.multipliers.iter_mut().zip(&self.entering).for_each(|(y, a)| *y = -sign * a);
                self.conflict = Some((row, sign));
                return Verdict::Infeasible;
            };
            self.advance(leaving, rest / self.entering[leaving]);
            self.pivot(leaving, row, Side::reached(-shortfall));
        }
        Verdict::Unfinished
    }

    /// The long-step ratio test. Held rows cross to their other side, cheapest first, until one can make
    /// up the rest of the `shortfall`. Returns that one and the rest.
    fn give_way(&mut self, shortfall: f64) -> Option<(usize, f64)> {
        let sign = shortfall.signum();
        self.breakpoints.clear();
        for (k, (&entry, &(_, side))) in self.entering.iter().zip(&self.held).enumerate() {
            if entry.abs() > PIVOT && side.can_move(sign * entry) {
                // The tolerance lets a large pivot win a near tie, as in Harris's test.
                let multiplier = (self.multipliers[k] * (sign * entry).signum()).max(0.0);
                self.breakpoints.push(((multiplier + OPTIMAL) / entry.abs(), k));
            }
        }
        let mut rest = shortfall.abs();
        loop {
            let places = 0..self.breakpoints.len();
            let first =
                places.min_by(|&a, &b| self.breakpoints[a].0.total_cmp(&self.breakpoints[b].0))?;
            let k = self.breakpoints.swap_remove(first).1;
            let direction = (sign * self.entering[k]).signum();
            let room = self.room(self.held[k].0, direction);
            let gain = room * self.entering[k].abs();
            if rest - gain <= FEASIBLE {
                return Some((k, sign * rest));
            }
            rest -= gain;
            self.advance(k, direction * room);
            self.held[k].1 = Side::reached(direction);
        }
    }

    /// The primal method, from a feasible point: minimizes other costs.
    pub fn minimize(&mut self, costs: &[f64], alarm: Alarm) {
        let n = self.point.len();
        self.multipliers.fill(0.0);
        for (edges, &cost) in self.edges.chunks_exact(n).zip(costs).filter(|part| *part.1 != 0.0) {
            add_scaled(&mut self.multipliers, cost, edges);
        }
        for _ in steps(20 + 2 * n, n, alarm) {
            let Some(leaving) = self.most_promising() else { return };
            let direction = -self.multipliers[leaving].signum();
            self.direction.clear();
            self.direction.extend((0..n).map(|j| direction * self.edges[j * n + leaving]));
            self.polytope.values(&self.direction, &mut self.rates);
            let own_room = self.room(self.held[leaving].0, direction);
            let blocking = self.first_blocking(own_room);
            let step = blocking
                .map_or(own_room, |row| self.room(row, self.rates[row]) / self.rates[row].abs());
            if !step.is_finite() {
                return;
            }
            add_scaled(&mut self.point, step, &self.direction);
            add_scaled(&mut self.values, step, &self.rates);
            match blocking {
                Some(row) => {
                    self.express(row);
                    self.pivot(leaving, row, Side::reached(self.rates[row]));
                }
                None => self.held[leaving].1 = Side::reached(direction),
            }
        }
    }

    /// The held row whose release lowers the cost most, as far as its multiplier and its room show.
    fn most_promising(&self) -> Option<usize> {
        let (mut best, mut most) = (None, OPTIMAL);
        for (k, (&y, &(row, side))) in self.multipliers.iter().zip(&self.held).enumerate() {
            if y.abs() > most && side.can_move(-y) {
                let promise = y.abs() * self.room(row, -y).min(1.0);
                if promise > most {
                    (best, most) = (Some(k), promise);
                }
            }
        }
        best
    }

    /// The first row that a move at the current rates runs into, before `limit`.
    fn first_blocking(&self, mut limit: f64) -> Option<usize> {
        let mut blocking = None;
        for (row, &rate) in self.rates.iter().enumerate() {
            if rate.abs() > 10.0 * PIVOT && !self.is_held[row] {
                let room = self.room(row, rate) + FEASIBLE;
                if room < limit * rate.abs() {
                    (blocking, limit) = (Some(row), room / rate.abs());
                }
            }
        }
        blocking
    }

    /// How far a row's value can move with the sign of `direction`.
    #[inline]
    fn room(&self, row: usize, direction: f64) -> f64 {
        let (value, polytope) = (self.values[row], &self.polytope);
        (if direction > 0.0 { polytope.upper[row] - value } else { value - polytope.lower[row] })
            .max(0.0)
    }

    fn express(&mut self, row: usize) {
        let n = self.point.len();
        refill(&mut self.entering, n, 0.0);
        for &(j, entry) in self.polytope.row(row) {
            add_scaled(&mut self.entering, entry, &self.edges[j as usize * n..][..n]);
        }
    }

    /// Moves the point so that held row `k` changes by `step`.
    fn advance(&mut self, k: usize, step: f64) {
        let n = self.point.len();
        for (x, edges) in self.point.iter_mut().zip(self.edges.chunks_exact(n)) {
            *x += step * edges[k];
        }
    }

    /// Holds the entering row in the place of another.
    fn pivot(&mut self, leaving: usize, row: usize, side: Side) {
        let (n, inverse) = (self.point.len(), self.entering[leaving].recip());
        for line in self.edges.chunks_exact_mut(n).chain([&mut self.multipliers[..]]) {
            // Most are zero, but for what rounding has left.
            if line[leaving].abs() > 1e-15 {
                let share = line[leaving] * inverse;
                add_scaled(line, -share, &self.entering);
                line[leaving] = share;
            } else {
                line[leaving] = 0.0;
            }
        }
        self.is_held[self.held[leaving].0] = false;
        self.is_held[row] = true;
        self.held[leaving] = (row, side);
    }
}
