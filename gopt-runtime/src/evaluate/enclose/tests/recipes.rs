//! Each operation on its own, where no slack from another can hide a mistake.

use fastrand::Rng;
use pulp::Scalar;

use crate::arithmetic::Arithmetic;
use crate::arithmetic::testing::{Tight, member, number};
use crate::arithmetic::vector::{INFLATE, ROUND, Span, TINY, Vector};
use crate::evaluate::enclose::algebra::{Product, Sum};
use crate::evaluate::enclose::choice::Extreme;
use crate::evaluate::enclose::curves::{Abs, Bent, Exp, Ln, Recip, Sqrt, Square, Wave};
use crate::evaluate::enclose::model::{Head, Operation};
use crate::evaluate::enclose::piece::Sources;
use crate::evaluate::enclose::scalar::{Planar, Ruled};
use crate::rules::{Atan2, Curve, Powf, Unary};
use crate::vocabulary::interval::Interval;

/// A model, with its value, and the values of its first-order and its other terms.
type Operand = (Head<Scalar>, [f64; 3]);

/// A model whose error is attained, with a range that may be far narrower than its polynomial's, or
/// far wider on one side.
fn strained(rng: &mut Rng) -> Operand {
    let scale = [1.0, 1.0, 1.0, 20.0][rng.usize(..4)];
    let [linear, quadratic, error] = [1.0, 0.3, 0.3].map(|most| scale * most * rng.f64().powi(3));
    let [first, second, off] =
        [linear, quadratic, error].map(|size| size * member(rng, Interval::between(-1.0, 1.0)));
    let centre = scale * (4.0 * rng.f64() - 1.0);
    let value = centre + first + second + off;
    let [below, above] = [0; 2].map(|_| match rng.u8(..32) {
        0 => f64::INFINITY,
        1 => 1e18,
        _ => 1e-3 + 2.0 * scale * rng.f64().powi(3),
    });
    let range = Span::splat(Scalar, Interval::between(value - below, value + above));
    let [centre, error, linear, quadratic] =
        [centre, error, linear, quadratic].map(|x| Vector::splat(Scalar, x));
    (Head { range, centre, error, linear, quadratic }, [value, first, second])
}

fn check_recipes<O: Operation<N>, const N: usize>(op: O, exact: fn([f64; N]) -> f64) {
    check_recipes_on(op, exact, |rng| [0; N].map(|_| strained(rng)));
}

fn check_recipes_on<O: Operation<N>, const N: usize>(
    op: O,
    exact: fn([f64; N]) -> f64,
    operands: fn(&mut Rng) -> [Operand; N],
) {
    let (rng, name, mut checked) = (&mut Rng::with_seed(3), std::any::type_name::<O>(), 0);
    for _ in 0..20_000 {
        let (operands, has_products) = (operands(rng), rng.bool());
        let recipe = op.recipe(operands.map(|operand| operand.0), has_products);
        let (mut polynomial, mut size) = (recipe.centre.sum(), recipe.centre.sum().abs());
        for (share, (head, [_, first, second])) in recipe.shares.iter().zip(operands) {
            polynomial += share.factor.sum() * (first + second);
            size += share.factor.sum().abs() * head.size().sum();
        }
        if has_products {
            let (left, right) = (operands[0], operands[N - 1]);
            polynomial += recipe.product.sum() * left.1[1] * right.1[1];
            size += (recipe.product * left.0.linear * right.0.linear).sum().abs();
        }
        let miss = (exact(operands.map(|operand| operand.1[0])) - polynomial).abs();
        let magnitude = recipe.magnitude.sum();
        let allowed = recipe.error.sum() + 1e-13 * magnitude;
        if allowed.is_finite() && polynomial.is_finite() {
            assert!(miss <= allowed, "{name}: {miss} > {allowed}");
            // The allowance for rounding is a share of the magnitude.
            assert!(size <= magnitude * INFLATE, "{name}: {size} > {magnitude}");
            checked += 1;
        }
    }
    assert!(checked > 5000, "{name}: {checked}");
}

