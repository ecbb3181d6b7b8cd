//! Bounds for the terms of a sum, each from a search in its own few variables.
//!
//! On a wide box the natural range of a term may lie far below anything that the term reaches. In a
//! chain of such terms nothing can be discarded until all are narrow, and the boxes multiply.

use super::{Accelerator, Accelerators, Auto, AutoContext};
use crate::arithmetic::Arithmetic;
use crate::program::{Group, Program};
use crate::search::{Limits, Search};
use crate::vocabulary::interval::Interval;
use crate::vocabulary::stats::Stats;

/// The most variables of a term that is searched.
const FEW: usize = 3;

/// For each term in a few of the variables, a range that it keeps to on the whole box. Also whether
/// `boxes` boxes were enough for each. A term's box costs only its share of one of the sum.
pub(super) fn ranges<A: Arithmetic>(
    program: &Program<A>,
    boxes: u64,
    context: &mut AutoContext<A>,
) -> (Vec<(usize, A)>, bool) {
    let (eps, absolute) = (1e-6, 1e-6 * context.unit);
    let limits = Limits { eps, absolute, value_only: true, threads: 1, ..context.limits.clone() };
    let (mut ranges, mut are_final) = (Vec::new(), true);
    for (slot, weight) in program.terms() {
        // Only the end that lowers the sum matters.
        let sign = if weight.inf() < 0.0 { -1.0 } else { 1.0 };
        let term = program
            .isolated(slot, sign)
            .filter(|term| term.variables.len() <= FEW.min(program.variables - 1));
        if let Some((least, is_final)) = term.and_then(|term| least(&term, boxes, &limits, context))
        {
            let above = A::new(least, f64::INFINITY);
            ranges.push((slot, if sign < 0.0 { -above } else { above }));
            are_final &= is_final;
        }
    }
    (ranges, are_final)
}

/// A lower bound of a term over its defined points, and whether its search came to an end.
fn least<A: Arithmetic>(
    term: &Group<A>,
    boxes: u64,
    limits: &Limits,
    context: &mut AutoContext<A>,
) -> Option<(f64, bool)> {
    let outer: Vec<Interval> =
        term.variables.iter().map(|&variable| context.outer[variable]).collect();
    let new_step =
        |program| Auto::new(program, Accelerators::default().without(Accelerator::TermBounds));
    let mut search = Search::new(&term.program, &outer, limits, &new_step);
    let is_over = search.run(boxes);
    context.stats.absorb(&Stats { boxes: 0, longest_list: 0, ..search.work() });
    Some((search.minimum()?.inf, is_over))
}
