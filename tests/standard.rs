//! The standard problems: every reference minimum and minimizer is enclosed.

use gopt_runtime::__private::{Accelerator, without};
use gopt_runtime::{Method, Solution, Solver, Status};
use problems::{Problem, UNIVARIATE_METHODS, decay, hard, multivariate, univariate};

const SLOPES_AND_AUTO: [Method; 3] =
    [Method::Auto, Method::FirstOrderSlope, Method::SecondOrderSlope];

/// Solves a problem, and checks for one box per minimizer.
fn checked(problem: &Problem, solver: &Solver) -> Solution {
    let (reference, solution) = (&problem.reference, problem.solve(solver));
    reference.check(&solution);
    let verdict = (solution.status(), solution.is_coarse(), solution.minimizers().len());
    assert_eq!(
        verdict,
        (Status::Solved, false, reference.minimizers.len()),
        "{} by {solver:?}\n{solution}",
        reference.id
    );
    solution
}

#[test]
fn the_25_problems() {
    for problem in multivariate::all() {
        let [auto, ..] = SLOPES_AND_AUTO.map(|method| checked(&problem, &problem.solver(method)));
        assert!(
            auto.minimum().wid() <= problem.reference.eps * auto.minimum().sup().abs().max(1.0)
        );
    }
}

#[cfg(feature = "inari")]
#[test]
fn the_25_problems_have_the_same_verdict_on_inari() {
    type Solve = fn(&Solver<gopt_runtime::Inari>, &[(f64, f64)]) -> Solution;
    macro_rules! solvers {
        ($($objective:ty),*) => { [$((|solver, bounds| solver.solve::<$objective>(bounds).unwrap()) as Solve),*] };
    }
    for (problem, solve) in multivariate::all().iter().zip(problems::for_the_25!(solvers)) {
        for method in SLOPES_AND_AUTO {
            let solution = solve(&problem.solver(method).inari(), &problem.reference.bounds);
            problem.reference.check(&solution);
            let verdict = (solution.status(), solution.minimizers().len());
            assert_eq!(
                verdict,
                (Status::Solved, problem.reference.minimizers.len()),
                "{} by {method:?}",
                problem.reference.id
            );
        }
    }
}

#[test]
fn second_order_counts_are_near_the_published_ones() {
    let ratio = |problem: &Problem| {
        let tuples =
            problem.solve(&problem.solver(Method::SecondOrderSlope)).stats().second_order_tuples();
        let ratio = tuples as f64 / problem.reference.published[1][0] as f64;
        assert!(ratio <= 2.0, "{}: {ratio}", problem.reference.id);
        ratio.ln()
    };
    assert!((multivariate::all().iter().map(ratio).sum::<f64>() / 25.0).exp() <= 1.25);
}

#[test]
fn the_40_problems() {
    let mut totals = [(0, 0); 5];
    for problem in univariate::all() {
        let auto = checked(&problem, &problem.solver(Method::Auto));
        assert!(
            auto.minimizers()
                .iter()
                .all(|found| found.is_unique() && found.bounds()[0].wid() < 1e-11),
            "{auto}"
        );
        for (method, total) in UNIVARIATE_METHODS.into_iter().zip(&mut totals) {
            let solution = problem.solve(&problem.solver(method));
            problem.reference.check(&solution);
            assert_eq!(solution.status(), Status::Solved, "{} by {method:?}", problem.reference.id);
            *total = (
                total.0 + solution.stats().function_evaluations(),
                total.1 + solution.stats().derivative_evaluations(),
            );
        }
    }
    let limits = [
        (7124.0, 4068.0, 1.25),
        (7244.0, 3982.0, 1.25),
        (10351.0, 3430.0, 1.25),
        (4487.0, 2509.0, 1.15),
    ];
    for (total, (functions, derivatives, margin)) in totals.iter().zip(limits) {
        assert!(
            total.0 as f64 <= margin * functions && total.1 as f64 <= margin * derivatives,
            "{totals:?}"
        );
    }
    assert!(
        totals.iter().all(|total| totals[3].0 <= total.0 && totals[3].1 <= total.1),
        "{totals:?}"
    );
}

#[test]
fn the_hard_problems() {
    for problem in hard::all() {
        checked(&problem, &problem.solver(Method::Auto).threads(0));
    }
}

#[test]
fn no_accelerator_covers_for_a_fault_of_another() {
    let problems = [multivariate::all(), univariate::all(), hard::all()].concat();
    for kept in Accelerator::ALL {
        let alone = |solver| {
            Accelerator::ALL.into_iter().filter(|&other| other != kept).fold(solver, without)
        };
        for problem in &problems {
            let solver = problem.solver(Method::Auto).box_limit(1100);
            problem.reference.check(&problem.solve(&alone(solver.clone())));
            problem.reference.check(&problem.solve(&without(solver, kept)));
        }
    }
}

#[test]
fn a_fit_finds_the_parameters_of_its_rows() {
    let rows = decay::rows(1000);
    let solution = Solver::new(1e-6).solve_with::<decay::Decay>(decay::BOUNDS, &rows).unwrap();
    let [found] = solution.minimizers() else { panic!("{solution}") };
    assert!(solution.status() == Status::Solved && found.is_unique());
    assert!(
        found
            .bounds()
            .iter()
            .zip(decay::TRUTH)
            .all(|(bound, truth)| (bound.mid() - truth).abs() < 0.03)
    );
    assert!(solution.minimum().sup() <= decay::decay(decay::TRUTH, &rows));
}
