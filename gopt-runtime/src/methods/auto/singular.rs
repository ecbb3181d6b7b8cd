//! The step for a box near a singularity, or at infinity. Its bounds come from series.

use super::split::widest;
use super::{Accelerator, Auto, AutoContext, Findings};
use crate::arithmetic::Arithmetic;
use crate::evaluate::graph::{Graph, Variables};
use crate::evaluate::series::{Enclosure, Expander, Request};
use crate::methods::moore_skelboe::best_split;
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;

/// After this many boxes a search looks for singularities that it has not met, such as one just
/// outside the box.
const LONG_SEARCH: u64 = 1024;
/// A value whose enclosure is wider than this share of the tolerance is blurred.
const BLURRED: f64 = 1.0 / 16.0;

/// What a box's forebears have found out about singularities.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Vicinity {
    #[default]
    Unknown,
    Near,
    Far,
    /// The objective has none.
    Nowhere,
}

#[cfg(feature = "mpi")]
crate::wire::variants!(Vicinity { 0 => Unknown, 1 => Near, 2 => Far, 3 => Nowhere });

/// The series of an objective, and the scratch space of the step.
pub(super) struct Singularities<A: Arithmetic> {
    expander: Expander<A>,
    /// Whether the box in hand takes every series, however far its singularity is.
    is_thorough: bool,
    /// The derivatives by the smooth variables, and the whole line for the others.
    slopes: Vec<A>,
    /// The box with some variables at their midpoints.
    slice: Vec<Interval>,
    centre: Vec<f64>,
}

/// Whether a centre may be about as good as the best point, and rounding hides how good.
fn is_blurred<A: Arithmetic>(value: Interval, context: &AutoContext<A>) -> bool {
    value.is_bounded()
        && value.span() > BLURRED * context.tolerance()
        && value.inf - 4.0 * value.span() <= context.best.value + context.tolerance()
}

/// Whether the series have closed a fair part of the gap that natural ranges leave.
fn is_tighter<A: Arithmetic>(enclosure: Enclosure, context: &AutoContext<A>) -> bool {
    let (range, natural, best) = (enclosure.bound.range, enclosure.natural, context.best.value);
    let raises = range.inf > natural.inf && best - range.inf <= 0.9 * (best - natural.inf);
    raises || (context.is_proved(range.inf) && range.sup < natural.sup)
}

fn needs_series<A: Arithmetic>(
    bounds: &[Interval],
    found: &Findings,
    context: &AutoContext<A>,
) -> bool {
    match found.note.vicinity {
        Vicinity::Near | Vicinity::Far if is_blurred(found.value, context) => true,
        Vicinity::Near => found.note.series.is_due(),
        Vicinity::Far | Vicinity::Nowhere => false,
        Vicinity::Unknown => {
            !found.bound.regularity.is_continuous()
                || found.bound.range.inf == f64::NEG_INFINITY
                || context.turn >= LONG_SEARCH
                || !bounds.iter().all(|bound| bound.is_bounded())
        }
    }
}

impl<A: Arithmetic> Auto<'_, A> {
    /// Tightens the bound on a box, if it is near a singularity. `None` if nothing is left.
    pub(super) fn use_series(
        &mut self,
        bounds: &mut [Interval],
        found: &mut Findings,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        let is_needed =
            needs_series(bounds, found, context) && !context.is_close(found.bound.range);
        if !is_needed || !self.has(Accelerator::Series) || context.limits.interruption().is_some() {
            return Some(());
        }
        let program = self.ranges.program;
        let singularities = self.singularities.get_or_insert_with(|| {
            let graph = (program.cost() <= Graph::MAX_COST).then(|| Graph::of(program))?;
            Some(Box::new(Singularities::new(Expander::new(&graph, context.outer)?)))
        });
        match singularities {
            Some(singularities) => singularities.narrow(bounds, found, context)?,
            None => found.note.vicinity = Vicinity::Nowhere,
        }
        Some(())
    }
}

impl<A: Arithmetic> Singularities<A> {
    fn new(expander: Expander<A>) -> Self {
        Self { expander, is_thorough: false, slopes: vec![], slice: vec![], centre: vec![] }
    }

    fn narrow(
        &mut self,
        bounds: &mut [Interval],
        found: &mut Findings,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        self.is_thorough = is_blurred(found.value, context);
        let (before, request) = (found.own_lower, request(bounds, self.is_thorough, context));
        let enclosure = self.expander.enclose(bounds, request);
        context.stats.function_evaluations += 1;
        context.admits(enclosure.bound).then_some(())?;
        found.cut(enclosure.bound.range, context)?;
        // Even without a series, exact arithmetic may keep a zero factor from an infinite one.
        let is_near = enclosure.is_near || (before.is_infinite() && found.own_lower.is_finite());
        found.note.vicinity = if is_near { Vicinity::Near } else { Vicinity::Far };
        let helps = is_tighter(enclosure, context);
        if helps {
            let free = self.expander.smooth_variables() & !enclosure.critical;
            self.use_slopes(bounds, free, found, context)?;
            self.sample_centre(bounds, found, context);
        }
        // On a regular box the other bounds may be as good.
        let leads = !found.bound.regularity.is_continuous() || found.own_lower > before;
        found.note.series.record(helps && leads, 8);
        Some(())
    }

