//! Each step against sampled functions that its enclosures allow. A step must keep every sampled
//! point that could be a minimizer, and must often cut something.

use fastrand::Rng;

use super::convex::Elimination;
use super::newton::{Expansion, Newton, is_free};
use super::quadratic::{self, Quadratic};
use super::{linear, parabola};
use crate::arithmetic::testing::{Tight, agree, interval, member, number};
use crate::arithmetic::{Arithmetic, Fast};
use crate::evaluate::Tuple;
use crate::rules::{Regularity, Slopes};
use crate::vocabulary::interval::Interval;

const CASES: usize = 30_000;

fn fast(x: Interval) -> Fast {
    Fast::from_interval(x)
}

fn exact(x: f64) -> Tight {
    Tight::point(x)
}

fn holds(bounds: &[Interval], point: &[f64]) -> bool {
    bounds.iter().zip(point).all(|(bound, &x)| bound.contains(x))
}

#[test]
fn slope_pruning_keeps_what_is_not_above_the_centre_or_the_best_value() {
    let (mut rng, mut cuts) = (Rng::with_seed(1), 0);
    for _ in 0..5 * CASES {
        let [bound, centre_value, tangent, curvature] = [(); 4].map(|()| interval(&mut rng));
        let [centre, x] = [(); 2].map(|()| member(&mut rng, bound));
        let [fc, g, q] =
            [centre_value, tangent, curvature].map(|range| exact(member(&mut rng, range)));
        let at =
            |x: f64| fc + g * (exact(x) - exact(centre)) + q * (exact(x) - exact(centre)).square();
        let secant = g + q * (exact(x) - exact(centre));
        let slope = fast(secant.interval()).hull(if rng.bool() {
            fast(secant.interval())
        } else {
            fast(interval(&mut rng))
        });
        let slopes = Slopes { tangent: fast(tangent), slope, curvature: fast(curvature) };
        let tuple = Tuple { range: Fast::entire(), centre_value: fast(centre_value), slopes };
        // The tightest case is a best value that the point just attains.
        let best = [at(x).sup(), number(&mut rng), f64::INFINITY][rng.usize(..5) / 2];
        let parts = parabola::prune(&tuple, bound, centre, best);
        let keeps = |x: f64| parts.iter().flatten().any(|part| part.contains(x));
        let context =
            || format!("{tuple:?} on {bound:?} about {centre} under {best}: {parts:?}, {x}");
        assert!(keeps(x) || at(x).sup() > best.min(fc.inf()), "{}", context());
        assert!(keeps(centre) || fc.inf() > best, "{}", context());
        cuts += usize::from(!keeps(x));

        assert!(parabola::lower_bound(&tuple, bound, centre) <= at(x).sup(), "{}", context());
        let (place, upper) = parabola::upper_bound(&tuple, bound, centre);
        assert!(
            bound.contains(place) && at(place).inf() <= upper && upper <= centre_value.sup,
            "{}",
            context()
        );
    }
    assert!(cuts > CASES);
}

#[test]
fn a_kink_at_the_centre_survives_though_both_sides_go() {
    let slopes =
        Slopes { tangent: Fast::point(-1.0), slope: Fast::point(1.0), curvature: Fast::point(0.0) };
    let tuple = Tuple { range: Fast::entire(), centre_value: Fast::point(2.0), slopes };
    assert_eq!(
        parabola::prune(&tuple, Interval::between(-1.0, 1.0), 0.0, 2.0),
        [Some(Interval::point(0.0)), None]
    );
}

#[test]
fn a_parabola_is_bounded_tightly() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..CASES {
        let (b, q, reach) = (number(&mut rng), number(&mut rng), number(&mut rng).abs());
        let values = [0.0, reach, Interval::between(0.0, reach).clamp(-0.5 * b / q)]
            .map(|t| exact(b) * exact(t) + exact(q) * exact(t).square());
        let (least, truth) = (
            parabola::least::<Fast>(b, q, reach),
            values.iter().map(|value| value.sup()).fold(0.0, f64::min),
        );
        assert!(least <= truth && least > truth - 1e-9, "{b} {q} {reach}");
    }
    for (b, q, reach) in
        [(f64::NEG_INFINITY, 1.0, 1.0), (1.0, f64::NEG_INFINITY, 1.0), (-1.0, 0.0, f64::INFINITY)]
    {
        assert_eq!(parabola::least::<Fast>(b, q, reach), f64::NEG_INFINITY);
    }
}

