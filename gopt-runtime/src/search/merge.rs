//! Merges boxes into clusters, in about linear time. A hull loses no point, so any grouping is sound.

use std::ops::Range;

use crate::vocabulary::interval::Interval;

/// Beyond this many boxes, those in one cell of a grid are merged first.
const MANY: usize = 20_000;
/// The grid has at most 2 to this power cells.
const GRID_BITS: usize = 12;
/// Clusters nested deeper than this, as in a spiral, are left whole.
const MAX_DEPTH: usize = 64;

fn extend(hull: &mut [Interval], bounds: &[Interval]) {
    hull.iter_mut().zip(bounds).for_each(|(hull, &bound)| *hull = hull.hull(bound));
}

/// Hulls that cover the boxes and do not touch, in order along the first axis that parts them.
///
/// `outer` contains all boxes. `exact` asks not to merge by a grid, however many there are.
pub(super) fn clusters<'a>(
    boxes: impl Iterator<Item = &'a [Interval]>,
    count: usize,
    outer: &[Interval],
    exact: bool,
) -> Vec<Vec<Interval>> {
    let cells;
    let mut boxes: Vec<&[Interval]> = if count > MANY && !exact {
        cells = by_grid(boxes, outer);
        cells.iter().map(Vec::as_slice).collect()
    } else {
        boxes.map(|bounds| bounds as &[Interval]).collect()
    };
    let mut hulls = Vec::new();
    separate(&mut boxes, 0..outer.len(), outer.len(), 0, &mut hulls);
    hulls
}

/// The hull of the boxes in each cell, in one pass.
fn by_grid<'a>(
    boxes: impl Iterator<Item = &'a [Interval]>,
    outer: &[Interval],
) -> Vec<Vec<Interval>> {
    let bits = (GRID_BITS / outer.len()).max(1);
    let axes: Vec<(f64, f64)> = outer
        .iter()
        .take(GRID_BITS)
        .map(|axis| (axis.inf, (1 << bits) as f64 / axis.span()))
        .collect();
    let mut cells = vec![Vec::new(); 1 << GRID_BITS];
    for bounds in boxes {
        let place = |cell: usize, (bound, &(start, scale)): (&Interval, &(f64, f64))| {
            cell << bits | (((bound.inf - start) * scale) as usize).min((1 << bits) - 1)
        };
        match &mut cells[bounds.iter().zip(&axes).fold(0, place)] {
            empty if empty.is_empty() => *empty = bounds.to_vec(),
            hull => extend(hull, bounds),
        }
    }
    cells.retain(|cell| !cell.is_empty());
    cells
}

/// Splits the boxes at the gaps along the first of `axes` that has any, and the parts along the other
/// axes in turn. Axes count modulo `n`, and further sides of a box are only carried along.
fn separate(
    boxes: &mut [&[Interval]],
    axes: Range<usize>,
    n: usize,
    depth: usize,
    hulls: &mut Vec<Vec<Interval>>,
) {
    if boxes.is_empty() {
        return;
    }
    let is_worth_trying = boxes.len() > 1 && depth < MAX_DEPTH;
    for axis in axes.map(|axis| axis % n).filter(|_| is_worth_trying) {
        boxes.sort_unstable_by(|a, b| a[axis].inf.total_cmp(&b[axis].inf));
        let (mut start, mut reach) = (0, boxes[0][axis].sup);
        for next in 1..boxes.len() {
            if boxes[next][axis].inf > reach {
                separate(&mut boxes[start..next], axis + 1..axis + n, n, depth + 1, hulls);
                start = next;
            }
            reach = reach.max(boxes[next][axis].sup);
        }
        if start > 0 {
            return separate(&mut boxes[start..], axis + 1..axis + n, n, depth + 1, hulls);
        }
    }
    merge(boxes, hulls);
}

fn merge(boxes: &[&[Interval]], hulls: &mut Vec<Vec<Interval>>) {
    let mut hull = boxes[0].to_vec();
    boxes[1..].iter().for_each(|bounds| extend(&mut hull, bounds));
    hulls.push(hull);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(x: f64, y: f64, side: f64) -> Vec<Interval> {
        vec![Interval::between(x, x + side), Interval::between(y, y + side)]
    }

    fn merged(boxes: &[Vec<Interval>], exact: bool) -> Vec<Vec<Interval>> {
        clusters(boxes.iter().map(Vec::as_slice), boxes.len(), &square(0.0, 0.0, 4000.0), exact)
    }

    #[test]
    fn boxes_that_touch_become_one_and_others_stay_apart() {
        let boxes = [
            square(5.0, 0.0, 1.0),
            square(0.0, 0.0, 1.0),
            square(1.0, 1.0, 1.0),
            square(0.0, 5.0, 1.0),
        ];
        assert_eq!(
            merged(&boxes, true),
            [square(0.0, 0.0, 2.0), square(0.0, 5.0, 1.0), square(5.0, 0.0, 1.0)]
        );
    }

    #[test]
    fn a_million_boxes_merge_into_their_two_blocks() {
        let cells = (0..1_000_000).map(|cell| (f64::from(cell / 1000), f64::from(cell % 1000)));
        let boxes: Vec<_> =
            cells.map(|(x, y)| square(if x < 500.0 { x } else { x + 1000.0 }, y, 1.0)).collect();
        let block = |x: f64| vec![Interval::between(x, x + 500.0), Interval::between(0.0, 1000.0)];
        for exact in [false, true] {
            assert_eq!(merged(&boxes, exact), [block(0.0), block(1500.0)]);
        }
    }

    #[test]
    fn every_box_is_covered_and_no_hulls_touch() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let boxes: Vec<_> = (0..rng.usize(1..40))
                .map(|_| square(rng.f64() * 30.0, rng.f64() * 30.0, rng.f64() * 3.0))
                .collect();
            let hulls = merged(&boxes, true);
            for bounds in &boxes {
                assert!(hulls.iter().any(|hull| {
                    hull.iter().zip(bounds).all(|(hull, &bound)| hull.hull(bound) == *hull)
                }));
            }
            for (index, a) in hulls.iter().enumerate() {
                assert!(
                    hulls[..index]
                        .iter()
                        .all(|b| a.iter().zip(b).any(|(a, &b)| a.intersect(b).is_none()))
                );
            }
        }
    }
}
