//! Each step must keep a point that is just feasible, and just as good as the best one.
//!
//! The point is drawn first, and each constraint is then moved so that it is active there.

use fastrand::Rng;

use super::derivatives::Derivatives;
use super::model::Model;
use crate::arithmetic::testing::{Tight, agree};
use crate::arithmetic::{Arithmetic, Fast};
use crate::evaluate::{Jacobian, Ranges};
use crate::plan::{Layout, Objective};
use crate::program::Program;
use crate::prune::constrained::{Chart, Existence, Propagator, Relaxation, Survey};
use crate::vocabulary::interval::Interval;
use crate::{objective, subject_to};

#[objective]
fn algebraic([x, y, z]: [f64; 3]) -> f64 {
    subject_to!(x + 2.0 * y - 0.3 * z <= 0.0);
    subject_to!(x * y + x * z + y / (z + 0.1) <= 0.0);
    subject_to!(x.powi(3) - (y * z).powi(2) + 1.0 / (x + y) + (z - 0.2).powi(-2) <= 0.0);
    (x - 1.0) * (y + z - 0.5) + x * y * z - z.powi(4) + y.powi(-3)
}

#[objective]
fn logarithmic([x, y, z]: [f64; 3]) -> f64 {
    let sum = 0.3 * x + y + 0.7 * z;
    subject_to!((0.6 * x.ln()).exp() + y.powf(1.5) - z.powf(-0.3) + sum.sqrt() <= 0.0);
    subject_to!((x * y).ln() - 2.0_f64.powf(z) + x.powf(y) <= 0.0);
    x * (x / sum).ln() + y * (y.ln() - sum.ln() + 2.0) - sum * sum.ln() + z * (z / y).ln()
}

#[objective]
fn rough([x, y, z]: [f64; 3]) -> f64 {
    subject_to!(x.max(y * z) - (x + z).min(y) + (x - y).abs() <= 0.0);
    subject_to!(x.floor() + (2.0 * y).ceil() - z.round() + y.atan2(z) <= 0.0);
    if x < y {
        subject_to!((y - x).sqrt() + z.tan() <= 0.0);
    }
    (3.0 * x).sin() * y.cos() + z.tanh() + if z > 0.5 { (z - 0.5).ln() } else { x.sqrt().max(y) }
}

/// Its nodes have no value at some feasible points: in an arm not taken, or as the NaN that `max` drops.
#[objective]
fn partial([x, y, z]: [f64; 3]) -> f64 {
    let left = z * (z - 0.5).sqrt().max(y);
    subject_to!(if x < 1.0 { left } else { (x - 1.0).sqrt() + (y - 0.5).ln() } <= 0.0);
    subject_to!(((y - 1.0).sqrt() * z).max(x) + (z - x).ln().exp().min(y) <= 0.0);
    x.min(y) - y.max(z) + if y > z { (y - z).sqrt() * x } else { (z - 1.0).sqrt() - x }
}

/// A box, a point in it, and a program for which that point is only just of interest.
struct Case {
    program: Program<Fast>,
    bounds: Vec<Interval>,
    point: Vec<f64>,
    value: Interval,
}

impl Case {
    /// `None` if the program has no value at the point.
    fn draw(layout: &Layout<Fast>, rng: &mut Rng) -> Option<Self> {
        let mut program = layout.program(if rng.bool() { 1.0 } else { -1.0 });
        let (size, is_whole) = ([4.0, 1.0, 0.1, 1e-3][rng.usize(..4)], rng.usize(..5) == 0);
        let mut point: Vec<f64> = (0..3).map(|_| 3.0 * rng.f64() - 0.5).collect();
        // Round numbers make ties, and exact results that show a rounding in the wrong direction.
        let is_round = rng.usize(..4) == 0;
        let rounded = |x: f64| if is_round { (4.0 * x).round() / 4.0 } else { x };
        point.iter_mut().for_each(|x| *x = rounded(*x));
        if is_whole {
            (point[0], program.integers) = (point[0].round(), vec![0]);
        }
        let mut reach = || {
            [0.0, f64::INFINITY, rounded(size * rng.f64())]
                [[0, 0, 0, 0, 1].get(rng.usize(..40)).map_or(2, |&kind| kind)]
        };
        let bounds = point.iter().map(|&x| Interval::between(x - reach(), x + reach())).collect();
        let mut ranges = Ranges::new(&program);
        let value = ranges.at(&point);
        let values: Vec<_> = program.constraints.iter().map(|each| ranges.of(each)).collect();
        values.iter().chain([&value]).all(|bound| !bound.regularity.is_void()).then_some(())?;
        for (constraint, bound) in program.constraints.iter_mut().zip(values) {
            let Interval { inf, sup } = bound.range;
            let choices = [
                (f64::NEG_INFINITY, sup),
                (inf, f64::INFINITY),
                (inf, sup),
                (inf - 1.0, sup + 1.0),
            ];
            let (inf, sup) = choices[rng.usize(..4)];
            constraint.allowed = Interval::between(inf, sup);
        }
        Some(Self { program, bounds, point, value: value.range })
    }

