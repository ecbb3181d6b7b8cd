//! The constraints' tangents at a point, in scaled variables, for the steps of the local search.

use super::model::Model;
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Jacobian, Ranges};
use crate::numeric::{Polytope, QuadraticProgram, refill};
use crate::program::Constraint;
use crate::vocabulary::interval::Interval;

#[derive(Default)]
pub(super) struct Linearization {
    /// The variables that may move, each with the length that a step of 1 has.
    pub free: Vec<(usize, f64)>,
    /// Each variable's place among those.
    pub places: Vec<Option<u32>>,
    pub polytope: Polytope,
    /// For each row beyond the variables: its constraint, and what it was divided by.
    pub rows: Vec<(usize, f64)>,
    /// The most that a constraint is missed by, in units of its rounding error.
    pub worst: f64,
}

/// How far a value is from being allowed.
pub(super) fn miss(constraint: &Constraint, value: f64) -> f64 {
    (constraint.allowed.inf - value).max(value - constraint.allowed.sup).max(0.0)
}

impl Linearization {
    /// Takes the tangents at the point of `ranges`. Each is moved inward by `margin` rounding errors.
    pub fn at<A: Arithmetic>(
        &mut self,
        point: &[f64],
        (model, outer): (&Model, &[Interval]),
        (ranges, jacobian): (&Ranges<A>, &Jacobian<A>),
        margin: f64,
    ) {
        self.free.clear();
        refill(&mut self.places, point.len(), None);
        for (j, bound) in outer.iter().enumerate() {
            if !(model.lifted.is_whole[j] || bound.is_point()) {
                self.places[j] = Some(self.free.len() as u32);
                self.free.push((
                    j,
                    model.scale(j, point[j].abs()).max(1e-9 * point[j].abs()).max(1e-150),
                ));
            }
        }
        let room = |&(j, scale): &(usize, f64)| {
            ((outer[j].inf - point[j]) / scale, (outer[j].sup - point[j]) / scale)
        };
        self.polytope.reset(self.free.iter().map(room));
        self.rows.clear();
        self.worst = 0.0;
        for (number, constraint) in ranges.program.constraints.iter().enumerate() {
            let (range, gradient) = (ranges.of(constraint).range, jacobian.row(number));
            let (places, free) = (&self.places, &self.free);
            let entries = || scaled(gradient, places, free);
            let largest = entries().fold(0.0, |most, entry| entry.1.abs().max(most));
            let size: f64 =
                gradient.iter().map(|&(j, slope)| (finite_slope(slope) * point[j]).abs()).sum();
            let noise = range.span() + f64::EPSILON * (size + 1e-3 * largest) + f64::MIN_POSITIVE;
            let (value, allowed) = (range.mid(), constraint.allowed);
            self.worst = self.worst.max(miss(constraint, value) / noise);
            if largest > 1e-100 {
                let inward = (margin * noise).min(0.5 * allowed.span());
                let (lower, upper) = (allowed.inf + inward - value, allowed.sup - inward - value);
                self.polytope.push(
                    entries().map(|(place, entry)| (place, entry / largest)),
                    lower / largest,
                    upper / largest,
                );
                self.rows.push((number, largest));
            }
        }
    }

    /// A gradient's entries in the scaled variables.
    pub fn scaled<'a, A: Arithmetic>(
        &'a self,
        gradient: &'a [(usize, A)],
    ) -> impl Iterator<Item = (u32, f64)> {
        scaled(gradient, &self.places, &self.free)
    }

    /// Writes the point that a share of the program's step leads to. One on a bound is exactly there.
    pub fn step(
        &self,
        from: &[f64],
        share: f64,
        program: &QuadraticProgram,
        outer: &[Interval],
        to: &mut Vec<f64>,
    ) {
        from.clone_into(to);
        for (&(j, scale), step) in self.free.iter().zip(&program.point) {
            to[j] = outer[j].clamp(from[j] + share * scale * step).clamp(f64::MIN, f64::MAX);
        }
        for (place, _) in
            program.multipliers().filter(|active| share == 1.0 && active.0 < self.free.len())
        {
            let j = self.free[place].0;
            let end = if to[j] - outer[j].inf < outer[j].sup - to[j] {
                outer[j].inf
            } else {
                outer[j].sup
            };
            to[j] = if end.is_finite() { end } else { to[j] };
        }
    }
}

/// A derivative as a float. At the edge of a domain it may be infinite.
pub(super) fn finite_slope<A: Arithmetic>(slope: A) -> f64 {
    let middle = 0.5 * slope.inf() + 0.5 * slope.sup();
    if middle.is_nan() {
        0.0
    } else if middle.is_infinite() {
        1e8_f64.copysign(middle)
    } else {
        middle.clamp(-1e100, 1e100)
    }
}

fn scaled<'a, A: Arithmetic>(
    gradient: &'a [(usize, A)],
    places: &'a [Option<u32>],
    free: &'a [(usize, f64)],
) -> impl Iterator<Item = (u32, f64)> {
    gradient.iter().filter_map(|&(j, slope)| {
        places[j].map(|place| (place, finite_slope(slope) * free[place as usize].1))
    })
}
