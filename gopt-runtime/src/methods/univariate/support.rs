//! IAG in Casado, García, Martínez and Sergeyev: the support function and the gradient test.
//!
//! The derivative is evaluated only when an interval is taken from the list. Its halves inherit it.

use super::{Note, Piece, Strategy, Tools};
use crate::arithmetic::Arithmetic;
use crate::evaluate::Bound;
use crate::prune::linear::support;
use crate::vocabulary::interval::Interval;

pub(crate) struct SupportFunction;

impl SupportFunction {
    /// Bounds a piece by its range and its support function. `sample` is a value near it.
    fn file<A: Arithmetic>(
        tools: &mut Tools<A>,
        piece: Piece,
        derivative: Option<A>,
        sample: Interval,
    ) {
        let Some(bound) = tools.range(piece.bound) else { return };
        let lower = derivative
            .map_or(f64::NEG_INFINITY, |derivative| support(piece.bound, piece.ends, derivative));
        let range = A::from_interval(bound.range).meet(A::new(lower, f64::INFINITY)).interval();
        tools.context.file(
            &[piece.bound],
            Bound { range, ..bound },
            sample,
            Note { ends: piece.ends, centre: None },
        );
    }

    /// The derivative of an interval whose range was counted already. `None` if it is monotone, as
    /// it then holds no minimizer but an end of the whole.
    fn derivative<A: Arithmetic>(tools: &mut Tools<A>, bound: Interval) -> Option<Option<A>> {
        tools.ranges.over(&[bound]);
        Some(tools.derivative(bound)).filter(|derivative| derivative.is_none_or(A::has_zero))
    }

    fn tested<A: Arithmetic>(
        tools: &Tools<A>,
        piece: Piece,
        derivative: Option<A>,
    ) -> Option<Piece> {
        derivative.map_or(Some(piece), |derivative| tools.trimmed(piece, derivative))
    }
}

impl Strategy for SupportFunction {
    fn examine<A: Arithmetic>(tools: &mut Tools<A>, piece: Piece) {
        if let Some(derivative) = Self::derivative(tools, piece.bound)
            && let Some(piece) = Self::tested(tools, piece, derivative)
        {
            // No point inside has been evaluated yet, and a lone end may be all that has.
            let sample = if piece.ends.contains(&f64::NEG_INFINITY) {
                tools.value(piece.bound.mid())
            } else {
                Interval::point(0.0)
            };
            Self::file(tools, piece, derivative, sample);
        }
    }

    fn branch<A: Arithmetic>(tools: &mut Tools<A>, piece: Piece, _: Note) {
        let Some(derivative) = Self::derivative(tools, piece.bound) else { return };
        let value = tools.value(piece.bound.mid());
        let halves = tools
            .split(piece, piece.bound.mid(), value.inf)
            .map(|half| Self::tested(tools, half, derivative));
        // Where the gradient test cuts a gap at the midpoint, this is pruning and no subdivision.
        tools.context.stats.subdivisions -=
            u64::from(derivative.is_some() && value.inf > tools.context.best.value);
        halves.into_iter().flatten().for_each(|half| Self::file(tools, half, derivative, value));
    }
}
