//! Grids on random networks of terms, held against the values at sampled points.

use fastrand::Rng;

use super::{Grid, Sieve};
use crate::arithmetic::testing::{member, number};
use crate::arithmetic::{Arithmetic, Fast};
use crate::evaluate::Ranges;
use crate::objective;
use crate::plan::Layout;
use crate::program::Program;
use crate::vocabulary::interval::Interval;

#[derive(Clone, Copy, Debug)]
enum Shape {
    Spring,
    Wave,
    Product,
    Kink,
    Cusp,
    Jump,
    Hole,
    Pole,
    Triple,
}

const PAIRS: [Shape; 8] = {
    use Shape::*;
    [Spring, Wave, Product, Kink, Cusp, Jump, Hole, Pole]
};

#[derive(Debug)]
struct Term {
    variables: [usize; 3],
    shape: Shape,
    weight: f64,
    shift: f64,
}

#[objective]
fn network(x: &[f64], #[data] terms: &[Term]) -> f64 {
    let mut sum = 0.75;
    for term in terms {
        let (a, b) = (x[term.variables[0]], x[term.variables[1]]);
        let d = a - 0.5 * b - term.shift;
        sum += term.weight
            * match term.shape {
                Shape::Spring => d * d,
                Shape::Wave => b * (2.0 * d).sin(),
                Shape::Product => a * b,
                Shape::Kink => d.abs(),
                Shape::Cusp => d.abs().sqrt(),
                Shape::Jump => d.floor() + b,
                Shape::Hole => (d + 2.0).sqrt(),
                Shape::Pole => 1.0 / (d * d),
                Shape::Triple => (d * x[term.variables[2]]).cos(),
            };
    }
    sum
}

fn program(variables: usize, terms: &[Term], sign: f64) -> Program<Fast> {
    Layout::of::<Network>(variables, &terms).unwrap().program(sign)
}

fn springs(pairs: impl IntoIterator<Item = (usize, usize)>) -> Vec<Term> {
    let spring =
        |(a, b)| Term { variables: [a, b, b], shape: Shape::Spring, weight: 1.0, shift: 0.3 };
    pairs.into_iter().map(spring).collect()
}

/// A chain, a tree, a ring or a band, with unary terms and several terms on a pair.
fn random_terms(rng: &mut Rng, n: usize) -> Vec<Term> {
    let (layout, shapes) = (rng.u8(..4), if rng.bool() { &PAIRS[..3] } else { &PAIRS[..] });
    let mut couplings: Vec<[usize; 3]> = match layout {
        0 => (1..n).map(|i| [i, i - 1, i]).collect(),
        1 => (1..n).map(|i| [i, rng.usize(..i), i]).collect(),
        2 => (0..n).map(|i| [i, (i + 1) % n, i]).collect(),
        _ => (2..n).map(|i| [i, i - 1, i - 2]).collect(),
    };
    couplings.extend([[rng.usize(..n); 3], couplings[0], couplings[1]]);
    let term = |variables: [usize; 3]| {
        let is_triple = variables[0] != variables[2] && rng.bool();
        let shape = if is_triple { Shape::Triple } else { shapes[rng.usize(..shapes.len())] };
        Term { variables, shape, weight: 3.0 * rng.f64() - 1.0, shift: rng.f64() - 0.5 }
    };
    couplings.into_iter().map(term).collect()
}

fn random_bound(rng: &mut Rng) -> Interval {
    let start = number(rng).clamp(-2.0, 2.0);
    match rng.u8(..16) {
        0 => Interval::point(start),
        1 => Interval::between(start, f64::INFINITY),
        _ => Interval::between(start - 2.0 * rng.f64(), start + 1.0),
    }
}

/// Runs rounds at a fixed level, until one would have more than `most` cells.
fn refined(program: &Program<Fast>, outer: &[Interval], level: f64, most: usize) -> Grid<Fast> {
    let mut grid = Grid::new(program.bags().unwrap(), outer);
    for _ in 0..30 {
        let Some(next) = grid.refinement(1e-9).filter(|next| next.cells <= most) else { break };
        let ascent = grid.ascend(next, level, &|| false).unwrap();
        grid.descend(ascent, level, &|| false).unwrap();
    }
    grid
}

/// The points of a random descent with their values, among them all that it has tried.
fn walk(rng: &mut Rng, program: &Program<Fast>, outer: &[Interval]) -> Vec<(Vec<f64>, f64)> {
    let near = |bound: &Interval| Interval::between(bound.inf, bound.sup.min(bound.inf + 5.0));
    let mut best = (outer.iter().map(|bound| near(bound).mid()).collect::<Vec<_>>(), f64::INFINITY);
    let (mut ranges, mut tried) = (Ranges::new(program), Vec::new());
    for _ in 0..400 {
        let (mut point, variable) = (best.0.clone(), rng.usize(..outer.len()));
        point[variable] = member(rng, near(&outer[variable]));
        let value = ranges.at(&point);
        if value.regularity.is_defined() {
            tried.push((point, value.range.sup));
            best = tried.last().filter(|last| last.1 < best.1).cloned().unwrap_or(best);
        }
    }
    tried.sort_by(|a, b| a.1.total_cmp(&b.1));
    tried
}

