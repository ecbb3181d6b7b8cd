//! The public interface: arguments and their errors, maximization, reports and stored answers.

use gopt_runtime::{
    Error, Evaluator, Extrema, Interval, Max, Method, Solution, Solver, Status, maximize,
    objective, range, solve,
};
use problems::UNIVARIATE_METHODS;
use problems::multivariate::{F5, HenriksenMadsen};

#[objective]
fn saddle(x: f64, y: f64) -> f64 {
    (x - 0.5).powi(2) - y * y
}

#[objective]
fn logarithm(x: f64) -> f64 {
    x.ln()
}

const SQUARE: [(f64, f64); 2] = [(-1.0, 1.0), (-1.0, 1.0)];

#[test]
fn bounds_come_in_several_forms() {
    let expected = solve::<Saddle>(SQUARE, 1e-9).unwrap().minimum();
    let side = Interval::new(-1.0, 1.0).unwrap();
    let results = [
        solve::<Saddle>(&SQUARE[..], 1e-9),
        solve::<Saddle>(SQUARE.to_vec(), 1e-9),
        solve::<Saddle>([-1.0..=1.0, -1.0..=1.0], 1e-9),
        solve::<Saddle>(vec![side; 2], 1e-9),
        #[cfg(feature = "inari")]
        solve::<Saddle>([inari::Interval::from(side); 2], 1e-9),
    ];
    assert!(
        expected.contains(-1.0)
            && results.into_iter().all(|result| result.unwrap().minimum() == expected)
    );
}

#[test]
fn a_bad_argument_is_named() {
    let (nan, inf) = (f64::NAN, f64::INFINITY);
    let bounds = |bounds: &[(f64, f64)]| solve::<Saddle>(bounds, 1e-9).unwrap_err();
    let settings = |solver: Solver| solver.solve::<Saddle>(SQUARE).unwrap_err();
    let absolute = |tolerance| settings(Solver::new(1e-9).absolute_tolerance(tolerance));
    let evaluator = Evaluator::new::<Saddle>(2).unwrap();
    let cases = [
        (bounds(&[]), "`bounds` is empty"),
        (bounds(&[(0.0, 1.0)]), "`bounds` has length 1, but the objective needs 2"),
        (bounds(&[(0.0, 1.0); 3]), "`bounds` has length 3"),
        (bounds(&[(0.0, 1.0), (2.0, 1.0)]), "`bounds[1]` = (2.0, 1.0) is reversed"),
        (bounds(&[(nan, 1.0), (0.0, 1.0)]), "`bounds[0]` = (NaN, 1.0) has a NaN end"),
        (bounds(&[(0.0, 1.0), (inf, inf)]), "`bounds[1]` = (inf, inf) contains no real number"),
        (settings(Solver::new(nan)), "`eps` must be positive"),
        (settings(Solver::new(0.0)), "`eps` must be positive"),
        (settings(Solver::new(-1e-9)), "`eps` must be positive"),
        (settings(Solver::new(inf)), "`eps` must be positive and finite"),
        (absolute(-1e-9), "`absolute_tolerance` must be finite and not negative, but is -1e-9"),
        (absolute(nan), "`absolute_tolerance` must be finite and not negative, but is NaN"),
        (absolute(inf), "`absolute_tolerance` must be finite"),
        (settings(Solver::new(1e-9).start([0.0])), "`start` has length 1"),
        (settings(Solver::new(1e-9).start([0.0, nan])), "`start` has NaN at index 1"),
        (evaluator.range([(0.0, 1.0)]).unwrap_err(), "`bounds` has length 1"),
        (evaluator.first_order(SQUARE, 2, 0.0).unwrap_err(), "`component` is 2"),
        (evaluator.second_order(SQUARE, 1, 3.0).unwrap_err(), "`centre` is 3.0"),
        (Interval::new(1.0, 0.0).unwrap_err(), "the interval (1.0, 0.0) is reversed"),
    ];
    for (error, start) in cases {
        assert!(error.to_string().starts_with(start), "{error}");
    }
    for method in UNIVARIATE_METHODS {
        let error = settings(Solver::new(1e-9).method(method));
        assert!(
            matches!(error, Error::UnivariateMethod { variables: 2, .. })
                && error.to_string().contains("Auto, SecondOrderSlope")
        );
    }
}

