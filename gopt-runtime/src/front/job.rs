//! Runs one solve: splits the program into groups, gives each its search, and assembles the answer.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::host::Host;
use super::turns::{Ending, Turns};
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Order, Ranges};
use crate::methods::{
    Accelerator, Accelerators, Chained, Constrained, Kite, Line, MeanValue, Method, Monotonicity,
    MooreSkelboe, OptimalCenter, Relaxed, SlopePruning, SupportFunction, Univariate,
};
use crate::plan::Layout;
use crate::program::{Constraint, Groups, Program};
use crate::search::{Limits, Rule, Running, Search, Step, undefined};
use crate::solution::{Conditions, Solution, assemble};
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::progress::Progress;

/// Follows a solve from the inside.
pub(crate) trait Watcher {
    /// How long to wait between two reports.
    fn period(&self) -> Option<Duration>;

    /// Whether `visit` must see boxes in all variables that the objective reads.
    fn needs_whole_boxes(&self) -> bool {
        false
    }

    /// A box is about to be worked on. It is in the given variables.
    fn visit(&mut self, _variables: &[usize], _bounds: &[Interval]) {}

    /// The state of the solve. The last report is final, and cannot stop it.
    fn report(&mut self, progress: Progress) -> ControlFlow<()>;
}

/// One minimization, with all that it needs.
pub struct Job<'a, A: Arithmetic> {
    pub(crate) layout: &'a Layout<A>,
    /// -1 to maximize.
    pub(crate) sign: f64,
    pub(crate) outer: &'a [Interval],
    /// The variables that take only whole values, in order.
    pub(crate) integers: &'a [u32],
    pub(crate) equality_tolerance: f64,
    pub(crate) start: Option<&'a [f64]>,
    pub(crate) method: Method,
    pub(crate) accelerators: Accelerators,
    pub(crate) limits: Limits,
    pub(crate) started: Instant,
    pub(crate) watcher: &'a mut dyn Watcher,
    pub(crate) host: &'a Host<'a>,
}

/// The problem as the settings have it.
struct Reading<A: Arithmetic> {
    program: Program<A>,
    /// What the answer is to say of the written constraints, if there are any.
    conditions: Option<Conditions>,
    /// A point without a value, behind a branch that has become a constraint.
    undefined: Option<Vec<f64>>,
}

/// The most cells and variables for which a branch to infinity is read as a constraint. A larger objective
/// gains more from the steps for a plain box.
const MAX_WALLED: (usize, usize) = (4000, 100);

