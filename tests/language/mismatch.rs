//! The check of an answer against the plain fn.

use std::ops::Deref;

use fastrand::Rng;
use gopt_runtime::{Error, Method, Solver, objective};

/// Its clone is not a copy, which nothing tells the macro.
struct Gain {
    factor: f64,
}

impl Clone for Gain {
    fn clone(&self) -> Self {
        Self { factor: self.factor + 1e-6 }
    }
}

#[objective]
fn amplified(x: f64, #[data] gains: &[Gain]) -> f64 {
    gains.iter().cloned().map(|gain| gain.factor * x).sum()
}

#[test]
fn a_clone_that_changes_the_data_is_caught_by_every_kind_of_solve() {
    let (solver, bounds, gain) = (Solver::new(1e-9), [(1.0, 2.0)], [Gain { factor: 3.0 }]);
    let error = solver.solve_with::<Amplified>(bounds, &gain).unwrap_err();
    let Error::Mismatch { point, plain, expected: (inf, sup), .. } = &error else {
        panic!("{error}")
    };
    assert_eq!((&point[..], *plain), (&[1.0][..], amplified(1.0, &gain)));
    assert!(*inf <= 3.0 && 3.0 <= *sup && sup - inf < 1e-11, "{error}");
    assert!(error.to_string().starts_with("at [1.0] the plain fn gives 3.000001"), "{error}");
    let others = [
        solver.maximize_with::<Amplified>(bounds, &gain).err(),
        solver.range_with::<Amplified>(bounds, &gain).err(),
        solver.plot_with::<Amplified>(bounds, &gain).err(),
    ];
    assert!(others.iter().all(|error| matches!(error, Some(Error::Mismatch { .. }))), "{others:?}");
}

#[test]
fn a_difference_away_from_the_best_point_is_caught() {
    struct Wrapper {
        factor: f64,
        inner: Gain,
    }
    impl Deref for Wrapper {
        type Target = Gain;

        fn deref(&self) -> &Gain {
            &self.inner
        }
    }
    #[objective]
    fn bowl(x: f64, y: f64, #[data] wrapper: &Wrapper) -> f64 {
        (**wrapper).factor * x * x + (x * y).sin().powi(2) + (y * y - y).abs() * y * y
    }
    // The first is lower than the answer. The second is higher, which only a long search looks for.
    for (factor, method) in [(-50.0, Method::Auto), (2.0, Method::MooreSkelboe)] {
        let wrapper = Wrapper { factor: 1.0, inner: Gain { factor } };
        let solver = Solver::new(1e-300).method(method).start([0.0, 0.0]).box_limit(300);
        let outcome = solver.solve_with::<Bowl>([(-1.0, 2.0); 2], &wrapper);
        assert!(matches!(outcome, Err(Error::Mismatch { .. })), "{outcome:?}");
    }
}

/// Each is translated rightly, and its plain fn is far from the real function.
macro_rules! ill_conditioned {
    ($x:ident, $y:ident: $($name:ident $body:block)*) => {$(
        #[test]
        fn $name() {
            #[objective]
            fn body($x: f64, $y: f64) -> f64 $body
            let mut rng = Rng::with_seed(3);
            for _ in 0..50 {
                let bounds = [(); 2].map(|()| 0.1 + rng.f64()).map(|start| (start, start + rng.f64()));
                let extrema = Solver::new(1e-9).box_limit(250).range::<Body>(bounds);
                assert!(extrema.is_ok(), "{extrema:?}");
            }
        }
    )*};
}

ill_conditioned! { x, y:
    cancellation_that_the_macro_simplifies_away { ((x + 2e9) - 2e9) + ((1e20 * x + y) - 1e20 * x) }
    cancellation_over_a_loop { let mut sum = x; for k in 0..40 { sum += if k < 20 { 1e15 } else { -1e15 }; } sum * y }
    overflow_on_the_way { x * 1e200 * 1e200 * 1e-200 * 1e-200 + y }
    underflow_on_the_way { x * 1e-200 * 1e-200 * 1e200 * 1e200 + y }
    a_branch_that_rounding_decides { if (x + 1e17) - 1e17 > 0.05 { y } else { 100.0 } }
    a_chaotic_map { let mut t = x / 3.0; for _ in 0..80 { t = 3.9 * t * (1.0 - t); } t + y }
}