#[test]
fn first_order_steps_hold_for_a_function_with_one_kink() {
    let (mut rng, mut cuts) = (Rng::with_seed(3), 0);
    for _ in 0..CASES {
        let (bound, derivative) = (interval(&mut rng), interval(&mut rng));
        let [kink, centre, x] = [(); 3].map(|()| member(&mut rng, bound));
        let [left, right] = [(); 2].map(|()| exact(member(&mut rng, derivative)));
        let at = |x: f64| (exact(x) - exact(kink)) * if x < kink { left } else { right };
        assert!(agree(
            at(x),
            linear::mean_value(
                fast(at(centre).interval()),
                &[fast(derivative)],
                &[centre],
                &[bound]
            )
        ));
        assert!(
            linear::support(bound, [at(bound.inf).inf(), at(bound.sup).inf()], fast(derivative))
                <= at(x).sup()
        );
        let (gap, keeps) = ((at(centre) - at(x)).inf(), |gap| {
            linear::around(bound, centre, gap, fast(derivative))
                .iter()
                .flatten()
                .any(|part| part.contains(x))
        });
        if gap > 0.0 {
            assert!(keeps(gap), "{bound:?} {derivative:?} {centre} {x}");
            cuts += usize::from(!keeps(4.0 * gap));
        }
    }
    assert!(cuts > CASES / 20);
}

#[test]
fn a_monotone_box_goes_only_if_the_objective_falls_on_beyond_it() {
    let span = Interval::between;
    let test = |slope: (f64, f64), regularity, bound: Interval| {
        let mut bounds = [bound];
        let outer = if bound.is_bounded() { span(0.0, 9.0) } else { Interval::ENTIRE };
        linear::monotonicity(&[Fast::new(slope.0, slope.1)], regularity, &[outer], &mut bounds)
            .map(|()| bounds[0])
    };
    let (rising, falling) = ((1.0, 2.0), (-2.0, -1.0));
    assert_eq!(test(rising, Regularity::KINK, span(1.0, 9.0)), None);
    assert_eq!(test(falling, Regularity::SMOOTH, span(0.0, 2.0)), None);
    assert_eq!(test(rising, Regularity::SMOOTH, span(0.0, 2.0)), Some(Interval::point(0.0)));
    assert_eq!(test(falling, Regularity::SMOOTH, span(1.0, 9.0)), Some(Interval::point(9.0)));
    assert_eq!(test(rising, Regularity::EDGE, span(1.0, 2.0)), Some(Interval::point(1.0)));
    assert_eq!(
        test(rising, Regularity::SMOOTH, span(1.0, f64::INFINITY)),
        Some(Interval::point(1.0))
    );
    assert_eq!(
        test(falling, Regularity::SMOOTH, span(1.0, f64::INFINITY)),
        Some(span(1.0, f64::INFINITY))
    );
    for flat in [(0.0, 1.0), (-1.0, 0.0)] {
        assert_eq!(test(flat, Regularity::SMOOTH, span(1.0, 2.0)), Some(span(1.0, 2.0)));
    }
}

/// The quadratic `½ (x - s)ᵀ H (x - s)` on a box, with an enclosure of `H`.
struct Bowl {
    stationary: Vec<f64>,
    matrix: Vec<f64>,
    hessian: Vec<Fast>,
    bounds: Vec<Interval>,
    centre: Vec<f64>,
    /// What is added to the enclosures at the centre. It contains 0.
    doubt: Fast,
}

