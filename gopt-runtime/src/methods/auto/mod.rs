//! The default method: every sound step that pays, cheapest first.
//!
//! A box is narrowed in rounds for as long as that gains much, and only then split.

mod accelerator;
mod fit;
mod form;
mod isolate;
mod local;
mod probe;
mod residual;
mod round;
mod rows;
mod second_order;
mod shave;
mod singular;
mod split;
mod terms;

use super::backoff::Backoff;
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Bound, Contractor, Gradient, Ranges};
use crate::program::Program;
use crate::rules::Regularity;
use crate::search::{Context, Rule, Step};
use crate::vocabulary::interval::Interval;
pub use accelerator::Accelerator;
pub(crate) use accelerator::Accelerators;
use fit::{Fit, Occasion};
use local::LocalSearch;
use residual::Residuals;
use second_order::SecondOrder;
use singular::{Singularities, Vicinity};

/// What a box passes on to its halves.
#[derive(Clone, Copy, Default)]
pub(crate) struct Note {
    /// The variable to split.
    split: u32,
    /// Whether the rows' models chose it.
    is_blamed: bool,
    /// For the other rounds, after those on the rows.
    rounds: Backoff,
    /// How many of the box's forebears were narrow, and as good as the models could make them.
    narrow_splits: u8,
    shaving: Backoff,
    inner_forms: Backoff,
    series: Backoff,
    residuals: Backoff,
    vicinity: Vicinity,
}

#[cfg(feature = "mpi")]
crate::wire::fields!(Note {
    split,
    is_blamed,
    rounds,
    narrow_splits,
    shaving,
    inner_forms,
    series,
    residuals,
    vicinity
});

type AutoContext<'c, A> = Context<'c, A, Note>;

/// The most rounds on one box.
const ROUNDS: usize = 30;

pub(crate) struct Auto<'p, A: Arithmetic> {
    accelerators: Accelerators,
    ranges: Ranges<'p, A>,
    contractor: Contractor<A>,
    gradient: Gradient<A>,
    local: LocalSearch<A>,
    fit: Option<Box<Fit<'p, A>>>,
    /// These are made when a box first needs them, and may then turn out to have no use.
    second_order: Option<Option<Box<SecondOrder<A>>>>,
    singularities: Option<Option<Box<Singularities<A>>>>,
    residuals: Option<Option<Box<Residuals<A>>>>,
    first_residual_turn: u64,
    /// Whether more work would not tighten the ranges of the terms.
    has_final_term_ranges: bool,
    /// The gradient's range on the current box, as tight as it is known.
    slopes: Vec<A>,
    centre: Vec<f64>,
    /// The box at the start of the round.
    before: Vec<Interval>,
    /// The half that waits its turn.
    other: Vec<Interval>,
}

/// What the rounds have found out about a box.
struct Findings {
    bound: Bound,
    /// The best lower bound found on the box itself, and not inherited.
    own_lower: f64,
    /// The objective at the centre.
    value: Interval,
    /// The variable to split, if the series give the best bound and have chosen one.
    split: Option<usize>,
    /// Whether a step after the rounds has left only a face of the box, which they have yet to see.
    is_on_face: bool,
    note: Note,
}

impl Findings {
    /// Nothing but a lower bound, and how the objective behaves.
    fn above(lower: f64, regularity: Regularity, note: Note) -> Self {
        let bound = Bound { range: Interval::between(lower, f64::INFINITY), regularity };
        Self {
            bound,
            own_lower: f64::NEG_INFINITY,
            value: Interval::ENTIRE,
            split: None,
            is_on_face: false,
            note,
        }
    }
}

impl<'p, A: Arithmetic> Auto<'p, A> {
    pub fn new(program: &'p Program<A>, mut accelerators: Accelerators) -> Self {
        let n = program.variables;
        let has_inner_forms = program
            .steps
            .iter()
            .any(|step| step.block.is_some_and(|block| block.centred_range.is_some()));
        // In few variables, splitting does what these do, and for less.
        let idle = [
            (Accelerator::InnerForms, n < 2 || !has_inner_forms),
            (Accelerator::LocalSearch, n < 2),
            (Accelerator::Probe, n < 2),
            (Accelerator::Shaving, n < 4),
        ];
        for (accelerator, _) in idle.into_iter().filter(|idle| idle.1) {
            accelerators = accelerators.without(accelerator);
        }
        Self {
            accelerators,
            ranges: Ranges::new(program),
            contractor: Contractor::new(program),
            gradient: Gradient::new(program),
            local: LocalSearch::new(program),
            second_order: None,
            fit: None,
            singularities: None,
            residuals: None,
            first_residual_turn: residual::first_turn(program),
            has_final_term_ranges: false,
            slopes: vec![A::entire(); n],
            centre: vec![0.0; n],
            before: vec![Interval::ENTIRE; n],
            other: Vec::new(),
        }
    }

    fn has(&self, accelerator: Accelerator) -> bool {
        self.accelerators.has(accelerator)
    }

    /// Narrows a box and files what is left. `None` if nothing is.
    fn examine(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        note: Note,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        if self.fit.as_ref().is_some_and(|fit| fit.takes(bounds)) {
            return self.examine_rows(bounds, lower, note, context);
        }
        let found = self.narrow(bounds, lower, note, context)?;
        self.file(bounds, found, None, context);
        Some(())
    }

