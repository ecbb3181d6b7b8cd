//! Each kind of series against sampled points, on random formulas.

use fastrand::Rng;

use super::scale::{MAX_DEGREE, Order, Scale, Style};
use super::terms::{Series, Term};
use super::{AboutMidpoint, Expander, Request};
use crate::arithmetic::testing::{Tight, agree, interval, member};
use crate::arithmetic::{Arithmetic, Elementary, Fast};
use crate::evaluate::graph::Graph;
use crate::evaluate::graph::testing::{CURVES, graph, point, secant, value_at};
use crate::program::pass::Node;
use crate::program::tape::Operation;
use crate::rules::{Binary, Function, Powf};
use crate::vocabulary::interval::Interval;

const REQUEST: Request<fn() -> bool> = Request {
    level: f64::INFINITY,
    share: 0.0,
    is_thorough: false,
    slopes: 0,
    is_interrupted: || false,
};

/// An interval that ends at a round number, or holds it, or comes close.
fn near_a_round_number(rng: &mut Rng) -> Interval {
    let centre = [0.0, 0.0, 0.0, 1.0, 1.0, -1.0, 2.0][rng.usize(..7)];
    let width = 2_f64.powi(rng.i32(-10..4)) * (0.5 + rng.f64());
    let (from, to) = [(0.0, 1.0), (0.0, 1.0), (-1.0, 0.0), (-0.7, 1.0), (0.3, 1.0)][rng.usize(..5)];
    Interval::between(centre + from * width, centre + to * width)
}

fn half_line(rng: &mut Rng) -> Interval {
    let bound = Interval::between(2_f64.powi(rng.i32(-2..6)) * (0.5 + rng.f64()), f64::INFINITY);
    if rng.u8(..3) == 0 { bound.negated() } else { bound }
}

/// Checks the range and the slopes on a box. Returns whether an infinite end has become finite.
fn check<A: Arithmetic>(rng: &mut Rng, graph: &Graph, bounds: &[Interval]) -> bool {
    let Some(mut expander) = Expander::<A>::new(graph, bounds) else { return false };
    let request = Request { is_thorough: rng.bool(), ..REQUEST };
    let found = expander.enclose(bounds, request);
    let (range, smooth) = (Tight::from_interval(found.bound.range), expander.smooth_variables());
    expander.enclose(bounds, Request { slopes: smooth, ..request });
    for _ in 0..12 {
        let (at, by) = (point(rng, bounds), rng.usize(..bounds.len()));
        let Some(value) = value_at(graph, graph.root, &at) else { continue };
        let is_enclosed = agree(value, range) && !found.bound.regularity.is_void();
        assert!(is_enclosed, "{graph:?} on {bounds:?} is {value:?} at {at:?}: {range:?}");
        if smooth >> by & 1 == 1 {
            let slopes = Tight::from_interval(expander.slope(by));
            let slope = secant(graph, &at, by, point(rng, bounds)[by]);
            let is_enclosed = slope.is_none_or(|slope| agree(slope, slopes));
            assert!(is_enclosed, "{graph:?} on {bounds:?} has {slope:?} at {at:?}: {slopes:?}");
        }
    }
    let (range, natural) = (found.bound.range, found.natural);
    (range.inf.is_finite() && natural.inf.is_infinite())
        || (range.sup.is_finite() && natural.sup.is_infinite())
}