#[test]
fn maximum_and_range() {
    let highest = maximize::<Saddle>(SQUARE, 1e-9).unwrap();
    assert!(highest.maximum().contains(2.25) && highest.maximum().wid() < 1e-8);
    assert!(
        matches!(highest.maximizers(), [only] if only.contains(&[-1.0, 0.0]) && only.is_unique())
    );
    assert!(
        highest.to_string().contains("\nmaximum: [2.2")
            && highest.to_string().contains("\nmaximizers: in 1 box\n")
    );

    let both = range::<Saddle>(SQUARE, 1e-9).unwrap();
    assert!(
        both.status() == Status::Solved
            && both.lowest().minimizers().len() == 2
            && both.highest().maximum() == highest.maximum()
    );
    assert!(
        both.enclosure().contains(-1.0)
            && both.enclosure().contains(2.25)
            && both.enclosure().wid() < 3.25 + 1e-8
    );
    assert_eq!(range::<Logarithm>([(0.0, 1.0)], 1e-9).unwrap().status(), Status::PrecisionLimit);
}

#[test]
fn the_derivative_shows_both_sides_of_a_kink_and_nothing_across_a_jump() {
    #[objective]
    fn rough(x: f64) -> f64 {
        x.abs() + 1.0 / (x - 5.0) * 0.0 + if x > 2.0 { 1.0 } else { 0.0 }
    }
    let derivative = |inf, sup| {
        Evaluator::new::<Rough>(1)
            .unwrap()
            .gradient([(inf, sup)])
            .unwrap()
            .map(|gradient| gradient[0])
    };
    for (inf, sup) in [(0.0, 0.0), (0.0, 1.0), (-1.0, 1.0)] {
        assert!(
            derivative(inf, sup).is_some_and(|slope| slope.contains(-1.0) && slope.contains(1.0))
        );
    }
    assert!(derivative(0.5, 1.0).is_some_and(|slope| slope.inf() > 0.99));
    assert_eq!((derivative(1.0, 3.0), derivative(4.0, 6.0)), (None, None));
}

#[test]
fn very_many_minimizers_of_a_sum_are_capped_and_said_to_be() {
    let solution = solve::<HenriksenMadsen>([(-10.0, 10.0); 30], 1e-9).unwrap();
    assert!(
        solution.status() == Status::Solved
            && solution.is_coarse()
            && solution.minimizers().len() < 40_000
    );
    let point: Vec<f64> =
        [-6.774_576_143_438_901, -0.491_390_836_259_314_57, 5.791_794_470_920_272].repeat(10);
    assert!(solution.minimizers().iter().any(|found| found.contains(&point)));
}

#[test]
fn a_report_is_short_and_gives_its_reasons() {
    let many = solve::<F5>([(-10.0, 50.0); 2], 1e-9).unwrap().to_string();
    let lines: Vec<&str> = many.lines().collect();
    assert!(
        lines[0].starts_with("status: solved (") && lines[1].starts_with("minimum: [-176.5417"),
        "{many}"
    );
    assert!(
        lines[2] == "minimizers: in 100 boxes"
            && lines.len() == 14
            && lines[13].ends_with("and 90 more"),
        "{many}"
    );

    let wide = solve::<Logarithm>([(-1.0, 1.0)], 1e-9).unwrap().to_string();
    for part in [
        "eps cannot be reached",
        "minimum: [-inf, ",
        "why: the objective may be unbounded",
        "part of the box is undefined",
    ] {
        assert!(wide.contains(part), "{wide}");
    }
}

#[test]
fn json_round_trips_exactly() {
    fn round_trip<
        T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + std::fmt::Debug,
    >(
        value: &T,
    ) {
        assert_eq!(
            &serde_json::from_str::<T>(&serde_json::to_string(value).unwrap()).unwrap(),
            value
        );
    }
    round_trip(&solve::<F5>([(-10.0, 10.0); 2], 1e-9).unwrap());
    round_trip(
        &Solver::new(1e-9)
            .method(Method::MooreSkelboe)
            .box_limit(0)
            .solve::<Saddle>(SQUARE)
            .unwrap(),
    );
    round_trip(&range::<Logarithm>([(-1.0, f64::INFINITY)], 1e-9).unwrap());
    round_trip(&Interval::new(f64::NEG_INFINITY, 5e-324).unwrap());
}