#[test]
fn recipes_hold_where_their_operands_are_as_far_off_as_they_may_be() {
    check_recipes(Sum, |[a, b]| a + b);
    check_recipes(Product, |[a, b]| a * b);
    check_recipes(Abs, |[a]| a.abs());
    check_recipes(Wave { is_cosine: false }, |[a]| a.sin());
    check_recipes(Wave { is_cosine: true }, |[a]| a.cos());
    for slopes in [true, false] {
        let sources = Sources { slopes, secants: !slopes };
        check_recipes(Bent::<Square>::new(sources, false), |[a]| a * a);
        check_recipes(Bent::<Exp>::new(sources, false), |[a]| a.exp());
        check_recipes(Bent::<Ln>::new(sources, false), |[a]| a.ln());
        check_recipes(Bent::<Recip>::new(sources, false), |[a]| a.recip());
        check_recipes(Bent::<Sqrt>::new(sources, false), |[a]| a.sqrt());
    }
    check_recipes(Ruled(Curve::Atan), |[a]| a.atan());
    check_recipes(Planar(Atan2), |[a, b]| a.atan2(b));
    check_recipes(Planar(Powf { varying: true }), |[a, b]| a.powf(b));

    let with_difference = |rng: &mut Rng| {
        let [a, b] = [0; 2].map(|_| strained(rng));
        [a, b, (Head::of_range(a.0.range - b.0.range), [a.1[0] - b.1[0], 0.0, 0.0])]
    };
    let extreme = |is_least| Extreme { is_least, are_defined: true };
    check_recipes_on(extreme(true), |[a, b, _]| a.min(b), with_difference);
    check_recipes_on(extreme(false), |[a, b, _]| a.max(b), with_difference);
}

/// A range of any width. Often it is a few floats, so that its middle is off centre, and lies where
/// a function moves by many units in the last place from one float to the next.
fn side(rng: &mut Rng) -> Interval {
    let near_one = 1.0 + (rng.f64() - 0.5) * 2_f64.powi(rng.i32(-52..0));
    let inf = [near_one, 1400.0 * (rng.f64() - 0.5), number(rng), number(rng)][rng.usize(..4)];
    let sup = match rng.u8(..3) {
        0 => (0..rng.u8(1..8)).fold(inf, |x, _| x.next_up()),
        1 => inf + rng.f64() * 2_f64.powi(rng.i32(-54..0)),
        _ => inf + rng.f64() * 2_f64.powi(rng.i32(0..6)),
    };
    Interval::between(inf, sup)
}

/// An operand that is exactly one point of its range shows the piece at that point.
fn check_piece(op: impl Operation<1>, curve: Curve) {
    let (rng, mut checked) = (&mut Rng::with_seed(4), 0);
    for _ in 0..30_000 {
        let side = side(rng);
        let range = Span::splat(Scalar, side);
        let middle = range.disc().0.sum();
        let x = if rng.bool() { middle } else { member(rng, side) };
        let head = Head { range, ..Head::of_range(Span::splat(Scalar, Interval::point(x))) };
        let (recipe, (value, regularity)) = (op.recipe([head], true), curve.value(Tight::point(x)));
        if !regularity.is_defined() {
            continue;
        }
        let value = value.meet(curve.value(Tight::from_interval(side)).0);
        let context = || format!("{curve:?} at {x} in {side:?}");
        let (inf, sup) = (recipe.range.inf.sum(), recipe.range.sup.sum());
        assert!(inf <= value.inf() && value.sup() <= sup, "{}", context());
        // In the middle the centre is the piece's own value, without any rounding.
        let rounding = if x == middle { 0.0 } else { recipe.magnitude.sum() * ROUND };
        let (centre, error) =
            (recipe.centre.sum(), (recipe.error.sum() + rounding) * INFLATE + TINY);
        if centre.is_finite() && error.is_finite() {
            assert!((value - Tight::point(centre)).interval().mag() <= error, "{}", context());
            checked += 1;
        }
    }
    assert!(checked > 2000, "{curve:?}: {checked}");
}

#[test]
fn pieces_hold_to_the_last_bit_on_ranges_of_any_width() {
    check_piece(Wave { is_cosine: false }, Curve::Sin);
    check_piece(Wave { is_cosine: true }, Curve::Cos);
    for slopes in [true, false] {
        let sources = Sources { slopes, secants: !slopes };
        check_piece(Bent::<Square>::new(sources, false), Curve::Square);
        check_piece(Bent::<Exp>::new(sources, false), Curve::Exp);
        check_piece(Bent::<Ln>::new(sources, false), Curve::Ln);
        check_piece(Bent::<Recip>::new(sources, false), Curve::Recip);
        check_piece(Bent::<Sqrt>::new(sources, false), Curve::Sqrt);
    }
    for curve in [Curve::Asin, Curve::Tanh, Curve::Cbrt] {
        check_piece(Ruled(curve), curve);
    }
}