impl Bowl {
    fn random(rng: &mut Rng) -> Self {
        let (n, blur) = (rng.usize(1..7), 2_f64.powi(rng.i32(-8..2)));
        let (mut matrix, mut hessian) = (vec![0.0; n * n], vec![Fast::point(0.0); n * n]);
        for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let middle = if i == j { 6.0 * rng.f64() - 1.0 } else { 2.0 * rng.f64() - 1.0 };
            let entry = if rng.u8(..6) == 0 {
                Interval::point(0.0)
            } else {
                Interval::between(middle - blur, middle + blur)
            };
            matrix[i * n + j] = member(rng, entry);
            (matrix[j * n + i], hessian[i * n + j], hessian[j * n + i]) =
                (matrix[i * n + j], fast(entry), fast(entry));
        }
        let bounds: Vec<Interval> = (0..n).map(|_| interval(rng)).collect();
        let is_inside = rng.bool();
        let stationary = bounds
            .iter()
            .map(|&bound| if is_inside { member(rng, bound) } else { number(rng) })
            .collect();
        let centre = bounds.iter().map(|&bound| member(rng, bound)).collect();
        let doubt = [(0.0, 0.0), (0.0, 0.0), (0.0, blur), (-blur, 0.0)][rng.usize(..4)];
        Self { stationary, matrix, hessian, bounds, centre, doubt: Fast::new(doubt.0, doubt.1) }
    }

    fn gradient(&self, point: &[f64]) -> Vec<Fast> {
        let row = |row: &[f64]| {
            (0..row.len()).fold(exact(0.0), |sum, j| {
                sum + exact(row[j]) * (exact(point[j]) - exact(self.stationary[j]))
            })
        };
        self.matrix.chunks(point.len()).map(|entries| fast(row(entries).interval())).collect()
    }

    fn value(&self, point: &[f64]) -> Fast {
        let terms =
            self.gradient(point).into_iter().enumerate().map(|(i, slope)| {
                slope * (Fast::point(point[i]) - Fast::point(self.stationary[i]))
            });
        terms.fold(Fast::point(0.0), |sum, term| sum + term).scale(Fast::point(0.5))
    }

    fn with<T>(&self, step: impl FnOnce(&Expansion<Fast>) -> T) -> T {
        step(&Expansion {
            centre: &self.centre,
            value: self.value(&self.centre) + self.doubt,
            gradient: &self
                .gradient(&self.centre)
                .iter()
                .map(|&slope| slope + self.doubt)
                .collect::<Vec<_>>(),
            hessian: &self.hessian,
        })
    }
}

#[test]
fn the_taylor_form_is_below_the_function_and_keeps_its_low_points() {
    let (mut rng, mut form, mut cuts, mut convex) = (Rng::with_seed(4), Quadratic::new(), 0, 0);
    for _ in 0..2 * CASES {
        let bowl = Bowl::random(&mut rng);
        let near = |(&bound, &x): (&Interval, &f64)| {
            if rng.bool() { bound.clamp(x) } else { member(&mut rng, bound) }
        };
        let point: Vec<f64> = bowl.bounds.iter().zip(&bowl.stationary).map(near).collect();
        let (value, mut bounds) = (bowl.value(&point).sup(), bowl.bounds.clone());
        let lower = bowl.with(|at| form.bound(at, value, &mut bounds));
        assert!(
            lower.is_some_and(|lower| lower.is_finite() && lower <= value)
                && holds(&bounds, &point),
            "{:?} {point:?}",
            bowl.bounds
        );
        cuts += usize::from(bounds != bowl.bounds);

        let mut slopes = vec![Fast::entire(); point.len()];
        bowl.with(|at| quadratic::tighten_gradient(at, &bowl.bounds, &mut slopes));
        assert!(
            slopes
                .iter()
                .zip(bowl.gradient(&point))
                .all(|(&range, slope)| range.interval().is_bounded() && agree(range, slope))
        );
        if bowl.with(|at| form.is_convex(at, &bowl.bounds)) {
            let direction = |(bound, x): (&Interval, &f64)| {
                if bound.is_point() { *x } else { x + rng.f64() - 0.5 }
            };
            let away: Vec<f64> = bowl.bounds.iter().zip(&bowl.stationary).map(direction).collect();
            assert!(bowl.value(&away).sup() >= 0.0);
            convex += 1;
        }
    }
    assert!(cuts > CASES / 10 && convex > CASES / 10);
}

#[test]
fn the_taylor_form_of_a_saddle_is_below_every_corner() {
    let (mut rng, mut form) = (Rng::with_seed(7), Quadratic::new());
    for _ in 0..CASES / 10 {
        // Sparse matrices of small integers have pivots of both signs, and zero, in every place.
        let (n, mut matrix) = (6, vec![0.0; 36]);
        for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let entry = if rng.u8(..3) == 0 { f64::from(rng.i8(-3..=3)) } else { 0.0 };
            (matrix[i * n + j], matrix[j * n + i]) = (entry, entry);
        }
        let bowl = Bowl {
            stationary: (0..n).map(|_| number(&mut rng)).collect(),
            hessian: matrix.iter().map(|&entry| Fast::point(entry)).collect(),
            matrix,
            bounds: vec![Interval::between(-1.0, 1.0); n],
            centre: vec![0.0; n],
            doubt: Fast::point(0.0),
        };
        let corners =
            (0..1 << n).map(|signs| (0..n).map(|i| [-1.0, 1.0][signs >> i & 1]).collect());
        let (value, corner) = corners
            .map(|corner: Vec<f64>| (bowl.value(&corner).sup(), corner))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap();
        let mut bounds = bowl.bounds.clone();
        let lower = bowl.with(|at| form.bound(at, value, &mut bounds));
        assert!(
            lower.is_some_and(|lower| lower.is_finite() && lower <= value)
                && holds(&bounds, &corner),
            "{:?} about {:?}: {lower:?} above {value}",
            bowl.matrix,
            bowl.stationary
        );
    }
}