#[test]
fn format_1_keeps_opening() {
    let (text, interval) =
        (include_str!("fixtures/extrema-1.json"), include_str!("fixtures/interval-1.json"));
    assert_eq!(
        serde_json::from_str::<Interval>(interval).unwrap(),
        Interval::new(0.1, f64::INFINITY).unwrap()
    );
    let stored: Extrema = serde_json::from_str(text).unwrap();
    let (lowest, highest) = (stored.lowest(), stored.highest());
    assert!(
        lowest.status() == Status::PrecisionLimit && lowest.minimum().inf() == f64::NEG_INFINITY
    );
    assert!(
        lowest.undefined_point() == Some(&[0.0])
            && lowest.shortfall().is_some()
            && lowest.stats().boxes() > 0
    );
    assert!(
        highest.maximum().contains(0.0)
            && highest.maximizers()[0].is_unique()
            && highest.best_point() == Some(&[1.0])
    );
    let whole: serde_json::Value = serde_json::from_str(text).unwrap();
    assert_eq!(serde_json::to_value(&stored).unwrap(), whole);

    let refusal = |from: &str, to: &str| {
        serde_json::from_str::<Extrema>(&text.replacen(from, to, 1)).unwrap_err().to_string()
    };
    assert!(refusal("\"format\": 1", "\"format\": 3").contains("format 3"));
    assert!(
        refusal("\"-inf\"", "\"NaN\"").contains("not a number")
            && refusal("\"-inf\"", "\"5\"").contains("reversed")
    );
    assert!(
        serde_json::from_value::<Solution<Max>>(whole["lowest"].clone())
            .unwrap_err()
            .to_string()
            .contains("not a maximum")
    );
    assert!(serde_json::from_value::<Solution>(whole["lowest"].clone()).is_ok());
}

#[test]
fn pictures_are_well_formed_and_keep_text_as_text() {
    let title = "<script>alert('a & b')</script>\u{0}";
    let solver = Solver::new(1e-9);
    let plots = [
        solver.plot::<Logarithm>([(-1.0, 1.0)]),
        solver.plot::<Logarithm>([(1.0, 1.0)]),
        solver.plot::<Logarithm>([(1e15, 1e15 + 1.0)]),
        solver.plot::<Saddle>(SQUARE),
        solver.plot::<Saddle>([(0.5, 0.5), (-1e200, 1e200)]),
        solver.clone().box_limit(0).plot::<Saddle>(SQUARE),
    ];
    for plot in plots.map(|plot| plot.unwrap().title(title)) {
        for svg in [plot.search_svg().unwrap(), plot.convergence_svg()] {
            assert!(
                svg.starts_with("<svg")
                    && svg.trim_end().ends_with("</svg>")
                    && svg.contains("&lt;script&gt;")
            );
            assert!(
                !svg.contains("<script")
                    && !svg.contains('\u{0}')
                    && !svg.contains("NaN")
                    && !svg.contains("a & b")
            );
        }
    }
    assert_eq!(
        solver.plot::<Saddle>(SQUARE).unwrap().search_svg().unwrap().matches("<circle").count(),
        4
    );
    let many = solver.plot::<HenriksenMadsen>([(0.0, 1.0); 3]).unwrap();
    assert!(
        many.search_svg().unwrap_err().to_string().contains("3 variables")
            && many.convergence_svg().contains("<polyline")
    );
    assert!(
        solver
            .plot::<Logarithm>([(1.0, f64::INFINITY)])
            .unwrap()
            .search_svg()
            .unwrap_err()
            .to_string()
            .contains("finite ends")
    );
}

#[test]
fn a_progress_bar_leaves_the_answer_alone() {
    let with_bar = Solver::new(1e-9).progress_bar().solve::<Saddle>(SQUARE).unwrap();
    assert_eq!(with_bar.minimizers(), solve::<Saddle>(SQUARE, 1e-9).unwrap().minimizers());
}
