//! What a solve allocates. This is one test, as the counters are global.

#[path = "common/counting.rs"]
mod counting;

use counting::measured;
use gopt_runtime::__private::{Accelerator, without};
use gopt_runtime::{Method, Solver, Status};
use problems::fits;
use problems::hard::{Ackley, Rana, Rosenbrock};
use problems::multivariate::Levy;

#[test]
fn evaluations_allocate_nothing_and_the_memory_limit_holds() {
    let bounds = [(-512.0, 512.0); 5];
    for method in problems::GENERAL_METHODS {
        // A chain's grid allocates in each round, though not for each cell.
        let solver = without(Solver::new(1e-8), Accelerator::Chains).method(method).threads(1);
        let (calls, _) = measured(|| drop(solver.clone().box_limit(1000).solve::<Rana>(bounds)));
        assert!(calls < 500, "{method:?} allocates {calls} times for 1000 boxes");
    }
    for fit in fits::all() {
        let [first, all] =
            [1, 1000].map(|boxes| measured(|| drop(fit.solve(&fits::solver().box_limit(boxes)))).0);
        assert!(all - first < 500, "{} allocates {first} and then {all} times", fit.id);
    }
    let solver = Solver::new(1e-8).method(Method::MooreSkelboe).memory_limit(30_000_000);
    let (_, peak) = measured(|| {
        assert_eq!(solver.solve::<Rana>(bounds).unwrap().status(), Status::MemoryLimit)
    });
    assert!((20_000_000..33_000_000).contains(&peak), "{peak} bytes");

    let (solver, wide) = (Solver::new(1e-8), [(-9.0, 17.0); 100]);
    let (_, peak) = measured(|| {
        let solutions = [
            solver.solve::<Rosenbrock>(wide),
            solver.solve::<Levy<100>>(wide),
            solver.solve::<Ackley>(wide),
        ];
        assert!(solutions.into_iter().all(|solution| solution.unwrap().status() == Status::Solved));
    });
    assert!(peak < 100_000_000, "{peak} bytes");
}
