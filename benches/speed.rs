//! The time of `Auto` beside `SecondOrderSlope`, on one thread unless stated.
//!
//! An argument picks one section: multivariate, univariate, hard, scaling, threads or limit.

mod measure;

use std::time::Duration;

use gopt_runtime::{Method, Solver, Status};
use measure::{geometric_mean, timed};
use problems::hard::{Ackley, Rana, Rosenbrock};
use problems::multivariate::Levy;
use problems::{Problem, Solve, hard, multivariate, solver, univariate};

/// `SecondOrderSlope` gets this long for a problem.
const PATIENCE: Duration = Duration::from_secs(2);

fn table(problems: &[Problem]) {
    println!(
        "{:16}{:>12}{:>18}{:>26}",
        "milliseconds", "Auto", "SecondOrderSlope", "fastest peer, recorded"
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
        let peer = problem.reference.peers.iter().copied().reduce(f64::min);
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

fn hard_problems() {
    let (chains, others): (Vec<_>, Vec<_>) = hard::all()
        .into_iter()
        .partition(|problem| ["eggholder5", "rana5"].contains(&problem.reference.id.as_str()));
    table(&others);
    table(&chains);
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
        let runs = (0..3).map(|_| {
            timed(|| {
                Solver::new(1e-8).threads(threads).solve::<Rana>([(-512.0, 512.0); 5]).unwrap()
            })
            .1
        });
        runs.fold(f64::INFINITY, f64::min)
    });
    println!("rana5 on one and two threads: {ms:.0?} ms, {:.2} times faster", ms[0] / ms[1]);
}

fn limit() {
    for (method, ms) in [Method::Auto, Method::MooreSkelboe]
        .into_iter()
        .flat_map(|method| [(method, 100), (method, 3000)])
    {
        let solver = Solver::new(1e-8).method(method).time_limit(Duration::from_millis(ms));
        let (solution, taken) = timed(|| solver.solve::<Rana>([(-512.0, 512.0); 8]).unwrap());
        println!(
            "{method:?} with a limit of {ms} ms: {taken:.0} ms, {} open boxes",
            solution.stats().longest_list()
        );
    }
}

fn main() {
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let sections: [(&str, fn()); 6] = [
        ("multivariate", || table(&multivariate::all())),
        ("univariate", || table(&univariate::all())),
        ("hard", hard_problems),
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
