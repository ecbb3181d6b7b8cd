//! The elementary functions and every `f64` method, against MPFR.
//!
//! `GOPT_CASES` sets the number of arguments for each function.

use std::f64::consts::{FRAC_PI_2, LN_2};

use fastrand::Rng;
use gopt_runtime::__private::{
    Arithmetic, Elementary as F, Fast, Ieee, LnGamma, Path, Site, Unary, tabulate,
};
use gopt_runtime::{Evaluator, Interval, Method, Solver, Status, erf, erfc, ln_gamma, objective};
use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

fn cases() -> usize {
    std::env::var("GOPT_CASES")
        .map_or(10_000, |count| count.parse().expect("GOPT_CASES is a number"))
}

fn big(x: f64) -> Float {
    Float::with_val(320, x)
}

fn positive_ln_gamma(x: Float) -> Float {
    if x > 0.0 { x.ln_gamma() } else { big(f64::NAN) }
}

/// An argument at one of the places where a library is most likely to be wrong.
fn hard_argument(rng: &mut Rng) -> f64 {
    let landmarks = [
        0.0,
        1.0,
        2.0,
        0.5,
        f64::MIN_POSITIVE,
        f64::MAX,
        1e6,
        709.782_712_893_384,
        710.475_860_073_943_9,
        745.133_219_101_941_1,
        1024.0,
        1074.0,
        27.2,
        5.9,
        19.06,
    ];
    let x = match rng.u8(..9) {
        0 => f64::from_bits(rng.u64(..f64::MAX.to_bits())),
        1 => f64::from_bits(rng.u64(..1 << 52) >> rng.u32(..52)),
        2 => landmarks[rng.usize(..landmarks.len())],
        3 => {
            (Float::with_val(320, Constant::Pi) * (rng.u64(..) >> rng.u32(8..64)) / 2_u32).to_f64()
        }
        // This double is the nearest of all to a multiple of π/2.
        4 => [
            6_381_956_970_095_103.0 * 2_f64.powi(797),
            f64::from(rng.u32(..700_000)) * FRAC_PI_2,
            f64::from(rng.u32(..1100)) * LN_2,
        ][rng.usize(..3)],
        5 => 1.0 + (rng.f64() - 0.5) * 2_f64.powi(rng.i32(-53..0)),
        6 => rng.f64() * 2_f64.powi(rng.i32(-60..22)),
        7 => rng.f64() * 760.0,
        _ => rng.f64() * 4.0,
    };
    let neighbour = x.to_bits().saturating_add_signed(rng.i64(-3..=3)).min(f64::MAX.to_bits());
    f64::from_bits(neighbour) * if rng.bool() { 1.0 } else { -1.0 }
}

#[test]
fn the_library_keeps_its_error_bound() {
    type Case = (F, fn(Float) -> Float);
    #[rustfmt::skip]
    let functions: [Case; 23] = [
        (F::Exp, Float::exp), (F::Exp2, Float::exp2), (F::ExpM1, Float::exp_m1), (F::Ln, Float::ln),
        (F::Ln1p, Float::ln_1p), (F::Log2, Float::log2), (F::Log10, Float::log10), (F::Cbrt, Float::cbrt),
        (F::Sin, Float::sin), (F::Cos, Float::cos), (F::Tan, Float::tan), (F::Asin, Float::asin),
        (F::Acos, Float::acos), (F::Atan, Float::atan), (F::Sinh, Float::sinh), (F::Cosh, Float::cosh),
        (F::Tanh, Float::tanh), (F::Asinh, Float::asinh), (F::Acosh, Float::acosh), (F::Atanh, Float::atanh),
        (F::Erf, Float::erf), (F::Erfc, Float::erfc), (F::LnGamma, positive_ln_gamma),
    ];
    let mut rng = Rng::with_seed(11);
    for (function, oracle) in functions {
        let mut checked = 0;
        while checked < cases() {
            let x = hard_argument(&mut rng);
            let exact = oracle(Float::with_val(96, x));
            if exact.is_nan() {
                continue;
            }
            let ((inf, sup), (tight_inf, tight_sup)) =
                (Fast::bounds_at(function, x), Ieee::bounds_at(function, x));
            assert!(tight_inf <= exact && exact <= tight_sup, "MPFR back end: {function:?}({x:e})");
            assert!(
                inf <= tight_inf && tight_sup <= sup,
                "{function:?}({x:e}) = {exact} is outside [{inf:e}, {sup:e}]"
            );
            assert!(
                inf >= tight_inf.next_down().next_down().next_down()
                    && sup <= tight_sup.next_up().next_up().next_up(),
                "{function:?}({x:e}) is loose"
            );
            checked += 1;
        }
    }
}

