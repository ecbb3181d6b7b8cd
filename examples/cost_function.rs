//! Verifies a cost function that is already written for argmin. The attribute is the only change.

use argmin::core::{CostFunction, Error};
use gopt_runtime::{Solver, objective};

/// A pendulum on a spring, with several positions of rest.
struct Pendulum {
    stiffness: f64,
    anchor: [f64; 2],
}

#[objective(name = Energy)]
impl CostFunction for Pendulum {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, p: &Self::Param) -> Result<Self::Output, Error> {
        let (angle, length) = (p[0], p[1]);
        if length <= 0.0 {
            return Err(Error::msg("the rod has no length"));
        }
        let (x, y) = (length * angle.sin(), -length * angle.cos());
        let stretch = (x - self.anchor[0]).hypot(y - self.anchor[1]) - 1.0;
        Ok(y + 0.5 * self.stiffness * stretch * stretch + 10.0 * length.ln().powi(2))
    }
}

fn main() -> Result<(), Error> {
    let pendulum = Pendulum { stiffness: 30.0, anchor: [0.3, 0.6] };
    let solution = Solver::new(1e-9).solve_with::<Energy>([(-3.2, 3.2), (-1.0, 3.0)], &pendulum)?;
    println!("{solution}");
    if let Some(best) = solution.best_point() {
        println!("argmin's own `cost` there: {}", pendulum.cost(&best.to_vec())?);
    }
    Ok(())
}
