//! Quadratics in a power, which the macro makes one node of.

use gopt_runtime::{Evaluator, Solver, Status, WithoutData, objective};

/// Checks that the natural range of a function of one variable is the true one, and its values the plain fn's.
#[track_caller]
fn check<F: WithoutData>(plain: fn(f64) -> f64, bounds: (f64, f64), (least, greatest): (f64, f64)) {
    let evaluator = Evaluator::new::<F>(1).unwrap();
    let range = evaluator.range([bounds]).unwrap().unwrap().values();
    assert!(range.contains(least) && range.contains(greatest), "{range}");
    assert!(range.wid() < greatest - least + 1e-9, "{range}");
    for step in 1..8 {
        let x = bounds.0 + (bounds.1 - bounds.0) * f64::from(step) / 8.0;
        let value = evaluator.range([(x, x)]).unwrap().unwrap().values();
        assert!((value.mid() - plain(x)).abs() < 1e-11, "{value} at {x}");
    }
}

macro_rules! exact {
    ($($x:ident => $body:expr, $bounds:expr, $range:expr;)*) => {$({
        #[objective]
        fn f($x: f64) -> f64 {
            $body
        }
        check::<F>(f, $bounds, $range);
    })*};
}

const DEPTH: f64 = 3.0;

#[test]
fn every_spelling_has_its_exact_range() {
    exact! {
        x => x.powi(4) - 2.0 * x * x, (-2.0, 1.5), (-1.0, 8.0);
        x => 2.0 * x - x * x + 1.0, (0.0, 3.0), (-2.0, 2.0);
        x => -3.0 * x * x - 6.0 * x, (-3.0, 0.0), (-9.0, 3.0);
        x => x * x + DEPTH * x, (-4.0, 0.0), (-2.25, 4.0);
        x => x * (1.0 - x), (0.0, 2.0), (-2.0, 0.25);
        x => (-x - 2.0) * x * DEPTH, (-2.0, 1.0), (-9.0, 3.0);
        r => 4.0 * (r.powi(-12) - r.powi(-6)), (1.0, 2.0), (-1.0, 0.0);
        r => 1.0 / r.powi(4) - 2.0 / (r * r), (0.5, 3.0), (-1.0, 8.0);
        r => DEPTH * (1.0 / (r * r) - 1.0 / r), (0.5, 4.0), (-0.75, 6.0);
        r => { let u = 2.0 / r; u * u - u }, (1.0, 8.0), (-0.25, 2.0);
    }
}

#[test]
fn a_pole_stays_undefined() {
    #[objective]
    fn twice_inverted(x: f64) -> f64 {
        let y = 1.0 / (1.0 / x);
        y * y + x
    }
    assert!(Evaluator::new::<TwiceInverted>(1).unwrap().range([(0.0, 0.0)]).unwrap().is_none());
}

#[test]
fn an_edge_of_the_domain_stays_exact() {
    #[objective]
    fn root(x: f64) -> f64 {
        (3.0 * x * x - x - 2.0).sqrt()
    }
    let solution = Solver::new(1e-12).solve::<Root>([(1.0, 2.0)]).unwrap();
    assert_eq!(solution.best_point(), Some(&[1.0][..]));

    #[objective]
    fn quotients(x: f64) -> f64 {
        (9.0 / (x * x) + 9.0 / x - 4.0).sqrt()
    }
    let solution = Solver::new(1e-12).solve::<Quotients>([(3.0, 5.0)]).unwrap();
    assert_eq!(solution.best_point(), Some(&[3.0][..]));
}

#[objective]
fn four_atoms(x: [f64; 6]) -> f64 {
    let atoms = [[0.0; 3], [x[0], 0.0, 0.0], [x[1], x[2], 0.0], [x[3], x[4], x[5]]];
    let mut energy = 0.0;
    for i in 0..4 {
        for j in 0..i {
            let square: f64 = (0..3).map(|k| (atoms[i][k] - atoms[j][k]).powi(2)).sum();
            energy += 4.0 * (square.powi(-6) - square.powi(-3));
        }
    }
    energy
}

#[test]
fn four_atoms_form_a_tetrahedron() {
    let solution = Solver::new(1e-8).box_limit(200).solve::<FourAtoms>([(0.0, 1.2); 6]).unwrap();
    assert!(solution.status() == Status::Solved && solution.minimum().contains(-6.0), "{solution}");
    assert!(matches!(solution.minimizers(), [only] if only.is_unique()), "{solution}");
}
