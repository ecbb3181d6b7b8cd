//! What a search amounts to when it ends, for whatever reason.

use super::driver::{Search, Worker};
use super::merge::clusters;
use super::rejoin::rejoined;
use super::state::Fate;
use super::{Standing, Step};
use crate::arithmetic::Arithmetic;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::stats::Stats;
use crate::vocabulary::status::{Cause, Shortfall};

/// A box around one or more minimizers.
#[derive(Clone, Debug)]
pub(crate) struct Cluster {
    pub bounds: Vec<Interval>,
    /// Whether it is proved to hold exactly one local minimizer.
    pub is_unique: bool,
}

/// The answer for one group of variables.
pub(crate) struct Outcome {
    pub minimum: Interval,
    pub best_point: Option<Vec<f64>>,
    /// A box that holds a feasible point, unless the best point is one.
    pub best_box: Option<Vec<Interval>>,
    pub clusters: Vec<Cluster>,
    /// Whether boxes were left open.
    pub is_coarse: bool,
    /// The box with the least lower bound, among those that fall short of the stopping rule.
    pub weakest: Option<(f64, Shortfall)>,
    pub undefined: Option<Vec<f64>>,
    pub stats: Stats,
    pub open_boxes: u64,
}

impl Outcome {
    /// The answer for a box that has not been searched, with the value and the place of a feasible point.
    pub fn untouched(
        outer: &[Interval],
        standing: Standing,
        best: Option<(f64, Vec<f64>)>,
    ) -> Self {
        let (lower, (upper, best_point)) = (standing.minimum.inf, best.unzip());
        Self {
            minimum: Interval::between(lower, upper.unwrap_or(f64::INFINITY)),
            best_point,
            best_box: None,
            clusters: vec![Cluster { bounds: outer.to_vec(), is_unique: false }],
            is_coarse: true,
            weakest: Some((lower, Shortfall { cause: Cause::Unfinished, bounds: outer.to_vec() })),
            undefined: None,
            stats: Stats::default(),
            open_boxes: standing.open_boxes,
        }
    }
}

impl<A: Arithmetic, S: Step<A>> Search<'_, A, S> {
    /// The answer, or `None` if the objective is defined nowhere. A search that was stopped does no
    /// more than merge its boxes.
    pub fn outcome(mut self) -> Option<Outcome> {
        let (is_over, state) = (self.is_over(), &self.state);
        let Worker { step, context, .. } = &mut self.workers[0];
        let (mut lower, mut weakest) = (state.best.value, None::<(f64, Cause, &[Interval])>);
        let is_unverified = is_over && state.best.unproved < state.best.value - context.tolerance;
        let mut isolated = Vec::new();
        let candidates = state.candidates().map(|(bounds, label)| {
            lower = lower.min(label.lower);
            let cause = match label.fate {
                Fate::Settled => return bounds,
                Fate::Isolated => {
                    isolated.push(bounds);
                    return bounds;
                }
                Fate::Stuck(cause) => cause,
                Fate::Open(None) if is_unverified => Cause::Unverified,
                Fate::Open(cause) if is_over => cause.unwrap_or(Cause::Rounding),
                Fate::Open(_) if self.is_flat => Cause::Flat,
                Fate::Open(_) => Cause::Unfinished,
            };
            if weakest.is_none_or(|weakest| label.lower < weakest.0) {
                weakest = Some((label.lower, cause, bounds));
            }
            bounds
        });
        let is_coarse = state.candidates().any(|(_, label)| matches!(label.fate, Fate::Open(_)));
        let mut hulls = clusters(
            candidates,
            state.open_count() + state.finished_count(),
            context.outer,
            !is_coarse,
        );
        if is_over && hulls.len() > 1 {
            hulls = rejoined(hulls, context);
        }
        isolated.sort_unstable_by(|a, b| a[0].inf.total_cmp(&b[0].inf));
        let mut polished = |mut bounds: Vec<Interval>| {
            let place = isolated.partition_point(|known| known[0].inf < bounds[0].inf);
            if isolated.get(place) == Some(&&bounds[..]) {
                return Some(Cluster { bounds, is_unique: true });
            }
            let is_wanted = is_over && context.limits.interruption().is_none();
            let is_unique = is_wanted && step.polish(&mut bounds, context)?;
            Some(Cluster { bounds, is_unique })
        };
        let clusters = apart(hulls.into_iter().filter_map(&mut polished).collect(), context.outer);

        let best = context.best.clone();
        Some(Outcome {
            minimum: Interval::new(lower.max(state.lower()), best.value).ok()?,
            best_point: best.value.is_finite().then_some(best.point),
            best_box: Some(best.proof).filter(|proof| !proof.is_empty()),
            clusters,
            is_coarse,
            weakest: weakest.map(|(lower, cause, bounds)| {
                (lower, Shortfall { cause, bounds: bounds.to_vec() })
            }),
            undefined: state.undefined.clone(),
            open_boxes: state.open_count() as u64,
            stats: self.work(),
        })
    }
}

/// Merges the clusters that rejoining or polishing has led to touch.
fn apart(mut found: Vec<Cluster>, outer: &[Interval]) -> Vec<Cluster> {
    if found.len() > 1 {
        let hulls =
            clusters(found.iter().map(|cluster| &cluster.bounds[..]), found.len(), outer, true);
        if hulls.len() < found.len() {
            let is_unique =
                |bounds: &[Interval]| found.iter().any(|old| old.is_unique && old.bounds == bounds);
            found = hulls
                .into_iter()
                .map(|bounds| Cluster { is_unique: is_unique(&bounds), bounds })
                .collect();
        }
    }
    found
}
