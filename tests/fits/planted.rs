//! Random fits whose minimizer is known exactly. `GOPT_CASES` sets their number.
//!
//! Each time has two rows, as far above the true curve as below it. A loss that is even and convex is
//! then least where the model meets the true curve, and its sum there is known.

use fastrand::Rng;
use gopt_runtime::__private::{Accelerator, without};
use gopt_runtime::{Solver, Status, objective};

#[derive(Clone, Copy, Debug)]
enum Model {
    Cubic,
    Decays,
    Rational,
    Peak,
    Wave,
    Power,
    Logistic,
    Arctangent,
    Hinge,
    Step,
}

#[derive(Clone, Copy, Debug)]
enum Loss {
    Square,
    Absolute,
    Huber,
    Cosh,
}

#[derive(Debug)]
struct Case {
    model: Model,
    loss: Loss,
    truth: Vec<f64>,
    /// The time, the offset from the true curve, and the weight.
    rows: Vec<(f64, f64, f64)>,
}

#[objective]
fn misfit(x: [f64; 4], #[data] case: &Case) -> f64 {
    let curve = |[a, b, c, d]: [f64; 4], t: f64| match case.model {
        Model::Cubic => a + t * (b + t * (c + t * d)),
        Model::Decays => a * (-b * t).exp() + c * (-d * t).exp(),
        Model::Rational => (a + b * t) / (1.0 + c * t + d * t * t),
        Model::Peak => a * (-((t - b) / c).powi(2)).exp() + d,
        Model::Wave => a * (b * t + c).sin() + d,
        Model::Power => a * (t + b).powf(c) + d * t.ln(),
        Model::Logistic => a / (1.0 + (b - c * t).exp()).powf(d),
        Model::Arctangent => a * (b * (t - c)).atan() + (d * t).tanh(),
        Model::Hinge => a + b * t + c * (t - d).max(0.0),
        Model::Step => {
            if t < d {
                a
            } else {
                b + c * t
            }
        }
    };
    let truth = [case.truth[0], case.truth[1], case.truth[2], case.truth[3]];
    let mut sum = 0.0;
    for &(t, offset, weight) in &case.rows {
        let e = curve(x, t) - (curve(truth, t) + offset);
        sum += weight
            * match case.loss {
                Loss::Square => e * e,
                Loss::Absolute => e.abs(),
                Loss::Huber => {
                    if e.abs() < 1.0 {
                        e * e
                    } else {
                        2.0 * e.abs() - 1.0
                    }
                }
                Loss::Cosh => e.cosh() - 1.0,
            };
    }
    sum
}

fn case(rng: &mut Rng) -> Case {
    use Model::*;
    let model = [Cubic, Decays, Rational, Peak, Wave, Power, Logistic, Arctangent, Hinge, Step]
        [rng.usize(..10)];
    let loss = [Loss::Absolute, Loss::Huber, Loss::Cosh]
        .get(rng.usize(..7))
        .map_or(Loss::Square, |&loss| loss);
    let mut truth: Vec<f64> = (0..4).map(|_| 0.25 + 2.0 * rng.f64()).collect();
    // Close rates and close times make a fit ill-conditioned.
    truth[3] = if rng.u8(..3) == 0 { truth[1] * 1.02 } else { truth[3] };
    let (reach, noise) = ([3.0, 3.0, 0.2][rng.usize(..3)], [0.0, 1e-6, 1e-2, 0.5][rng.usize(..4)]);
    let count = rng.usize(3..43);
    let pair = |_| {
        let (t, weight) =
            (0.1 + reach * rng.f64(), [1.0, 0.5 + rng.f64(), 0.0][rng.usize(..7) % 3]);
        let offset = noise * rng.f64();
        [(t, offset, weight), (t, -offset, weight)]
    };
    Case { model, loss, truth, rows: (0..count).flat_map(pair).collect() }
}

#[test]
fn no_planted_minimizer_is_lost() {
    let cases = std::env::var("GOPT_CASES")
        .map_or(150, |count| count.parse().expect("GOPT_CASES is a number"));
    let mut solved = 0;
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let case = case(rng);
        let size = 10_f64.powi(rng.i32(-4..=1));
        let side =
            |&x: &f64| (x - size * rng.f64() * f64::from(rng.u8(..6).min(1)), x + size * rng.f64());
        let bounds: Vec<(f64, f64)> = case.truth.iter().map(side).collect();
        let base = Solver::new(10_f64.powi(rng.i32(-10..-4))).box_limit(300);
        let part = Accelerator::ALL[rng.usize(..Accelerator::ALL.len())];
        // From the minimizer the level is as low as it can be, and with no descent it stays poor.
        let solvers = [
            base.clone(),
            without(base.clone().start(&case.truth[..]), part),
            without(without(base, Accelerator::Marquardt), Accelerator::LocalSearch),
        ];
        let least = misfit([case.truth[0], case.truth[1], case.truth[2], case.truth[3]], &case);
        for (index, solver) in solvers.iter().enumerate() {
            let solution = solver.solve_with::<Misfit>(&bounds, &case).unwrap();
            let name = format!("case {seed}, solver {index}: {case:?} on {bounds:?}\n{solution}");
            assert!(
                solution.minimizers().iter().any(|found| found.contains(&case.truth)),
                "{name}"
            );
            // The plain fn rounds each residual.
            let rounding = 1e-13 * (least + least.sqrt()) + 1e-26;
            let minimum = solution.minimum();
            assert!(
                minimum.inf() <= least + rounding && least - rounding <= minimum.sup(),
                "{least}: {name}"
            );
            solved += u64::from(index == 0 && solution.status() == Status::Solved);
        }
    }
    assert!(solved * 2 >= cases, "only {solved} of {cases} are solved");
}
