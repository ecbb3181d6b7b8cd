//! The methods for one variable that use an enclosure of the derivative.
//!
//! They share the treatment of the two end points, the monotonicity test, and the fall-back to
//! bisection where there is no usable derivative. A [`Strategy`] adds the rest.

mod centred;
mod kite;
mod optimal_center;
mod support;

use std::marker::PhantomData;

use super::moore_skelboe::file_by_range;
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Bound, Gradient, Ranges};
use crate::program::Program;
use crate::prune::linear;
use crate::search::{Context, Rule, Step};
use crate::vocabulary::interval::Interval;
pub(crate) use centred::{MeanValue, Monotonicity};
pub(crate) use kite::Kite;
pub(crate) use optimal_center::OptimalCenter;
pub(crate) use support::SupportFunction;

/// An interval with lower bounds of the objective at its two ends.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    bound: Interval,
    ends: [f64; 2],
}

/// What is remembered of an open interval.
#[derive(Clone, Copy)]
pub(crate) struct Note {
    ends: [f64; 2],
    /// The point to split at, with a lower bound of the objective there, and the derivative's range.
    centre: Option<(f64, f64, Interval)>,
}

#[cfg(feature = "mpi")]
crate::wire::fields!(Note { ends, centre });

const UNKNOWN: [f64; 2] = [f64::NEG_INFINITY; 2];

impl Default for Note {
    fn default() -> Self {
        Self { ends: UNKNOWN, centre: None }
    }
}

/// The evaluations that the methods are made of.
pub(crate) struct Tools<'a, 'p, 'c, A: Arithmetic> {
    ranges: &'a mut Ranges<'p, A>,
    gradient: &'a mut Gradient<A>,
    context: &'a mut Context<'c, A, Note>,
}

/// What sets one method apart.
pub(crate) trait Strategy: Send {
    /// Bounds a new interval, and files what is left of it.
    fn examine<A: Arithmetic>(tools: &mut Tools<A>, piece: Piece);

    /// Branches on an open interval. By default, bisects it.
    fn branch<A: Arithmetic>(tools: &mut Tools<A>, piece: Piece, _note: Note) {
        for half in tools.split(piece, piece.bound.mid(), f64::NEG_INFINITY) {
            Self::examine(tools, half);
        }
    }
}

