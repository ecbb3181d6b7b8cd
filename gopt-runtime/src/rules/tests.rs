//! Each rule against the relation that defines it, at sampled points.

use fastrand::Rng;

use super::*;
use crate::arithmetic::Fast;
use crate::arithmetic::testing::{Tight, agree, interval, member};
use crate::vocabulary::interval::Interval;

const CASES: usize = 4000;

fn fast(x: Interval) -> Fast {
    Fast::from_interval(x)
}

fn widened<A: Arithmetic>(x: A) -> Fast {
    fast(x.interval())
}

/// Whether an enclosure of a point value matches what Rust computes.
fn is_near(value: Tight, plain: f64) -> bool {
    let slack = 1e-11 * plain.abs().max(1e-3);
    value.inf() - slack <= plain && plain <= value.sup() + slack
}

fn check_unary<R: Unary>(rule: R, plain: fn(f64) -> f64, companion: fn(Fast) -> Fast) {
    let (mut rng, name) = (Rng::with_seed(1), std::any::type_name::<R>());
    let site =
        |x: Interval| Site { x: fast(x), y: rule.value(fast(x)).0, companion: companion(fast(x)) };
    let at = |x: f64| rule.value(Tight::point(x)).0;
    let mut smooth = 0;
    for _ in 0..CASES {
        let x = interval(&mut rng);
        let (range, regularity) = rule.value(fast(x));
        let (u, c, other) = (member(&mut rng, x), member(&mut rng, x), member(&mut rng, x));
        let context = format!("{name} on {x:?} at {u} and {c}");
        if !plain(u).is_finite() {
            assert!(!regularity.is_defined(), "{context}");
            continue;
        }
        assert!(
            !regularity.is_void() && is_near(at(u), plain(u)) && agree(range, at(u)),
            "{context}"
        );
        assert!(
            at(u).interval().span() <= 1e-11 * plain(u).abs().max(1.0) || u == 0.0,
            "{context}"
        );
        let target = range
            .meet(widened(at(u)).hull(Fast::point(crate::arithmetic::testing::number(&mut rng))));
        for target in [target, range.meet(widened(at(u)))] {
            assert!(
                rule.preimage(fast(x), target).is_some_and(|kept| kept.interval().contains(u)),
                "{context}"
            );
        }
        if !regularity.is_continuous() {
            continue;
        }
        // The centre is an interval, and the relations hold for each of its points.
        let centre = if rng.bool() {
            Interval::point(c)
        } else {
            Interval::point(c).hull(Interval::point(other))
        };
        let (change, h) = (at(u) - at(c), Fast::point(u) - Fast::point(c));
        let slopes = rule.slopes(site(x), site(centre));
        for slope in [rule.slope(site(x), site(centre)), slopes.slope, rule.derivative(site(x))] {
            assert!(agree(change, slope * h), "{context}");
        }
        assert!(agree(change, slopes.tangent * h + slopes.curvature * h.square()), "{context}");
        if regularity.is_lipschitz() {
            // The gradient also holds just outside.
            for (end, beyond) in [
                (x.inf, x.inf - 1e-9 * x.inf.abs().max(1e-3)),
                (x.sup, x.sup + 1e-9 * x.sup.abs().max(1e-3)),
            ] {
                let (slope, derivative) =
                    ((plain(beyond) - plain(end)) / (beyond - end), rule.derivative(site(x)));
                let slack = 1e-3 * (1.0 + slope.abs() + plain(end).abs());
                assert!(
                    derivative.inf() - slack <= slope && slope <= derivative.sup() + slack,
                    "{context}"
                );
            }
        }
        if regularity.is_smooth() {
            let [at_u, at_c] = [u, c].map(|x| rule.derivative(site(Interval::point(x))));
            assert!(agree(at_u - at_c, rule.second_derivative(site(x)) * h), "{context}");
            smooth += 1;
        }
    }
    assert!(smooth > CASES / 20, "{name} is hardly ever smooth");
}

