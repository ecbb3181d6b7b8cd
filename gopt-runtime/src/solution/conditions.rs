//! What an answer says about the constraints.

use std::collections::HashSet;

use crate::arithmetic::Arithmetic;
use crate::evaluate::Ranges;
use crate::program::{Constraint, Origin, Program};
use crate::search::Outcome;
use crate::vocabulary::interval::Interval;

/// With more boxes than this, only the best point is looked at.
const FEW: usize = 1000;
/// The share of a coordinate by which a constraint may be away from that point.
const NEAR: f64 = 1e-6;

/// The part of an answer that only a problem with `subject_to!` has.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Conditions {
    /// The source text of those that may be active.
    pub active: Vec<String>,
    /// By how much the equalities may be missed, if there are any and they were relaxed.
    pub equality_tolerance: Option<f64>,
}

impl Conditions {
    /// Finds those that may be active, from each group's program, box and outcome. A constraint that
    /// was laid out several times is numbered, from 0.
    pub fn list_active<'a, A: Arithmetic>(
        &mut self,
        groups: impl Iterator<Item = (&'a Program<A>, &'a [Interval], &'a Outcome)>,
    ) {
        let (mut found, mut repeated) = (Vec::new(), HashSet::new());
        for (program, outer, outcome) in groups {
            found.extend(active(program, outer, outcome));
            repeated.extend(
                program
                    .constraints
                    .iter()
                    .filter_map(written)
                    .filter(|each| each.1 > 0)
                    .map(|each| each.0),
            );
        }
        let name = |(text, instance): (&str, u32)| {
            if repeated.contains(text) { format!("{text} [{instance}]") } else { text.to_owned() }
        };
        self.active = found.into_iter().map(name).collect();
    }
}

fn written(constraint: &Constraint) -> Option<(&'static str, u32)> {
    if let Origin::Written { text, instance } = constraint.origin {
        Some((text, instance))
    } else {
        None
    }
}

/// The text and the instance of each written constraint that may be active at a minimizer of a group.
/// Where the boxes are coarse, these are the ones that are about active at the best point.
fn active<A: Arithmetic>(
    program: &Program<A>,
    outer: &[Interval],
    outcome: &Outcome,
) -> Vec<(&'static str, u32)> {
    if program.constraints.is_empty() {
        return Vec::new();
    }
    let (mut ranges, mut is_active) =
        (Ranges::new(program), vec![false; program.constraints.len()]);
    let mut look_at = |bounds: &[Interval]| {
        ranges.over(bounds);
        for (is_active, constraint) in is_active.iter_mut().zip(&program.constraints) {
            *is_active |= constraint.allowed.is_bounded()
                || !constraint.is_slack(ranges.of(constraint).range);
        }
    };
    if outcome.is_coarse || outcome.clusters.len() > FEW {
        let around = |(j, &x): (usize, &f64)| {
            let room =
                if program.is_integer(j) { 0.0 } else { NEAR * x.abs().max(outer[j].unit()) };
            Interval::between(x - room, x + room)
        };
        outcome
            .best_point
            .iter()
            .for_each(|point| look_at(&Vec::from_iter(point.iter().enumerate().map(around))));
    } else {
        outcome.clusters.iter().for_each(|cluster| look_at(&cluster.bounds));
    }
    program
        .constraints
        .iter()
        .zip(is_active)
        .filter(|each| each.1)
        .filter_map(|each| written(each.0))
        .collect()
}
