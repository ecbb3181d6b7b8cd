//! Each path against the scalar kernel. The MPFR test has the functions at hard arguments.

use fastrand::Rng;

use super::*;
use crate::arithmetic::testing::{Tight, interval, member, number};
use crate::arithmetic::{Arithmetic, Elementary};
use crate::vocabulary::interval::Interval;

/// An interval of any magnitude, whose ends may be infinite.
fn extreme(rng: &mut Rng) -> Interval {
    let (x, scale) =
        (interval(rng), [1.0, 1.0, 30.0, 1e-170, 1e170, 1e-310, 1e306][rng.usize(..7)]);
    let inf = if rng.u8(..12) == 0 { f64::NEG_INFINITY } else { x.inf * scale };
    Interval::between(inf, if rng.u8(..12) == 0 { f64::INFINITY } else { x.sup * scale })
}

fn finite_member(rng: &mut Rng, x: Interval) -> Tight {
    Tight::point(member(rng, Interval::between(x.inf.max(-8e307), x.sup.min(8e307))))
}

/// The place of the disc among the results.
const DISC: usize = 9;

/// The results of all operations, in the order of `references`.
fn results(path: Path, x: Interval, y: Interval) -> Vec<Interval> {
    on_path!(path, |simd| {
        let (x, y) = (Span::splat(simd, x), Span::splat(simd, y));
        let (centre, radius) = x.disc();
        let disc = Span { inf: centre - radius, sup: centre + radius };
        let spans = [
            x + y,
            x - y,
            x * y,
            x.square(),
            x.abs(),
            x.exp(),
            x.recip(),
            x.sqrt(),
            x.ln(),
            disc,
            x.hull(y),
            y.hull(x),
            x.meet(x.hull(y)),
            x.hull(y).meet(x),
        ];
        let last = path.lanes() - 1;
        spans.map(|span| Interval::between(span.inf.to_array()[last], span.sup.to_array()[last]))
    })
    .to_vec()
}

fn references(x: Tight, y: Tight) -> [Option<Tight>; 14] {
    [
        Some(x + y),
        Some(x - y),
        Some(x * y),
        Some(x.square()),
        Some(x.abs()),
        Some(x.increasing(Elementary::Exp)),
        (!x.has_zero()).then(|| Tight::point(1.0) / x),
        (x.inf() >= 0.0).then(|| x.sqrt()),
        (x.inf() > 0.0).then(|| x.increasing(Elementary::Ln)),
        Some(x),
        Some(x),
        Some(x),
        Some(x),
        Some(x),
    ]
}

#[test]
fn spans_hold_every_value_on_every_path() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let (x, y) = (extreme(&mut rng), extreme(&mut rng));
        let (u, v) = (finite_member(&mut rng, x), finite_member(&mut rng, y));
        for path in Path::available() {
            for (index, (span, value)) in
                results(path, x, y).iter().zip(references(u, v)).enumerate()
            {
                assert!(Interval::new(span.inf, span.sup).is_ok(), "{index}: {x:?} {y:?} {span:?}");
                let Some(value) = value else { continue };
                let holds = span.inf <= value.inf() && value.sup() <= span.sup;
                assert!(holds, "{index} on {path:?}: {x:?} {y:?} {span:?} misses {value:?}");
            }
        }
    }
}

#[test]
fn spans_are_just_outside_the_ranges_of_the_scalar_kernel() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..5000 {
        let x = extreme(&mut rng);
        let side = Tight::from_interval(x);
        for path in Path::available() {
            for (index, (span, range)) in
                results(path, x, x).iter().zip(references(side, side)).enumerate()
            {
                let Some(range) = range.map(Tight::interval) else { continue };
                let context =
                    || format!("{index} on {path:?}: {x:?} gives {span:?}, not {range:?}");
                assert!(span.hull(range) == *span, "{}", context());
                if x.mig() == 0.0 && range.inf == 0.0 && index != DISC {
                    assert!(span.inf == 0.0, "{}", context());
                }
                if (1e-100..100.0).contains(&x.mag()) {
                    assert!(
                        span.span() <= range.span() + 1e-13 * range.mag() + 2.0 * TINY,
                        "{}",
                        context()
                    );
                }
            }
        }
    }
}