#[test]
fn ln_gamma_has_true_derivatives_and_a_true_minimum() {
    let mut rng = Rng::with_seed(15);
    for _ in 0..cases() / 10 {
        let x = hard_argument(&mut rng).abs().clamp(1e-100, 1e100);
        let (point, step) = (Fast::point(x), big(x * 0.5_f64.powi(100)));
        let site = Site { x: point, y: point, companion: point };
        let slope =
            (Float::digamma(big(x) + &step) - Float::digamma(big(x) - &step)) / step / 2_u32;
        for (ours, exact) in
            [(LnGamma.derivative(site), big(x).digamma()), (LnGamma.second_derivative(site), slope)]
        {
            assert!(ours.inf() <= exact && exact <= ours.sup(), "at {x:e}: {ours:?} lacks {exact}");
            assert!(
                ours.sup() - ours.inf() <= 1e-13 * ours.sup().abs().max(1.0),
                "at {x:e}: {ours:?}"
            );
        }
    }
    let mut turn = big(1.46);
    for _ in 0..100 {
        turn -= turn.clone().digamma();
    }
    let (least, nearest) = (turn.clone().ln_gamma(), turn.to_f64());
    for steps in -8..8 {
        let start = f64::from_bits(nearest.to_bits().saturating_add_signed(steps));
        for x in [Fast::new(start, 2.0), Fast::new(1.0, start)]
            .into_iter()
            .filter(|x| x.inf() <= turn && turn <= x.sup())
        {
            let range = LnGamma.value(x).0;
            assert!(
                range.inf() <= least && least.clone() - 1e-15 <= range.inf(),
                "{x:?}: {range:?}"
            );
        }
    }
}

#[test]
fn angles_are_enclosed() {
    let mut rng = Rng::with_seed(12);
    for _ in 0..cases() {
        let (y, x) = (hard_argument(&mut rng) + 0.0, hard_argument(&mut rng));
        if x != 0.0 || y != 0.0 {
            let (ours, tight) = (Fast::angle(y, x), Ieee::angle(y, x));
            assert!(ours.inf() <= tight.inf() && tight.sup() <= ours.sup(), "atan2({y:e}, {x:e})");
        }
    }
}

#[test]
fn the_vector_sine_and_cosine_enclose_the_exact_ranges() {
    let mut rng = Rng::with_seed(13);
    for _ in 0..3 * cases() {
        let start = hard_argument(&mut rng);
        let end = match rng.u8(..5) {
            0 => start,
            1 => start + rng.f64() * 7.0,
            2 => start + f64::from(rng.u8(..5)) * FRAC_PI_2,
            3 => start + 4.0 * FRAC_PI_2 - 2_f64.powi(rng.i32(-50..0)),
            _ => start + rng.f64() * 2_f64.powi(rng.i32(-60..0)),
        };
        let x = inari::Interval::try_from((start, end)).unwrap();
        let (fast, exact) = (
            Fast::new(start, end).sin_cos(),
            <Fast as Arithmetic>::Exact::new(start, end).sin_cos(),
        );
        let ours = [fast.0.interval(), fast.1.interval(), exact.0.interval(), exact.1.interval()];
        // inari's own reduction gives up on large arguments, where its range is no oracle.
        let at_ends = |f: F| {
            [start, end]
                .map(|x| Ieee::bounds_at(f, x))
                .map(|ends| inari::Interval::try_from(ends).unwrap())
        };
        for (ours, (function, range)) in
            ours.into_iter().zip([(F::Sin, x.sin()), (F::Cos, x.cos())].repeat(2))
        {
            let [first, last] = at_ends(function);
            assert!(
                first.convex_hull(last).subset(ours.into()),
                "{function:?} at the ends of [{start:e}, {end:e}]: {ours:?}"
            );
            if start.abs() < 1e7 {
                assert!(
                    ours.inf() >= range.inf() - 1e-8 && ours.sup() <= range.sup() + 1e-8,
                    "{function:?} of {x} is loose: {ours:?}"
                );
                // It may also take an extremum in that lies a rounding error outside.
                assert!(
                    ours.inf() <= range.inf() + 1e-16 && ours.sup() >= range.sup() - 1e-16,
                    "{function:?} of {x}: {ours:?}"
                );
            }
        }
    }
}