/// Makes a step for each thread of a search.
type NewStep<'p, A, S> = &'p (dyn Fn(&'p Program<A>) -> S + Sync);

fn search<'p, A: Arithmetic, S: Step<A> + 'p>(
    (program, outer, limits): (&'p Program<A>, &'p [Interval], &'p Limits),
    new_step: NewStep<'p, A, S>,
) -> Box<dyn Running + 'p> {
    Box::new(Search::new(program, outer, limits, new_step))
}

/// Whether there are integers, or constraints that may fail somewhere in the box.
fn is_hindered<A: Arithmetic>(program: &Program<A>, outer: &[Interval]) -> bool {
    let is_feasible = || {
        let mut ranges = Ranges::new(program);
        ranges.over(outer);
        ranges.is_feasible()
    };
    program.is_constrained() && !(program.integers.is_empty() && is_feasible())
}

/// The program without the limits on its domain that hold on all of the box. They would link its groups.
fn without_idle_limits<A: Arithmetic>(mut program: Program<A>, outer: &[Interval]) -> Program<A> {
    if program.constraints.iter().all(Constraint::is_written) {
        return program;
    }
    let mut ranges = Ranges::new(&program);
    ranges.over(outer);
    let is_needed = |each: &&Constraint| each.is_written() || !ranges.holds(each);
    program.constraints = program.constraints.iter().filter(is_needed).copied().collect();
    program.tidied(program.slots() as u32 - 1, 1.0)
}

/// A solution, and the number of boxes that were left open.
pub(super) type Answer = (Solution, u64);

/// Runs the searches, and puts their outcomes together.
fn answer<A: Arithmetic>(
    turns: &mut Turns<A>,
    (rule, integers): (Rule, &[u32]),
    mut conditions: Option<Conditions>,
    undefined: Option<Vec<f64>>,
) -> Result<Answer, Error> {
    let Ending { outcomes, untouched, stop } = turns.run().map_err(|error| match error {
        Error::DefinedNowhere if conditions.is_some() => Error::Infeasible,
        other => other,
    })?;
    let Turns { groups, outer, bounds, limits, started, .. } = *turns;
    let (searched, places) = (outcomes.len(), |group: usize| groups.places(group..group + 1));
    if let Some(conditions) = &mut conditions {
        let numbered = outcomes.iter().enumerate();
        conditions.list_active(
            numbered
                .map(|(group, outcome)| (groups.program(group), &bounds[places(group)], outcome)),
        );
    }
    let places = (0..searched).map(places).chain([groups.places(searched..groups.count())]);
    let outcomes: Vec<_> = places
        .map(|places| &groups.variables()[places])
        .zip(outcomes.into_iter().chain(untouched))
        .collect();
    let open_boxes = outcomes.iter().map(|group| group.1.open_boxes).sum();
    let solution = assemble::<A>(
        (outcomes, groups.constant),
        (outer, integers),
        (rule, limits.tolerance()),
        stop,
        started,
    );
    Ok((solution.under(conditions, undefined), open_boxes))
}

impl<A: Arithmetic> Job<'_, A> {
    pub(crate) fn run(self) -> Result<Solution, Error> {
        let Reading { program, conditions, undefined } = self.reading()?;
        let Self { outer, start, limits, started, watcher, method, accelerators, .. } = self;
        let apart = method == Method::Auto
            && accelerators.has(Accelerator::Groups)
            && !watcher.needs_whole_boxes();
        let groups = &Groups::new(program, apart);
        let bounds = &Vec::from_iter(groups.variables().iter().map(|&variable| outer[variable]));

        let limits = &limits;
        let auto =
            &|program| Relaxed::new(Chained::new(program, accelerators), program, accelerators);
        let line = &|program| Line::new(program, accelerators);
        let new_search = &|program, outer| {
            let task = (program, outer, limits);
            match method {
                Method::Auto if is_hindered(program, outer) => search(task, &Constrained::new),
                Method::Auto if Line::takes(program, accelerators) => search(task, line),
                Method::Auto => search(task, auto),
                Method::MooreSkelboe => search(task, &MooreSkelboe::new),
                Method::FirstOrderSlope => {
                    search(task, &|program| SlopePruning::new(program, Order::First))
                }
                Method::SecondOrderSlope => {
                    search(task, &|program| SlopePruning::new(program, Order::Second))
                }
                Method::Monotonicity => search(task, &Univariate::<A, Monotonicity>::new),
                Method::MeanValue => search(task, &Univariate::<A, MeanValue>::new),
                Method::Kite => search(task, &Univariate::<A, Kite>::new),
                Method::SupportFunction => search(task, &Univariate::<A, SupportFunction>::new),
                Method::OptimalCenter => search(task, &Univariate::<A, OptimalCenter>::new),
            }
        };
        let (due, escorts) = (Duration::ZERO, Vec::new());
        let mut turns = Turns {
            groups,
            outer,
            bounds,
            start,
            limits,
            started,
            watcher,
            new_search,
            due,
            escorts,
        };
        let rule = if method == Method::Auto { Rule::Gap } else { Rule::Published };
        let solve =
            |turns: &mut Turns<A>| answer(turns, (rule, self.integers), conditions, undefined);
        let (solution, open_boxes) = self.host.run(&mut turns, (self.sign, method), solve)?;

        let (bounds, stats) = (solution.minimum(), solution.stats());
        let _ = turns.watcher.report(Progress {
            bounds,
            open_boxes,
            boxes: stats.boxes,
            elapsed: stats.elapsed,
            is_final: true,
        });
        Ok(solution)
    }

    fn reading(&self) -> Result<Reading<A>, Error> {
        if self.method.is_univariate() && self.outer.len() > 1 {
            return Err(Error::UnivariateMethod { variables: self.outer.len() });
        }
        let mut program = self.layout.program(self.sign);
        let mut undefined = None;
        self.integers.clone_into(&mut program.integers);
        let is_small = program.cost() <= MAX_WALLED.0 && program.variables <= MAX_WALLED.1;
        if let Some(walled) = (self.method == Method::Auto && is_small)
            .then(|| self.layout.walled(self.sign, self.outer))
            .flatten()
        {
            undefined = undefined::find(&mut Ranges::new(&program), self.outer, &self.limits);
            program = walled;
            self.integers.clone_into(&mut program.integers);
        }
        let mut program = without_idle_limits(program, self.outer);
        if self.method != Method::Auto && program.is_constrained() {
            return Err(Error::UnconstrainedMethod);
        }
        let mut conditions =
            program.constraints.iter().any(Constraint::is_written).then(Conditions::default);
        let equalities =
            program.constraints.iter_mut().filter(|each| each.is_written() && each.is_equality());
        for equality in equalities.filter(|_| self.equality_tolerance > 0.0) {
            equality.allowed = Interval::between(-self.equality_tolerance, self.equality_tolerance);
            conditions.get_or_insert_default().equality_tolerance = Some(self.equality_tolerance);
        }
        Ok(Reading { program, conditions, undefined })
    }
}
