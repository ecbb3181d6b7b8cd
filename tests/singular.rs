//! Formulas with a point in the box where they are `0·∞`, `0/0` or `∞ - ∞`.
//!
//! The references are exact, or were found with 40 digits.

use std::f64::consts::{E, LN_2, PI};

use gopt_runtime::{Cause, Minimizer, Solution, Solver, Status, objective};

const INF: f64 = f64::INFINITY;
/// Enough for any of the small problems, and a few milliseconds' worth.
const FEW_BOXES: u64 = 2000;

fn solver() -> Solver {
    Solver::new(1e-9).threads(1).box_limit(FEW_BOXES)
}

/// The solution for an objective written in place.
macro_rules! solution {
    (|$($x:ident),*| $body:expr, $bounds:expr) => {{
        #[objective]
        fn singular($($x: f64),*) -> f64 { $body }
        solver().solve::<Singular>($bounds).unwrap()
    }};
}

/// Asserts the minimum, to the rounding of the reference, and that it is approached at `point`.
#[track_caller]
fn solved(solution: Solution, minimum: f64, point: &[f64]) {
    let (found, rounding) = (solution.minimum(), 4.0 * f64::EPSILON * minimum.abs());
    assert_eq!(solution.status(), Status::Solved, "{solution}");
    assert!(found.inf() <= minimum + rounding && minimum - rounding <= found.sup(), "{solution}");
    let holds_point = |minimizer: &Minimizer| {
        let mut sides = minimizer.bounds().iter().zip(point);
        sides.all(|(side, x)| side.inf() <= x + 1e-14 && x - 1e-14 <= side.sup())
    };
    assert!(solution.minimizers().iter().any(holds_point), "{solution}");
}

#[test]
fn zero_times_a_logarithm() {
    let least = (-2.0_f64).exp();
    solved(solution!(|x| x * (x.ln() + 1.0), [(0.0, 1.0)]), -least, &[least]);
    solved(solution!(|x| x * (x / 0.3).ln(), [(-1.0, 1.0)]), -0.3 / E, &[0.3 / E]);
    solved(solution!(|x| x.sqrt() * x.ln(), [(0.0, 50.0)]), -2.0 / E, &[least]);
    solved(solution!(|x| x.powf(0.25) * x.log2(), [(0.0, 1.0)]), -4.0 / E / LN_2, &[least * least]);
    solved(solution!(|x| -x * x.ln().powi(2), [(0.0, 1.0)]), -4.0 * least, &[least]);
    solved(solution!(|x| (1.0 - x) * (-x).ln_1p(), [(0.0, 1.0)]), -1.0 / E, &[1.0 - 1.0 / E]);
    solved(solution!(|x| x.powf(x), [(0.0, 1.0)]), 0.692_200_627_555_346_4, &[1.0 / E]);
    let wave = solution!(|x| x.sin() * x.ln(), [(0.0, 2.0)]);
    solved(wave, -0.359_988_859_278_536_5, &[0.352_215_399_283_143_7]);
    // Here the infimum is the limit at the singularity.
    solved(solution!(|x| x * (1.0 - x.ln()), [(0.0, 1.0)]), 0.0, &[0.0]);
}

#[test]
fn the_pole_of_the_gamma_function() {
    let shifted = solution!(|x| gopt_runtime::ln_gamma(x) + x.ln(), [(0.0, 3.0)]);
    solved(shifted, -0.121_486_290_535_849_61, &[0.461_632_144_968_362_34]);
    let pole = solution!(|x| gopt_runtime::ln_gamma(x) + 1.001 * x.ln(), [(0.0, 3.0)]);
    assert_eq!(pole.minimum().inf(), -INF);
}

