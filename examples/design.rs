//! The cheapest pressure vessel for a given volume, with plates from a catalogue.

use std::f64::consts::PI;

use gopt_runtime::{Error, objective, solve, subject_to};

/// The plates on offer: the thickness in metres, and the price of a square metre.
const PLATES: [(f64, f64); 6] =
    [(0.006, 62.0), (0.008, 79.0), (0.010, 101.0), (0.012, 118.0), (0.016, 164.0), (0.020, 215.0)];
/// In cubic metres.
const VOLUME: f64 = 12.0;
/// The pressure inside, over the stress that the steel may bear.
const LOAD: f64 = 1.6 / 138.0;
/// The price of a metre of seam, for a plate of one metre.
const WELDING: f64 = 4500.0;

/// A cylinder with two hemispheres for heads.
#[objective]
fn cost(radius: f64, length: f64, shell: usize, heads: usize) -> f64 {
    let ((shell_thickness, shell_price), (head_thickness, head_price)) =
        (PLATES[shell], PLATES[heads]);
    subject_to!(PI * radius * radius * (length + 4.0 / 3.0 * radius) == VOLUME);
    subject_to!(shell_thickness >= LOAD * radius && head_thickness >= LOAD * radius / 2.0);
    subject_to!(length + 2.0 * radius <= 7.0);

    let girth = 2.0 * PI * radius;
    // Pressing a head makes its plate cost three times as much.
    let plates = girth * length * shell_price + 3.0 * girth * 2.0 * radius * head_price;
    plates + WELDING * shell_thickness * (length + 2.0 * girth)
}

fn main() -> Result<(), Error> {
    let catalogue = (0.0, (PLATES.len() - 1) as f64);
    let solution = solve::<Cost>([(0.2, 2.0), (0.0, 7.0), catalogue, catalogue], 1e-9)?;
    println!("{solution}\n");
    if let Some(&[radius, length, shell, heads]) = solution.best_point() {
        let [shell, heads] = [shell, heads].map(|choice| 1000.0 * PLATES[choice as usize].0);
        println!(
            "radius {radius:.3} m, length {length:.3} m, shell of {shell} mm, heads of {heads} mm"
        );
    }
    Ok(())
}
