//! Sums over rows of data: real fits, the ways to spell one, and planted minimizers.

mod planted;
mod spellings;

use gopt_runtime::__private::{Accelerator, without};
use gopt_runtime::{Solver, Status, objective};
use problems::{decay, fits};

#[test]
fn real_fits_are_proved_with_all_their_minimizers() {
    for fit in fits::all() {
        let solution = fit.solve(&fits::solver().box_limit(20_000));
        // The three decays can come in any order.
        let count = if fit.id == "Lanczos3" { 6 } else { 1 };
        let found = (solution.status(), solution.minimizers().len(), solution.is_coarse());
        assert_eq!(found, (Status::Solved, count, false), "{}: {solution}", fit.id);
    }
}

#[test]
fn real_fits_hold_on_every_path_and_with_any_part_switched_off() {
    let parts = Accelerator::ALL.into_iter().skip_while(|&part| part != Accelerator::RowModels);
    for part in parts {
        for fit in fits::all() {
            fit.solve(&without(fits::solver().box_limit(300), part));
        }
    }
}

#[test]
fn the_best_fit_is_found_long_before_it_is_proved() {
    for fit in fits::all() {
        let [early, proved] =
            [150, 20_000].map(|boxes| fit.solve(&fits::solver().value_only().box_limit(boxes)));
        assert!(
            early.minimum().sup() <= proved.minimum().sup() * (1.0 + 1e-6),
            "{}: {early}",
            fit.id
        );
    }
}

#[test]
fn boxes_that_are_left_wide_are_called_coarse() {
    let fit = fits::all().into_iter().find(|fit| fit.id == "Lanczos3").unwrap();
    assert!(fit.solve(&fits::solver().absolute_tolerance(1e-6).value_only()).is_coarse());
}

#[test]
fn a_fit_is_the_same_on_any_number_of_threads() {
    let fit = fits::all().into_iter().find(|fit| fit.id == "Rat43").unwrap();
    let [one, two] = [1, 2].map(|threads| fit.solve(&fits::solver().threads(threads)));
    assert_eq!((one.minimum(), one.minimizers()), (two.minimum(), two.minimizers()));
    assert_eq!(one.stats().boxes(), two.stats().boxes());
}

#[test]
fn more_rows_take_no_more_boxes() {
    for count in [100, 30_001] {
        let solver = Solver::new(1e-6).box_limit(60);
        let solution =
            solver.solve_with::<decay::Decay>(decay::BOUNDS, &decay::rows(count)).unwrap();
        assert_eq!(solution.status(), Status::Solved, "{solution}");
        assert!(solution.minimizers()[0].is_unique());
    }
}

#[objective]
fn peak([height, centre, width]: [f64; 3], #[data] rows: &[(f64, f64)]) -> f64 {
    let model = |t: f64| height * (-(t - centre).powi(2) / width.powi(2)).exp();
    rows.iter().map(|&(t, y)| (model(t) - y).powi(2)).sum()
}

#[test]
fn a_hole_without_a_pole_costs_a_fit_no_series() {
    let rows = Vec::from_iter((0..40).map(f64::from).map(|t| (t, 9.0 / (1.0 + (t - 25.0).abs()))));
    let solver = Solver::new(1e-6).value_only();
    let [with, without] = [solver.clone(), without(solver, Accelerator::Series)].map(|solver| {
        solver.solve_with::<Peak>([(0.0, 50.0), (0.0, 40.0), (0.0, 20.0)], &rows).unwrap()
    });
    assert_eq!(with.status(), Status::Solved, "{with}");
    assert_eq!(with.stats().function_evaluations(), without.stats().function_evaluations());
}

#[cfg(feature = "inari")]
#[test]
fn a_fit_on_inari_agrees() {
    let (solver, rows) = (Solver::new(1e-6), decay::rows(12));
    let own = solver.solve_with::<decay::Decay>(decay::BOUNDS, &rows).unwrap().minimum();
    let other = solver.inari().solve_with::<decay::Decay>(decay::BOUNDS, &rows).unwrap();
    assert_eq!(other.status(), Status::Solved);
    assert!(own.inf() <= other.minimum().sup() && other.minimum().inf() <= own.sup());
}