type Oracle = fn(Float, Float) -> Float;

/// Whether `value` is in `a + b·h + c·h²`, up to the oracle's own rounding.
fn holds(value: &Float, [a, b, c]: [Interval; 3], h: &Float) -> bool {
    let span = |x: Interval, factor: Float| {
        let ends = [x.inf(), x.sup()]
            .map(|end| if factor.is_zero() { big(0.0) } else { factor.clone() * end });
        (ends[0].clone().min(&ends[1]), ends[0].clone().max(&ends[1]))
    };
    let parts = [span(a, big(1.0)), span(b, h.clone()), span(c, h.clone().square())];
    let (low, high) = parts
        .into_iter()
        .fold((big(-1e-70), big(1e-70)), |sum, part| (sum.0 + part.0, sum.1 + part.1));
    low <= *value && *value <= high
}

/// Checks the range, the domain, both slope tuples and the gradient on random boxes.
fn check(name: &str, f: &Evaluator, oracle: Oracle) {
    let (mut rng, zero) = (Rng::with_seed(14), Interval::new(0.0, 0.0).unwrap());
    let mut with_slopes = 0;
    for _ in 0..cases() / 25 {
        let bounds = [(); 2].map(|()| {
            let start = if rng.bool() {
                f64::from(rng.i8(-6..6)) / 2.0
            } else {
                (rng.f64() - 0.4) * 2_f64.powi(rng.i32(-3..4))
            };
            (
                start,
                start
                    + [0.0, 0.5, 1.0, rng.f64() * 2_f64.powi(rng.i32(-20..3))]
                        [rng.usize(..6).min(3)],
            )
        });
        let mut inside = |(inf, sup): (f64, f64)| {
            [inf, sup, (inf + rng.f64() * (sup - inf)).min(sup)][rng.usize(..4).min(2)]
        };
        let (point, other) = (bounds.map(&mut inside), bounds.map(&mut inside));
        let at = |[x, y]: [f64; 2]| oracle(big(x), big(y));
        let (value, range) = (at(point), f.range(bounds).unwrap());
        if !value.is_finite() {
            assert!(
                range.is_none_or(|range| !range.is_defined()),
                "{name} is undefined at {point:?}"
            );
            continue;
        }
        assert!(
            range.is_some_and(|range| holds(&value, [range.values(), zero, zero], &big(0.0))),
            "{name} on {bounds:?} at {point:?}"
        );
        for component in 0..2 {
            let Some(second) = f.second_order(bounds, component, other[component]).unwrap() else {
                continue;
            };
            let (first, mut centre) =
                (f.first_order(bounds, component, other[component]).unwrap().unwrap(), point);
            centre[component] = other[component];
            let (change, h) =
                (value.clone() - at(centre), big(point[component]) - centre[component]);
            let derivative = f.gradient(bounds).unwrap().unwrap()[component];
            let context = format!("{name} on {bounds:?} from {centre:?} to {point:?}");
            assert!(holds(&at(centre), [first.centre_value(), zero, zero], &h), "{context}");
            for slope in [first.slope(), second.first_order().slope(), derivative] {
                assert!(holds(&change, [zero, slope, zero], &h), "{context}");
            }
            assert!(holds(&change, [zero, second.tangent(), second.curvature()], &h), "{context}");
            with_slopes += 1;
        }
    }
    assert!(with_slopes > 10, "{name} hardly ever has slopes");
}

macro_rules! methods {
    ($x:ident, $y:ident: $($body:expr => $oracle:expr,)*) => {
        #[test]
        #[allow(unused_variables)]
        fn every_method_has_a_true_range_domain_and_slopes() {$({
            #[objective]
            fn applied($x: f64, $y: f64) -> f64 { $body }
            check(stringify!($body), &Evaluator::new::<Applied>(2).unwrap(), |$x, $y| $oracle);
        })*}
    };
}

fn sign(x: &Float) -> f64 {
    if *x < 0.0 { -1.0 } else { 1.0 }
}