impl<A: Arithmetic> Tools<'_, '_, '_, A> {
    /// The range, unless the interval is above the best value.
    fn range(&mut self, bound: Interval) -> Option<Bound> {
        self.context.stats.function_evaluations += 1;
        Some(self.ranges.over(&[bound])).filter(|&range| self.context.admits(range))
    }

    /// The derivative's range on the interval evaluated last, where that is finite and holds.
    fn derivative(&mut self, bound: Interval) -> Option<A> {
        if !(self.ranges.bound().regularity.is_lipschitz() && bound.is_bounded()) {
            return None;
        }
        self.context.stats.derivative_evaluations += 1;
        Some(self.gradient.evaluate(self.ranges)[0])
            .filter(|derivative| derivative.interval().is_bounded() || !derivative.has_zero())
    }

    /// The range and the derivative of an interval that passes the range and monotonicity tests.
    /// One without a derivative is filed on its range.
    fn screen(&mut self, bound: Interval) -> Option<(Bound, A)> {
        let range = self.range(bound)?;
        let Some(derivative) = self.derivative(bound) else {
            file_by_range(&[bound], range, self.context);
            return None;
        };
        // A monotone interval holds no minimizer but an end of the whole, and those are filed apart.
        derivative.has_zero().then_some((range, derivative))
    }

    /// The objective at a point. Its enclosure is the whole line unless the point is proved defined.
    fn value(&mut self, x: f64) -> Interval {
        let value = self.context.sample(&[x]);
        if value.regularity.is_defined() { value.range } else { Interval::ENTIRE }
    }

    /// Splits at a point where the objective is at least `lower`.
    fn split(&mut self, Piece { bound, ends }: Piece, at: f64, lower: f64) -> [Piece; 2] {
        self.context.stats.subdivisions += 1;
        let [left, right] = bound.split_at(at);
        [
            Piece { bound: left, ends: [ends[0], lower] },
            Piece { bound: right, ends: [lower, ends[1]] },
        ]
    }

    /// Outer pruning, or the gradient test: from an end above the best value, the objective needs
    /// some distance to come down to it. A moved end then has the best value as its lower bound.
    fn trimmed(&self, Piece { mut bound, mut ends }: Piece, derivative: A) -> Option<Piece> {
        let best = self.context.best.value;
        for side in 0..2 {
            if ends[side] > best {
                let gap = (A::point(ends[side]) - A::point(best)).inf();
                bound =
                    linear::around(bound, [bound.inf, bound.sup][side], gap, derivative)[1 - side]?;
                ends[side] = best;
            }
        }
        Some(Piece { bound, ends })
    }

    /// Files an interval with its range cut by the mean value form at `centre`, and by `lower`.
    fn file_centred(
        &mut self,
        piece: Piece,
        (range, derivative): (Bound, A),
        (centre, value): (f64, Interval),
        lower: f64,
    ) {
        let form =
            linear::mean_value(A::from_interval(value), &[derivative], &[centre], &[piece.bound]);
        let note =
            Note { ends: piece.ends, centre: Some((centre, value.inf, derivative.interval())) };
        let cut = form.meet(A::new(lower, f64::INFINITY)).meet(A::from_interval(range.range));
        self.context.file(&[piece.bound], Bound { range: cut.interval(), ..range }, value, note);
    }
}

/// Keeps a point for splitting strictly inside the interval.
fn inside(bound: Interval, at: f64) -> f64 {
    if bound.inf < at && at < bound.sup { at } else { bound.mid() }
}

/// Baumann's centre, at which the mean value form has its greatest lower bound.
fn optimal_centre<A: Arithmetic>(bound: Interval, derivative: A) -> f64 {
    let (low, high) = (derivative.inf(), derivative.sup());
    if low == high {
        bound.mid()
    } else {
        bound.clamp(bound.inf + bound.span() * (-low / (high - low)))
    }
}

pub(crate) struct Univariate<'p, A: Arithmetic, S> {
    ranges: Ranges<'p, A>,
    gradient: Gradient<A>,
    strategy: PhantomData<S>,
}

impl<'p, A: Arithmetic, S> Univariate<'p, A, S> {
    pub fn new(program: &'p Program<A>) -> Self {
        Self {
            ranges: Ranges::new(program),
            gradient: Gradient::new(program),
            strategy: PhantomData,
        }
    }
}

impl<A: Arithmetic, S: Strategy> Step<A> for Univariate<'_, A, S> {
    type Note = Note;
    const RULE: Rule = Rule::Published;

    fn start(&mut self, bounds: &mut [Interval], context: &mut Context<A, Note>) {
        let ends = [bounds[0].inf, bounds[0].sup].map(|end| {
            if !end.is_finite() {
                return f64::NEG_INFINITY;
            }
            let value = context.sample(&[end]);
            context.file(&[Interval::point(end)], value, value.range, Note::default());
            if value.regularity.is_defined() { value.range.inf } else { f64::NEG_INFINITY }
        });
        let mut tools = Tools { ranges: &mut self.ranges, gradient: &mut self.gradient, context };
        S::examine(&mut tools, Piece { bound: bounds[0], ends });
    }

    fn expand(
        &mut self,
        bounds: &mut [Interval],
        _: f64,
        note: Note,
        context: &mut Context<A, Note>,
    ) {
        let mut tools = Tools { ranges: &mut self.ranges, gradient: &mut self.gradient, context };
        S::branch(&mut tools, Piece { bound: bounds[0], ends: note.ends }, note);
    }
}
