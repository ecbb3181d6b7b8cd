//! Long searches, in rounds that any number of threads can share.
//!
//! A round takes the best open boxes as its tasks. Each task starts from the best value at the start
//! of the round, and the results are filed in the order of the tasks. The size of a round does not
//! depend on the number of threads, and so neither does the answer.

use std::ops::Range;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::Builder;

use super::driver::{Search, Worker};
use super::state::{Incumbent, Label};
use super::{Context, Step};
use crate::arithmetic::Arithmetic;
use crate::vocabulary::interval::Interval;

/// Rounds start after this much work, in boxes times their cost: some ten milliseconds.
pub(super) const WARM_UP: u64 = 300_000;
/// The most tasks in a round.
const TASKS: usize = 512;
/// The most boxes that a task expands, depth first, before it hands the rest back.
const DIVE: u64 = 8;

/// What a task leaves, besides its boxes.
struct Report {
    task: usize,
    /// Where its boxes are in its worker's context.
    filed: Range<usize>,
    boxes: u64,
    better: Option<(Incumbent, f64)>,
    undefined: Option<Vec<f64>>,
}

/// What all tasks of a round start from.
struct Round<'a, N> {
    bounds: &'a [Interval],
    labels: &'a [Label<N>],
    best: &'a Incumbent,
    turn: u64,
    dive: u64,
    next: AtomicUsize,
}

impl<N: Copy + Send + Sync> Round<'_, N> {
    /// Has the workers take the tasks, and returns the reports of each.
    ///
    /// The first works on this thread, and the others on threads of their own. A job in rayon's pool
    /// might not start for long, or ever, if the pool is waiting for this solve.
    fn share<A: Arithmetic, S: Step<A, Note = N>>(
        &self,
        workers: &mut [Worker<A, S>],
    ) -> Vec<Vec<Report>> {
        let (first, others) = workers.split_at_mut(1);
        std::thread::scope(|scope| {
            let spawn = |worker| Builder::new().spawn_scoped(scope, || Worker::work(worker, self));
            let threads: Vec<_> = others.iter_mut().map(spawn).collect();
            let own = first[0].work(self);
            // A thread that could not be started has left its tasks to the others.
            let theirs = threads.into_iter().map(|thread| {
                thread.map_or(Vec::new(), |thread| {
                    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
                })
            });
            [own].into_iter().chain(theirs).collect()
        })
    }
}

impl<A: Arithmetic, S: Step<A>> Worker<'_, A, S> {
    /// Takes tasks until none is left.
    fn work(&mut self, round: &Round<S::Note>) -> Vec<Report> {
        let tasks = std::iter::repeat_with(|| round.next.fetch_add(1, Ordering::Relaxed));
        tasks
            .take_while(|&task| task < round.labels.len())
            .map(|task| self.task(round, task))
            .collect()
    }

    fn task(&mut self, round: &Round<S::Note>, task: usize) -> Report {
        let context = &mut self.context;
        let (n, first, mut boxes) = (context.outer.len(), context.labels.len(), 0);
        (context.best.value, context.best.unproved) = (f64::INFINITY, f64::INFINITY);
        context.best.absorb(round.best);
        context.bounds.extend_from_slice(&round.bounds[task * n..][..n]);
        context.labels.push(round.labels[task]);
        while boxes < round.dive
            && self.context.limits.interruption().is_none()
            && let Some(label) = self.context.withdraw(first, &mut self.bounds)
        {
            self.context.turn = round.turn + task as u64 * round.dive + boxes;
            self.expand(label);
            boxes += 1;
        }
        let context = &mut self.context;
        let is_better =
            context.best.value < round.best.value || context.best.unproved < round.best.unproved;
        let better = is_better.then(|| (context.best.clone(), context.noise));
        Report {
            task,
            filed: first..context.labels.len(),
            boxes,
            better,
            undefined: context.undefined.take(),
        }
    }
}

impl<A: Arithmetic, S: Step<A>> Search<'_, A, S> {
    /// A costly objective makes every box a large enough task by itself.
    fn dive(&self) -> u64 {
        if S::EFFORT * self.program.cost() > 2000 { 1 } else { DIVE }
    }

    /// A measure of the work on one box.
    pub(super) fn box_cost(&self) -> u64 {
        (S::EFFORT * self.program.cost()) as u64 + 50
    }

    /// The number of tasks, if the search has become long enough for a round of at most `boxes`.
    pub(super) fn round_size(&self, boxes: u64) -> Option<usize> {
        let (cost, dive) = (self.box_cost(), self.dive());
        if !S::PARALLEL || self.experience() * cost < WARM_UP {
            return None;
        }
        // A round stays a small part of the work so far, so that taking boxes out of order wastes little.
        let most = boxes.min(self.experience() / 4).min(20 * WARM_UP / cost) / dive;
        let tasks = (self.state.open_count() / 2).min(TASKS).min(most as usize);
        (tasks >= 4).then_some(tasks)
    }

    pub(super) fn round(&mut self, tasks: usize, visit: &mut dyn FnMut(&[Interval])) {
        let mut bounds = Vec::new();
        let labels: Vec<_> =
            std::iter::from_fn(|| Self::take(&mut self.state, &self.patience, &mut bounds))
                .take(tasks)
                .collect();
        let n = self.program.variables;
        bounds.chunks_exact(n).for_each(visit);
        self.hire();

        let (best, mut noise) = (self.state.best.clone(), self.workers[0].context.noise);
        let round = Round {
            bounds: &bounds,
            labels: &labels,
            best: &best,
            turn: self.turn(),
            dive: self.dive(),
            next: AtomicUsize::new(0),
        };
        let by_worker = round.share(&mut self.workers).into_iter().enumerate();
        let mut reports: Vec<(usize, Report)> = by_worker
            .flat_map(|(worker, own)| own.into_iter().map(move |report| (worker, report)))
            .collect();
        reports.sort_unstable_by_key(|(_, report)| report.task);

        for (worker, report) in reports {
            if let Some((better, its_noise)) = report.better {
                noise = if better.value < self.state.best.value { its_noise } else { noise };
                self.state.best.absorb(&better);
            }
            self.state.undefined = self.state.undefined.take().or(report.undefined);
            self.stats.boxes += report.boxes;
            let context = &self.workers[worker].context;
            report.filed.for_each(|place| {
                self.state.file(&context.bounds[place * n..][..n], context.labels[place])
            });
        }
        for Worker { context, .. } in &mut self.workers {
            context.bounds.clear();
            context.labels.clear();
            (context.best, context.noise) = (self.state.best.clone(), noise);
        }
    }

    /// Makes a worker for each thread, and brings all up to date with the first.
    fn hire(&mut self) {
        let &Context { outer, limits, unit, tolerance, ceiling, .. } = &self.workers[0].context;
        self.workers.resize_with(limits.thread_count(), || Worker {
            step: (self.new_step)(self.program),
            context: Context::new(self.program, outer, limits, S::RULE),
            bounds: Vec::new(),
        });
        let (first, others) = self.workers.split_at_mut(1);
        for Worker { step, context, .. } in others {
            (context.unit, context.tolerance, context.ceiling) = (unit, tolerance, ceiling);
            step.follow(&first[0].step);
        }
    }
}
