//! Random problems whose minimizers are known, with constraints that are active there.
//!
//! The objective is a bowl around a point, less each constraint times a weight of the right sign. So it is
//! at least the bowl wherever it is feasible, though it falls on beyond the constraints.

use fastrand::Rng;
use gopt_runtime::{Solver, Status, objective, subject_to};

/// A function that is 0 at the point.
#[derive(Clone, Debug)]
struct Surface {
    slopes: Vec<f64>,
    /// Two variables, and the weights of their product, a wave, an exponential and a kink in them.
    pair: (usize, usize),
    bends: [f64; 4],
    weight: f64,
    /// How far it may rise. An equality has no room.
    room: f64,
    is_equality: bool,
}

#[derive(Clone, Debug)]
struct Problem {
    point: Vec<f64>,
    /// Whether the first variable enters by its square, so that its negative is a minimizer too.
    is_mirrored: bool,
    depths: Vec<f64>,
    ripple: f64,
    floor: f64,
    surfaces: Vec<Surface>,
}

#[objective]
fn planted(x: &[f64], #[data] problem: &Problem) -> f64 {
    let offset = |i: usize| {
        let at = problem.point[i];
        if i == 0 && problem.is_mirrored { x[i] * x[i] - at * at } else { x[i] - at }
    };
    let mut total = problem.floor;
    for i in 0..x.len() {
        total += problem.depths[i]
            * (offset(i).powi(2) + problem.ripple * (3.0 * offset(i)).sin().powi(2));
    }
    for surface in &problem.surfaces {
        let (u, v) = (offset(surface.pair.0), offset(surface.pair.1));
        let mut value = surface.bends[0] * u * v
            + surface.bends[1] * (u + 2.0 * v).sin()
            + surface.bends[2] * ((0.5 * v).exp() - 1.0);
        if surface.bends[3] != 0.0 {
            value += surface.bends[3] * (u - v).abs();
        }
        for i in 0..x.len() {
            value += surface.slopes[i] * offset(i);
        }
        if surface.is_equality {
            subject_to!(value == 0.0);
        } else {
            subject_to!(value <= surface.room);
        }
        total -= surface.weight * value * (0.25 * u).exp();
    }
    total
}

fn surface(rng: &mut Rng, n: usize, is_equality: bool) -> Surface {
    let mut sometimes = |one_in| if rng.usize(..one_in) == 0 { 4.0 * rng.f64() - 2.0 } else { 0.0 };
    let (slopes, bends) = ((0..n).map(|_| sometimes(1)).collect(), [2, 3, 3, 10].map(sometimes));
    let (room, weight) = match rng.usize(..6) {
        _ if is_equality => (0.0, 4.0 * rng.f64() - 2.0),
        0 => (rng.f64(), 0.0),
        1 => (0.0, 0.0),
        _ => (0.0, 3.0 * rng.f64()),
    };
    Surface { slopes, pair: (rng.usize(..n), rng.usize(..n)), bends, weight, room, is_equality }
}

/// A problem, its bounds and its integer variables.
fn draw(rng: &mut Rng) -> (Problem, Vec<(f64, f64)>, Vec<usize>) {
    let n = rng.usize(1..5);
    let integers: Vec<usize> = (0..n).filter(|_| rng.usize(..4) == 0).collect();
    let coordinate = |i| {
        if integers.contains(&i) || rng.usize(..4) == 0 {
            f64::from(rng.i8(-2..3))
        } else {
            4.0 * rng.f64() - 2.0
        }
    };
    let point: Vec<f64> = (0..n).map(coordinate).collect();
    let mut reach = || if rng.usize(..8) == 0 { 0.0 } else { 3.0 * rng.f64() };
    let bounds = point.iter().map(|x| (x - reach(), x + reach())).collect();
    let equalities = rng.usize(..(n - integers.len()).max(1));
    // With more surfaces than real variables the point is often the only feasible one, and cannot be proved so.
    let count = if rng.usize(..6) == 0 {
        equalities + 3
    } else {
        rng.usize(equalities..=n - integers.len()).max(1)
    };
    let surfaces = (0..count).map(|k| surface(rng, n, k < equalities)).collect();
    let problem = Problem {
        point,
        is_mirrored: rng.usize(..3) == 0,
        depths: (0..n).map(|_| 0.1 + rng.f64()).collect(),
        ripple: [0.0, 2.0][rng.usize(..2)],
        floor: [0.0, 1.0, -37.5][rng.usize(..3)],
        surfaces,
    };
    (problem, bounds, integers)
}

#[test]
fn no_planted_minimizer_is_lost() {
    let cases = std::env::var("GOPT_CASES")
        .map_or(300, |count| count.parse().expect("GOPT_CASES is a number"));
    let mut solved = 0;
    for seed in 0..cases {
        let mut rng = Rng::with_seed(seed);
        let (problem, bounds, integers) = draw(&mut rng);
        let solver = Solver::new(10_f64.powi(rng.i32(-10..-3))).integers(integers).box_limit(200);
        let solver = if rng.usize(..4) == 0 { solver.value_only() } else { solver };
        let name = format!("case {seed}: {problem:?} on {bounds:?}");
        let solution = solver
            .solve_with::<Planted>(&bounds, &problem)
            .unwrap_or_else(|error| panic!("{name}\n{error}"));
        assert!(solution.minimum().contains(problem.floor), "{name}\n{solution}");
        let mut point = problem.point.clone();
        for _ in 0..=usize::from(problem.is_mirrored) {
            let is_outside = point[0] < bounds[0].0 || point[0] > bounds[0].1;
            assert!(
                is_outside || solution.minimizers().iter().any(|found| found.contains(&point)),
                "{name}\n{solution}"
            );
            point[0] = -point[0];
        }
        solved += u64::from(solution.status() == Status::Solved);
    }
    println!("{solved} of {cases} are solved");
    assert!(solved * 10 >= cases * 8, "only {solved} of {cases} are solved");
}
