//! A program written against release 0.1.0. It must compile and pass with every later release, so
//! add to it, but change nothing that is here.
//!
//! It uses each public item, macro argument and feature, and asserts only what the manual promises.

use std::collections::HashSet;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::time::Duration;

use gopt_runtime::{
    Backend, Bounds, CancelToken, Cause, Enclosure, Error, Evaluator, Extrema, FirstOrderTuple,
    Interval, Max, Maximizer, Method, Min, Minimizer, Native, Objective, Plot, Progress,
    SecondOrderTuple, Shortfall, Solution, Solver, Stats, Status, WithoutData, erf, erfc, maximize,
    objective, range, solve,
};

/// On `SQUARE` the minimum is 1, at (0.5, -0.25), and the maximum 4.8125, at (-1, 1).
#[objective]
fn bowl(x: f64, y: f64) -> f64 {
    (x - 0.5).powi(2) + (y + 0.25).powi(2) + 1.0
}

/// The minimum is -1, at -1 and 1.
#[objective]
fn wells(x: f64) -> f64 {
    x.powi(4) - 2.0 * x * x
}

/// For `ROWS` the minimum is `offset`, at 2.
#[objective]
fn misfit(slope: f64, #[data] rows: &[(f64, f64)], #[data] offset: f64) -> f64 {
    rows.iter().map(|(x, y)| (slope * x - y).powi(2)).sum::<f64>() + offset
}

#[objective]
fn logarithm(x: f64) -> f64 {
    x.ln()
}

const SQUARE: [(f64, f64); 2] = [(-1.0, 1.0); 2];
const LINE: [(f64, f64); 1] = [(-2.0, 3.0)];
const ROWS: &[(f64, f64)] = &[(1.0, 2.0), (2.0, 4.0)];
const EPS: f64 = 1e-9;

#[track_caller]
fn assert_encloses(enclosure: Interval, value: f64) {
    let is_narrow = enclosure.wid() <= EPS * value.abs().max(1.0);
    assert!(enclosure.contains(value) && is_narrow, "{enclosure} for {value}");
}

/// Code that is generic over the public traits.
fn minimum_of<F: WithoutData, B: Backend>(solver: &Solver<B>, bounds: impl Bounds) -> Interval {
    solver.solve::<F>(bounds).unwrap().minimum()
}

fn minimum_with<F: Objective>(bounds: impl Bounds, data: F::Data<'_>) -> Interval {
    Solver::new(EPS).solve_with::<F>(bounds, data).unwrap().minimum()
}

#[test]
fn a_minimum() -> Result<(), Error> {
    let solution: Solution<Min> = solve::<Bowl>(SQUARE, EPS)?;
    assert_eq!(solution.status(), Status::Solved);
    assert_encloses(solution.minimum(), 1.0);
    assert!(!solution.is_coarse());
    assert!(solution.shortfall().is_none() && solution.undefined_point().is_none());

    let best: &[f64] = solution.best_point().unwrap();
    assert!(bowl(best[0], best[1]) <= 1.0 + EPS);

    let [only]: &[Minimizer; 1] = solution.minimizers().try_into().unwrap();
    let bounds: &[Interval] = only.bounds();
    assert!(only.is_unique() && only.contains(&[0.5, -0.25]) && bounds[1].contains(-0.25));

    let report = solution.to_string();
    assert!(report.starts_with("status: solved") && report.contains("\nminimum: ["), "{report}");
    Ok(())
}

#[test]
fn a_maximum_and_a_range() -> Result<(), Error> {
    let highest: Solution<Max> = maximize::<Bowl>(SQUARE, EPS)?;
    let maximizers: &[Maximizer] = highest.maximizers();
    assert_encloses(highest.maximum(), 4.8125);
    assert!(maximizers[0].contains(&[-1.0, 1.0]));

    let both: Extrema = range::<Bowl>(SQUARE, EPS)?;
    assert_eq!(both.status(), Status::Solved);
    assert_encloses(both.lowest().minimum(), 1.0);
    assert_encloses(both.highest().maximum(), 4.8125);
    assert!(both.enclosure().contains(1.0) && both.enclosure().contains(4.8125));
    assert!(both.to_string().starts_with("range: ["));

    let solver = Solver::new(EPS);
    assert_eq!(solver.maximize::<Bowl>(SQUARE)?.maximum(), highest.maximum());
    assert_eq!(solver.range::<Bowl>(SQUARE)?.enclosure(), both.enclosure());
    Ok(())
}

