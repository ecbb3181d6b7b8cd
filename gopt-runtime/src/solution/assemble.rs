//! Puts the answers for independent groups of variables together.

use std::marker::PhantomData;
use std::time::Instant;

use super::{Minimizer, Solution};
use crate::arithmetic::{Arithmetic, Total};
use crate::program::round;
use crate::search::{Cluster, Outcome, Rule, Tolerance};
use crate::vocabulary::interval::Interval;
use crate::vocabulary::stats::Stats;
use crate::vocabulary::status::{Cause, Shortfall, Status};

/// The most intervals in all boxes that a product of groups is written out to.
const MAX_PRODUCT: usize = 1_000_000;

fn scatter<T: Copy>(whole: &mut [T], variables: &[usize], part: &[T]) {
    variables.iter().zip(part).for_each(|(&variable, &value)| whole[variable] = value);
}

/// The solution, from the outcome for each group with its variables, and a constant. `stop` is what ended the
/// search early, if anything did.
pub(crate) fn assemble<A: Arithmetic>(
    (mut groups, constant): (Vec<(&[usize], Outcome)>, Interval),
    (outer, integers): (&[Interval], &[u32]),
    (rule, tolerance): (Rule, Tolerance),
    stop: Option<Status>,
    started: Instant,
) -> Solution {
    let mut total = Total::<A::Exact>::new();
    groups.iter().map(|group| group.1.minimum).chain([constant]).for_each(|part| total.add(part));
    let value = total.value();
    let is_narrow = |lower: f64, upper: f64| {
        let gap = Interval::between(lower, upper.max(lower));
        gap.is_bounded() && gap.wid() <= tolerance.at(gap.mig())
    };
    let is_solved = match rule {
        Rule::Gap => is_narrow(value.inf, value.sup),
        Rule::Published => {
            value.is_bounded()
                && groups
                    .iter()
                    .flat_map(|group| &group.1.weakest)
                    .all(|weakest| is_narrow(weakest.0, value.sup))
        }
    };
    let status = stop.unwrap_or(if is_solved { Status::Solved } else { Status::PrecisionLimit });
    let shortfall = (status != Status::Solved).then(|| shortfall(&groups, outer));

    // Any point of the box completes one that is undefined, and any is best for an unused variable.
    let middle = || {
        let mut point: Vec<f64> = outer.iter().map(|bound| bound.mid()).collect();
        round(&mut point, integers);
        point
    };
    let best_point = groups.iter().try_fold(middle(), |mut point, (variables, outcome)| {
        scatter(&mut point, variables, outcome.best_point.as_ref()?);
        Some(point)
    });
    let best_box = best_point.as_ref().map(|point| {
        let mut whole: Vec<Interval> = point.iter().map(|&x| Interval::point(x)).collect();
        for (variables, outcome) in &groups {
            outcome.best_box.iter().for_each(|part| scatter(&mut whole, variables, part));
        }
        whole
    });
    let undefined_point = groups.iter().find_map(|(variables, outcome)| {
        let (part, mut point) = (outcome.undefined.as_ref()?, middle());
        scatter(&mut point, variables, part);
        Some(point)
    });
    let is_capped = cap(&mut groups, outer.len());
    let is_coarse = is_capped || groups.iter().any(|group| group.1.is_coarse);
    let boxes = product(&groups, outer);

    let mut stats = Stats::default();
    groups.iter().for_each(|group| stats.absorb(&group.1.stats));
    stats.elapsed = started.elapsed();
    Solution {
        status,
        value,
        boxes,
        is_coarse,
        best_point,
        best_box,
        undefined_point,
        shortfall,
        stats,
        outer: Some(outer.to_vec()),
        conditions: None,
        goal: PhantomData,
    }
}

/// The weakest box of the group with the widest enclosure, completed by a box of each other group.
fn shortfall(groups: &[(&[usize], Outcome)], outer: &[Interval]) -> Shortfall {
    let (mut whole, mut widest) =
        (Shortfall { cause: Cause::Rounding, bounds: outer.to_vec() }, -1.0);
    for (variables, outcome) in groups {
        let weakest = outcome.weakest.as_ref().map(|weakest| &weakest.1);
        let bounds = weakest
            .map(|weakest| &weakest.bounds)
            .or(outcome.clusters.first().map(|cluster| &cluster.bounds));
        bounds.inspect(|bounds| scatter(&mut whole.bounds, variables, bounds));
        if let Some(weakest) = weakest.filter(|_| outcome.minimum.span() > widest) {
            (whole.cause, widest) = (weakest.cause, outcome.minimum.span());
        }
    }
    whole
}

/// Merges the boxes of whole groups until the product is small enough. Returns whether it did.
fn cap(groups: &mut [(&[usize], Outcome)], variables: usize) -> bool {
    if groups.len() == 1 {
        return false;
    }
    let mut by_count: Vec<&mut Vec<Cluster>> =
        groups.iter_mut().map(|group| &mut group.1.clusters).collect();
    by_count.sort_by_key(|clusters| clusters.len());
    // The groups with the fewest boxes keep theirs.
    let (mut size, mut is_capped) = (variables, false);
    for clusters in by_count {
        size = size.saturating_mul(clusters.len());
        if size > MAX_PRODUCT.max(variables) {
            let boxes = clusters.drain(..).map(|cluster| cluster.bounds);
            let hull = boxes.reduce(|a, b| a.iter().zip(b).map(|(a, b)| a.hull(b)).collect());
            clusters.extend(hull.map(|bounds| Cluster { bounds, is_unique: false }));
            is_capped = true;
        }
    }
    is_capped
}

/// A point minimizes the sum exactly if each of its parts minimizes its group.
fn product(groups: &[(&[usize], Outcome)], outer: &[Interval]) -> Vec<Minimizer> {
    let is_free = |variable: &usize| !outer[*variable].is_point();
    let searched: usize =
        groups.iter().map(|group| group.0.iter().copied().filter(is_free).count()).sum();
    let whole = Minimizer {
        bounds: outer.to_vec(),
        is_unique: (0..outer.len()).filter(is_free).count() == searched,
    };
    let count = groups.iter().map(|group| group.1.clusters.len()).product();
    // A box's number has a digit for each group, the first group's being the leading one.
    let numbered = |mut number: usize| {
        let mut minimizer = whole.clone();
        for (variables, Outcome { clusters, .. }) in groups.iter().rev() {
            let cluster = &clusters[number % clusters.len()];
            scatter(&mut minimizer.bounds, variables, &cluster.bounds);
            minimizer.is_unique &= cluster.is_unique;
            number /= clusters.len();
        }
        minimizer
    };
    (0..count).map(numbered).collect()
}