#[test]
fn entropies_with_other_variables_as_coefficients() {
    let divergence = solution!(|p, q| p * (p / q).ln() - p + q * q, [(0.0, 1.0); 2]);
    solved(divergence, -0.25, &[0.5, 0.5]);
    let both = solution!(|x, y| y * x * (x.ln() - y), [(0.0, 3.0), (0.0, 2.0)]);
    solved(both, -2.0 * E, &[E, 2.0]);

    #[objective]
    fn gibbs(moles: &[f64], #[data] energies: &[f64]) -> f64 {
        let total: f64 = moles.iter().sum();
        let shares = moles.iter().zip(energies).map(|(n, g)| n * (g + (n / total).ln()));
        shares.sum::<f64>() + 0.5 * (total - 1.0).powi(2)
    }
    let energies = [1.0, 2.0, 0.5];
    let partition: f64 = energies.iter().map(|g: &f64| (-g).exp()).sum();
    let (potential, solver) = (-partition.ln(), solver().box_limit(3 * FEW_BOXES));
    let moles = energies.map(|g| (1.0 - potential) * (-g).exp() / partition);
    let solution = solver.solve_with::<Gibbs>([(0.0, 2.0); 3], &energies).unwrap();
    solved(solution, -0.109_552_196_820_625, &moles);
}

#[test]
fn simple_zeros_cancel() {
    solved(solution!(|x| ((x + 3.0) / 4.0).ln() / (x - 1.0), [(-1.0, 1.0)]), 0.25, &[1.0]);
    solved(solution!(|x| x.sin() / x + x * x - 2.0 * (x * x).cos(), [(-1.0, 2.0)]), -1.0, &[0.0]);
    let sinc = solution!(|x| x.sin() / x, [(-1.0, 20.0)]);
    solved(sinc, -0.217_233_628_211_221_66, &[4.493_409_457_909_064]);
    solved(solution!(|x| -(PI * x).sin() / (PI * x), [(-3.0, 4.0)]), -1.0, &[0.0]);
    solved(solution!(|x| -(x - 0.25).sin() / (x - 0.25), [(-3.0, 4.0)]), -1.0, &[0.25]);
    solved(solution!(|x| x.ln() / (1.0 - x * x), [(1.0, 3.0)]), -0.5, &[1.0]);
    solved(solution!(|x| (2.0_f64.powf(x) - 2.0) / (x - 1.0), [(1.0, 3.0)]), 2.0 * LN_2, &[1.0]);
    solved(solution!(|x| x.tan() / x.atan(), [(-1.0, 1.25)]), 1.0, &[0.0]);
    solved(solution!(|x| x.sinh() / (x.exp() - (-x).exp()) + x * x, [(-1.0, 2.0)]), 0.5, &[0.0]);
    solved(solution!(|x| if x == 0.0 { -1.0 } else { -x.sin() / x }, [(-1.0, 2.0)]), -1.0, &[0.0]);
}

#[test]
fn multiple_zeros_cancel() {
    solved(solution!(|x| (x.cos() - 1.0) / (x * x), [(-1.0, 2.0)]), -0.5, &[0.0]);
    solved(solution!(|x| x * x / (1.0 - x.cos()), [(-1.0, 2.0)]), 2.0, &[0.0]);
    solved(solution!(|x| (x.exp() - 1.0 - x) / (x * x), [(0.0, 2.0)]), 0.5, &[0.0]);
    solved(solution!(|x| (x.sin() - x) / x.powi(3), [(-3.0, 2.0)]), -1.0 / 6.0, &[0.0]);
    solved(solution!(|x| (x.sqrt().cos() - 1.0) / x, [(0.0, 9.0)]), -0.5, &[0.0]);
    solved(solution!(|x| (x.sin() / x - 1.0).powi(2) + 1.0, [(-1.0, 2.0)]), 1.0, &[0.0]);
}

