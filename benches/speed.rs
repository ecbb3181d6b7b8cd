//! The time of `Auto` beside `SecondOrderSlope`, on one thread unless stated.
//!
//! An argument picks one section: multivariate, univariate, hard, records, scaling, threads or limit.

mod measure;

use std::f64::consts::PI;
use std::time::Duration;

use gopt_runtime::{Method, Solver, Status, WithoutData};
use measure::{geometric_mean, timed};
use problems::hard::{Ackley, DixonPrice, Eggholder, Rana, Rosenbrock, Trid};
use problems::large::{FiveAtoms, Rastrigin, Sinusoidal};
use problems::long::splitting;
use problems::multivariate::Levy;
use problems::{Problem, Solve, hard, multivariate, solver, univariate};

/// `SecondOrderSlope` gets this long for a problem.
const PATIENCE: Duration = Duration::from_secs(2);

fn table(problems: &[Problem]) {
    println!(
        "{:16}{:>12}{:>18}{:>26}",
        "milliseconds", "Auto", "SecondOrderSlope", "ibexopt, recorded"
    );
    let mut times = Vec::new();
    for problem in problems {
        let (solution, auto) = timed(|| problem.solve(&problem.solver(Method::Auto)));
        problem.reference.check(&solution);
        assert_eq!(
            (solution.status(), solution.minimizers().len()),
            (Status::Solved, problem.reference.minimizers.len())
        );
        let (slope, slope_ms) =
            timed(|| problem.solve(&problem.solver(Method::SecondOrderSlope).time_limit(PATIENCE)));
        let slope_text = if slope.status() == Status::Solved {
            format!("{slope_ms:.3}")
        } else {
            "unsolved".to_owned()
        };
        let peer = problem.reference.ibexopt;
        let peer = peer.map_or(String::new(), |peer| format!("{peer} ({:.0}x)", peer / auto));
        println!("{:16}{auto:>12.3}{slope_text:>18}{peer:>26}", problem.reference.id);
        times.push((auto, slope_ms));
    }
    let means = [
        geometric_mean(times.iter().map(|time| time.0)),
        geometric_mean(times.iter().map(|time| time.1)),
    ];
    println!("{:16}{:>12.4}{:>18.3}", "geometric mean", means[0], means[1]);
}

/// Times the proof of a `minimum` that is known to seven decimals.
fn record<F: WithoutData>(name: &str, threads: usize, bounds: &[(f64, f64)], minimum: f64) {
    let solver = Solver::new(1e-8).threads(threads).value_only();
    let (solution, ms) = timed(|| solver.solve::<F>(bounds).unwrap());
    let found = solution.minimum();
    assert_eq!(solution.status(), Status::Solved, "{name}: {solution}");
    assert!(found.inf() <= minimum + 5e-8 && minimum - 5e-8 <= found.sup(), "{name}: {found}");
    println!("{name:16}{:>6} variables{ms:>10.1} ms on {threads} threads", bounds.len());
}

fn records() {
    record::<Eggholder>("Egg Holder", 2, &[(-512.0, 512.0); 10], -8291.2400675);
    record::<Rana>("Rana", 2, &[(-512.0, 512.0); 7], -3070.2475210);
    let atoms = [vec![(0.0, 1.2); 6], vec![(-1.2, 1.2); 3]].concat();
    record::<FiveAtoms>("Five atoms", 2, &atoms, -9.1038524157);
    record::<Trid>("Trid", 1, &[(-1e6, 1e6); 1000], -1000.0 * 1004.0 * 999.0 / 6.0);
    record::<DixonPrice>("Dixon-Price", 1, &[(-10.0, 10.0); 100], 0.0);
    record::<Rastrigin>("Rastrigin", 1, &vec![(-4.0, 5.12); 10_000], 0.0);
    record::<Sinusoidal>("Sinusoidal", 1, &[(0.0, PI); 1000], -3.5);
}

fn scaling() {
    let levy = [solver::<Levy<10>>(), solver::<Levy<30>>(), solver::<Levy<100>>()];
    let families: [(&str, [Solve; 3], (f64, f64)); 3] = [
        ("Rosenbrock", [solver::<Rosenbrock>(); 3], (-5.0, 10.0)),
        ("Levy", levy, (-10.0, 50.0)),
        ("Ackley", [solver::<Ackley>(); 3], (-30.0, 40.0)),
    ];
    for (name, objectives, side) in families {
        let ms = [0, 1, 2].map(|size| {
            let (solution, ms) = timed(|| {
                objectives[size](&Solver::new(1e-8).threads(1), &vec![side; [10, 30, 100][size]])
                    .unwrap()
            });
            assert_eq!(solution.status(), Status::Solved);
            ms
        });
        println!(
            "{name:12} 10, 30 and 100 variables: {ms:.2?} ms, as n^{:.1}",
            (ms[2] / ms[0]).log10()
        );
    }
}

fn threads() {
    let ms = [1, 2].map(|threads| {
        let solver = splitting(1e-8).threads(threads);
        let runs = (0..3).map(|_| timed(|| solver.solve::<Rana>([(-512.0, 512.0); 5]).unwrap()).1);
        runs.fold(f64::INFINITY, f64::min)
    });
    println!(
        "rana5 by splitting, on one and two threads: {ms:.0?} ms, {:.2} times faster",
        ms[0] / ms[1]
    );
}

fn limit() {
    for (method, ms) in [Method::Auto, Method::MooreSkelboe]
        .into_iter()
        .flat_map(|method| [(method, 100), (method, 3000)])
    {
        let solver =
            splitting(1e-8).threads(0).method(method).time_limit(Duration::from_millis(ms));
        let (solution, taken) = timed(|| solver.solve::<Rana>([(-512.0, 512.0); 8]).unwrap());
        println!(
            "{method:?} with a limit of {ms} ms: {taken:.0} ms, {} open boxes",
            solution.stats().longest_list()
        );
    }
}

fn main() {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let sections: [(&str, fn()); 7] = [
        ("multivariate", || table(&multivariate::all())),
        ("univariate", || table(&univariate::all())),
        ("hard", || table(&hard::all())),
        ("records", records),
        ("scaling", scaling),
        ("threads", threads),
        ("limit", limit),
    ];
    for (name, section) in sections
        .into_iter()
        .filter(|section| wanted.as_ref().is_none_or(|wanted| wanted == section.0))
    {
        println!("\n# {name}");
        section();
    }
}