methods! { x, y:
    x.sqrt() => x.sqrt(), x.cbrt() => x.cbrt(), x.recip() => x.recip(), x / y => x / y, x.abs() => x.abs(),
    x.powi(3) => x.pow(3), x.powi(6) => x.pow(6), x.powi(-2) => x.pow(-2), x.powi(-3) => x.pow(-3),
    x.powf(y) => x.pow(y), x.powf(1.5) => x.pow(1.5), x.powf(-0.25) => x.pow(-0.25), 2.5_f64.powf(y) => big(2.5).pow(y),
    x.hypot(y) => x.hypot(&y), x.mul_add(y, 2.0) => x * y + 2.0, x.midpoint(y) => (x + y) / 2.0,
    x.exp() => x.exp(), x.exp2() => x.exp2(), x.exp_m1() => x.exp_m1(),
    x.ln() => x.ln(), x * x.ln() => x.clone().ln() * x, x.log2() * x * x => x.clone().log2() * x.square(), x.ln_1p() => x.ln_1p(), x.log2() => x.log2(), x.log10() => x.log10(),
    x.log(y) => if y == 0.0 { big(f64::NAN) } else { x.ln() / y.ln() },
    x.sin() => x.sin(), x.cos() => x.cos(), x.tan() => x.tan(), x.sin_cos().0 - y.sin_cos().1 => x.sin() - y.cos(),
    x.asin() => x.asin(), x.acos() => x.acos(), x.atan() => x.atan(), x.atan2(y) => x.atan2(&y),
    x.sinh() => x.sinh(), x.cosh() => x.cosh(), x.tanh() => x.tanh(),
    x.asinh() => x.asinh(), x.acosh() => x.acosh(), x.atanh() => x.atanh(),
    erf(x) => x.erf(), erfc(x) => x.erfc(), ln_gamma(x) => positive_ln_gamma(x),
    ln_gamma(4.0 * x * x + y) => positive_ln_gamma(x.square() * 4.0 + y),
    x.min(y) => x.min(&y), x.max(y) => x.max(&y), x.clamp(-0.5, 1.0) => x.clamp(&-0.5, &1.0),
    x.signum() => big(sign(&x)), x.copysign(y) => x.abs() * sign(&y),
    x.floor() => x.floor(), x.ceil() => x.ceil(), x.round() => x.round(), x.round_ties_even() => x.round_even(),
    x.trunc() => x.trunc(), x.fract() => x.fract(), x % y => x % y,
    x.rem_euclid(y) => x.clone() - (x / y.clone().abs()).floor() * y.abs(),
    x.div_euclid(y) => (x / y.clone().abs()).floor() * sign(&y),
    x.to_radians() => x * Float::with_val(320, Constant::Pi) / 180.0,
    x.to_degrees() => x * 180.0 / Float::with_val(320, Constant::Pi),
}

#[test]
fn a_solve_on_mpfr_agrees() {
    #[objective]
    fn wavy(x: f64, y: f64) -> f64 {
        (3.0 * x).sin() * y.exp() + (x - 0.3).powi(2) + y.cosh()
    }
    for method in [Method::Auto, Method::SecondOrderSlope] {
        let (solver, bounds) = (Solver::new(1e-10).method(method), [(-2.0, 2.0), (-2.0, 1.0)]);
        let (ours, theirs) =
            (solver.solve::<Wavy>(bounds).unwrap(), solver.inari().solve::<Wavy>(bounds).unwrap());
        assert_eq!((ours.status(), theirs.status()), (Status::Solved, Status::Solved));
        assert!(
            ours.minimum().inf() <= theirs.minimum().sup()
                && theirs.minimum().inf() <= ours.minimum().sup()
        );
    }
}

#[test]
fn the_vector_functions_keep_their_error_bounds_on_every_path() {
    const U: f64 = f64::EPSILON / 2.0;
    let mut rng = Rng::with_seed(5);
    let arguments: Vec<f64> = (0..4 * cases()).map(|_| hard_argument(&mut rng)).collect();
    for path in Path::available() {
        for (&x, found) in arguments.iter().zip(tabulate(path, &arguments)) {
            let check = |name: &str, found: f64, exact: Float, allowed: Float| {
                let error = (exact - found).abs();
                assert!(error <= allowed.abs(), "{name}({x:e}) on {path:?} is off by {error:.3}");
            };
            if (-700.0..=709.0).contains(&x) {
                check("exp", found.exp, big(x).exp(), big(x).exp() * (2.3 * U));
            }
            if x >= f64::MIN_POSITIVE {
                check("ln", found.ln, big(x).ln(), big(x).ln() * (5.4 * U));
            }
            if x.abs() <= 1e6 {
                check("sin", found.sin, big(x).sin(), big(4.5 * U));
                check("cos", found.cos, big(x).cos(), big(4.5 * U));
            }
        }
    }
}