#[test]
fn data() -> Result<(), Error> {
    let (solver, data) = (Solver::new(EPS), (ROWS, 3.0));
    assert_encloses(minimum_with::<Misfit>(LINE, data), 3.0);
    assert_encloses(solver.maximize_with::<Misfit>(LINE, data)?.maximum(), 83.0);
    assert_encloses(solver.range_with::<Misfit>(LINE, data)?.lowest().minimum(), 3.0);
    Ok(())
}

#[test]
fn the_forms_of_bounds() -> Result<(), Error> {
    let (solver, side): (Solver<Native>, _) = (Solver::new(EPS), Interval::new(-1.0, 1.0)?);
    let minima = [
        minimum_of::<Bowl, _>(&solver, &SQUARE[..]),
        minimum_of::<Bowl, _>(&solver, SQUARE.to_vec()),
        minimum_of::<Bowl, _>(&solver, [-1.0..=1.0, -1.0..=1.0]),
        minimum_of::<Bowl, _>(&solver, [side; 2]),
        minimum_of::<Bowl, _>(&solver, [(0.5, 0.5), (f64::NEG_INFINITY, f64::INFINITY)]),
    ];
    minima.into_iter().for_each(|minimum| assert_encloses(minimum, 1.0));
    Ok(())
}

#[test]
fn the_macros_arguments_and_signatures() {
    #[objective(name = Renamed, crate = ::gopt_runtime)]
    fn pattern([x, y]: [f64; 2]) -> f64 {
        bowl(x, y) + 1.0
    }
    #[objective(name = "Quoted", crate = "::gopt_runtime")]
    fn slice(x: &[f64]) -> f64 {
        x.iter().map(|&x| wells(x)).sum()
    }
    #[objective]
    fn generic<const N: usize>(x: &[f64; N]) -> f64 {
        let mut sum = 0.0;
        for i in 0..N {
            sum += if x[i] < 0.0 { 1.0 - x[i] } else { 1.0 + x[i] };
        }
        sum
    }
    #[objective]
    fn nested(x: [[f64; 1]; 2]) -> f64 {
        erf(x[0][0] * x[0][0]) + erfc(-x[1][0] * x[1][0])
    }
    let solver = Solver::new(EPS);
    assert_encloses(minimum_of::<Renamed, _>(&solver, SQUARE), 2.0);
    assert_encloses(minimum_of::<Quoted, _>(&solver, [(-2.0, 3.0); 3]), -3.0);
    assert_encloses(minimum_of::<Generic<2>, _>(&solver, SQUARE), 2.0);
    assert_encloses(minimum_of::<Nested, _>(&solver, SQUARE), 1.0);
    assert_eq!((pattern([0.5, -0.25]), slice(&[1.0]), generic(&[-1.0])), (2.0, -1.0, 2.0));
    assert!((erf(1.0) - 0.842_700_792_9).abs() < 1e-10 && erfc(0.0) == 1.0);
}

#[test]
fn every_method() -> Result<(), Error> {
    let methods = [
        Method::Auto,
        Method::MooreSkelboe,
        Method::FirstOrderSlope,
        Method::SecondOrderSlope,
        Method::Monotonicity,
        Method::MeanValue,
        Method::Kite,
        Method::SupportFunction,
        Method::OptimalCenter,
    ];
    assert_eq!((Method::default(), HashSet::from(methods).len()), (Method::Auto, 9));
    for method in methods {
        let solution = Solver::new(1e-3).method(method).solve::<Wells>(LINE)?;
        let is_found = |x: f64| solution.minimizers().iter().any(|found| found.contains(&[x]));
        assert!(solution.status() == Status::Solved && solution.minimum().contains(-1.0));
        assert!(is_found(-1.0) && is_found(1.0), "{method:?}");
    }
    Ok(())
}

#[test]
fn the_counts() -> Result<(), Error> {
    let stats = |method| -> Result<Stats, Error> {
        Ok(*Solver::new(1e-6).method(method).solve::<Wells>(LINE)?.stats())
    };
    let bisection = stats(Method::Monotonicity)?;
    assert!(bisection.function_evaluations() > 0 && bisection.derivative_evaluations() > 0);
    assert!(bisection.boxes() > 0 && bisection.subdivisions() > 0 && bisection.longest_list() > 0);
    assert_eq!(bisection.hessian_evaluations(), 0);
    assert!(stats(Method::FirstOrderSlope)?.first_order_tuples() > 0);
    assert!(stats(Method::SecondOrderSlope)?.second_order_tuples() > 0);
    assert_eq!(Stats::default().elapsed(), Duration::ZERO);
    Ok(())
}

