//! Algorithm 5 of Sotiropoulos and Grapsa: optimal centres, with inner and outer pruning.

use super::{Note, Piece, Strategy, Tools, inside, optimal_centre};
use crate::arithmetic::Arithmetic;
use crate::prune::linear;
use crate::vocabulary::interval::Interval;

pub(crate) struct OptimalCenter;

/// A part that keeps this share of the width is halved next. A lopsided derivative would else cut sliver after sliver.
const CREEPING: f64 = 0.99;

/// Algorithm 4.
fn select_centre<A: Arithmetic>(bound: Interval, range: Interval, derivative: A, eps: f64) -> f64 {
    let (low, high) = (derivative.inf(), derivative.sup());
    // Proposition 9: here the mean value form cannot beat the range, wherever its centre is.
    if range.span() <= -low * high / (high - low) * bound.span() {
        return bound.mid();
    }
    // A centre next to an end moves inward, so that a split there finishes one part.
    let (centre, margin) = (optimal_centre(bound, derivative), eps.max(bound.span() * 1e-9));
    inside(
        bound,
        if bound.span() > 2.0 * margin {
            centre.max(bound.inf + margin).min(bound.sup - margin)
        } else {
            centre
        },
    )
}

/// Bounds a part of an interval that was `before` wide, and files what is left of it.
fn examine<A: Arithmetic>(tools: &mut Tools<A>, piece: Piece, before: f64) {
    if let Some((range, derivative)) = tools.screen(piece.bound) {
        let centre = if piece.bound.span() > CREEPING * before {
            piece.bound.mid()
        } else {
            select_centre(piece.bound, range.range, derivative, tools.context.limits.eps)
        };
        let value = tools.value(centre);
        tools.file_centred(piece, (range, derivative), (centre, value), f64::NEG_INFINITY);
    }
}

impl Strategy for OptimalCenter {
    fn examine<A: Arithmetic>(tools: &mut Tools<A>, piece: Piece) {
        examine(tools, piece, f64::INFINITY);
    }

    /// Algorithm 3.
    fn branch<A: Arithmetic>(tools: &mut Tools<A>, piece: Piece, note: Note) {
        let Some((centre, lower, derivative)) = note.centre else {
            let halves = tools.split(piece, piece.bound.mid(), f64::NEG_INFINITY);
            return halves.into_iter().for_each(|half| Self::examine(tools, half));
        };
        let (derivative, best) = (A::from_interval(derivative), tools.context.best.value);
        let parts = if lower > best {
            // Inner pruning: around a centre above the best value, so is the objective.
            let [left, right] = linear::around(
                piece.bound,
                centre,
                (A::point(lower) - A::point(best)).inf(),
                derivative,
            );
            [
                left.map(|bound| Piece { bound, ends: [piece.ends[0], best] }),
                right.map(|bound| Piece { bound, ends: [best, piece.ends[1]] }),
            ]
        } else {
            tools.split(piece, centre, lower).map(Some)
        };
        for part in parts.map(|part| tools.trimmed(part?, derivative)).into_iter().flatten() {
            examine(tools, part, piece.bound.span());
        }
    }
}