    /// The monotonicity test and the mean value form in the `free` variables, along which the
    /// objective is smooth.
    fn use_slopes(
        &mut self,
        bounds: &mut [Interval],
        free: Variables,
        found: &mut Findings,
        context: &mut AutoContext<A>,
    ) -> Option<()> {
        let is_finite = found.own_lower.is_finite() && bounds.iter().all(|b| b.is_bounded());
        if free == 0 || !is_finite {
            return Some(());
        }
        let request = request(bounds, self.is_thorough, context);
        self.expander.enclose(bounds, Request { slopes: free, ..request });
        let slope = |i| if free >> i & 1 == 1 { self.expander.slope(i) } else { Interval::ENTIRE };
        self.slopes.clear();
        self.slopes.extend((0..bounds.len()).map(slope).map(A::from_interval));
        context.stats.derivative_evaluations += 1;
        found.use_gradient((&self.slopes, Regularity::SMOOTH), bounds, context)?;

        self.slice.clear();
        self.slice.extend(bounds.iter().zip(&self.slopes).map(|(&bound, slope)| {
            if slope.interval().is_bounded() { Interval::point(bound.mid()) } else { bound }
        }));
        let on_slice = self.expander.enclose(&self.slice, request).bound.range;
        context.stats.function_evaluations += 1;
        let changes = (0..bounds.len()).map(|variable| self.change(variable, bounds));
        let form = changes.fold(A::from_interval(on_slice), |form, change| form + change);
        if form.inf() >= found.own_lower {
            found.split = Some(self.variable_to_split(bounds, on_slice, context.outer));
        }
        found.cut(form.interval(), context)
    }

    /// How far the objective can change along a variable, from the slice.
    fn change(&self, variable: usize, bounds: &[Interval]) -> A {
        if self.slice[variable] == bounds[variable] {
            return A::point(0.0);
        }
        let offset = A::from_interval(bounds[variable]) - A::from_interval(self.slice[variable]);
        self.slopes[variable] * offset
    }

    /// The variable that adds most to the width of the mean value form. The width on the slice is
    /// put down to its widest side.
    fn variable_to_split(
        &self,
        bounds: &[Interval],
        on_slice: Interval,
        outer: &[Interval],
    ) -> usize {
        let rest = widest(&self.slice, outer);
        best_split(bounds, |i| {
            let is_rest = i == rest && self.slice[i].can_split();
            if is_rest { on_slice.span() } else { self.change(i, bounds).interval().span() }
        })
    }

    /// Samples the centre, and encloses its value by series if rounding blurs it.
    fn sample_centre(
        &mut self,
        bounds: &[Interval],
        found: &mut Findings,
        context: &mut AutoContext<A>,
    ) {
        self.centre.clear();
        self.centre.extend(bounds.iter().map(|bound| bound.mid()));
        let value = context.sample(&self.centre);
        found.value = if value.regularity.is_defined() { value.range } else { Interval::ENTIRE };
        if !is_blurred(found.value, context) {
            return;
        }
        self.slice.clear();
        self.slice.extend(self.centre.iter().map(|&x| Interval::point(x)));
        let request = Request { level: f64::INFINITY, ..request(bounds, true, context) };
        let sharp = self.expander.enclose(&self.slice, request).bound.range;
        context.stats.function_evaluations += 1;
        found.value = found.value.intersect(sharp).unwrap_or(found.value);
        // The point is proved defined. Whether it is feasible is not known here.
        if !context.point.program.is_constrained() {
            context.best.improve(found.value.sup, &self.centre);
        }
    }
}

/// The request for the objective's range on a box.
fn request<'c, A: Arithmetic>(
    bounds: &[Interval],
    is_thorough: bool,
    context: &AutoContext<'c, A>,
) -> Request<impl Fn() -> bool + Copy + use<'c, A>> {
    let shares = bounds.iter().zip(context.outer).map(|(b, &outer)| b.span() / b.scale_in(outer));
    let (share, limits) = (shares.fold(0.0, f64::max).min(1.0), context.limits);
    let is_interrupted = move || limits.interruption().is_some();
    Request { level: context.best.value, share, is_thorough, slopes: 0, is_interrupted }
}
