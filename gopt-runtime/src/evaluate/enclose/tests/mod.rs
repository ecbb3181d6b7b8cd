//! The models of random expressions, against their values at points.

mod recipes;

use fastrand::Rng;

use super::store::Store;
use super::*;
use crate::arithmetic::Arithmetic;
use crate::arithmetic::testing::{Tight, agree, interval, member, number};
use crate::program::pass::{Enclose, Surface};
use crate::program::rows::testing::{Draft, output_at};
use crate::rules::{Comparison, Curve, Extremum};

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

    // The bound that does so holds only above the pole.
    encloser.enclose(&[Interval::between(-3.0, 1.0)]);
    assert_eq!(encloser.table.column(0, Field::Inf)[0], f64::NEG_INFINITY);
}

#[test]
fn the_table_knows_where_a_row_may_jump_or_be_undefined() {
    let step: Enclose = |pass, x| pass.compare(Comparison::Less, x[0], x[1]);
    let cases: [(Enclose, bool); 5] = [
        (step, true),
        (|pass, x| pass.unary(Curve::Floor, x[0]), true),
        (|pass, x| pass.unary(Curve::Recip, x[0]), false),
        (|pass, x| pass.unary(Curve::Ln, x[0]), false),
        (|pass, x| pass.unary(Curve::Log2, x[0]), false),
    ];
    for (index, (code, is_defined)) in cases.into_iter().enumerate() {
        let mut draft = Draft::new(1, 1);
        let zero = draft.constant(|_| 0.0);
        draft.call(code, &[0, zero]);
        let families = [draft.finish().0];
        let mut encloser = Encloser::new(&families, settings(&mut Rng::with_seed(0), 1, 0));
        let [across, beside] = [-0.25, 0.25].map(|inf| {
            encloser.enclose(&[Interval::between(inf, 0.5)]);
            encloser.table.regularity
        });
        assert!(!across.is_continuous() && across.is_defined() == is_defined, "{index}");
        assert!(beside.is_smooth(), "{index}");
    }
}

#[test]
fn a_disc_covers_its_side() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..5000 {
        let bound = side(rng);
        let Disc { centre, radius } = Disc::around(bound);
        let offsets = Tight::from_interval(bound) - Tight::point(centre);
        assert!(offsets.interval().mag() <= radius, "{bound:?}");
    }
}

#[test]
fn a_normalizer_scales_its_value_to_at_most_one() {
    let rng = &mut Rng::with_seed(2);
    for path in Path::available() {
        let mut store = Store::new(path, Basis::new(1, false));
        for _ in 0..1000 {
            store.restart(1);
            let value = store.variable(0, side(rng));
            let normalizer = store.normalizer(value);
            assert!(store.all_ranges([value, normalizer], |ranges| {
                let [value, factor] = ranges.map(Tight::from_interval);
                (value * factor).interval().mag() <= 1.0
            }));
        }
    }
}

#[test]
fn the_monomials_have_a_number_each_and_fit_a_set() {
    for offsets in 0..=20 {
        let basis = Basis::new(offsets, true);
        assert!(basis.len() <= u64::BITS as usize && !Basis::new(offsets, false).has_products);
        for number in 0..basis.len() {
            let (j, k) = match basis.monomial(number) {
                Monomial::Offset(j) => {
                    assert!(j == number && j < offsets);
                    continue;
                }
                Monomial::Product(j, k) => (j, k),
                Monomial::Square(j) => (j, j),
            };
            assert!(k <= j && j < offsets && basis.product(k, j) == number);
        }
    }
}
