//! Guaranteed confidence bounds for a fit: the range of each parameter where the misfit stays under a level.
//!
//! The data is Misra1a of the NIST Statistical Reference Datasets: D. Misra, "Dental Research Monomolecular
//! Adsorption Study", 1978.

use gopt_runtime::{Error, Solver, objective, subject_to};

const PRESSURES: [f64; 14] = [
    77.6, 114.9, 141.1, 190.8, 239.9, 289.0, 332.8, 378.4, 434.8, 477.3, 536.8, 593.1, 689.1, 760.0,
];
const VOLUMES: [f64; 14] = [
    10.07, 14.73, 17.94, 23.93, 29.61, 35.18, 40.02, 44.82, 50.76, 55.05, 61.01, 66.40, 75.47,
    81.78,
];
/// The 95% quantile of the F distribution, for 2 parameters and 12 rows more than that.
const QUANTILE: f64 = 3.8853;

#[objective]
mod model {
    use super::{PRESSURES, VOLUMES, subject_to};

    #[objective]
    pub fn misfit([capacity, rate]: [f64; 2]) -> f64 {
        let residual =
            |(pressure, volume): (&f64, &f64)| capacity * (1.0 - (-rate * pressure).exp()) - volume;
        PRESSURES.iter().zip(&VOLUMES).map(|row| residual(row).powi(2)).sum()
    }

    #[objective]
    pub fn parameter(parameters: [f64; 2], #[data] which: usize, #[data] level: f64) -> f64 {
        subject_to!(misfit(parameters) <= level);
        parameters[which]
    }
}

fn main() -> Result<(), Error> {
    let (solver, bounds) = (Solver::new(1e-7).absolute_tolerance(0.0), [(0.0, 1e4), (0.0, 0.1)]);
    let least = solver.solve::<model::Misfit>(bounds)?.minimum();
    let level = least.sup() * (1.0 + 2.0 / 12.0 * QUANTILE);
    println!(
        "the least misfit is in {least}, and the 95% region is where it is at most {level:.6}"
    );
    for (which, name) in ["capacity", "rate"].into_iter().enumerate() {
        let range = solver.range_with::<model::Parameter>(bounds, (which, level))?;
        println!("{name:>8} is in {:.6} ({})", range.enclosure(), range.status());
    }
    Ok(())
}
