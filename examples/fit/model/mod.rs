//! The model, and the solve that fits it.

mod curve;
mod extent;
mod scales;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::fmt;
use std::time::Duration;

use gopt_runtime::{Solution, Solver, Status, objective};

pub use curve::{Curve, rounded};
pub use extent::Extent;
use scales::Scales;

#[objective]
fn misfit([size, rate, floor]: [f64; 3], #[data] rows: &[(f64, f64)], #[data] origin: f64) -> f64 {
    rows.iter().map(|&(t, y)| (size * (-rate * (t - origin)).exp() + floor - y).powi(2)).sum()
}

const PARAMETERS: [&str; 3] = ["size", "rate", "floor"];

/// The best fit within bounds that suit the rows.
pub struct Fit {
    /// The time at which the curve is `size` above its floor.
    origin: f64,
    bounds: [(f64, f64); 3],
    solution: Solution,
}

impl Fit {
    /// Fits the rows. Time counts from 0 where the best curve is then within the bounds, and
    /// otherwise from the earliest row, as it must for calendar years.
    pub fn of(rows: &[(f64, f64)]) -> Result<Self, Box<dyn Error>> {
        let scales = Scales::of(rows)?;
        let earliest = scales.times.low;
        let fit = Self::counting_from(earliest, rows, &scales)?;
        let is_near_zero = earliest != 0.0 && earliest.abs() <= scales.times.width();
        if is_near_zero && fit.can_count_from_zero() {
            return Ok(Self::counting_from(0.0, rows, &scales)?);
        }
        Ok(fit)
    }

    fn counting_from(
        origin: f64,
        rows: &[(f64, f64)],
        scales: &Scales,
    ) -> Result<Self, gopt_runtime::Error> {
        let solver = Solver::new(1e-7)
            .absolute_tolerance(scales.negligible_misfit())
            .time_limit(Duration::from_secs(60))
            .progress_bar();
        let bounds = scales.bounds();
        let solution = solver.solve_with::<Misfit>(bounds, (rows, origin))?;
        Ok(Self { origin, bounds, solution })
    }

    fn can_count_from_zero(&self) -> bool {
        let (low, high) = self.bounds[0];
        let is_in_bounds = |curve: Curve| (low..high).contains(&(curve.at(0.0) - curve.floor));
        self.solution.status() == Status::Solved && self.curve().is_some_and(is_in_bounds)
    }

    /// The curve of the best point found.
    pub fn curve(&self) -> Option<Curve> {
        let [size, rate, floor] = self.solution.best_point()?.try_into().ok()?;
        Some(Curve { size, rate, floor, origin: self.origin })
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "model: y = size * exp(-rate * {}) + floor", curve::time_since(self.origin))?;
        for (index, (name, bound)) in PARAMETERS.iter().zip(self.bounds).enumerate() {
            writeln!(f, "      x[{index}] is {name}, from {:?} to {:?}", bound.0, bound.1)?;
        }
        write!(f, "{}", self.solution)?;
        self.curve().map_or(Ok(()), |curve| write!(f, "\nbest fit: y = {curve}"))
    }
}