#[test]
fn settings_and_limits() -> Result<(), Error> {
    let tuned = Solver::new(EPS).threads(1).start([0.9]).value_only().progress_bar();
    assert_encloses(tuned.clone().solve::<Wells>(LINE)?.minimum(), -1.0);

    let token = CancelToken::new();
    token.clone().cancel();
    assert!(token.is_cancelled() && !CancelToken::default().is_cancelled());
    let stopped = [
        (Solver::new(EPS).time_limit(Duration::ZERO), Status::TimeLimit),
        (Solver::new(EPS).box_limit(0), Status::BoxLimit),
        (Solver::new(EPS).memory_limit(0), Status::MemoryLimit),
        (Solver::new(EPS).cancel_token(token), Status::Cancelled),
        (Solver::new(EPS).observer(|_| ControlFlow::Break(())), Status::Cancelled),
    ];
    for (solver, status) in stopped {
        let solution = solver.solve::<Wells>(LINE)?;
        assert!(solution.status() == status && solution.minimum().contains(-1.0), "{solution}");
        assert_eq!(solution.shortfall().map(Shortfall::cause), Some(Cause::Unfinished));
    }
    Ok(())
}

#[test]
fn an_observer() -> Result<(), Error> {
    let (sender, receiver) = mpsc::channel();
    let solver = Solver::new(EPS).observer(move |progress: &Progress| {
        sender.send(*progress).unwrap();
        ControlFlow::Continue(())
    });
    let solution = solver.solve::<Wells>(LINE)?;
    let reports: Vec<Progress> = receiver.try_iter().collect();
    let (first, last) = (reports[0], reports[reports.len() - 1]);
    assert!(!first.is_final() && first.open_boxes() > 0 && first.elapsed() <= last.elapsed());
    assert!(last.is_final() && last.gap() <= EPS);
    assert_eq!((last.bounds(), last.boxes()), (solution.minimum(), solution.stats().boxes()));
    Ok(())
}

#[test]
fn a_shortfall() -> Result<(), Error> {
    let solution = solve::<Logarithm>([(-1.0, 1.0)], EPS)?;
    let shortfall: &Shortfall = solution.shortfall().unwrap();
    assert_eq!((solution.status(), shortfall.cause()), (Status::PrecisionLimit, Cause::Unbounded));
    assert!(shortfall.bounds()[0].contains(0.0) && solution.undefined_point().unwrap()[0] <= 0.0);

    let causes =
        [Cause::Rounding, Cause::Singularity, Cause::Unbounded, Cause::Unfinished, Cause::Flat];
    assert_eq!(HashSet::from(causes.map(|cause| cause.to_string())).len(), causes.len());
    Ok(())
}

#[test]
fn every_error() {
    #[objective]
    fn pick(x: f64, #[data] table: &[f64], #[data] index: usize) -> f64 {
        assert!(index < 10);
        x * table[index]
    }
    let bowl = |solver: Solver, bounds: &[(f64, f64)]| solver.solve::<Bowl>(bounds).unwrap_err();
    let solver = || Solver::new(EPS);
    let pick = |index| solver().solve_with::<Pick>(LINE, (&[f64::NAN], index)).unwrap_err();

    assert!(matches!(bowl(Solver::new(-1.0), &SQUARE), Error::InvalidEps { eps: -1.0, .. }));
    assert_eq!(bowl(solver(), &[]), Error::NoBounds);
    assert!(matches!(
        bowl(solver(), &[(0.0, 1.0), (3.0, 2.0)]),
        Error::InvalidBounds { index: 1, inf: 3.0, sup: 2.0, .. }
    ));
    assert!(matches!(bowl(solver(), &LINE), Error::BoundsCount { expected: 2, found: 1, .. }));
    assert!(matches!(
        Interval::new(1.0, 0.0),
        Err(Error::InvalidInterval { inf: 1.0, sup: 0.0, .. })
    ));
    assert!(matches!(
        bowl(solver().start([0.0]), &SQUARE),
        Error::InvalidArgument { name: "start", reason, .. } if reason.contains("length")
    ));
    assert!(matches!(pick(0), Error::NanInData { place, .. } if place.starts_with("table[")));
    assert!(matches!(
        pick(1),
        Error::IndexOutOfRange { expression: "table[index]", index: 1_i128, len: 1, .. }
    ));
    assert!(matches!(pick(10), Error::Setup { reason, .. } if !reason.is_empty()));
    assert!(matches!(
        bowl(solver().method(Method::Kite), &SQUARE),
        Error::UnivariateMethod { variables: 2, .. }
    ));
    assert_eq!(solve::<Logarithm>([(-2.0, -1.0)], EPS), Err(Error::DefinedNowhere));
}

