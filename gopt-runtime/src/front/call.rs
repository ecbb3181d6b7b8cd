//! What every call that solves goes through: the checks, the layout, the job and the referee.

use std::time::Instant;

use crate::front::audience::Audience;
use crate::front::backend::Backend;
use crate::front::bounds::Bounds;
use crate::front::host::Host;
use crate::front::job::{Job, Watcher};
use crate::front::referee;
use crate::front::solver::Solver;
use crate::plan::{Layout, Objective};
use crate::search::Limits;
use crate::solution::Solution;
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::sought::Sought;

/// An objective that is laid out for a box.
pub(crate) struct Problem<'h, B: Backend> {
    pub layout: Layout<B::Kernel>,
    pub outer: Vec<Interval>,
    /// The variables that take only whole values, in order.
    pub integers: Vec<u32>,
    started: Instant,
    host: &'h Host<'h>,
}

impl<B: Backend> Solver<B> {
    /// Lays the objective out, and has `solve` find what is `sought`.
    pub(crate) fn call<'d, F: Objective, T>(
        &self,
        sought: Sought,
        (bounds, mut data): (impl Bounds, F::Data<'d>),
        solve: impl FnOnce(&Problem<B>, &mut F::Data<'d>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let host = Host::new(&self.settings, sought)?;
        host.attend(|| solve(&self.prepare::<F>(&bounds, &data, &host)?, &mut data))
    }

    /// Checks the arguments, and lays the objective out.
    fn prepare<'h, F: Objective>(
        &self,
        bounds: &impl Bounds,
        data: &F::Data<'_>,
        host: &'h Host<'h>,
    ) -> Result<Problem<'h, B>, Error> {
        let (started, mut outer) = (Instant::now(), crate::front::bounds::checked(bounds)?);
        self.settings.check(&outer)?;
        let layout = Layout::of::<F>(outer.len(), data)?;
        let integers = crate::front::bounds::make_whole(
            &mut outer,
            &layout.integer_ranges,
            &self.settings.integers,
        )?;
        Ok(Problem { layout, outer, integers, started, host })
    }

    /// [`minimize`](Self::minimize), with the answer held against the plain fn.
    pub(crate) fn verified<F: Objective>(
        &self,
        problem: &Problem<B>,
        data: &mut F::Data<'_>,
        sign: f64,
        recorder: Option<&mut dyn Watcher>,
    ) -> Result<Solution, Error> {
        let solution = self.minimize(problem, sign, recorder)?;
        referee::check::<F, _>(
            &problem.layout,
            (&problem.outer, &problem.integers),
            data,
            (&solution, sign),
        )?;
        Ok(solution)
    }

    /// Minimizes `sign` times the objective. A `recorder` sees more than the observer does.
    fn minimize(
        &self,
        problem: &Problem<B>,
        sign: f64,
        recorder: Option<&mut dyn Watcher>,
    ) -> Result<Solution, Error> {
        let settings = &self.settings;
        let limits = Limits {
            eps: settings.eps,
            absolute: settings.absolute_tolerance,
            value_only: settings.value_only,
            deadline: settings.time_limit.and_then(|limit| problem.started.checked_add(limit)),
            token: settings.token.clone(),
            boxes: settings.box_limit,
            bytes: settings.memory_limit,
            threads: settings.threads,
        };
        let bar = settings.bar.map(|bar| bar(limits.tolerance()));
        B::run(Job {
            layout: &problem.layout,
            sign,
            outer: &problem.outer,
            integers: &problem.integers,
            equality_tolerance: settings.equality_tolerance,
            start: settings.start.as_deref(),
            method: settings.method,
            accelerators: settings.accelerators,
            limits,
            started: problem.started,
            watcher: &mut Audience::new(settings.observer.as_ref(), bar, recorder, sign),
            host: problem.host,
        })
    }
}
