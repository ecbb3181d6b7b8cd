//! The models of random expressions, against their values at points.

use fastrand::Rng;
use pulp::Scalar;

use super::curves::{Bent, Wave};
use super::model::{Head, Operation};
use super::*;
use crate::arithmetic::Arithmetic;
use crate::arithmetic::testing::{Tight, agree, interval, member, number};
use crate::arithmetic::vector::{Span, Vector};
use crate::program::pass::{Enclose, Surface};
use crate::program::rows::testing::{Draft, output_at};
use crate::rules::Curve;
use crate::rules::{Asin, Atan, Cbrt, Comparison, Extremum, Floor, Tan, Tanh};

const SMOOTH: [Enclose; 15] = [
    |pass, x| pass.add(x[0], x[1]),
    |pass, x| pass.sub(x[0], x[1]),
    |pass, x| pass.mul(x[0], x[1]),
    |pass, x| pass.div(x[0], x[1]),
    |pass, x| pass.neg(x[0]),
    |pass, x| pass.unary(Curve::Square, x[0]),
    |pass, x| pass.unary(Curve::Powi(3), x[0]),
    |pass, x| pass.unary(Curve::Powi(-6), x[0]),
    |pass, x| pass.unary(Curve::Recip, x[0]),
    |pass, x| pass.unary(Curve::Sqrt, x[0]),
    |pass, x| pass.unary(Curve::Exp, x[0]),
    |pass, x| pass.unary(Curve::Ln, x[0]),
    |pass, x| pass.unary(Curve::Sin, x[0]),
    |pass, x| pass.unary(Curve::Cos, x[0]),
    |pass, x| pass.planar(Surface::Powf, x[0], x[1]),
];

const OTHERS: [Enclose; 14] = [
    |pass, x| pass.unary(Curve::Powi(0), x[0]),
    |pass, x| pass.unary(Curve::Abs, x[0]),
    |pass, x| pass.unary(Curve::Atan, x[0]),
    |pass, x| pass.unary(Curve::Tanh, x[0]),
    |pass, x| pass.unary(Curve::Tan, x[0]),
    |pass, x| pass.unary(Curve::Asin, x[0]),
    |pass, x| pass.unary(Curve::Cbrt, x[0]),
    |pass, x| pass.unary(Curve::Floor, x[0]),
    |pass, x| pass.planar(Surface::Atan2, x[0], x[1]),
    |pass, x| pass.extremum(Extremum::Min, x[0], x[1]),
    |pass, x| pass.extremum(Extremum::Max, x[0], x[1]),
    |pass, x| {
        let condition = pass.compare(Comparison::Less, x[0], x[1]);
        pass.select(condition, x[2], x[0])
    },
    |pass, x| {
        let condition = pass.compare(Comparison::AtMost, x[0], x[1]);
        pass.select(condition, x[1], x[2])
    },
    |pass, x| {
        let condition = pass.compare(Comparison::Equal, x[0], x[1]);
        pass.select(condition, x[2], x[1])
    },
];

const VARIABLES: usize = 3;
const ROWS: usize = 9;

fn expression(rng: &mut Rng, codes: &[Enclose]) -> Draft {
    let mut draft = Draft::new(VARIABLES, ROWS);
    draft.constant(|_| number(rng));
    draft.constant(|row| row as f64 - 3.0);
    let mut last = draft.constant(|_| 1.0);
    for index in 0..rng.usize(1..7) {
        let mut operands = [0; 3].map(|_| rng.usize(..=last));
        operands[0] = if index > 0 && rng.u8(..3) > 0 { last } else { operands[0] };
        operands.swap(0, rng.usize(..4) / 3);
        last = draft.call(codes[rng.usize(..codes.len())], &operands);
    }
    draft
}

fn settings(rng: &mut Rng, read: Variables, linear: Variables) -> Settings {
    let paths: Vec<Path> = Path::available().collect();
    let (slopes, secants) = [(true, true), (true, false), (false, true)][rng.usize(..3)];
    Settings {
        path: paths[rng.usize(..paths.len())],
        read,
        linear: if rng.bool() { linear } else { 0 },
        has_products: rng.u8(..3) > 0,
        sources: Sources { slopes, secants },
        clears_divisors: false,
    }
}

