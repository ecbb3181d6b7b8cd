//! The kernels against each other and against known values. The root package has the tests on inari.

use fastrand::Rng;

use super::{Arithmetic, Elementary, Fast};
use crate::arithmetic::testing::{self, Tight};
use crate::vocabulary::interval::Interval;

fn end(rng: &mut Rng) -> f64 {
    let special = [
        0.0,
        1.0,
        3.0,
        0.1,
        5e-324,
        1e-200,
        1e-160,
        1e200,
        f64::MIN_POSITIVE,
        f64::MAX,
        f64::INFINITY,
    ];
    let size = if rng.bool() {
        special[rng.usize(..special.len())]
    } else {
        f64::from_bits(rng.u64(..f64::MAX.to_bits()))
    };
    if rng.bool() { size } else { -size }
}

fn wild(rng: &mut Rng) -> Interval {
    let (a, b) = (end(rng), end(rng));
    Interval::new(a.min(b), a.max(b)).unwrap_or(Interval::ENTIRE)
}

fn results<A: Arithmetic>(x: Interval, y: Interval) -> [Interval; 9] {
    let (x, y) = (A::from_interval(x), A::from_interval(y));
    [x + y, x - y, x * y, x.scale(y), x / y, x.square(), x.abs().sqrt(), -x, x.hull(y)]
        .map(A::interval)
}

#[test]
fn the_fast_kernel_is_just_outside_the_exact_one() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..100_000 {
        let (x, y) = (wild(&mut rng), wild(&mut rng));
        for (operation, (fast, exact)) in
            results::<Fast>(x, y).into_iter().zip(results::<Tight>(x, y)).enumerate()
        {
            let context =
                || format!("operation {operation} on {x:?} and {y:?}: {fast:?} and {exact:?}");
            assert!(
                Interval::new(fast.inf, fast.sup).is_ok() && fast.hull(exact) == fast,
                "{}",
                context()
            );
            let slack = |end: f64| 8.0 * (end.abs() * f64::EPSILON + 5e-324);
            let is_near = |fast: f64, exact: f64| {
                fast == exact || exact.abs() > 1e308 || (fast - exact).abs() <= slack(exact)
            };
            assert!(
                y.contains(0.0) || (is_near(fast.inf, exact.inf) && is_near(fast.sup, exact.sup)),
                "{}",
                context()
            );
        }
    }
}

#[test]
fn a_result_holds_the_results_at_points() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..30_000 {
        let (x, y) = (wild(&mut rng), wild(&mut rng));
        let [u, v] = [x, y].map(|side| side.clamp(end(&mut rng).clamp(f64::MIN, f64::MAX)));
        if v == 0.0 {
            continue;
        }
        let values = results::<Tight>(Interval::point(u), Interval::point(v));
        for (operation, (range, value)) in
            results::<Tight>(x, y).into_iter().zip(values).enumerate()
        {
            assert!(
                range.intersect(value).is_some(),
                "operation {operation} on {x:?} and {y:?} at {u:e} and {v:e}"
            );
        }
    }
}

#[test]
fn exact_sums_and_products_of_integers_are_the_floats_around_them() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..30_000 {
        let [a, b] = [0; 2].map(|_| (rng.i64(..) >> rng.u32(..63)) as f64);
        let (x, y, m, n) = (Tight::point(a), Tight::point(b), a as i128, b as i128);
        for (result, truth) in [(x + y, m + n), (x - y, m - n), (x * y, m * n)] {
            let near = truth as f64;
            let inf = if near as i128 > truth { near.next_down() } else { near };
            let sup = if (near as i128) < truth { near.next_up() } else { near };
            assert_eq!(result.interval(), Interval::between(inf, sup), "{a} and {b}");
        }
    }
}

#[test]
fn exact_zeros_stay_and_underflows_do_not() {
    let (unit, tiny) = (Fast::new(0.0, 1.0), Fast::point(1e-200));
    for result in
        [unit * unit, unit + unit, unit.square(), unit.sqrt(), unit.scale(tiny), unit / tiny]
    {
        assert_eq!(result.inf(), 0.0);
    }
    assert!((Fast::point(0.0) * Fast::entire()).same(Fast::point(0.0)));
    for result in
        [tiny * tiny, tiny.square(), tiny.scale(tiny), tiny / Fast::point(1e200), -(tiny * -tiny)]
    {
        assert_eq!(result.interval(), Interval::between(0.0, 5e-324));
    }
}