#[test]
fn a_span_about_a_centre_reaches_both_ways_and_knows_if_it_has_zero() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..2000 {
        let (x, centre, reach) = (extreme(&mut rng), number(&mut rng), number(&mut rng).abs());
        let exact = Tight::point(centre) + Tight::new(-reach, reach);
        for path in Path::available() {
            on_path!(path, |simd| {
                let span = Span::about(Vector::splat(simd, centre), Vector::splat(simd, reach));
                assert!(span.inf.greatest() <= exact.inf() && exact.sup() <= span.sup.greatest());
                assert_eq!(Span::splat(simd, x).has_zero().any(), x.contains(0.0), "{x:?}");
            });
        }
    }
}

#[test]
fn the_sine_and_the_cosine_are_within_their_stated_error() {
    let mut rng = Rng::with_seed(5);
    let arguments: Vec<f64> = (0..4000)
        .map(|_| (2.0 * rng.f64() - 1.0) * [1.0, 10.0, WAVE_LIMIT][rng.usize(..3)])
        .collect();
    for path in Path::available() {
        for (&x, found) in arguments.iter().zip(tabulate(path, &arguments)) {
            let miss = [found.sin - pxfm::f_sin(x), found.cos - pxfm::f_cos(x)];
            assert!(miss.iter().all(|miss| miss.abs() <= 4.0 * f64::EPSILON), "{x} on {path:?}");
        }
    }
}

#[test]
fn inflation_covers_thousands_of_additions_that_round_down() {
    let (count, small) = (8000, 0.499 * f64::EPSILON);
    let inflated = (0..count).fold(1.0, |sum, _| sum + small) * INFLATE;
    let exact = Tight::point(1.0) + Tight::point(small) * Tight::point(f64::from(count));
    assert!((exact.sup()..1.0 + 1e-11).contains(&inflated), "{inflated}");
}

#[test]
fn a_nan_on_the_left_is_dropped_on_every_path() {
    for path in Path::available() {
        let found = on_path!(path, |simd| {
            let nan = Vector::splat(simd, f64::NAN);
            (
                nan.min(2.0).greatest(),
                nan.max(3.0).greatest(),
                nan.le(0.0).any(),
                (!nan.gt(0.0)).any(),
            )
        });
        assert_eq!(found, (2.0, 3.0, false, true), "{path:?}");
    }
}

#[test]
fn a_mask_sees_each_of_its_lanes() {
    for path in Path::available() {
        for lane in 0..MAX_LANES {
            let mut lanes = [0.0; MAX_LANES];
            lanes[lane] = 1.0;
            let is_seen = on_path!(path, |simd| Vectors::new(simd, &lanes).get(0).gt(0.5).any());
            assert_eq!(is_seen, lane < path.lanes(), "{path:?}");
        }
    }
}

#[test]
fn products_of_columns_are_those_of_their_entries() {
    let mut rng = Rng::with_seed(2);
    let (rows, count) = (600, 6);
    for path in Path::available() {
        let mut columns = Columns::new(path);
        columns.reshape(rows, count);
        let entries: Vec<f64> = (0..rows * count).map(|_| f64::from(rng.i8(..))).collect();
        for (index, column) in entries.chunks(rows).enumerate() {
            columns.column_mut(index).copy_from_slice(column);
        }
        let (earlier, later) = columns.pair_mut(1, 4);
        assert!(*earlier == entries[rows..][..rows] && *later == entries[4 * rows..][..rows]);
        let weights: Vec<f64> = (0..rows).map(|_| f64::from(rng.i8(..))).collect();
        let entry = |row: usize, index: usize| entries[index * rows + row];
        let (mut dots, mut gram, mut sum) = ([0.0; 6], [0.0; 36], weights.clone());
        columns.dots(&weights, &mut dots);
        columns.add_gram(&weights, count, &mut gram, count);
        columns.add_to(&[2.0, 0.0, -3.0], &mut sum);
        for j in 0..count {
            assert_eq!(dots[j], (0..rows).map(|i| weights[i] * entry(i, j)).sum::<f64>());
            for k in 0..=j {
                let expected: f64 = (0..rows).map(|i| weights[i] * entry(i, j) * entry(i, k)).sum();
                assert_eq!(gram[j * count + k], expected);
            }
        }
        assert!((0..rows).all(|i| sum[i] == weights[i] + 2.0 * entry(i, 0) - 3.0 * entry(i, 2)));
    }
}