/// The relations where sampling hardly goes: far out, on unbounded intervals, and between an end of
/// a domain and the next float. A kernel that keeps exact results has no slack to hide a mistake in.
fn check_extremes<A: Arithmetic>(rule: impl Unary, companion: fn(A) -> A) {
    let name = std::any::type_name_of_val(&rule);
    let site = |x: Interval| {
        let x = A::from_interval(x);
        Site { x, y: rule.value(x).0, companion: companion(x) }
    };
    let ends = [f64::NEG_INFINITY, -1e11, -4.0, -1.0, 0.0, 1.0, 4.0, 1e11, f64::INFINITY];
    for x in ends.iter().flat_map(|&inf| ends.map(|sup| Interval::new(inf, sup).ok())).flatten() {
        let (over, regularity) = (site(x), rule.value(A::from_interval(x)).1);
        let samples = [x.inf, x.inf.next_up(), 0.5, x.sup.next_down(), x.sup];
        let points = samples.map(|u| x.clamp(u.clamp(-1e15, 1e15)));
        for (u, c) in points.iter().flat_map(|&u| points.map(|c| (u, c))) {
            let context = format!("{name} on {x:?} at {u:e} and {c:e}");
            let (value, at_u) = rule.value(Tight::point(u));
            if !at_u.is_defined() {
                assert!(!regularity.is_defined(), "{context}");
                continue;
            }
            assert!(!regularity.is_void() && agree(over.y, value), "{context}");
            let kept = rule.preimage(over.x, over.y.meet(A::from_interval(value.interval())));
            assert!(
                kept.is_some_and(
                    |kept| kept.interval().contains(u) && kept.hull(over.x).same(over.x)
                ),
                "{context}"
            );
            if regularity.is_continuous() {
                let (change, h) =
                    (value - rule.value(Tight::point(c)).0, A::point(u) - A::point(c));
                let centre = site(Interval::point(c));
                let slopes = rule.slopes(over, centre);
                for slope in [rule.slope(over, centre), slopes.slope, rule.derivative(over)] {
                    assert!(agree(change, slope * h), "{context}");
                }
                assert!(
                    agree(change, slopes.tangent * h + slopes.curvature * h.square()),
                    "{context}"
                );
            }
        }
    }
}

#[test]
fn functions_of_one_argument() {
    macro_rules! check {
        ($($rule:expr => $plain:expr,)*) => {$(
            check_unary($rule, $plain, |x| x);
            check_extremes::<Fast>($rule, |x| x);
            check_extremes::<Tight>($rule, |x| x);
        )*};
    }
    check! {
        Recip => f64::recip, Square => |x| x * x, Sqrt => f64::sqrt, Cbrt => f64::cbrt, Abs => f64::abs,
        Powi(0) => |_| 1.0, Powi(1) => |x| x, Powi(3) => |x| x.powi(3), Powi(4) => |x| x.powi(4),
        Powi(7) => |x| x.powi(7), Powi(-2) => |x| x.powi(-2), Powi(-3) => |x| x.powi(-3),
        Exp => f64::exp, Exp2 => f64::exp2, ExpM1 => f64::exp_m1,
        TimesLn => |x| x * x.ln(), Ln => f64::ln, Ln1p => f64::ln_1p, Log2 => f64::log2, Log10 => f64::log10,
        Tan => f64::tan, Asin => f64::asin, Acos => f64::acos, Atan => f64::atan,
        Sinh => f64::sinh, Cosh => f64::cosh, Tanh => f64::tanh, Asinh => f64::asinh, Acosh => f64::acosh, Atanh => f64::atanh,
        Erf => pxfm::f_erf, Erfc => pxfm::f_erfc, LnGamma => |x| if x < 0.0 { f64::NAN } else { pxfm::f_lgamma(x) },
        Floor => f64::floor, Ceil => f64::ceil, Round => f64::round, RoundTiesEven => f64::round_ties_even,
        Trunc => f64::trunc, Fract => f64::fract, Wrap => |x| x - x.floor(), Signum => f64::signum,
    }
    check_unary(Sin, f64::sin, |x| x.sin_cos().1);
    check_unary(Cos, f64::cos, |x| x.sin_cos().0);
    check_extremes::<Fast>(Sin, |x| x.sin_cos().1);
    check_extremes::<Fast>(Cos, |x| x.sin_cos().0);
}

#[test]
fn the_derivatives_of_ln_gamma_hold_to_the_last_bit() {
    // The float just below each derivative, from mpmath at 200 bits. Just above 12 the series are
    // at their worst, and at the last argument only the remainder keeps the second one inside.
    let table: [(f64, f64, f64); 7] = [
        (0.0009765625, -1024.5756104293407, 1048577.6425893921),
        (1.0, -0.5772156649015329, 1.6449340668482264),
        (1.5, 0.03648997397857652, 0.9348022005446792),
        (1e3, 6.907255195648812, 0.0010005001666666333),
        (1e15, 34.538776394910684, 1.0000000000000005e-15),
        (12.0, 2.442661679975812, 0.08690187287176838),
        (12.177734375, 2.4579891357111827, 0.08558085347437083),
    ];
    for (x, first, second) in table {
        let (x, y) = (Tight::point(x), LnGamma.value(Tight::point(x)).0);
        let at = Site { x, y, companion: y };
        for (range, below) in
            [(LnGamma.derivative(at), first), (LnGamma.second_derivative(at), second)]
        {
            assert!(range.inf() <= below && below < range.sup(), "{range:?} at {x:?}");
            assert!(range.interval().span() < 1e-12 * below.abs(), "{range:?} at {x:?}");
        }
    }
}