#[test]
fn the_exact_kernel_rounds_as_directed() {
    let point = Tight::point;
    let expected = [
        (point(1.0) - point(1.0).square(), 0.0, 0.0),
        (point(6.0) / point(3.0), 2.0, 2.0),
        (point(9.0).sqrt(), 3.0, 3.0),
        (point(1.0) + point(1e-30), 1.0, 1.0_f64.next_up()),
        (point(1.0) - point(1e-30), 1.0_f64.next_down(), 1.0),
        (point(0.1) * point(3.0), 0.3, 0.3_f64.next_up()),
        (point(1.0) / point(3.0), 1.0 / 3.0, (1.0_f64 / 3.0).next_up()),
        (point(1.0) / point(-10.0), -0.1, (-0.1_f64).next_up()),
        (point(2.0).sqrt(), 2_f64.sqrt().next_down(), 2_f64.sqrt()),
        (point(f64::MAX) + point(f64::MAX), f64::MAX, f64::INFINITY),
        (point(1.0) / Tight::new(0.0, 4.0), 0.25, f64::INFINITY),
        (point(1.0) / Tight::new(-4.0, 0.0), f64::NEG_INFINITY, -0.25),
        (point(1.0) / Tight::new(-4.0, 4.0), f64::NEG_INFINITY, f64::INFINITY),
    ];
    for (index, (result, inf, sup)) in expected.into_iter().enumerate() {
        assert_eq!(result.interval(), Interval::between(inf, sup), "case {index}");
    }
}

#[test]
fn library_values_are_widened_unless_they_are_exact() {
    use Elementary::{Acos, Cbrt, Cos, Exp, Exp2, Ln, Log2, Log10, Sin};
    let exact = [
        (Exp, 0.0, 1.0),
        (Ln, 1.0, 0.0),
        (Sin, 0.0, 0.0),
        (Acos, 1.0, 0.0),
        (Exp2, -3.0, 0.125),
        (Log2, 8.0, 3.0),
        (Log10, 100.0, 2.0),
        (Cbrt, -27.0, -3.0),
    ];
    for (function, x, y) in exact {
        assert_eq!(Fast::bounds_at(function, x), (y, y));
    }
    // Each of these rounds to a round number without being one.
    let above = |x: f64| x.next_up();
    let inexact = [
        (Exp, 1e-30),
        (Cos, 1e-30),
        (Sin, 1e-30),
        (Exp2, 1e-30),
        (Exp2, -2000.0),
        (Log2, above(1e300_f64.log2().round().exp2())),
        (Log10, above(1e15)),
        (Cbrt, above(27.0)),
        (Ln, 2.0),
        (Ln, 0.5),
    ];
    for (function, x) in inexact {
        let (inf, sup) = Fast::bounds_at(function, x);
        assert!(inf.next_up() < sup, "{function:?}({x:e})");
    }
    assert_eq!(
        Fast::bounds_at(Ln, 2.0),
        (
            std::f64::consts::LN_2.next_down().next_down(),
            std::f64::consts::LN_2.next_up().next_up()
        )
    );
    assert_eq!(Fast::bounds_at(Exp, 1e3).1, f64::INFINITY);
}

#[test]
fn both_sines_hold_the_library_values_and_no_more() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..30_000 {
        let shift = [0.0, 0.0, 1e3, -999_990.0, 1e12, -1e12][rng.usize(..6)];
        let x = testing::interval(&mut rng);
        let x = Interval::between(x.inf + shift, x.sup + shift);
        let (fast, tight) = (Fast::from_interval(x).sin_cos(), Tight::from_interval(x).sin_cos());
        let crest =
            x.clamp((x.mid() / std::f64::consts::FRAC_PI_2).round() * std::f64::consts::FRAC_PI_2);
        for at in [testing::member(&mut rng, x), crest] {
            for (value, fast, tight) in
                [(pxfm::f_sin(at), fast.0, tight.0), (pxfm::f_cos(at), fast.1, tight.1)]
            {
                assert!(
                    fast.interval().contains(value) && tight.interval().contains(value),
                    "{at} in {x:?}"
                );
                assert!(
                    (fast.inf() - tight.inf()).abs() < 2e-15
                        && (fast.sup() - tight.sup()).abs() < 2e-15,
                    "{x:?}"
                );
                assert!(fast.interval().span() <= x.span() + 4e-15, "{x:?}");
            }
        }
    }
}

