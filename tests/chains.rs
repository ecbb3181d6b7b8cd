//! Sums whose terms form a chain, a tree or a ring, which `Auto` solves by dynamic programming.

use std::time::{Duration, Instant};

use fastrand::Rng;
use gopt_runtime::__private::{Accelerator, without};
use gopt_runtime::{Interval, Solution, Solver, Status, objective};
use problems::hard::{DixonPrice, Eggholder, Rana};

/// Splitting boxes alone needs many times more than this for the records.
fn solver() -> Solver {
    Solver::new(1e-8).threads(1).box_limit(30_000)
}

fn wide(variables: usize) -> Vec<(f64, f64)> {
    vec![(-512.0, 512.0); variables]
}

/// Checks an enclosure against a value that is given to seven decimals.
#[track_caller]
fn check(status: Status, enclosure: Interval, record: f64) {
    assert_eq!(status, Status::Solved);
    assert!(enclosure.inf() <= record + 5e-8 && record - 5e-8 <= enclosure.sup(), "{enclosure}");
}

fn holds(solution: &Solution, point: &[f64]) -> bool {
    solution.minimizers().iter().any(|minimizer| minimizer.contains(point))
}

/// The records are those of Vanaret and others, "Certified global minima for a benchmark of
/// difficult optimization problems".
#[test]
fn the_certified_records_are_proved() {
    let egg_holder = solver().solve::<Eggholder>(wide(10)).unwrap();
    check(egg_holder.status(), egg_holder.minimum(), -8291.2400675);
    let rana = solver().value_only().solve::<Rana>(wide(7)).unwrap();
    check(rana.status(), rana.minimum(), -3070.2475210);
}

#[test]
fn dixon_and_price_leave_their_local_minimum() {
    let solver = solver().value_only().box_limit(100);
    let solution = solver.solve::<DixonPrice>([(-10.0, 10.0); 100]).unwrap();
    assert!(solution.status() == Status::Solved && solution.minimum().contains(0.0), "{solution}");
    let mut point: Vec<f64> = (0..100).map(|i| 2_f64.powf(0.5_f64.powi(i) - 1.0)).collect();
    assert!(holds(&solution, &point));
    point[99] = -point[99];
    assert!(holds(&solution, &point));
}

#[test]
fn a_chain_may_be_written_out_shuffled_weighted_and_maximized() {
    #[objective]
    fn crates(x: [f64; 10]) -> f64 {
        let wave = |t: f64| t.abs().sqrt().sin();
        let first = |a: f64, b: f64| (b + 47.0) * wave(b + 47.0 + a / 2.0);
        let second = |a: f64, b: f64| a * wave(a - b - 47.0);
        let both = |a: f64, b: f64| first(a, b) + second(a, b);
        let [d, h, a, j, f, b, i, c, g, e] = x;
        let head = both(a, b) + both(b, c) + both(c, d) + first(d, e);
        let tail = both(e, f) + both(f, g) + both(g, h) + both(h, i) + both(i, j);
        (2.0 * head + 200.0 + 2.0 * (tail + second(d, e))) / 2.0
    }
    let solution = solver().maximize::<Crates>(wide(10)).unwrap();
    check(solution.status(), solution.maximum(), 8391.2400675);
}

/// Couples two variables, with many wells.
struct Edge {
    ends: (usize, usize),
    rate: f64,
    weight: f64,
    has_jumps: bool,
}

/// An even function, so that minimizers come in pairs. It is undefined around the origin.
#[objective]
fn ripples(x: &[f64], #[data] edges: &[Edge]) -> f64 {
    let mut sum = 0.1 * (x[0] * x[0] - 0.25).sqrt();
    for edge in edges {
        let (a, b) = (x[edge.ends.0], x[edge.ends.1]);
        sum += edge.weight * a * (edge.rate * (a - b)).sin() + b * (a + 2.0 * b).sin();
        if edge.has_jumps {
            sum += 0.5 * b.abs().ceil();
        }
    }
    sum
}

/// A tree, or one with a single cycle.
fn edges(rng: &mut Rng, variables: usize) -> Vec<Edge> {
    let mut ends: Vec<_> = (1..variables).map(|i| (i, rng.usize(i.max(2) - 2..i))).collect();
    ends.extend((rng.u8(..4) == 0).then_some((0, variables - 1)));
    let edge = |ends| Edge {
        ends,
        rate: 1.0 + rng.f64(),
        weight: 2.0 * rng.f64() - 1.0,
        has_jumps: rng.u8(..16) == 0,
    };
    ends.into_iter().map(edge).collect()
}

#[test]
fn random_trees_agree_with_splitting_alone_and_keep_their_ties() {
    let (mut rng, mut engaged) = (Rng::with_seed(14), 0);
    for case in 0..12 {
        let (edges, mut bounds) = (edges(&mut rng, 5), [(-3.0, 3.0); 5]);
        if case % 4 == 0 {
            bounds[rng.usize(1..5)] = (0.0, 0.0);
        }
        let [found, plain] = [solver(), without(solver(), Accelerator::Chains)].map(|solver| {
            solver.box_limit(4000).solve_with::<Ripples>(bounds, &edges[..]).unwrap()
        });
        assert!(found.minimum().inf() <= plain.minimum().sup(), "{case}: {found}\n{plain}");
        assert!(plain.minimum().inf() <= found.minimum().sup(), "{case}: {found}\n{plain}");
        if plain.status() == Status::Solved {
            assert_eq!(found.status(), Status::Solved, "{case}: {found}");
            assert_eq!(found.minimizers().len(), plain.minimizers().len(), "{case}: {found}");
        }
        for minimizer in found.minimizers() {
            let mirrors =
                |(a, b): (&Interval, &Interval)| a.inf() <= -b.inf() && -b.sup() <= a.sup();
            let mut others = found.minimizers().iter().map(|other| other.bounds().iter());
            assert!(
                others.any(|other| other.zip(minimizer.bounds()).all(mirrors)),
                "{case}: {found}"
            );
        }
        engaged += usize::from(found.stats().boxes() < plain.stats().boxes());
    }
    assert!(engaged >= 6, "the grid has helped only {engaged} times");
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let answer = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let solution = pool.install(|| Solver::new(1e-8).solve::<Rana>(wide(3))).unwrap();
        let work = (solution.stats().boxes(), solution.stats().function_evaluations());
        assert!(solution.status() == Status::Solved && work.0 > 4096, "{solution}");
        (solution.minimum(), solution.minimizers().to_vec(), work)
    };
    assert_eq!(answer(3), answer(1));
}

#[test]
fn the_limits_hold_while_the_grid_is_refined() {
    // The sum has 29 terms, and each is -511.7 or less where both its variables are -512.
    let is_true = |solution: &Solution| solution.minimum().inf() <= -511.7 * 29.0;
    let (started, limit) = (Instant::now(), Duration::from_millis(200));
    let timed = solver().time_limit(limit).solve::<Rana>(wide(30)).unwrap();
    assert!(timed.status() == Status::TimeLimit && is_true(&timed), "{timed}");
    assert!(started.elapsed() < 5 * limit);
    let cramped = solver().memory_limit(1_000_000).solve::<Rana>(wide(30)).unwrap();
    assert!(cramped.status() == Status::MemoryLimit && is_true(&cramped), "{cramped}");
}