    #[track_caller]
    fn assert_kept(&self, lower: Option<f64>, bounds: &[Interval]) {
        let is_held = bounds.iter().zip(&self.point).all(|(bound, &x)| bound.contains(x));
        let is_kept = is_held && lower.is_some_and(|lower| lower <= self.value.sup);
        assert!(is_kept, "{:?} of {:?} is lost: {lower:?} on {bounds:?}", self.point, self.bounds);
    }

    /// The nodes' values at the point, exact where they are floats.
    fn nodes<A: Arithmetic>(&self, model: &Model) -> Propagator<A> {
        let mut nodes = Propagator::new();
        nodes.evaluate(
            &model.lifted,
            &Vec::from_iter(self.point.iter().map(|&x| Interval::point(x))),
        );
        nodes
    }

    /// Checks what is known of each node, also of those that no variable hears of.
    #[track_caller]
    fn assert_known(&self, model: &Model, known: &Propagator<Fast>) {
        let nodes = self.nodes::<Tight>(model);
        for node in 0..model.lifted.nodes.len() {
            let is_true = if nodes.regularity(node).is_void() {
                !known.is_sure(node) && !known.is_real(node)
            } else {
                agree(nodes.range(node), known.range(node))
            };
            assert!(is_true, "node {node} at {:?} of {:?}", self.point, self.bounds);
        }
    }
}

/// Runs a check on random cases. It returns whether the step has gained anything, as it often must.
fn for_cases(check: impl Fn(&Case, &mut Rng) -> bool) {
    fn layout<F: for<'a> Objective<Data<'a> = ()>>() -> Layout<Fast> {
        Layout::of::<F>(3, &()).unwrap()
    }
    let (mut rng, mut gains) = (Rng::with_seed(1), 0);
    for layout in
        [layout::<Algebraic>(), layout::<Logarithmic>(), layout::<Rough>(), layout::<Partial>()]
    {
        for _ in 0..1500 {
            gains +=
                Case::draw(&layout, &mut rng).map_or(0, |case| usize::from(check(&case, &mut rng)));
        }
    }
    assert!(gains > 667, "only {gains} boxes are narrowed");
}

fn propagated(case: &Case, best: f64) -> (Model, Propagator<Fast>) {
    let mut known = Propagator::new();
    let model = Model::new(&case.program, &case.bounds, &mut known).expect("the box is feasible");
    known.start(&model.lifted, &case.bounds, best).expect("the box has a point of interest");
    (model, known)
}

fn variables(known: &Propagator<Fast>) -> Vec<Interval> {
    let mut bounds = vec![Interval::ENTIRE; 3];
    known.write(&mut bounds);
    bounds
}

#[test]
fn propagation_keeps_the_point() {
    for_cases(|case, _| {
        let (model, known) = propagated(case, case.value.sup);
        let lower = known.range(model.lifted.objective).inf();
        case.assert_kept(Some(lower), &variables(&known));
        case.assert_known(&model, &known);
        variables(&known) != case.bounds
    });
}

#[test]
fn the_relaxation_and_its_tightening_keep_the_point() {
    for_cases(|case, rng| {
        let best = if rng.bool() { case.value.sup } else { f64::INFINITY };
        let ((model, mut known), mut relaxation) = (propagated(case, best), Relaxation::new());
        let (before, parts) = (variables(&known), (&model.lifted, &model.expansion));
        let at_point = case.nodes(&model);
        relaxation.build(&model.scope(&known), Some(&at_point).filter(|_| rng.bool()));
        relaxation.solve(&model.scope(&known), best, 0.0, &|| false);
        let lower = relaxation.prove(parts, &mut known);
        case.assert_kept(lower, &variables(&known));
        if relaxation.is_solved() {
            let tightened = relaxation.tighten(0..3, parts, &mut known, &|| false);
            case.assert_kept(
                tightened.and(known.run(&model.lifted, best)).and(lower),
                &variables(&known),
            );
        }
        case.assert_known(&model, &known);
        variables(&known) != before
    });
}

