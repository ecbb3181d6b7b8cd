//! Componentwise slope pruning: section 7 of Schnurr, "A second-order pruning step for verified
//! global optimization". With first-order tuples it is Ratz's method. The step numbers are the paper's.

use super::moore_skelboe::{bisect, file_by_range};
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Bound, Order, Ranges, SlopeSweep};
use crate::program::Program;
use crate::prune::parabola;
use crate::search::{Context, Rule, Step};
use crate::vocabulary::interval::Interval;

pub(crate) struct SlopePruning<'p, A: Arithmetic> {
    order: Order,
    ranges: Ranges<'p, A>,
    sweep: SlopeSweep<A>,
    components: Vec<usize>,
    /// The boxes that pruning leaves, one after another.
    parts: Vec<Interval>,
    point: Vec<f64>,
}

/// Slopes need a continuous objective, and finite offsets from the centre.
fn has_slopes(bound: Bound, bounds: &[Interval]) -> bool {
    bound.regularity.is_continuous() && bounds.iter().all(|bound| bound.is_bounded())
}

impl<'p, A: Arithmetic> SlopePruning<'p, A> {
    pub fn new(program: &'p Program<A>, order: Order) -> Self {
        Self {
            order,
            ranges: Ranges::new(program),
            sweep: SlopeSweep::new(program, order),
            components: Vec::new(),
            parts: Vec::new(),
            point: Vec::new(),
        }
    }

    fn count(&self, tuples: usize, context: &mut Context<A, ()>) {
        match self.order {
            Order::First => context.stats.first_order_tuples += tuples as u64,
            Order::Second => context.stats.second_order_tuples += tuples as u64,
        }
    }

    /// Takes `value` as the best one if it is better. It bounds the objective at the box's midpoint
    /// with one component moved.
    fn offer(
        &mut self,
        value: f64,
        bounds: &[Interval],
        moved: Option<(usize, f64)>,
        context: &mut Context<A, ()>,
    ) {
        if value < context.best.value {
            self.point.clear();
            self.point.extend(bounds.iter().map(|bound| bound.mid()));
            moved.inspect(|&(component, at)| self.point[component] = at);
            context.best.improve(value, &self.point);
        }
    }

    /// Steps 4 to 6 for one component. Returns what is left of it in the box that goes on.
    fn prune(
        &mut self,
        bounds: &mut [Interval],
        component: usize,
        context: &mut Context<A, ()>,
    ) -> Option<Interval> {
        let (bound, centre) = (bounds[component], bounds[component].mid());
        self.count(1, context);
        let tuple = self.sweep.tuple(&mut self.ranges, component, centre);
        let (at, value) = match self.order {
            Order::First => (centre, tuple.centre_value.sup()),
            Order::Second => parabola::upper_bound(&tuple, bound, centre),
        };
        self.offer(value, bounds, Some((component, at)), context);
        let linear =
            tuple.centre_value + tuple.slopes.slope * (A::from_interval(bound) - A::point(centre));
        // The paper discards on `≥`, which would lose a minimizer whose value is exact.
        if tuple.range.inf().max(linear.inf()).max(parabola::lower_bound(&tuple, bound, centre))
            > context.best.value
        {
            return None;
        }
        match parabola::prune(&tuple, bound, centre, context.best.value) {
            // A side that is only the shared centre is in the other side too.
            [Some(left), Some(right)]
                if left.sup == right.inf && (left.is_point() || right.is_point()) =>
            {
                Some(left.hull(right))
            }
            [Some(left), Some(right)] => {
                context.stats.subdivisions += u64::from(left.sup == right.inf);
                bounds[component] = right;
                self.parts.extend_from_slice(bounds);
                Some(left)
            }
            [left, right] => left.or(right),
        }
    }

    /// Steps 9 to 11: bounds a box by Hansen's form, (14) to (16), and files it.
    fn examine(&mut self, bounds: &[Interval], context: &mut Context<A, ()>) {
        let bound = self.ranges.over(bounds);
        if !has_slopes(bound, bounds) {
            context.stats.function_evaluations += 1;
            return file_by_range(bounds, bound, context);
        }
        self.count(bounds.len(), context);
        let (value, range) = self.sweep.hansen(&mut self.ranges, bounds);
        self.offer(value.sup(), bounds, None, context);
        context.file(bounds, Bound { range: range.interval(), ..bound }, value.interval(), ());
    }
}

impl<A: Arithmetic> Step<A> for SlopePruning<'_, A> {
    type Note = ();
    const RULE: Rule = Rule::Published;

    fn start(&mut self, bounds: &mut [Interval], context: &mut Context<A, ()>) {
        context.stats.function_evaluations += 1;
        file_by_range(bounds, self.ranges.over(bounds), context);
    }

    fn expand(&mut self, bounds: &mut [Interval], _: f64, (): (), context: &mut Context<A, ()>) {
        if !has_slopes(self.ranges.over(bounds), bounds) {
            return bisect(bounds, context, |half, context| self.examine(half, context));
        }
        let mut components = std::mem::take(&mut self.components);
        components.clear();
        components.extend((0..bounds.len()).filter(|&component| bounds[component].can_split()));
        components.sort_unstable_by(|&a, &b| {
            bounds[b].span().total_cmp(&bounds[a].span()).then(a.cmp(&b))
        });
        self.parts.clear();
        let survives = components.iter().all(|&component| {
            let kept = self.prune(bounds, component, context);
            kept.inspect(|&kept| {
                bounds[component] = kept;
                self.ranges.with(component, kept);
            })
            .is_some()
        });
        self.components = components;
        // The box that was pruned in every component is the smallest, and goes first among equals.
        if survives {
            self.examine(bounds, context);
        }
        let parts = std::mem::take(&mut self.parts);
        parts.chunks_exact(bounds.len()).for_each(|part| self.examine(part, context));
        self.parts = parts;
    }
}