/// How many cases to try. `GOPT_CASES` asks for more.
fn cases(usual: usize) -> usize {
    std::env::var("GOPT_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

/// Checks random formulas on random boxes, and counts those that the series have bounded.
fn check_random<A: Arithmetic>(seed: u64, side: fn(&mut Rng) -> Interval) -> usize {
    let mut rng = Rng::with_seed(seed);
    let mut one_case = || {
        let variables = rng.usize(1..4);
        let bounds: Vec<Interval> = (0..variables).map(|_| side(&mut rng)).collect();
        let graph = graph(&mut rng, variables);
        check::<A>(&mut rng, &graph, &bounds)
    };
    (0..cases(6000)).filter(|_| one_case()).count()
}

#[test]
fn series_about_a_point_enclose_the_values() {
    let bounded = check_random::<Fast>(1, near_a_round_number);
    assert!(bounded > 100, "{bounded}");
}

#[test]
fn series_at_infinity_enclose_the_values() {
    let side =
        |rng: &mut Rng| if rng.u8(..4) == 0 { near_a_round_number(rng) } else { half_line(rng) };
    let bounded = check_random::<Fast>(2, side);
    assert!(bounded > 100, "{bounded}");
}

#[cfg(feature = "inari")]
#[test]
fn series_hold_in_the_other_kernel() {
    let side =
        |rng: &mut Rng| if rng.u8(..4) == 0 { half_line(rng) } else { near_a_round_number(rng) };
    let bounded = check_random::<crate::arithmetic::Ieee>(3, side);
    assert!(bounded > 100, "{bounded}");
}

#[test]
fn divided_differences_enclose_the_values() {
    let (mut rng, mut bounded) = (Rng::with_seed(4), 0);
    for _ in 0..cases(3000) {
        let (mut graph, nodes) = (Graph::new(2), [Node(0), Node(1)]);
        // The two functions of a difference are most often the same, and only then is it 0.
        let mut difference = |rng: &mut Rng| {
            let [one, other] = [0; 2].map(|_| CURVES[rng.usize(..CURVES.len())]);
            let left = graph.add(Operation::Unary(one, nodes[0]));
            let right =
                graph.add(Operation::Unary(if rng.u8(..8) == 0 { other } else { one }, nodes[1]));
            graph.add(Operation::Sub(left, right))
        };
        let quotient = Operation::Div(difference(&mut rng), difference(&mut rng));
        graph.root = graph.add(quotient);
        let side = interval(&mut rng);
        let inner = Interval::between(member(&mut rng, side), side.sup);
        bounded += usize::from(check::<Fast>(&mut rng, &graph, &[side, inner]));
    }
    assert!(bounded > 300, "{bounded}");
}

#[test]
fn a_series_about_the_midpoint_encloses_the_values() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..cases(4000) {
        let (graph, bound) = (graph(&mut rng, 1), interval(&mut rng));
        let range = Fast::from_interval(AboutMidpoint::<Fast>::new(&graph).range(&graph, bound));
        for _ in 0..6 {
            let value = value_at(&graph, graph.root, &point(&mut rng, &[bound]));
            assert!(value.is_none_or(|value| agree(value, range)), "{graph:?} on {bound:?}");
        }
    }
}

#[test]
fn the_range_of_a_series_holds_each_of_its_members() {
    let (mut rng, mut floors) = (Rng::with_seed(6), 0);
    for _ in 0..cases(20_000) {
        let t = Interval::between([0.0, 0.0, 0.01][rng.usize(..3)], 0.01 + 0.49 * rng.f64());
        let scale = Scale::new(Fast::from_interval(t), Style::FINEST);
        let (mut series, at) = (Series::new([], false), point(&mut rng, &[t])[0].max(1e-200));
        let (log, mut value) = (-Tight::point(at).increasing(Elementary::Ln), Tight::point(0.0));
        for _ in 0..rng.usize(1..5) {
            let exponent = |rng: &mut Rng, n: i8| {
                Interval::between(n.into(), f64::from(n) + [0.0, 0.0, 0.0, 0.5][rng.usize(..4)])
            };
            let (p, m) = (rng.i8(-6..3), [0, 0, 0, 1, 2, -1][rng.usize(..6)]);
            let parts = [interval(&mut rng), exponent(&mut rng, p), exponent(&mut rng, m)];
            let [coefficient, power, log_power] = parts.map(Fast::from_interval);
            series = series
                .plus_term(Term { coefficient, order: Order { power, log: log_power } }, &scale);
            let [c, p, m] = parts.map(|part| Tight::point(member(&mut rng, part)));
            value = value
                + c * (m * log.increasing(Elementary::Ln) - p * log).increasing(Elementary::Exp);
        }
        let range = series.range(&scale);
        assert!(agree(value, range), "{series:?} on {t:?} is {value:?} at {at}: {range:?}");
        let may_fall = |term: &Term<Fast>| term.range(&scale).inf().is_infinite();
        floors += usize::from(range.inf().is_finite() && series.terms().iter().any(may_fall));
    }
    assert!(floors > 500, "{floors}");
}

/// Encloses the members of a series at one value of `t`.
fn members_at(series: &Series<Fast>, t: f64) -> Fast {
    series.range_by_terms(&Scale::new(Fast::point(t), Style::FINEST))
}

/// A few terms with exact coefficients and exponents, on a scale.
fn exact_series(rng: &mut Rng, scale: &Scale<Fast>) -> Series<Fast> {
    (0..rng.usize(1..4)).fold(Series::new([], false), |series, _| {
        let coefficient = Fast::point(f64::from(rng.i8(-12..=12)) / 4.0);
        let order = Order::new(rng.i8(-2..4).into(), [0.0, 0.0, 0.0, 1.0][rng.usize(..4)]);
        series.plus_term(Term { coefficient, order }, scale)
    })
}

#[test]
fn a_function_of_a_series_holds_the_function_of_its_values() {
    let (mut rng, mut checked) = (Rng::with_seed(8), 0);
    for _ in 0..cases(20_000) {
        let t = Interval::between([0.0, 0.01][rng.usize(..2)], 0.01 + 0.49 * rng.f64());
        let style = Style { degree: rng.usize(1..=MAX_DEGREE), keeps_lead: rng.bool() };
        let scale = Scale::new(Fast::from_interval(t), style);
        let (base, exponent) = (exact_series(&mut rng, &scale), exact_series(&mut rng, &scale));
        let (range, at) = (base.range(&scale), point(&mut rng, &[t])[0].max(1e-20));
        let (series, (value, regularity)) = if rng.u8(..4) == 0 {
            let value =
                Powf { varying: true }.value(members_at(&base, at), members_at(&exponent, at));
            (base.powf(range, &exponent, exponent.range(&scale), &scale), value)
        } else {
            let curve = CURVES[rng.usize(..CURVES.len())];
            (base.curve(curve, range, &scale), Function::Curve(curve).value(members_at(&base, at)))
        };
        if let Some(series) = series.filter(|_| regularity.is_defined()) {
            let members = members_at(&series, at);
            assert!(agree(value, members), "{series:?} of {base:?} on {t:?} is {value:?} at {at}");
            checked += 1;
        }
    }
    assert!(checked > 5000, "{checked}");
}

#[test]
fn a_power_is_anchored_only_if_its_exponent_is() {
    let scale = Scale::new(Fast::new(0.0, 0.5), Style::FINEST);
    let t = Term { coefficient: Fast::point(1.0), order: Order::new(1.0, 0.0) };
    let (base, exponents) =
        (Series::constant(Fast::point(2.0)).plus_term(t, &scale), Fast::new(1.5, 2.5));
    let power = |exponent| base.powf(base.range(&scale), &exponent, exponents, &scale).unwrap();
    assert!(power(Series::constant(exponents)).is_anchored);
    assert!(!power(Series::within(exponents)).is_anchored);
}

#[test]
fn a_monomial_vanishes_only_if_each_of_its_members_does() {
    let vanishes = |power: (f64, f64), log: (f64, f64)| {
        Order { power: Fast::new(power.0, power.1), log: Fast::new(log.0, log.1) }.vanishes()
    };
    assert!(vanishes((0.5, 1.0), (0.0, 9.0)) && vanishes((0.0, 1.0), (-2.0, -1.0)));
    assert!(!vanishes((0.0, 1.0), (-1.0, 0.0)) && !vanishes((-0.5, 1.0), (-2.0, -1.0)));
    assert!(!vanishes((-0.5, 0.0), (-2.0, -1.0)));
}

#[test]
fn taylor_coefficients_satisfy_taylors_formula() {
    let (mut rng, mut checked) = (Rng::with_seed(7), 0);
    let powers = [Function::Power(Tight::point(2.5)), Function::Power(Tight::point(-0.25))];
    for function in CURVES.map(Function::Curve).into_iter().chain(powers) {
        for _ in 0..300 {
            let (centre, step) = (6.0 * rng.f64() - 3.0, 0.2 * rng.f64() - 0.1);
            let (from, to) = (Tight::point(centre), Tight::point(centre + step));
            if !function.value(from.hull(to)).1.is_smooth() {
                continue;
            }
            let [mut at_centre, mut between] = [[Tight::point(0.0); MAX_DEGREE + 1]; 2];
            function.expand(from, &mut at_centre);
            for degree in 1..function.expand(from.hull(to), &mut between) {
                let lower = at_centre[..degree].iter().rev();
                let sum = lower.fold(between[degree], |sum, &c| sum * (to - from) + c);
                assert!(
                    agree(sum, function.value(to).0),
                    "{function:?} at {centre}, degree {degree}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 40_000, "{checked}");
}