#[test]
fn zeros_in_several_variables_cancel() {
    let weighted = solution!(|x, y| y * y - y * x.sin() / x, [(-1.0, 2.0), (-2.0, 3.0)]);
    solved(weighted, -0.25, &[0.0, 0.5]);
    let sombrero = solution!(|x, y| -x.hypot(y).sin() / x.hypot(y), [(-7.0, 9.0); 2]);
    solved(sombrero, -1.0, &[0.0, 0.0]);
    let aperture = solution!(|x, y| -(x.sin() / x) * (y.sin() / y), [(-7.0, 9.0); 2]);
    solved(aperture, -1.0, &[0.0, 0.0]);
    let harmonic = solution!(|x, y| x * x + y * y - x * y / (x + y), [(0.0, 1.0); 2]);
    solved(harmonic, -1.0 / 32.0, &[0.125, 0.125]);
    let logarithmic = solution!(|x, y| (x - y) / (x / y).ln(), [(1.0, 3.0), (1.0, 2.0)]);
    solved(logarithmic, 1.0, &[1.0, 1.0]);
    let apart = solution!(|x, y| (x - y) / (y.ln() - x.ln()), [(1.0, 4.0), (1.0, 2.0)]);
    solved(apart, -2.0 / LN_2, &[4.0, 2.0]);
    let together = solution!(|x, y| -x.sin() * y.sin() / (x * y), [(-7.0, 9.0); 2]);
    solved(together, -1.0, &[0.0, 0.0]);
}

#[test]
fn plancks_law() {
    let (least, peak) = (-1.421_435_472_747_736_7, [2.821_439_372_122_079]);
    solved(solution!(|x| -x.powi(3) / (x.exp() - 1.0), [(0.0, 20.0)]), least, &peak);
    solved(solution!(|x| -x.powi(3) / x.exp_m1(), [(0.0, INF)]), least, &peak);
    let wien = solution!(|x| -x.powi(-5) / ((1.0 / x).exp() - 1.0), [(0.0, 5.0)]);
    solved(wien, -21.201_435_660_549_92, &[0.201_405_235_272_642_18]);
    let hottest = solution!(
        |x, t| -1.0 / (x.powi(5) * ((14388.0 / (x * t)).exp() - 1.0)),
        [(0.0, 100.0), (300.0, 5000.0)]
    );
    solved(hottest, -0.107_451_664_211_335_99, &[0.579_563_705_020_555_1, 5000.0]);
    let einstein = solution!(
        |t| -(3.0 / t).powi(2) * (3.0 / t).exp() / (3.0 / t).exp_m1().powi(2) / t,
        [(0.0, 9.0)]
    );
    solved(einstein, -0.507_811_871_841_814_1, &[1.164_741_454_552_187_8]);
}

#[test]
fn box_cox_transforms() {
    let corner = solution!(|x, l| (x.powf(l) - 1.0) / l, [(0.5, 3.0), (-1.0, 1.0)]);
    solved(corner, -1.0, &[0.5, -1.0]);
    let limit = solution!(|x, l| x / 2.0 - (x.powf(l) - 1.0) / l, [(0.5, 5.0), (-1.0, 0.0)]);
    solved(limit, 1.0 - LN_2, &[2.0, 0.0]);
    let inside =
        solution!(|x, l| ((x.powf(l) - 1.0) / l - 1.0).powi(2) + l * l, [(0.5, 5.0), (-1.0, 2.0)]);
    solved(inside, 0.0, &[E, 0.0]);

    #[objective]
    fn profile(l: f64, #[data] ys: &[f64]) -> f64 {
        let (count, transform) = (ys.len() as f64, |y: f64| (y.powf(l) - 1.0) / l);
        let mean = ys.iter().map(|&y| transform(y)).sum::<f64>() / count;
        let variance = ys.iter().map(|&y| (transform(y) - mean).powi(2)).sum::<f64>() / count;
        0.5 * count * variance.ln() - (l - 1.0) * ys.iter().map(|y| y.ln()).sum::<f64>()
    }
    let ys = [0.5, 1.25, 2.0, 3.5, 4.0, 7.5, 9.0, 16.0];
    let solution = solver().solve_with::<Profile>([(-2.0, 3.0)], &ys).unwrap();
    solved(solution, 10.174_638_325_856_679, &[0.172_041_003_256_951_84]);
}