#[test]
fn the_taylor_form_cuts_nothing_without_a_best_value_or_a_finite_bound() {
    let (side, one) = (Interval::between(-1.0, 1.0), Fast::point(1.0));
    for (value, best, lower) in
        [(one, f64::INFINITY, 0.5), (Fast::new(f64::NEG_INFINITY, 1.0), 0.0, f64::NEG_INFINITY)]
    {
        let at = Expansion { centre: &[0.0], value, gradient: &[one], hessian: &[one] };
        let mut bounds = [side];
        let found = Quadratic::new().bound(&at, best, &mut bounds);
        assert!(found.is_some_and(|found| (lower - 1e-12..=lower).contains(&found)), "{found:?}");
        assert_eq!(bounds, [side]);
    }
}

#[test]
fn the_newton_step_keeps_the_stationary_point_and_claims_one_only_if_there_is() {
    let (mut rng, mut newton, mut proofs, mut discards) = (Rng::with_seed(5), Newton::new(), 0, 0);
    for _ in 0..2 * CASES {
        let bowl = Bowl::random(&mut rng);
        let (mut bounds, outer) = (bowl.bounds.clone(), vec![Interval::ENTIRE; bowl.bounds.len()]);
        let verdict = bowl.with(|at| newton.step(at, &outer, &mut bounds));
        if holds(&bowl.bounds, &bowl.stationary) {
            assert!(verdict.is_some() && holds(&bounds, &bowl.stationary));
        } else {
            assert_ne!(verdict, Some(true));
        }
        proofs += usize::from(verdict == Some(true));
        discards += usize::from(verdict.is_none());

        // On a face of the whole box the gradient need not vanish.
        let mut bounds = bowl.bounds.clone();
        let one_sided: Vec<Interval> = bounds
            .iter()
            .map(|bound| {
                if rng.bool() {
                    Interval::between(bound.inf, 1e9)
                } else {
                    Interval::between(-1e9, bound.sup)
                }
            })
            .collect();
        assert!(
            bowl.with(|at| newton.step(at, &one_sided, &mut bounds)).is_some()
                && bounds == bowl.bounds
        );
        assert!(!is_free(bounds[0], one_sided[0]));
    }
    assert!(proofs > 300 && discards > CASES / 10);
}

#[test]
fn elimination_encloses_the_stationary_point_and_takes_only_convex_bowls() {
    let (mut rng, mut elimination, mut images) = (Rng::with_seed(8), Elimination::new(), 0);
    for _ in 0..CASES {
        let bowl = Bowl::random(&mut rng);
        let outer = vec![Interval::ENTIRE; bowl.bounds.len()];
        let image = bowl.with(|at| elimination.image(at, &outer, &bowl.bounds).map(<[_]>::to_vec));
        let Some(image) = image else { continue };
        // A bowl's Hessian is the same everywhere, so its stationary point need not be in the box.
        assert_eq!(image.len(), outer.len());
        assert!(image.iter().all(|&(i, side)| side.contains(bowl.stationary[i])), "{image:?}");
        let away: Vec<f64> = bowl.stationary.iter().map(|x| x + rng.f64() - 0.5).collect();
        assert!(bowl.value(&away).sup() >= 0.0);
        images += 1;
    }
    assert!(images > CASES / 10);
}

#[test]
fn the_newton_step_proves_nothing_where_the_zero_may_lie_beyond_a_face() {
    // The centre is on that face, so the narrowed box ends exactly there.
    for bound in [Interval::between(0.0, 1.0), Interval::between(-1.0, 0.0)] {
        let (gradient, one) = ([Fast::new(-0.1, 0.1)], Fast::point(1.0));
        let at = Expansion { centre: &[0.0], value: one, gradient: &gradient, hessian: &[one] };
        assert_eq!(Newton::new().step(&at, &[Interval::ENTIRE], &mut [bound]), Some(false));
    }
}