#[test]
fn an_interval() -> Result<(), Error> {
    let x = Interval::new(1.0, 4.0)?;
    assert_eq!((x.inf(), x.sup(), x.wid(), x.mid()), (1.0, 4.0, 3.0, 2.5));
    assert!(x.contains(4.0) && !x.contains(4.5));
    assert_eq!(format!("{x} {:.2}", Interval::new(1.234, 1.238)?), "[1, 4] [1.2, 1.3]");
    Ok(())
}

#[test]
fn an_evaluator() -> Result<(), Error> {
    let (bowl, bounds) = (Evaluator::new::<Bowl>(2)?, [(1.0, 2.0), (-0.25, -0.25)]);
    let enclosure: Enclosure = bowl.range(bounds)?.unwrap();
    assert!(enclosure.is_defined() && enclosure.is_continuous());
    assert!(enclosure.values().contains(1.25) && enclosure.values().contains(3.25));

    let gradient: Vec<Interval> = bowl.gradient(bounds)?.unwrap();
    assert!(gradient[0].contains(1.0) && gradient[0].contains(3.0) && gradient[1].contains(0.0));

    let first: FirstOrderTuple = bowl.first_order(bounds, 0, 1.5)?.unwrap();
    assert!(first.range().contains(3.25) && first.slope().contains(2.5));
    assert_encloses(first.centre_value(), 2.0);

    let second: SecondOrderTuple = bowl.second_order(bounds, 0, 1.5)?.unwrap();
    assert!(second.tangent().contains(2.0) && second.curvature().contains(1.0));
    assert_encloses(second.first_order().centre_value(), 2.0);

    let misfit = Evaluator::with_data::<Misfit>(1, (ROWS, 3.0))?;
    assert_encloses(misfit.range([(1.0, 1.0)])?.unwrap().values(), 8.0);
    Ok(())
}

#[test]
fn the_plot_feature() -> Result<(), Error> {
    let plot: Plot = Solver::new(EPS).plot::<Bowl>(SQUARE)?.title("A bowl");
    assert_encloses(plot.solution().minimum(), 1.0);
    assert!(plot.search_svg()?.contains("A bowl") && plot.convergence_svg().starts_with("<svg"));

    let fit = Solver::new(EPS).plot_with::<Misfit>(LINE, (ROWS, 3.0))?;
    assert_encloses(fit.solution().minimum(), 3.0);
    Ok(())
}

#[test]
fn the_serde_feature() -> Result<(), Box<dyn std::error::Error>> {
    fn reopened<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
        serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
    }
    let both = range::<Bowl>(SQUARE, EPS)?;
    assert_eq!(reopened(&both), both);
    assert_eq!(&reopened(both.lowest()), both.lowest());
    assert_eq!(&reopened(both.highest()), both.highest());
    assert_eq!(reopened(&both.enclosure()), both.enclosure());

    let stored = r#"{ "format": 1, "inf": "0.1", "sup": "inf" }"#;
    assert_eq!(serde_json::from_str::<Interval>(stored)?, Interval::new(0.1, f64::INFINITY)?);
    Ok(())
}

#[cfg(feature = "inari")]
#[test]
fn the_inari_feature() -> Result<(), Error> {
    let solver: Solver<gopt_runtime::Inari> = Solver::new(EPS).inari();
    let side = inari::Interval::from(Interval::new(-1.0, 1.0)?);
    assert_encloses(minimum_of::<Bowl, _>(&solver, [side; 2]), 1.0);
    assert_eq!(Interval::try_from(side)?, Interval::new(-1.0, 1.0)?);
    Ok(())
}

/// The traits that the types implement. This is checked by compiling.
const _: () = {
    const fn shared<T: Debug + Send + Sync + 'static>() {}
    const fn cloned<T: Clone + Debug + Send + Sync>() {}
    const fn copied<T: Copy + Debug + Send + Sync>() {}
    const fn compared<T: Clone + Debug + PartialEq + Send + Sync>() {}
    const fn key<T: Copy + Debug + Eq + Hash + Send + Sync>() {}
    const fn printed<T: Display>() {}
    const fn error<T: std::error::Error + Send + Sync>() {}

    shared::<Evaluator>();
    shared::<Plot>();
    cloned::<Solver>();
    cloned::<CancelToken>();
    copied::<(Interval, Progress, Stats, Native, Min, Max, Bowl)>();
    copied::<(Enclosure, FirstOrderTuple, SecondOrderTuple)>();
    compared::<(Solution, Solution<Max>, Extrema, Minimizer, Shortfall, Error)>();
    compared::<(Interval, Stats, Min, Max, FirstOrderTuple, SecondOrderTuple)>();
    key::<(Status, Cause, Method)>();
    printed::<Status>();
    printed::<Solution<Max>>();
    error::<Error>();
};
