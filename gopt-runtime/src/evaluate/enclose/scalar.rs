//! The functions without vector code. Their rules give the range and the slopes, lane by lane.

use super::model::{Head, Operation, Recipe, Share};
use super::piece::{Argument, Piece};
use crate::arithmetic::vector::{MAX_LANES, Simd, Span, Vector};
use crate::arithmetic::{Arithmetic, Fast};
use crate::rules::{Binary, Curve, Regularity, Unary};

/// What a rule says in one lane: the range, and `M` more intervals that mean nothing if unbounded.
type Said<const M: usize> = (Fast, Regularity, [Fast; M]);

#[inline(always)]
fn intervals<S: Simd>(x: Span<S>) -> [Fast; MAX_LANES] {
    let (inf, sup) = (x.inf.to_array(), x.sup.to_array());
    std::array::from_fn(|lane| Fast::new(inf[lane], sup[lane]))
}

#[inline(always)]
fn span<S: Simd>(like: Vector<S>, lanes: [Fast; MAX_LANES]) -> Span<S> {
    Span { inf: like.with_array(lanes.map(Fast::inf)), sup: like.with_array(lanes.map(Fast::sup)) }
}

/// Asks a rule in each lane. Returns the recipe for its range, and the other intervals.
#[inline(always)]
fn ask<S: Simd, const N: usize, const M: usize>(
    like: Vector<S>,
    rule: impl Fn(usize) -> Said<M>,
) -> (Recipe<S, N>, [Span<S>; M]) {
    let mut said = [(Fast::entire(), Regularity::SMOOTH, [Fast::entire(); M]); MAX_LANES];
    for lane in 0..Vector::<S>::LANES {
        said[lane] = rule(lane);
    }
    let range = span(like, said.map(|said| said.0));
    let undefined = like.with_array(said.map(|said| f64::from(!said.1.is_defined()))).gt(0.5);
    let jumps = like.with_array(said.map(|said| f64::from(!said.1.is_continuous()))).gt(0.5);
    let mut others = [range; M];
    for index in 0..M {
        others[index] = span(like, said.map(|said| said.2[index]));
    }
    (Recipe { jumps: Some(jumps), ..Recipe::of_range(range, Some(undefined)) }, others)
}

/// A function of one argument, from its slopes of both orders.
pub(super) struct Ruled(pub Curve);

impl Ruled {
    /// The range on `x`. If the function is continuous there, also its value and slopes at `centre`.
    fn expand(&self, x: Fast, centre: f64) -> Said<4> {
        let (over, regularity) = self.0.site(x);
        let terms = (regularity.is_continuous() && x.interval().contains(centre)).then(|| {
            let at = self.0.site(Fast::point(centre)).0;
            let of = self.0.slopes(over, at);
            [at.y, of.slope, of.tangent, of.curvature]
        });
        (over.y, regularity, terms.unwrap_or([Fast::entire(); 4]))
    }
}

impl Operation<1> for Ruled {
    const MULTIPLIES: bool = true;

    #[inline(always)]
    fn recipe<S: Simd>(&self, [a]: [Head<S>; 1], has_products: bool) -> Recipe<S, 1> {
        let x = Argument::new(a, has_products);
        let (ranges, middles) = (intervals(a.range), x.middle.to_array());
        let (Recipe::<S, 1> { range, undefined, jumps, .. }, [value, slope, tangent, curvature]) =
            ask(x.middle, |lane| self.expand(ranges[lane], middles[lane]));
        let radius = Span::around(x.radius, x.radius);
        // As |t| ≤ 1, the radius of each coefficient is the most that it adds to the error.
        let ((value, error), (slope, spread)) = (value.disc(), (slope * radius).disc());
        let line = Piece { value, slope, curvature: value.constant(0.0), error: error + spread };
        let (slope, spread) = (tangent * radius).disc();
        let (curvature, bend) = (curvature * radius.square()).disc();
        let parabola = Piece { value, slope, curvature, error: error + spread + bend };
        let recipe = x.recipe(x.better(parabola, line), x.radius.is_finite(), range);
        Recipe { undefined, jumps, ..recipe }
    }
}

/// A function of two arguments, from its first-order slopes.
pub(super) struct Planar<R>(pub R);

impl<R: Binary> Planar<R> {
    /// The range on `u × v`, the value at one of its points, and the slope along each side.
    fn expand(&self, (u, v): (Fast, Fast), (x, y): (f64, f64)) -> Said<3> {
        let (range, regularity) = self.0.value(u, v);
        if !(regularity.is_continuous() && u.interval().contains(x) && v.interval().contains(y)) {
            return (range, regularity, [Fast::entire(); 3]);
        }
        // The mean value theorem. Along a side of no length any slope holds.
        let slope = |by: usize, side: Fast| {
            if side.interval().is_point() {
                Fast::point(0.0)
            } else {
                self.0.partial(by, u, v, range)
            }
        };
        let value = self.0.value(Fast::point(x), Fast::point(y)).0;
        (range, regularity, [value, slope(0, u), slope(1, v)])
    }
}

impl<R: Binary> Operation<2> for Planar<R> {
    #[inline(always)]
    fn recipe<S: Simd>(&self, operands @ [a, b]: [Head<S>; 2], _: bool) -> Recipe<S, 2> {
        let (us, vs) = (intervals(a.range), intervals(b.range));
        let (xs, ys) = (a.range.disc().0.to_array(), b.range.disc().0.to_array());
        let (mut recipe, [value, slopes @ ..]) =
            ask(a.centre, |lane| self.expand((us[lane], vs[lane]), (xs[lane], ys[lane])));
        (recipe.centre, recipe.error) = value.disc();
        recipe.magnitude = recipe.centre.abs();
        for index in 0..2 {
            let (operand, (slope, spread)) = (operands[index], slopes[index].disc());
            let (middle, radius) = operand.range.disc();
            let offset = operand.centre - middle;
            recipe.centre = slope.mul_add(offset, recipe.centre);
            recipe.error = recipe.error + spread.mul_add(radius, slope.abs() * operand.error);
            recipe.magnitude = slope.abs().mul_add(offset.abs() + operand.size(), recipe.magnitude);
            recipe.shares[index] = Share { fresh: spread, ..Share::scaled(slope) };
        }
        recipe
    }
}
