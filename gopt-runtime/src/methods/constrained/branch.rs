//! Where to split a box: along the variable that causes most of the relaxation's error.

use super::model::Model;
use crate::arithmetic::Arithmetic;
use crate::methods::moore_skelboe::best_split;
use crate::program::lifted::{Definition, Id};
use crate::prune::constrained::Propagator;
use crate::vocabulary::interval::Interval;

/// A value this close to a whole number counts as one.
pub(super) const WHOLE: f64 = 1e-6;
/// Beyond this, floats skip integers.
const EXACT: f64 = (1_u64 << 53) as f64;

#[derive(Clone, Copy, Default)]
pub(super) struct Split {
    pub variable: usize,
    pub at: f64,
}

#[cfg(feature = "mpi")]
crate::wire::fields!(Split { variable, at });

impl Split {
    /// The two parts of the variable's `bound`. Those of an integer leave out what is between two values.
    pub fn halves(self, bound: Interval, is_whole: bool) -> [Interval; 2] {
        let at = if bound.inf <= self.at && self.at < bound.sup { self.at } else { bound.mid() };
        if is_whole && at.abs() < EXACT {
            [
                Interval::between(bound.inf, at.floor()),
                Interval::between(at.floor() + 1.0, bound.sup),
            ]
        } else {
            bound.split_at(at)
        }
    }
}

/// Hands each node's blame down to the variables, in the shares by which its operands widen it.
pub(super) fn hand_down<A: Arithmetic>(model: &Model, known: &Propagator<A>, blame: &mut [f64]) {
    let range = |node: Id| known.range(node).interval();
    for (node, definition) in
        model.lifted.nodes.iter().enumerate().skip(model.lifted.variables).rev()
    {
        let own = blame[node];
        if own == 0.0 {
            continue;
        }
        let mut share_out = |shares: &mut dyn Iterator<Item = (Id, f64)>, total: f64| {
            shares
                .filter(|share| share.1 > 0.0)
                .for_each(|(operand, share)| blame[operand] += own * (share / total));
        };
        match *definition {
            Definition::Linear(ref form) => {
                let widths = || {
                    form.terms.iter().map(|&(term, weight)| {
                        (term, (weight.mag() * range(term).span()).clamp(0.0, 1e200))
                    })
                };
                share_out(
                    &mut widths(),
                    widths().map(|share| share.1).filter(|share| *share > 0.0).sum(),
                );
            }
            Definition::Select(condition, a, b) => {
                let outcome = range(condition);
                blame[if !outcome.is_point() {
                    condition
                } else if outcome.inf > 0.5 {
                    a
                } else {
                    b
                }] += own;
            }
            _ => {
                let widths = || {
                    definition
                        .operands()
                        .map(|operand| (operand, model.relative_width(operand, range(operand))))
                };
                share_out(&mut widths(), widths().map(|share| share.1).sum());
            }
        }
    }
}

fn fraction(x: f64) -> f64 {
    (x - x.round()).abs()
}

/// The split for a box, where the relaxation has its solution at `point` and gives the variables `blame`.
pub(super) fn choose(model: &Model, bounds: &[Interval], point: &[f64], blame: &[f64]) -> Split {
    let width = |j: usize| model.relative_width(j, bounds[j]);
    let best_among = |score: &dyn Fn(usize) -> f64| {
        let scores =
            model.branching.iter().filter(|&&j| bounds[j].can_split()).map(|&j| (j, score(j)));
        scores
            .filter(|score| score.1 > 0.0)
            .reduce(|best, next| if next.1 > best.1 { next } else { best })
            .map(|best| best.0)
    };
    let total: f64 = model.branching.iter().map(|&j| blame[j]).sum::<f64>().max(f64::MIN_POSITIVE);
    let fractional = best_among(&|j| {
        let is_open =
            model.lifted.is_whole[j] && bounds[j].contains(point[j]) && fraction(point[j]) > WHOLE;
        if is_open { 0.2 * fraction(point[j]) + blame[j] / total } else { 0.0 }
    });
    if let Some(variable) = fractional {
        return Split { variable, at: point[variable] };
    }
    let widest = best_among(&width).filter(|&j| width(j) > 1e-7);
    let blamed = best_among(&|j| blame[j] * width(j).sqrt());
    // No variable is left far wider than the one that is split, so that the boxes shrink to points.
    let blamed = blamed.filter(|&j| widest.is_some_and(|widest| width(j) > 1e-3 * width(widest)));
    let variable = blamed.or(widest).unwrap_or_else(|| best_split(bounds, width));
    Split { variable, at: split_point(bounds[variable], point[variable]) }
}

/// Between the middle and the solution, unless the range is far wider than the solution is large.
fn split_point(bound: Interval, solution: f64) -> f64 {
    let near = bound.clamp(0.0);
    let size = near.abs().max(1.0);
    if bound.span() > 1e4 * size {
        return match (bound.inf < near, near < bound.sup) {
            (true, true) => 0.0,
            _ if !bound.is_bounded() => bound.mid(),
            (is_below, _) => {
                near + (size * bound.span()).sqrt().copysign(if is_below { -1.0 } else { 1.0 })
            }
        };
    }
    0.5 * bound.mid() + 0.5 * bound.clamp(solution)
}