#[test]
fn about_one_period_holds_both_extrema() {
    for margin in [-1e-5, -1e-9, 1e-9, 1e-7, 1e-5] {
        let x = Interval::between(-margin, std::f64::consts::TAU + margin);
        let (fast, tight) = (Fast::from_interval(x).sin_cos(), Tight::from_interval(x).sin_cos());
        for sine in [fast.0.interval(), tight.0.interval()] {
            assert_eq!(sine, Interval::between(-1.0, 1.0), "{x:?}");
        }
    }
}

#[test]
fn the_vector_sine_has_its_whole_margin() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..20_000 {
        let multiple = f64::from(rng.i32(-600_000..600_000)) * std::f64::consts::FRAC_PI_2;
        let x = [multiple, multiple + rng.f64(), rng.f64() * 1e-310, rng.f64()][rng.usize(..4)];
        let (sin, cos) = Fast::point(x).sin_cos();
        for (range, value) in [(sin, pxfm::f_sin(x)), (cos, pxfm::f_cos(x))] {
            // The exact value is within one float of the library's.
            assert!(
                range.inf() <= value.next_down().max(-1.0)
                    && value.next_up().min(1.0) <= range.sup(),
                "{x:e}"
            );
        }
    }
}

fn check_set_operations<A: Arithmetic>() {
    let span = |inf, sup| Some(Interval::between(inf, sup));
    let common = |a: (f64, f64), b: (f64, f64)| {
        A::new(a.0, a.1).intersect(A::new(b.0, b.1)).map(A::interval)
    };
    assert_eq!(
        [
            common((0.0, 2.0), (1.0, 3.0)),
            common((0.0, 1.0), (1.0, 3.0)),
            common((0.0, 1.0), (2.0, 3.0))
        ],
        [span(1.0, 2.0), span(1.0, 1.0), None]
    );
    let sides = [(0.0, 1.0), (-1.0, 0.0), (-1.0, 1.0), (1.0, 2.0), (-2.0, -1.0)];
    assert_eq!(
        sides.map(|(inf, sup)| A::new(inf, sup).has_zero()),
        [true, true, true, false, false]
    );
    assert_eq!(Some(A::new(0.0, 3.0).increasing(Elementary::Exp2).interval()), span(1.0, 8.0));
    assert!(
        A::new(0.0, 1.0)
            .decreasing(Elementary::Acos)
            .interval()
            .contains(std::f64::consts::FRAC_PI_2)
    );
    assert_eq!(A::new(0.0, 1.0).decreasing(Elementary::Acos).inf(), 0.0);
    // The sine changes sign at π.
    assert!(pxfm::f_sin(A::pi().inf()) > 0.0 && pxfm::f_sin(A::pi().sup()) < 0.0);
    let (above, below) = (A::angle(0.0, -1.0), A::angle(-0.0, -1.0));
    assert!(above.same(below) && above.inf() < A::pi().inf() && A::pi().inf() < above.sup());
}

#[test]
fn set_operations_and_monotone_ranges() {
    check_set_operations::<Fast>();
    check_set_operations::<Tight>();
}

#[test]
fn results_near_underflow_and_overflow_are_widened_too() {
    let steps = |x: f64| (x.next_down().next_down(), x.next_up().next_up());
    for x in [1e-320, -1e-320] {
        assert_eq!(Fast::bounds_at(Elementary::Sin, x), steps(x));
    }
    assert_eq!(Fast::bounds_at(Elementary::Exp, 709.5), steps(pxfm::f_exp(709.5)));

    // Scaling by a power of two is exact, so the scaled operation gives the exact result's bounds.
    let (mut rng, lift) = (Rng::with_seed(4), 2_f64.powi(600));
    for _ in 0..20_000 {
        let mut sized = |exponents: std::ops::Range<i32>| {
            (rng.f64() - 0.5) * 0.5_f64.powi(500) * 2_f64.powi(500 + rng.i32(exponents))
        };
        let (a, b) = (sized(-1070..-880), sized(-200..120));
        let (small, lifted, b) = (Tight::point(a), Tight::point(a * lift), Tight::point(b));
        for (result, truth) in [
            (small * b, lifted * b),
            (small / b, lifted / b),
            (small.abs().sqrt(), (lifted.abs() * Tight::point(lift)).sqrt()),
        ] {
            assert!(
                result.inf() * lift <= truth.inf() && truth.sup() <= result.sup() * lift,
                "{a:e} {b:?}"
            );
        }
    }
}