/// What the table says of a row at a point: by its models, and by its ranges.
fn claims(encloser: &Encloser, row: usize, point: &[f64]) -> [Tight; 2] {
    let (table, exact) = (&encloser.table, Tight::point);
    let offset = |j: usize| {
        let Disc { centre, radius } = Disc::around(encloser.bounds()[encloser.nonlinear[j]]);
        if radius > 0.0 {
            (exact(point[encloser.nonlinear[j]]) - exact(centre)) / exact(radius)
        } else {
            exact(0.0)
        }
    };
    let factors = [1.0].into_iter().chain(encloser.linear.iter().map(|&i| point[i]));
    factors.enumerate().fold([exact(0.0); 2], |[models, ranges], (part, factor)| {
        let field = |field| table.column(part, field)[row];
        let mut model =
            exact(field(Field::Centre)) + Tight::new(-field(Field::Error), field(Field::Error));
        for monomial in Bits(table.parts[part].monomials) {
            let value = match table.basis.monomial(monomial) {
                Monomial::Offset(j) => offset(j),
                Monomial::Product(j, k) => offset(j) * offset(k),
                Monomial::Square(j) => offset(j).square() * exact(2.0) - exact(1.0),
            };
            model = model + value * exact(field(Field::Coefficient(monomial)));
        }
        let range = Tight::new(field(Field::Inf), field(Field::Sup));
        [models + model * exact(factor), ranges + range * exact(factor)]
    })
}

/// A side that is sometimes as narrow as a few floats, or very large, or very small.
fn side(rng: &mut Rng) -> Interval {
    let Interval { inf, sup } = interval(rng);
    match rng.u8(..12) {
        0 => Interval::between(inf, inf + inf.abs() * 2_f64.powi(rng.i32(-52..-20))),
        1 => {
            let scale = 10_f64.powi([-200, -100, -18, 2, 6, 60, 200][rng.usize(..7)]);
            Interval::between(inf * scale, sup * scale)
        }
        _ => Interval::between(inf, sup),
    }
}

#[test]
fn models_and_ranges_hold_at_every_point() {
    let (codes, mut checked) = ([&SMOOTH[..], &OTHERS].concat(), 0);
    for seed in 0..12_000 {
        let rng = &mut Rng::with_seed(seed);
        let (family, read, linear) = expression(rng, &codes).finish();
        let families = [family];
        let mut encloser = Encloser::new(&families, settings(rng, read, linear));
        let bounds = [0; VARIABLES].map(|_| side(rng));
        encloser.enclose(&bounds);
        for row in (0..ROWS).cycle().take(3 * ROWS) {
            let point = bounds.map(|bound| member(rng, bound));
            let Some(value) = output_at(&families[0], row, &point) else { continue };
            for claim in claims(&encloser, row, &point) {
                assert!(
                    agree(claim, value),
                    "case {seed}, row {row} at {point:?} in {bounds:?}: {claim:?} misses {value:?}"
                );
            }
            checked += 1;
        }
    }
    assert!(checked > 200_000, "only {checked} points have a value");
}

#[test]
fn a_row_with_its_divisor_cleared_is_the_row_times_at_most_one() {
    let mut cleared = 0;
    for seed in 0..12_000 {
        let rng = &mut Rng::with_seed(seed);
        let (family, read, linear) = expression(rng, &SMOOTH[..5]).finish();
        cleared += family.quotients.len();
        let families = [family];
        let settings = Settings { clears_divisors: true, ..settings(rng, read, linear) };
        let (mut encloser, bounds) =
            (Encloser::new(&families, settings), [0; VARIABLES].map(|_| side(rng)));
        encloser.enclose(&bounds);
        for row in 0..ROWS {
            let point = bounds.map(|bound| member(rng, bound));
            let Some(value) = output_at(&families[0], row, &point) else { continue };
            for claim in claims(&encloser, row, &point) {
                assert!(
                    agree(claim, value.hull(-value)),
                    "case {seed}: {claim:?} exceeds {value:?}"
                );
            }
        }
    }
    assert!(cleared > 500, "only {cleared} quotients are cleared");
}

#[test]
fn the_error_falls_with_the_cube_of_the_width_or_without_products_with_the_square() {
    for (index, &code) in SMOOTH.iter().enumerate() {
        let mut draft = Draft::new(2, 1);
        let inner = draft.call(|pass, x| pass.div(x[0], x[1]), &[0, 1]);
        draft.call(code, &[inner, 1]);
        let families = [draft.finish().0];
        for (has_products, order) in [(true, 3), (false, 2)] {
            let settings = Settings {
                has_products,
                sources: Sources { slopes: true, secants: true },
                ..settings(&mut Rng::with_seed(index as u64), 0b11, 0)
            };
            let mut encloser = Encloser::new(&families, settings);
            let [wide, narrow] = [1e-2, 1e-3].map(|radius| {
                encloser.enclose(&[1.3, 0.7].map(|x| Interval::between(x - radius, x + radius)));
                encloser.table.column(0, Field::Error)[0]
            });
            assert!(narrow < 1.1 * wide / 10_f64.powi(order), "{index}: {wide}, {narrow}");
        }
    }
}