    /// The rounds, and then the steps on single operations. `None` if nothing is left.
    fn narrow(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        note: Note,
        context: &mut AutoContext<A>,
    ) -> Option<Findings> {
        let mut found = self.rounds(bounds, lower, note, context)?;
        self.use_residuals(bounds, &mut found, context)?;
        self.use_series(bounds, &mut found, context)?;
        if found.is_on_face {
            return self.narrow(bounds, found.bound.range.inf, found.note, context);
        }
        Some(found)
    }

    /// Narrows a box in rounds, for as long as that gains much. `None` if nothing is left.
    fn rounds(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        note: Note,
        context: &mut AutoContext<A>,
    ) -> Option<Findings> {
        let mut found = Findings::above(lower, Regularity::HOLE, note);
        for round in 0.. {
            let is_last = round == ROUNDS || (round > 0 && context.limits.interruption().is_some());
            self.before.copy_from_slice(bounds);
            self.round(bounds, &mut found, is_last, context)?;
            if is_last
                || context.is_close(found.bound.range)
                || self.shrinkage(bounds) >= round::WORTH_A_ROUND
            {
                break;
            }
        }
        Some(found)
    }

    /// Looks for a better point from a promising box. This grows rarer as the search goes on.
    fn restart(&mut self, bounds: &[Interval], lower: f64, context: &mut AutoContext<A>) {
        if !context.is_proved(lower) {
            self.with_fit(context, |fit, context| fit.restart(bounds, context));
        }
        // In few variables the centres of the first boxes are as good as descents from them.
        let first = if bounds.len() <= 8 { 16 } else { 2 };
        let is_due = context.turn >= first && context.turn.is_power_of_two();
        if is_due
            && self.has(Accelerator::LocalSearch)
            && self.fit.as_ref().is_none_or(|fit| fit.needs_descents())
        {
            self.centre.iter_mut().zip(bounds).for_each(|(centre, bound)| *centre = bound.mid());
            self.local.descend(&self.centre, context);
            if bounds.len() > 2 && context.turn.ilog2() % 3 == 1 {
                self.local.scan(bounds, context);
            }
        }
    }

    fn descend_from_best(&mut self, context: &mut AutoContext<A>) {
        if self.has(Accelerator::LocalSearch) && context.best.value.is_finite() {
            self.centre.copy_from_slice(&context.best.point);
            self.local.descend(&self.centre, context);
        }
    }
}

impl<A: Arithmetic> Step<A> for Auto<'_, A> {
    type Note = Note;
    const RULE: Rule = Rule::Gap;
    const PARALLEL: bool = true;

    fn start(&mut self, bounds: &mut [Interval], context: &mut AutoContext<A>) {
        self.engage_fit(Occasion::Start);
        self.with_fit(context, |fit, context| fit.begin(context));
        if self.fit.is_none() {
            let is_attained = self.has(Accelerator::Probe) && self.probe(bounds, context).is_some();
            if !is_attained {
                self.descend_from_best(context);
            }
        }
        self.examine(bounds, f64::NEG_INFINITY, Note::default(), context);
    }

    fn expand(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        note: Note,
        context: &mut AutoContext<A>,
    ) {
        self.restart(bounds, lower, context);
        context.stats.subdivisions += 1;
        let (variable, mut other) = (note.split as usize, std::mem::take(&mut self.other));
        other.clear();
        other.extend_from_slice(bounds);
        let bound = bounds[variable];
        let at = if note.is_blamed { fit::split_point(bound) } else { bound.mid() };
        [bounds[variable], other[variable]] = bound.split_at(at);
        let note = Note {
            rounds: note.rounds.after_split(),
            shaving: note.shaving.after_split(),
            inner_forms: note.inner_forms.after_split(),
            series: note.series.after_split(),
            residuals: note.residuals.after_split(),
            ..note
        };
        self.examine(bounds, lower, note, context);
        self.examine(&mut other, lower, note, context);
        self.other = other;
    }

    fn take_up(&mut self, bounds: &mut [Interval], lower: f64, context: &mut AutoContext<A>) {
        self.examine(bounds, lower, Note::default(), context);
    }

    fn deepen(&mut self, boxes: u64, context: &mut AutoContext<A>) {
        if self.engage_fit(Occasion::LongSearch) {
            self.with_fit(context, |fit, context| fit.begin(context));
        }
        if self.has(Accelerator::TermBounds) && !self.has_final_term_ranges && self.fit.is_none() {
            (self.ranges.term_ranges, self.has_final_term_ranges) =
                terms::ranges(self.ranges.program, boxes, context);
        }
    }

    fn follow(&mut self, first: &Self) {
        self.ranges.term_ranges.clone_from(&first.ranges.term_ranges);
        if first.fit.is_some() {
            self.engage_fit(Occasion::LongSearch);
        }
    }

    fn polish(&mut self, bounds: &mut [Interval], context: &mut AutoContext<A>) -> Option<bool> {
        // The set-up is not worth it for a minimizer at a kink.
        let is_worth_it =
            self.second_order.is_some() || self.ranges.over(bounds).regularity.is_smooth();
        if !(is_worth_it && self.has(Accelerator::Newton)) {
            return Some(false);
        }
        match self.second_order.get_or_insert_with(|| SecondOrder::new(self.ranges.program)) {
            Some(second_order) => {
                second_order.isolate(&mut self.ranges, &mut self.gradient, bounds, context)
            }
            None => Some(false),
        }
    }
}