#[test]
fn every_cut_holds_at_the_point() {
    for_cases(|case, _| {
        let ((model, known), mut relaxation) = (propagated(case, f64::INFINITY), Relaxation::new());
        relaxation.build(&model.scope(&known), None);
        relaxation.solve(&model.scope(&known), f64::INFINITY, 0.0, &|| false);
        let nodes = case.nodes::<Tight>(&model);
        for (terms, allowed) in relaxation.cuts() {
            let shares = terms
                .iter()
                .map(|&(node, weight)| Tight::from_interval(weight) * nodes.range(node));
            let sum = shares.fold(Tight::point(0.0), |sum, share| sum + share);
            let holds = agree(sum, Tight::from_interval(allowed));
            assert!(holds, "{terms:?} is {sum:?} at {:?}, outside {allowed:?}", case.point);
        }
        relaxation.cuts().next().is_some()
    });
}

#[test]
fn the_form_in_the_chart_keeps_the_point() {
    for_cases(|case, rng| {
        let (program, bounds) = (&case.program, &case.bounds[..]);
        let (mut over, mut at) = (Ranges::new(program), Ranges::new(program));
        let is_active = program
            .constraints
            .iter()
            .any(|each| !(each.allowed.is_bounded() && each.allowed.span() > 1.0));
        let is_smooth = over.over(bounds).regularity.is_smooth()
            && program.constraints.iter().all(|each| over.of(each).regularity.is_smooth());
        // With an active constraint and no free variable, it does not look for a local minimizer.
        if !(is_active
            && is_smooth
            && bounds.iter().all(|bound| bound.is_bounded() && !bound.is_point()))
        {
            return false;
        }
        let centre: Vec<f64> =
            bounds.iter().map(|bound| bound.clamp(bound.inf + rng.f64() * bound.span())).collect();
        let mut passes = Derivatives::new(program).unwrap();
        at.at(&centre);
        passes.over.evaluate(&over);
        passes.at.evaluate(&at);
        let survey = Survey {
            bounds,
            outer: bounds,
            centre: &centre,
            over: (&over, &passes.over),
            at: (&at, &passes.at),
        };
        let (mut narrowed, second) = (bounds.to_vec(), (&mut passes.gradient, &mut passes.hessian));
        let lower = Chart::new().narrow(
            &survey,
            |_| Interval::ENTIRE,
            second,
            case.value.sup,
            &mut narrowed,
        );
        case.assert_kept(lower, &narrowed);
        narrowed != bounds
    });
}

#[objective]
fn crossing([x, y]: [f64; 2], #[data] gap: f64) -> f64 {
    subject_to!(x * x + y * y == 2.0 && x + y == 2.0 - gap && x >= y);
    x
}

#[test]
fn existence_is_proved_only_where_there_is_a_solution() {
    let outer = [Interval::between(-5.0, 5.0); 2];
    let proof = |gap: f64, point: [f64; 2]| {
        let program = Layout::<Fast>::of::<Crossing>(2, &gap).unwrap().program(1.0);
        let passes = (&mut Ranges::new(&program), &mut Jacobian::new(&program).unwrap());
        Existence::new().prove(&point, &outer, |_| true, passes).map(<[_]>::to_vec)
    };
    // With a gap of 2 the solutions are (1, -1), and (-1, 1), which the inequality rules out.
    for error in [0.0, 1e-15, 1e-9, 1e-4] {
        let proved = proof(2.0, [1.0 + error, -1.0 + 0.5 * error]).unwrap();
        assert!(
            proved[0].contains(1.0) && proved[1].contains(-1.0) && proved[0].span() < 1e-14 + error
        );
        assert_eq!(proof(2.0, [-1.0 + error, 1.0]), None);
    }
    // The line just misses the circle.
    for offset in [0.0, 1e-9, 1e-7, 1e-6, 1e-3] {
        assert_eq!(proof(-1e-14, [1.0 + offset, 1.0 - offset]), None);
    }
}

#[objective]
fn parabola([x, y]: [f64; 2]) -> f64 {
    subject_to!(x * x + 0.5 == y);
    x
}

#[test]
fn existence_is_proved_only_within_the_bounds_and_by_variables_that_may_move() {
    let (outer, point) = ([Interval::between(0.0, 2.0), Interval::point(1.5001)], [1.0, 1.5001]);
    let is_proved = |outer: [Interval; 2], may_move: bool, integers: Vec<u32>| {
        let mut program = Layout::<Fast>::of::<Parabola>(2, &()).unwrap().program(1.0);
        program.integers = integers;
        let passes = (&mut Ranges::new(&program), &mut Jacobian::new(&program).unwrap());
        Existence::new().prove(&point, &outer, |_| may_move, passes).is_some()
    };
    // The solution has `x` near 1.00005.
    assert!(is_proved(outer, true, vec![]));
    assert!(!is_proved(outer, false, vec![]));
    assert!(!is_proved(outer, true, vec![0]));
    assert!(!is_proved([Interval::between(0.0, 1.00001), outer[1]], true, vec![]));
}
