//! Runs one solve: the searches of all groups in turn, under common limits and one observer.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crate::arithmetic::Arithmetic;
use crate::evaluate::Order;
use crate::methods::{
    Accelerator, Accelerators, Auto, Kite, MeanValue, Method, Monotonicity, MooreSkelboe,
    OptimalCenter, SlopePruning, SupportFunction, Univariate,
};
use crate::plan::Layout;
use crate::program::{Group, Program};
use crate::search::{Limits, Search, Step};
use crate::solution::{Solution, assemble, total};
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::progress::Progress;
use crate::vocabulary::status::Status;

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
    pub(crate) start: Option<&'a [f64]>,
    pub(crate) method: Method,
    pub(crate) accelerators: Accelerators,
    pub(crate) limits: Limits,
    pub(crate) started: Instant,
    pub(crate) watcher: &'a mut dyn Watcher,
}

/// How many times one group advances before the next has its turn.
const TURN: usize = 64;

impl<A: Arithmetic> Job<'_, A> {
    pub(crate) fn run(self) -> Result<Solution, Error> {
        if self.method.is_univariate() && self.outer.len() > 1 {
            return Err(Error::UnivariateMethod { variables: self.outer.len() });
        }
        let accelerators = self.accelerators;
        let apart = self.method == Method::Auto
            && accelerators.has(Accelerator::Groups)
            && !self.watcher.needs_whole_boxes();
        let groups = &self.layout.program(self.sign).into_groups(apart);
        let parts: Vec<Vec<Interval>> = groups
            .iter()
            .map(|group| group.variables.iter().map(|&i| self.outer[i]).collect())
            .collect();
        let Self { outer, start, limits, started, watcher, method, .. } = self;
        let run = Run { groups, parts: &parts, outer, start, limits: &limits, started, watcher };
        match method {
            Method::Auto => run.with(&|program| Auto::new(program, accelerators)),
            Method::MooreSkelboe => run.with(&MooreSkelboe::new),
            Method::FirstOrderSlope => {
                run.with(&|program| SlopePruning::new(program, Order::First))
            }
            Method::SecondOrderSlope => {
                run.with(&|program| SlopePruning::new(program, Order::Second))
            }
            Method::Monotonicity => run.with(&Univariate::<A, Monotonicity>::new),
            Method::MeanValue => run.with(&Univariate::<A, MeanValue>::new),
            Method::Kite => run.with(&Univariate::<A, Kite>::new),
            Method::SupportFunction => run.with(&Univariate::<A, SupportFunction>::new),
            Method::OptimalCenter => run.with(&Univariate::<A, OptimalCenter>::new),
        }
    }
}

struct Run<'p, A: Arithmetic> {
    groups: &'p [Group<A>],
    /// The bounds of each group's variables.
    parts: &'p [Vec<Interval>],
    outer: &'p [Interval],
    start: Option<&'p [f64]>,
    limits: &'p Limits,
    started: Instant,
    watcher: &'p mut dyn Watcher,
}

impl<'p, A: Arithmetic> Run<'p, A> {
    fn with<S: Step<A>>(
        mut self,
        new_step: &'p (dyn Fn(&'p Program<A>) -> S + Sync),
    ) -> Result<Solution, Error> {
        let groups = self.groups.iter().zip(self.parts);
        let mut searches: Vec<_> = groups
            .map(|(group, part)| Search::new(&group.program, part, self.limits, new_step))
            .collect();
        if let Some(start) = self.start {
            for (group, search) in self.groups.iter().zip(&mut searches) {
                search.suggest(&group.variables.iter().map(|&i| start[i]).collect::<Vec<f64>>());
            }
        }
        let stop = self.advance(&mut searches);
        let open_boxes = searches.iter().map(|search| search.open_count() as u64).sum();
        let outcomes = self
            .groups
            .iter()
            .zip(searches)
            .map(|(group, search)| Some((&group.variables[..], search.outcome()?)));
        let outcomes = outcomes.collect::<Option<_>>().ok_or(Error::DefinedNowhere)?;
        let demand = (S::RULE, self.limits.tolerance());
        let solution = assemble::<A>(outcomes, self.outer, demand, stop, self.started);
        let (bounds, stats) = (solution.minimum(), solution.stats());
        let _ = self.watcher.report(Progress {
            bounds,
            open_boxes,
            boxes: stats.boxes,
            elapsed: stats.elapsed,
            is_final: true,
        });
        Ok(solution)
    }

    /// Advances all searches until they are over, or returns what stopped them.
    fn advance<S: Step<A>>(&mut self, searches: &mut [Search<'p, A, S>]) -> Option<Status> {
        let (count, period, mut due) = (searches.len(), self.watcher.period(), Duration::ZERO);
        while !searches.iter().all(Search::is_over) {
            // Totals over the groups as this pass finds them. Each search then keeps its own part current.
            let minima: Vec<Interval> =
                searches.iter().map(Search::minimum).collect::<Option<_>>()?;
            let (mut boxes, mut bytes, mut open) =
                searches.iter().fold((0, 0, 0), |sum, search| {
                    (sum.0 + search.boxes(), sum.1 + search.bytes(), sum.2 + search.open_count())
                });
            let mut later = vec![A::point(0.0); count];
            (1..count).rev().for_each(|index| {
                later[index - 1] = later[index] + A::from_interval(minima[index])
            });
            let mut earlier = A::point(0.0);
            for (index, search) in searches.iter_mut().enumerate() {
                let others = (earlier + later[index]).interval();
                (boxes, bytes, open) =
                    (boxes - search.boxes(), bytes - search.bytes(), open - search.open_count());
                search.share(others, count);
                for _ in 0..TURN {
                    if search.is_over() {
                        break;
                    }
                    let taken = boxes + search.boxes();
                    if let Some((period, elapsed)) = period
                        .map(|period| (period, self.started.elapsed()))
                        .filter(|now| now.1 >= due)
                    {
                        due = elapsed + period;
                        let (bounds, open_boxes) = (
                            total::<A>([others, search.minimum()?].into_iter()),
                            (open + search.open_count()) as u64,
                        );
                        if self
                            .watcher
                            .report(Progress {
                                bounds,
                                open_boxes,
                                boxes: taken,
                                elapsed,
                                is_final: false,
                            })
                            .is_break()
                        {
                            return Some(Status::Cancelled);
                        }
                    }
                    let visit = &mut |bounds: &[Interval]| {
                        self.watcher.visit(&self.groups[index].variables, bounds)
                    };
                    if let stop @ Some(_) = search.advance(
                        self.limits.boxes.saturating_sub(taken),
                        self.limits.bytes.saturating_sub(bytes),
                        visit,
                    ) {
                        return stop;
                    }
                }
                (boxes, bytes, open) =
                    (boxes + search.boxes(), bytes + search.bytes(), open + search.open_count());
                earlier = earlier + A::from_interval(search.minimum()?);
            }
        }
        None
    }
}
