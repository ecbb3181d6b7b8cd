//! The default method, where there are constraints or integers.
//!
//! It has steps of its own: that an objective falls, or is concave, rules out no
//! minimizer that a constraint holds in place.

mod branch;
mod derivatives;
mod descent;
mod fate;
mod guess;
mod linearize;
mod local;
mod model;
mod relax;
mod round;
mod survey;
#[cfg(test)]
mod tests;

use super::backoff::Backoff;
use super::{Accelerators, Auto};
use crate::arithmetic::Arithmetic;
use crate::evaluate::Ranges;
use crate::program::Program;
use crate::prune::constrained::{Chart, Propagator, Relaxation};
use crate::search::{Context, Fate, Rule, Step};
use crate::vocabulary::interval::Interval;
use crate::vocabulary::status::Cause;
use branch::Split;
use derivatives::Derivatives;
use local::Local;
use model::Model;
use round::Findings;

/// What a box passes on to its halves.
#[derive(Clone, Copy, Default)]
pub(crate) struct Note {
    split: Split,
    tightening: Backoff,
    chart: Backoff,
}

#[cfg(feature = "mpi")]
crate::wire::fields!(Note { split, tightening, chart });

type ConstrainedContext<'c, A> = Context<'c, A, Note>;

/// The step. It sets itself up at its first box.
pub(crate) struct Constrained<'p, A: Arithmetic> {
    program: &'p Program<A>,
    worker: Option<Box<Worker<'p, A>>>,
}

struct Worker<'p, A: Arithmetic> {
    model: Model,
    /// The ranges of the lifted nodes on the current box.
    known: Propagator<A>,
    /// The best point, and their values there.
    best_point: Vec<f64>,
    at_best: Option<Propagator<A>>,
    relaxation: Relaxation<A>,
    /// Where the last relaxation had its minimum, and each node's blame for its gap.
    solution: Vec<f64>,
    blame: Vec<f64>,
    ranges: Ranges<'p, A>,
    derivatives: Option<Derivatives<A>>,
    chart: Chart<A>,
    local: Local<A>,
    guess: Vec<f64>,
    centre: Vec<f64>,
    /// The box at the start of the round, and as one step narrows it.
    before: Vec<Interval>,
    narrowed: Vec<Interval>,
}

impl<'p, A: Arithmetic> Constrained<'p, A> {
    pub fn new(program: &'p Program<A>) -> Self {
        Self { program, worker: None }
    }

    /// Narrows a box and files what is left. `None` if nothing is.
    fn examine(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        note: Note,
        context: &mut ConstrainedContext<A>,
    ) -> Option<()> {
        let worker = match &mut self.worker {
            Some(worker) => worker,
            none => none.insert(Box::new(Worker::new(self.program, context.outer)?)),
        };
        let mut found = Findings { lower, note };
        worker.rounds(bounds, &mut found, context)?;
        if bounds.iter().all(|bound| bound.is_point()) {
            // Propagation takes a strict constraint as closed, and rounds even where a result is exact.
            worker.ranges.over(bounds);
            (!worker.ranges.is_refuted()).then_some(())?;
        }
        let split = branch::choose(&worker.model, bounds, &worker.solution, &worker.blame);
        let mut fate = worker.fate(bounds, found.lower, context);
        if fate == Fate::Stuck(Cause::Unverified) {
            // The box may have shrunk to a minimizer before any search has come near it.
            worker.look_at_centre(bounds, context);
            fate = worker.fate(bounds, found.lower, context);
        }
        context.hand_back(bounds, found.lower, fate, Note { split, ..found.note });
        Some(())
    }
}

impl<'p, A: Arithmetic> Worker<'p, A> {
    /// `None` if no point of `outer` is feasible.
    fn new(program: &'p Program<A>, outer: &[Interval]) -> Option<Self> {
        let (mut known, n) = (Propagator::new(), program.variables);
        let model = Model::new(program, outer, &mut known)?;
        Some(Self {
            blame: vec![0.0; model.lifted.nodes.len()],
            model,
            known,
            best_point: Vec::new(),
            at_best: None,
            relaxation: Relaxation::new(),
            solution: vec![0.0; n],
            ranges: Ranges::new(program),
            derivatives: Derivatives::new(program),
            chart: Chart::new(),
            local: Local::new(),
            guess: Vec::new(),
            centre: vec![0.0; n],
            before: outer.to_vec(),
            narrowed: outer.to_vec(),
        })
    }
}

impl<A: Arithmetic> Step<A> for Constrained<'_, A> {
    type Note = Note;
    const RULE: Rule = Rule::Gap;
    const PARALLEL: bool = true;
    const EFFORT: usize = 30;

    fn start(&mut self, bounds: &mut [Interval], context: &mut ConstrainedContext<A>) {
        self.examine(bounds, f64::NEG_INFINITY, Note::default(), context);
    }

    fn expand(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        note: Note,
        context: &mut ConstrainedContext<A>,
    ) {
        context.stats.subdivisions += 1;
        let (Note { split, .. }, mut other) = (note, bounds.to_vec());
        let variable = split.variable;
        [bounds[variable], other[variable]] =
            split.halves(bounds[variable], self.program.is_integer(variable));
        let note = Note {
            split,
            tightening: note.tightening.after_split(),
            chart: note.chart.after_split(),
        };
        self.examine(bounds, lower, note, context);
        self.examine(&mut other, lower, note, context);
    }

    fn take_up(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        context: &mut ConstrainedContext<A>,
    ) {
        self.examine(bounds, lower, Note::default(), context);
    }

    /// Where no constraint is active, a minimizer is isolated as on a plain box.
    fn polish(
        &mut self,
        bounds: &mut [Interval],
        context: &mut ConstrainedContext<A>,
    ) -> Option<bool> {
        if !(self.program.integers.is_empty() && context.point.is_slack_over(bounds)) {
            return Some(false);
        }
        let mut plain = context.sibling();
        let is_unique = Auto::new(self.program, Accelerators::default()).polish(bounds, &mut plain);
        context.stats.absorb(&plain.stats);
        // The proof may have moved the box.
        Some(is_unique? && context.point.is_slack_over(bounds))
    }
}
