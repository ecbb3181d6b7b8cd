//! Pruning cuts gaps, so one minimizer may be left in several pieces that do not touch. This puts
//! such pieces together again. A hull loses no point, so nothing here bears on soundness.

use super::Context;
use super::merge::clusters;
use crate::arithmetic::Arithmetic;
use crate::evaluate::Gradient;
use crate::prune::linear;
use crate::vocabulary::interval::Interval;

/// Up to this many boxes, all pairs are judged.
const FEW: usize = 2000;

/// Merges boxes whose gap is not much more than their own size, in about linear time.
fn gathered(pieces: &[Vec<Interval>], outer: &[Interval]) -> Vec<Vec<Interval>> {
    // Each box goes with a halo in front, which decides what is merged.
    let with_halo = |piece: &Vec<Interval>| {
        let scaled = || piece.iter().zip(outer).map(|(&side, &outer)| (side, side.scale_in(outer)));
        let size = scaled().map(|(side, scale)| side.span() / scale).fold(0.0, f64::max);
        let halo = scaled().map(|(side, scale)| {
            let room = (4.0 * size).min(1e-4) * scale;
            Interval::between(side.inf - room, side.sup + room)
        });
        halo.chain(piece.iter().copied()).collect()
    };
    let halos: Vec<Vec<Interval>> = pieces.iter().map(with_halo).collect();
    let merged = clusters(halos.iter().map(Vec::as_slice), halos.len(), outer, true);
    merged.into_iter().map(|mut both| both.split_off(outer.len())).collect()
}

fn hull(a: &[Interval], b: &[Interval]) -> Vec<Interval> {
    a.iter().zip(b).map(|(a, &b)| a.hull(b)).collect()
}

/// Whether the gap between two boxes is at most `reach` along each variable.
fn within(a: &[Interval], b: &[Interval], reach: impl Fn(usize) -> f64) -> bool {
    (0..a.len()).all(|i| (a[i].inf - b[i].sup).max(b[i].inf - a[i].sup) <= reach(i))
}

struct Judge<'c, 'p, A: Arithmetic, N> {
    context: &'c mut Context<'p, A, N>,
    gradient: Gradient<A>,
}

impl<A: Arithmetic, N: Copy> Judge<'_, '_, A, N> {
    /// How far the objective on a box may rise above the best value.
    fn height(&mut self, bounds: &[Interval]) -> f64 {
        let (ranges, centre) =
            (&mut self.context.point, bounds.iter().map(|bound| bound.mid()).collect::<Vec<f64>>());
        let (value, bound) = (A::from_interval(ranges.at(&centre).range), ranges.over(bounds));
        let mut top = bound.range.sup;
        if bound.regularity.is_continuous() {
            top = top.min(
                linear::mean_value(value, self.gradient.evaluate(ranges), &centre, bounds).sup(),
            );
        }
        top - self.context.best.value
    }

    /// Whether two boxes are too close to tell apart, or near with no real rise between them.
    fn is_one(&mut self, a: &[Interval], b: &[Interval]) -> bool {
        let (outer, eps) = (self.context.outer, self.context.limits.eps);
        let size = |i: usize| b[i].mid().abs().max(outer[i].unit());
        let program = self.context.point.program;
        if program.integers.iter().any(|&i| a[i as usize].intersect(b[i as usize]).is_none())
            || !within(a, b, |i| 0.02 * outer[i].span().min(1e3 * size(i)))
        {
            return false;
        }
        if within(a, b, |i| (4.0 * (a[i].span() + b[i].span())).min(4.0 * eps * size(i))) {
            return true;
        }
        // At a jump or an edge the height says nothing, and a smooth valley would be this long.
        let reach = |i: usize| (10.0 * eps.max(1e-12).sqrt() * size(i)).min(1e-3 * outer[i].span());
        if !program.constraints.is_empty() {
            // Nor does it where the points in between may be infeasible.
            return within(a, b, |i| {
                reach(i).min(100.0 * self.context.limits.tiny_share() * size(i))
            });
        }
        if self.context.limits.interruption().is_some() {
            return false;
        }
        let allowance = self.context.ceiling.max(4.0 * self.context.noise);
        let own = self.height(a).max(self.height(b)).max(allowance).min(1e3 * allowance);
        if self.height(&hull(a, b)) <= 16.0 * own {
            return true;
        }
        let regularity = self.context.point.bound().regularity;
        !regularity.is_lipschitz()
            && within(a, b, reach)
            && !(regularity.is_continuous() && self.height_between(a, b) > 16.0 * own)
    }

    /// How far the objective is proved to rise above the best value, halfway between two boxes.
    fn height_between(&mut self, a: &[Interval], b: &[Interval]) -> f64 {
        let halfway: Vec<f64> =
            a.iter().zip(b).map(|(a, b)| 0.5 * a.mid() + 0.5 * b.mid()).collect();
        self.context.point.at(&halfway).range.inf - self.context.best.value
    }
}

/// The boxes, with those merged that are pieces of one minimizer.
pub(super) fn rejoined<A: Arithmetic, N: Copy>(
    pieces: Vec<Vec<Interval>>,
    context: &mut Context<A, N>,
) -> Vec<Vec<Interval>> {
    let pieces = if pieces.len() > FEW { gathered(&pieces, context.outer) } else { pieces };
    if pieces.len() > FEW {
        return pieces;
    }
    let mut judge = Judge { gradient: Gradient::new(context.point.program), context };
    let mut joined: Vec<Vec<Interval>> = Vec::new();
    for mut piece in pieces {
        // Out of time, the pieces stay as they are.
        let rivals = if judge.context.limits.interruption().is_some() { 0 } else { usize::MAX };
        while let Some(place) =
            joined.iter().take(rivals).position(|other| judge.is_one(other, &piece))
        {
            piece = hull(&joined.remove(place), &piece);
        }
        joined.push(piece);
    }
    joined
}