fn as_box(point: &[f64]) -> Vec<Interval> {
    point.iter().copied().map(Interval::point).collect()
}

#[test]
fn every_point_up_to_the_level_is_kept_and_lies_above_its_bound() {
    let (mut rng, mut higher, mut dropped) = (Rng::with_seed(14), 0, 0);
    for _ in 0..120 {
        let n = rng.usize(4..8);
        let terms = random_terms(&mut rng, n);
        let program = program(n, &terms, if rng.bool() { 1.0 } else { -1.0 });
        let outer: Vec<Interval> = (0..n).map(|_| random_bound(&mut rng)).collect();
        let tried = walk(&mut rng, &program, &outer);
        let Some(&(_, level)) = tried.get(rng.usize(..40)) else { continue };
        let sieve = Sieve::of(&refined(&program, &outer, level, 40 << rng.u8(..6)));
        for (point, value) in &tried {
            let lower = sieve.narrow(&mut as_box(point), level);
            if *value > level {
                (higher, dropped) = (higher + 1, dropped + usize::from(lower.is_none()));
                continue;
            }
            let mut whole = outer.clone();
            let is_held = sieve.narrow(&mut whole, *value).is_some_and(|lower| lower <= *value)
                && whole.iter().zip(point).all(|(bound, &x)| bound.contains(x));
            assert!(
                is_held && lower.is_some_and(|lower| lower <= *value),
                "{terms:?} on {outer:?} is {value} at {point:?}, not above {lower:?}"
            );
        }
    }
    assert!(4 * dropped > higher, "only {dropped} of {higher} higher points are dropped");
}

#[test]
fn the_bags_add_up_to_the_objective() {
    let mut rng = Rng::with_seed(15);
    for _ in 0..200 {
        let n = rng.usize(4..12);
        let program = program(n, &random_terms(&mut rng, n), -1.0);
        let point: Vec<f64> = (0..n).map(|_| rng.f64()).collect();
        let total = program.bags().unwrap().iter().fold(Fast::point(0.0), |total, bag| {
            let own: Vec<f64> = bag.variables.iter().map(|&variable| point[variable]).collect();
            total + Fast::from_interval(Ranges::new(&bag.program).at(&own).range)
        });
        let value = Ranges::new(&program).at(&point).range;
        assert!(total.interval().intersect(value).is_some(), "{total:?} is not {value:?}");
    }
}

#[test]
fn only_thin_graphs_have_bags() {
    let widest = |n: usize, terms: Vec<Term>| {
        program(n, &terms, 1.0).bags()?.iter().map(|bag| bag.variables.len()).max()
    };
    let complete = |n: usize| springs((0..n).flat_map(|i| (0..i).map(move |j| (i, j))));
    assert_eq!(widest(9, springs((1..9).map(|i| (4 * i % 9, 4 * (i - 1) % 9)))), Some(2));
    assert_eq!(widest(9, springs((1..9).map(|i| (0, i)))), Some(2));
    assert_eq!(widest(9, springs((0..9).map(|i| (i, (i + 1) % 9)))), Some(3));
    assert_eq!([widest(3, complete(3)), widest(5, complete(4))], [None, None]);
}

#[test]
fn planes_close_the_gap_where_the_terms_pull_against_each_other() {
    // Each of the five variables is pulled to 1 by a spring of its own, and to -2 by its neighbours'.
    let mut terms =
        springs((0..5).map(|i| (i, i)).chain((1..5).flat_map(|i| [(i, i - 1), (i - 1, i)])));
    terms.iter_mut().enumerate().for_each(|(i, term)| term.shift = if i < 5 { 0.5 } else { -1.0 });
    let (program, outer) = (program(5, &terms, 1.0), [Interval::between(-4.0, 3.0); 5]);
    // Coordinate descent is exact on a parabola, and converges as the sum is convex.
    let mut point = [0.0; 5];
    for variable in (0..5).cycle().take(1000) {
        let [below, at, above] = [-1.0, 0.0, 1.0].map(|x| {
            point[variable] = x;
            network(&point, &terms)
        });
        point[variable] = 0.5 * (below - above) / (below - 2.0 * at + above);
    }
    let level = Ranges::new(&program).at(&point).range.sup;
    let gap = level - refined(&program, &outer, level, 5000).lower();
    assert!((0.0..1e-6).contains(&gap), "{gap}");
}

#[test]
fn nothing_is_left_of_a_sum_that_is_defined_nowhere() {
    // One term needs x₁ ≥ 1 + x₀/2, and the other x₂ ≥ 2 + x₁/2. Either can be met, but not both.
    let hole = |a, shift| Term { variables: [a, a - 1, a], shape: Shape::Hole, weight: 1.0, shift };
    let (program, mut outer) =
        (program(3, &[hole(1, 3.0), hole(2, 4.0)], 1.0), [Interval::between(0.0, 2.25); 3]);
    let sieve = Sieve::of(&refined(&program, &outer, f64::INFINITY, 5000));
    assert_eq!(sieve.narrow(&mut outer, f64::INFINITY), None);
}