fn check_binary<R: Binary>(rule: R, plain: fn(f64, f64) -> f64) {
    let mut rng = Rng::with_seed(2);
    let at = |[u, v]: [f64; 2]| rule.value(Tight::point(u), Tight::point(v)).0;
    for _ in 0..5 * CASES {
        let sides = [interval(&mut rng), interval(&mut rng)];
        let ([u, v], [p, c]) =
            (sides.map(fast), [(); 2].map(|()| sides.map(|side| member(&mut rng, side))));
        let ((w, regularity), context) =
            (rule.value(u, v), format!("on {sides:?} at {p:?} and {c:?}"));
        if !plain(p[0], p[1]).is_finite() {
            assert!(!regularity.is_defined(), "{context}");
            continue;
        }
        assert!(
            !regularity.is_void() && is_near(at(p), plain(p[0], p[1])) && agree(w, at(p)),
            "{context}"
        );
        assert!(is_near(Tight::from_interval(w.interval()), plain(p[0], p[1])), "{context}");
        assert!(
            rule.preimage(u, v, w.meet(widened(at(p))))
                .is_some_and(|kept| kept.interval().contains(p[0])),
            "{context}"
        );
        if regularity.is_continuous() {
            let (change, [h, k]) =
                (at(p) - at(c), [0, 1].map(|i| Fast::point(p[i]) - Fast::point(c[i])));
            let linear = |u, v, w| rule.partial(0, u, v, w) * h + rule.partial(1, u, v, w) * k;
            let [uu, uv, vv] = [0, 1, 2].map(|by| rule.second_partial(by, u, v, w));
            let bend = (uu * h.square() + vv * k.square()).scale(Fast::point(0.5)) + uv * h * k;
            assert!(agree(change, linear(u, v, w)), "{context}");
            assert!(
                agree(change, linear(Fast::point(c[0]), Fast::point(c[1]), widened(at(c))) + bend),
                "{context}"
            );
        }
        if regularity.is_lipschitz() {
            let outside = [sides[0].inf - 1e-9, sides[1].sup + 1e-9];
            let corner = plain(sides[0].inf, sides[1].sup);
            assert!(
                (plain(outside[0], outside[1]) - corner).abs() <= 0.01 * corner.abs().max(1.0),
                "{context}"
            );
        }
    }
}

#[test]
fn functions_of_two_arguments() {
    check_binary(Powf { varying: true }, f64::powf);
    check_binary(Atan2, f64::atan2);
    check_binary(Parabola, |u, v| u * (u + v));
}

#[test]
fn a_parabola_has_its_exact_range_and_keeps_its_digits() {
    let range = |u: Fast, v: f64| Parabola.value(u, Fast::point(v)).0.interval();
    let (well, steep) = (range(Fast::new(0.25, 2.0), -1.0), range(Fast::point(1e-9), 1e9));
    assert!(well.contains(-0.25) && well.contains(2.0) && well.span() < 2.25 + 1e-12, "{well:?}");
    assert!(steep.contains(1.0) && steep.span() < 1e-14, "{steep:?}");
}

#[test]
fn only_the_ends_that_have_moved_are_passed_back() {
    let ends = |inf, sup| backward::only_cuts(Fast::new(inf, sup), Fast::new(0.0, 4.0)).interval();
    assert_eq!(ends(0.0, 3.0), Interval::between(f64::NEG_INFINITY, 3.0));
    assert_eq!(ends(1.0, 4.0), Interval::between(1.0, f64::INFINITY));
}

#[test]
fn angles_reach_their_limits_on_unbounded_boxes() {
    let ends = [f64::NEG_INFINITY, -2.0, 3.0, f64::INFINITY];
    let sides: Vec<Interval> = (0..4)
        .flat_map(|i| (i..4).filter_map(move |j| Interval::new(ends[i], ends[j]).ok()))
        .collect();
    for (y, x) in sides.iter().flat_map(|&y| sides.iter().map(move |&x| (y, x))) {
        let range = Atan2.value(fast(y), fast(x)).0.interval();
        let samples = [-1e200, -1e9, -2.0, 3.0, 1e9, 1e200];
        for (a, b) in samples.iter().flat_map(|&a| samples.map(|b| (y.clamp(a), x.clamp(b)))) {
            assert!(range.contains(a.atan2(b)), "{y:?} {x:?}");
        }
    }
}