#[test]
fn the_stronger_pole_wins() {
    let well = [2.0_f64.powf(1.0 / 6.0)];
    solved(solution!(|r| 4.0 * (r.powi(-12) - r.powi(-6)), [(0.0, 3.0)]), -1.0, &well);
    solved(solution!(|r| 4.0 / r.powf(12.0) - 4.0 / r.powi(6), [(-3.0, 30.0)]), -1.0, &well);
    let mie = solution!(|r| r.powf(-9.5) - 2.0 * r.powf(-4.75), [(0.0, 3.0)]);
    solved(mie, -1.0, &[1.0]);
    let three = solution!(|r| r.powi(-12) - r.powi(-6) - r.powi(-4), [(0.0, 3.0)]);
    solved(three, -1.024_820_249_342_528_5, &[1.027_122_564_181_709]);
    let yukawa = solution!(|r| 1.0 / (r * r) - 3.0 * (-r / 2.0).exp() / r, [(0.0, 9.0)]);
    solved(yukawa, -0.979_278_225_288_989_7, &[0.700_851_487_207_522]);
    solved(solution!(|s| s.ln() + 2.0 / (s * s), [(0.0, 9.0)]), LN_2 + 0.5, &[2.0]);
    let langevin = solution!(|x| x / 5.0 - (1.0 / x.tanh() - 1.0 / x), [(-1.0, 4.0)]);
    solved(langevin, -0.140_864_675_273_041_7, &[1.731_126_418_097_569_5]);
    solved(solution!(|x| 1.0 / x.exp_m1() - 1.0 / x, [(0.0, 4.0)]), -0.5, &[0.0]);
}

#[test]
fn atoms_may_coincide() {
    #[objective]
    fn written_out(a: f64, x: f64, y: f64) -> f64 {
        let pair = |square: f64| {
            let u = 1.0 / (square * square * square);
            u * u - 2.0 * u
        };
        pair(a * a) + pair(x * x + y * y) + pair((x - a).powi(2) + y * y)
    }
    #[objective]
    fn in_loops(free: &[f64]) -> f64 {
        let atoms = [[0.0, 0.0], [free[0], 0.0], [free[1], free[2]]];
        let (mut repulsion, mut attraction) = (0.0, 0.0);
        for i in 0..free.len() {
            for j in 0..i {
                let r = (0..2).map(|k| (atoms[i][k] - atoms[j][k]).powi(2)).sum::<f64>().sqrt();
                repulsion += r.powi(-12);
                attraction += r.powi(-6);
            }
        }
        repulsion - 2.0 * attraction
    }
    let (bounds, triangle) = ([(0.0, 2.0), (-2.0, 2.0), (0.0, 2.0)], [1.0, 0.5, 0.75_f64.sqrt()]);
    solved(solver().solve::<WrittenOut>(bounds).unwrap(), -3.0, &triangle);
    solved(solver().solve::<InLoops>(bounds).unwrap(), -3.0, &triangle);
}

#[test]
fn the_highest_power_wins_at_infinity() {
    const PLANE: [(f64, f64); 2] = [(-INF, INF); 2];
    let camel = solution!(
        |x, y| 12.0 * x * x - 6.3 * x.powi(4) + x.powi(6) - 6.0 * x * y + 6.0 * y * y,
        PLANE
    );
    solved(camel, 0.0, &[0.0, 0.0]);
    solved(solution!(|x, y| x * x - 1.5 * x * y + y * y - 7.0 * x, PLANE), -28.0, &[8.0, 6.0]);
    solved(solution!(|x, y| x.powi(4) + y.powi(4) - 4.0 * x * y, PLANE), -2.0, &[-1.0, -1.0]);
    let space =
        solution!(|x, y, z| x.powi(4) + y.powi(4) + z.powi(4) - 4.0 * x * y * z, [(-INF, INF); 3]);
    solved(space, -1.0, &[1.0, 1.0, 1.0]);
    solved(solution!(|x| x - 2.0 * x.ln(), [(0.0, INF)]), 2.0 - 2.0 * LN_2, &[2.0]);
    let growth = solution!(|x| x.exp() - x.powi(3), [(-INF, INF)]);
    solved(growth, -10.216_100_665_402_4, &[3.733_079_028_632_814]);
    for end in [1000.0, INF] {
        let logistic = solution!(|x| -x * x * x.exp() / (1.0 + x.exp()).powi(2), [(0.0, end)]);
        solved(logistic, -0.439_228_839_890_645_15, &[]);
    }
}