#[test]
fn a_logarithm_sees_what_its_sum_with_one_rounds_away() {
    let mut draft = Draft::new(1, 1);
    let one = draft.constant(|_| 1.0);
    let sum = draft.call(|pass, x| pass.add(x[0], x[1]), &[one, 0]);
    draft.call(|pass, x| pass.unary(Curve::Ln, x[0]), &[sum]);
    let families = [draft.finish().0];
    let mut encloser = Encloser::new(&families, settings(&mut Rng::with_seed(0), 1, 0));
    encloser.enclose(&[Interval::between(1e-30, 2e-30)]);
    let [inf, sup] = [Field::Inf, Field::Sup].map(|end| encloser.table.column(0, end)[0]);
    assert!((0.99e-30..1e-30).contains(&inf) && (2e-30..2.01e-30).contains(&sup), "{inf}, {sup}");
}

/// A model whose error is attained, with a range that may be far narrower than its polynomial's.
/// Returns it with its value, and the values of its first-order and its other terms.
fn strained(rng: &mut Rng) -> (Head<Scalar>, [f64; 3]) {
    let [linear, quadratic, error] = [1.0, 0.3, 0.3].map(|most| most * rng.f64().powi(3));
    let [first, second, off] =
        [linear, quadratic, error].map(|size| size * member(rng, Interval::between(-1.0, 1.0)));
    let centre = 4.0 * rng.f64() - 1.0;
    let value = centre + first + second + off;
    let [below, above] = [0; 2].map(|_| 1e-3 + 2.0 * rng.f64().powi(3));
    let range = Span::splat(Scalar, Interval::between(value - below, value + above));
    let [centre, error, linear, quadratic] =
        [centre, error, linear, quadratic].map(|x| Vector::splat(Scalar, x));
    (Head { range, centre, error, linear, quadratic }, [value, first, second])
}

fn check_recipes<O: Operation<N>, const N: usize>(op: O, exact: fn([f64; N]) -> f64) {
    let (rng, mut checked) = (&mut Rng::with_seed(3), 0);
    for _ in 0..20_000 {
        let (operands, has_products) = ([0; N].map(|_| strained(rng)), rng.bool());
        let recipe = op.recipe(operands.map(|operand| operand.0), has_products);
        let mut polynomial = recipe.centre.sum();
        for (share, (_, [_, first, second])) in recipe.shares.iter().zip(operands) {
            polynomial += share.factor.sum() * (first + second);
        }
        if has_products {
            polynomial += recipe.product.sum() * operands[0].1[1] * operands[N - 1].1[1];
        }
        let miss = (exact(operands.map(|operand| operand.1[0])) - polynomial).abs();
        let allowed = recipe.error.sum() + 1e-13 * recipe.magnitude.sum();
        if allowed.is_finite() && polynomial.is_finite() {
            assert!(miss <= allowed, "{}: {miss} > {allowed}", std::any::type_name::<O>());
            checked += 1;
        }
    }
    assert!(checked > 5000, "{checked}");
}

#[test]
fn recipes_hold_where_their_operands_are_as_far_off_as_they_may_be() {
    check_recipes(algebra::Sum, |[a, b]| a + b);
    check_recipes(algebra::Product, |[a, b]| a * b);
    check_recipes(curves::Abs, |[a]| a.abs());
    check_recipes(Wave { is_cosine: false }, |[a]| a.sin());
    check_recipes(Wave { is_cosine: true }, |[a]| a.cos());
    for slopes in [true, false] {
        let sources = Sources { slopes, secants: !slopes };
        check_recipes(Bent::<curves::Square>::new(sources, false), |[a]| a * a);
        check_recipes(Bent::<curves::Exp>::new(sources, false), |[a]| a.exp());
        check_recipes(Bent::<curves::Ln>::new(sources, false), |[a]| a.ln());
        check_recipes(Bent::<curves::Recip>::new(sources, false), |[a]| a.recip());
        check_recipes(Bent::<curves::Sqrt>::new(sources, false), |[a]| a.sqrt());
    }
}