#[test]
fn backward_steps_keep_every_solution() {
    let mut rng = Rng::with_seed(3);
    let mut narrowed = 0;
    for _ in 0..10 * CASES {
        let (x, y) = (interval(&mut rng), interval(&mut rng));
        let (a, b, u, v) = (member(&mut rng, x), member(&mut rng, y), fast(x), fast(y));
        let other = Fast::point(crate::arithmetic::testing::number(&mut rng));
        let around = |value: Fast| if a < b { value } else { value.hull(other) };
        let (p, q) = (Fast::point(a), Fast::point(b));
        let mut kept =
            vec![backward::term(around(p + q), u, v), backward::factor(around(p * q), u, v)];
        kept.extend((b != 0.0).then(|| backward::dividend(around(p / q), u, v)));
        for kept in kept {
            assert!(kept.is_some_and(|kept| kept.interval().contains(a)), "{x:?} {y:?} at {a} {b}");
            narrowed += usize::from(kept.is_some_and(|kept| !kept.same(u)));
        }
        let holds = |(u, v): (Fast, Fast)| u.interval().contains(a) && v.interval().contains(b);
        let smooth = |x| (x, Regularity::SMOOTH);
        for (rule, value) in [
            (Extremum::Min, a.min(b)),
            (Extremum::Max, a.max(b)),
            (Extremum::AtMost, a.min(b)),
            (Extremum::AtLeast, a.max(b)),
            (Extremum::IfLess, a.min(b)),
            (Extremum::IfGreater, a.max(b)),
        ] {
            let (range, regularity) = rule.value(smooth(u), smooth(v));
            assert!(
                range.interval().contains(value)
                    && regularity.is_smooth() == x.intersect(y).is_none()
            );
            assert!(rule.preimage(around(Fast::point(value)), u, v).is_some_and(holds));
            let takes_left = rule.takes_left(u, v).interval();
            assert!(
                (value != a || takes_left.contains(1.0))
                    && (value != b || takes_left.contains(0.0))
            );
        }
        for (rule, outcome) in
            [(Comparison::Less, a < b), (Comparison::AtMost, a <= b), (Comparison::Equal, a == b)]
        {
            let (condition, regularity) = rule.value(smooth(u), smooth(v));
            assert!(
                condition.interval().contains(outcome.into())
                    && regularity.is_smooth() == x.intersect(y).is_none()
            );
            assert_eq!(regularity.is_continuous(), condition.interval().is_point());
            assert!(rule.preimage(Fast::point(outcome.into()), u, v).is_some_and(holds));
            assert!(rule.preimage(Fast::new(0.0, 1.0), u, v).is_some_and(holds));
            let taken = if outcome { a } else { b };
            let (range, regularity) = select((condition, regularity), smooth(u), smooth(v));
            assert!(range.interval().contains(taken) && pick(condition, u, v).same(range));
            assert!(
                !regularity.is_continuous()
                    || condition.interval().is_point()
                    || range.interval().is_point()
            );
            let (kept, if_true, if_false) =
                backward::branch(around(Fast::point(taken)), condition, u, v).unwrap();
            assert!(kept.interval().contains(outcome.into()) && holds((if_true, if_false)));
        }
    }
    assert!(narrowed > CASES);
}

#[test]
fn a_seam_is_a_kink_only_where_both_arms_count_and_are_defined() {
    let on = |inf, sup| (Fast::new(inf, sup), Regularity::SMOOTH);
    let (zero, arm) = (on(0.0, 0.0), on(1.0, 2.0));
    let branch = |rule: Comparison, x, if_true| select(rule.value(x, zero), if_true, arm).1;
    for (seam, plain) in
        [(Comparison::LessAtSeam, Comparison::Less), (Comparison::AtMostAtSeam, Comparison::AtMost)]
    {
        let across = on(-1.0, 1.0);
        assert_eq!(branch(seam, across, arm), Regularity::KINK);
        assert!(!branch(plain, across, arm).is_continuous());
        assert!(!branch(seam, across, (arm.0, Regularity::HOLE)).is_continuous());
        assert!(!branch(seam, (across.0, Regularity::JUMP), arm).is_continuous());
        for x in [across, on(-1.0, 0.0), zero, on(0.0, 1.0), on(1.0, 2.0)] {
            let (condition, regularity) = seam.value(x, zero);
            assert!(condition.same(plain.value(x, zero).0));
            // The gradient of one arm says nothing of the other side.
            let is_decided = condition.interval().is_point();
            assert_eq!(regularity.is_lipschitz(), !is_decided || !x.0.has_zero());
            assert_eq!(pick_slope(condition, zero.0, arm.0).interval().is_bounded(), is_decided);
        }
    }
}