#[test]
fn likelihoods_at_the_edge_of_their_support() {
    #[objective]
    fn normal(mean: f64, deviation: f64, #[data] xs: &[f64]) -> f64 {
        xs.iter().map(|x| deviation.ln() + 0.5 * ((x - mean) / deviation).powi(2)).sum()
    }
    let solution = solver().solve_with::<Normal>([(-9.0, 9.0), (0.0, 9.0)], &[1.0, 5.0, 1.0, 5.0]);
    solved(solution.unwrap(), 4.0 * LN_2 + 2.0, &[3.0, 2.0]);

    #[objective]
    fn weibull(shape: f64, scale: f64, #[data] xs: &[f64]) -> f64 {
        let term = |z: f64| z.powf(shape) - (shape - 1.0) * z.ln() - (shape / scale).ln();
        xs.iter().map(|x| term(x / scale)).sum()
    }
    let xs = [0.5, 1.25, 2.0, 3.5, 4.0, 7.5, 9.0, 16.0];
    let solution = solver().solve_with::<Weibull>([(0.1, 9.0), (0.0, 30.0)], &xs);
    solved(solution.unwrap(), 21.520_420_981_238_626, &[]);

    #[objective]
    fn extreme(location: f64, scale: f64, shape: f64, #[data] xs: &[f64]) -> f64 {
        let term = |x: &f64| {
            let w = 1.0 + shape * (x - location) / scale;
            scale.ln() + (1.0 + 1.0 / shape) * w.ln() + w.powf(-1.0 / shape)
        };
        xs.iter().map(term).sum()
    }
    let (xs, bounds) =
        (Vec::from_iter((0..50).map(f64::from)), [(0.0, 50.0), (0.1, 50.0), (-1.0, 1.0)]);
    let solution =
        Solver::new(1e-6).threads(1).box_limit(5 * FEW_BOXES).solve_with::<Extreme>(bounds, &xs);
    solved(solution.unwrap(), 203.122_397_429_053_93, &[]);
}

#[test]
fn the_singular_point_stays_undefined() {
    let solution = solution!(|x| (x.cos() - 1.0) / (x * x), [(-1.0, 1.0)]);
    assert!(solution.best_point().is_some_and(|point| point[0] != 0.0), "{solution}");
    assert_eq!(solution.undefined_point(), Some(&[0.0][..]));
    // A value that the source gives it counts.
    solved(solution!(|x| if x == 0.0 { -2.0 } else { x.sin() / x }, [(-1.0, 2.0)]), -2.0, &[0.0]);
}

#[test]
fn a_true_pole_has_no_lower_bound() {
    let poles = [
        solution!(|x| x.sin() / (x * x), [(-1.0, 2.0)]),
        solution!(|x| (x.sin() + 1e-30) / x, [(-1.0, 2.0)]),
        solution!(|x| (x.exp() - 1.000_000_000_000_001) / x, [(0.0, 2.0)]),
        solution!(|r| r.powi(-6) - 1e-20 * r.powi(-12), [(0.0, 3.0)]),
        solution!(|r| 1e6 * (-r).exp() - r.powi(-6), [(0.0, 3.0)]),
        solution!(|x| x.ln() / x.powf(0.01), [(0.0, 3.0)]),
        solution!(|x, y| x * x + y * y - 2.001 * x * y, [(-INF, INF); 2]),
        solution!(|x, y| (x.sin() - y.cos()) / (x - y), [(0.0, 1.0); 2]),
    ];
    for solution in poles {
        assert_eq!(solution.minimum().inf(), -INF, "{solution}");
        assert!(
            solution.shortfall().is_some_and(|why| why.cause() != Cause::Rounding),
            "{solution}"
        );
    }
}