#[test]
fn the_newton_step_solves_a_quadratic_at_once() {
    let matrix = vec![4.0, 1.0, -2.0, 1.0, 3.0, 0.5, -2.0, 0.5, 5.0];
    let bowl = Bowl {
        stationary: vec![0.3, -0.7, 0.1],
        hessian: matrix.iter().map(|&entry| Fast::point(entry)).collect(),
        matrix,
        bounds: vec![Interval::between(-1.0, 1.0); 3],
        centre: vec![0.0; 3],
        doubt: Fast::point(0.0),
    };
    let mut bounds = bowl.bounds.clone();
    assert_eq!(
        bowl.with(|at| Newton::new().step(at, &[Interval::ENTIRE; 3], &mut bounds)),
        Some(true)
    );
    assert!(holds(&bounds, &bowl.stationary) && bounds.iter().all(|bound| bound.span() < 1e-13));
}

fn is_convex<A: Arithmetic>(entries: [f64; 4]) -> bool {
    let (hessian, zero) = (entries.map(A::point), A::point(0.0));
    let at = Expansion { centre: &[0.0; 2], value: zero, gradient: &[zero; 2], hessian: &hessian };
    Quadratic::new().is_convex(&at, &[Interval::between(-1.0, 1.0); 2])
}

#[test]
fn a_singular_matrix_is_not_called_convex() {
    for (a, b) in (0..20).flat_map(|a| (-20..20).map(move |b| (f64::from(a), f64::from(b)))) {
        let [singular, regular] = [0.0, 1.0].map(|lift| [a * a + lift, a * b, a * b, b * b + lift]);
        assert!(!is_convex::<Fast>(singular) && !is_convex::<Tight>(singular), "{singular:?}");
        assert!(is_convex::<Fast>(regular) && is_convex::<Tight>(regular), "{regular:?}");
    }
}

#[test]
fn a_pivot_that_is_mostly_rounding_cuts_nothing_from_a_long_valley() {
    let (mut rng, mut form, zero) = (Rng::with_seed(6), Quadratic::new(), Fast::point(0.0));
    for _ in 0..1000 {
        // The determinant is `k`, and the function is exactly `k / 2` at `(1, -m)`.
        let [m, k] = [1 << 24..1 << 26, 1..100].map(|range| f64::from(rng.u32(range)));
        let hessian = [m * m + k, m, m, 1.0].map(Fast::point);
        let at =
            Expansion { centre: &[0.0; 2], value: zero, gradient: &[zero; 2], hessian: &hessian };
        let mut bounds = [Interval::between(-1e9, 1e9); 2];
        assert!(form.bound(&at, k / 2.0, &mut bounds).is_some() && holds(&bounds, &[1.0, -m]));

        // With the determinant `-k` it is `-k / 2` there, at a corner of this box.
        let hessian = [m * m - k, m, m, 1.0].map(Fast::point);
        let (at, mut bounds) = (
            Expansion { hessian: &hessian, ..at },
            [1.0, m].map(|end| Interval::between(-end, end)),
        );
        assert!(form.bound(&at, 0.0, &mut bounds).is_some_and(|lower| lower <= -k / 2.0));
    }
}

#[test]
fn a_concave_box_keeps_just_the_outer_faces_that_it_reaches() {
    let outer = [Interval::between(0.0, 4.0)];
    let kept = |curvature: Fast, inf: f64, sup: f64| {
        let mut bounds = [Interval::between(inf, sup)];
        let is_cut = quadratic::keep_faces([(0, &curvature)].into_iter(), &outer, &mut bounds)?;
        Some((is_cut, bounds[0].inf, bounds[0].sup))
    };
    let (concave, maybe_flat) = (Fast::new(-2.0, -1.0), Fast::new(-2.0, 0.0));
    assert_eq!(kept(concave, 1.0, 2.0), None);
    assert_eq!(kept(concave, 0.0, 2.0), Some((true, 0.0, 0.0)));
    assert_eq!(kept(concave, 2.0, 4.0), Some((true, 4.0, 4.0)));
    assert_eq!(kept(concave, 4.0, 4.0), Some((false, 4.0, 4.0)));
    assert_eq!(kept(concave, 0.0, 4.0), Some((false, 0.0, 4.0)));
    assert_eq!(kept(maybe_flat, 1.0, 2.0), Some((false, 1.0, 2.0)));
}