#[test]
fn an_operand_that_may_be_nan_is_covered_in_both_readings() {
    let of = |inf, sup, regularity| (Fast::new(inf, sup), regularity);
    let (void, hole, five) = (
        of(7.0, 8.0, Regularity::VOID),
        of(0.0, 1.0, Regularity::HOLE),
        of(5.0, 5.0, Regularity::SMOOTH),
    );
    let summary = |(range, regularity): (Fast, Regularity)| {
        (range.inf(), range.sup(), regularity.is_defined(), regularity.is_void())
    };
    for (left, right) in [(hole, five), (five, hole)] {
        assert_eq!(summary(Extremum::Min.value(left, right)), (0.0, 5.0, false, false));
        assert_eq!(summary(Extremum::AtMost.value(left, right)), (0.0, 1.0, false, false));
        assert_eq!(
            summary(select(of(0.0, 1.0, Regularity::SMOOTH), left, right)),
            (0.0, 5.0, false, false)
        );
    }
    for (left, right) in [(void, five), (five, void)] {
        assert_eq!(summary(Extremum::Max.value(left, right)), (5.0, 5.0, false, false));
        assert_eq!(summary(Comparison::Less.value(left, right)), (0.0, 0.0, false, false));
        assert_eq!(
            summary(select(of(0.0, 1.0, Regularity::SMOOTH), left, right)),
            (5.0, 5.0, false, false)
        );
    }
    assert_eq!(summary(Extremum::IfLess.value(hole, five)), (0.0, 5.0, false, false));
    assert_eq!(summary(Extremum::IfLess.value(five, hole)), (0.0, 1.0, false, false));
    assert_eq!(summary(Extremum::IfGreater.value(void, five)), (5.0, 5.0, false, false));
    assert!(Extremum::IfGreater.value(five, void).1.is_void());
    assert!(
        Extremum::Min.value(void, void).1.is_void()
            && select(of(0.0, 1.0, Regularity::SMOOTH), void, void).1.is_void()
    );
    assert_eq!(summary(Comparison::Less.value(hole, five)), (0.0, 1.0, false, false));
    assert_eq!(
        summary(select(of(1.0, 1.0, Regularity::SMOOTH), five, void)),
        (5.0, 5.0, true, false)
    );
    assert_eq!(
        summary(select(of(1.0, 1.0, Regularity::HOLE), five, void)),
        (5.0, 5.0, false, false)
    );

    // An infinite constant loses to any real, but not once it has been computed with.
    let (infinity, spoilt) = (
        of(f64::MAX, f64::INFINITY, Regularity::INFINITE),
        of(6.0, f64::INFINITY, Regularity::INFINITE),
    );
    assert_eq!(summary(Extremum::Min.value(infinity, five)), (5.0, 5.0, true, false));
    assert_eq!(summary(Comparison::Less.value(five, infinity)), (1.0, 1.0, true, false));
    assert!(
        !Extremum::Max.value(infinity, five).1.is_defined()
            && !Extremum::Min.value(spoilt, five).1.is_defined()
    );
    assert!(
        centred(Fast::new(0.0, 9.0), Fast::new(1.0, 2.0), Regularity::JUMP)
            .same(Fast::new(0.0, 9.0))
    );
}

#[test]
fn constants_in_derivatives_are_enclosed_from_both_sides() {
    use std::f64::consts::LN_2;
    let one = Tight::point(1.0);
    let factor = Exp2.derivative(Site { x: Tight::point(0.0), y: one, companion: one });
    assert!(factor.inf() < LN_2 && LN_2 < factor.sup());
}

#[test]
fn a_power_jumps_where_base_and_exponent_are_both_zero() {
    for base in [Fast::point(0.0), Fast::new(0.0, 1.0), Fast::new(-1.0, 0.0)] {
        let (range, regularity) = Powf { varying: true }.value(base, Fast::new(0.0, 0.5));
        assert!(
            range.interval().contains(0.0)
                && range.interval().contains(1.0)
                && !regularity.is_continuous()
        );
    }
    let (range, regularity) = Powf { varying: true }.value(Fast::point(0.0), Fast::new(-0.5, 0.0));
    assert!(range.interval().contains(1.0) && !regularity.is_void() && !regularity.is_defined());
}
