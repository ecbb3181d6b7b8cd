//! The default method in one variable, where the objective is smooth and cheap.
//!
//! It does what [`Auto`]'s steps come to in that case, in scalars and with no scratch space. It leaves
//! every other box to them, and all boxes once the search has turned out long.

use super::auto::{Accelerator, Accelerators, Auto, Note};
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Bound, Derivatives};
use crate::program::Program;
use crate::prune::parabola::{least, under_line, under_parabola};
use crate::rules::Regularity;
use crate::search::{Context, Rule, Step};
use crate::vocabulary::interval::Interval;

/// The most cells of a program that it takes. A larger one may be a fit.
const MAX_CELLS: usize = 500;
/// The number of boxes after which a search counts as long.
const MAX_TURNS: u64 = 400;
/// The most Newton steps on one box.
const STEPS: usize = 24;

type LineContext<'c, A> = Context<'c, A, Note>;

pub(crate) struct Line<'p, A: Arithmetic> {
    program: &'p Program<A>,
    accelerators: Accelerators,
    derivatives: Derivatives<A>,
    /// Whether these steps took the whole box. Else it may hold a singularity, which needs the others.
    is_regular: bool,
    general: Option<Box<Auto<'p, A>>>,
}

/// The objective and its derivative at a point.
#[derive(Clone, Copy)]
struct Tangent<A> {
    at: f64,
    value: A,
    slope: A,
}

impl<A: Arithmetic> Tangent<A> {
    /// Taylor's form on an interval where the second derivative lies in `curvature`.
    fn range(self, bound: Interval, curvature: A) -> A {
        let offset = A::from_interval(bound) - A::point(self.at);
        self.value + self.slope * offset + (curvature * offset.square()).scale(A::point(0.5))
    }
}

fn file<A: Arithmetic>(bound: Interval, range: Interval, centre: A, context: &mut LineContext<A>) {
    context.file(
        &[bound],
        Bound { range, regularity: Regularity::SMOOTH },
        centre.interval(),
        Note::default(),
    );
}

impl<'p, A: Arithmetic> Line<'p, A> {
    pub fn takes(program: &Program<A>, accelerators: Accelerators) -> bool {
        program.variables == 1
            && program.cost() <= MAX_CELLS
            && accelerators.has(Accelerator::OneVariable)
            && Derivatives::takes(program)
    }

    pub fn new(program: &'p Program<A>, accelerators: Accelerators) -> Self {
        let derivatives = Derivatives::new(program);
        Self { program, accelerators, derivatives, is_regular: false, general: None }
    }

    fn general(&mut self) -> &mut Auto<'p, A> {
        self.general.get_or_insert_with(|| Box::new(Auto::new(self.program, self.accelerators)))
    }

    /// Files what is left of a box. Returns `false` if it is not one for these steps.
    fn examine(&mut self, bound: Interval, lower: f64, context: &mut LineContext<A>) -> bool {
        context.stats.function_evaluations += 1;
        let natural = context.point.over(&[bound]);
        if !context.admits(natural) {
            return true;
        }
        if !(natural.regularity.is_smooth()
            && natural.range.is_bounded()
            && bound.span().is_finite())
        {
            return false;
        }
        context.stats.derivative_evaluations += 1;
        let slope = self.derivatives.first(&context.point);
        if !slope.has_zero() {
            self.try_end(if slope.inf() > 0.0 { bound.inf } else { bound.sup }, context);
            return true;
        }
        context.stats.hessian_evaluations += 1;
        let curvature = self.derivatives.second(&context.point);
        if curvature.sup() < 0.0 {
            self.try_ends(bound, context);
        } else if curvature.inf() > 0.0 {
            self.converge(bound, curvature, context);
        } else {
            let range = Interval::between(
                natural.range.inf.max(lower).min(natural.range.sup),
                natural.range.sup,
            );
            let centre = self.tangent(bound.mid(), context);
            context.stats.subdivisions += 1;
            for direction in [-1.0, 1.0] {
                self.file_side(bound, direction, centre, (range, slope, curvature), context);
            }
        }
        true
    }

    fn tangent(&mut self, at: f64, context: &mut LineContext<A>) -> Tangent<A> {
        let value = A::from_interval(context.sample(&[at]).range);
        context.stats.derivative_evaluations += 1;
        Tangent { at, value, slope: self.derivatives.first(&context.point) }
    }

    /// Where the derivative does not vanish or the objective is concave, only an end of the whole box
    /// can be a minimizer.
    fn try_ends(&mut self, bound: Interval, context: &mut LineContext<A>) {
        self.try_end(bound.inf, context);
        if !bound.is_point() {
            self.try_end(bound.sup, context);
        }
    }

    fn try_end(&mut self, end: f64, context: &mut LineContext<A>) {
        let outer = context.outer[0];
        if end == outer.inf || end == outer.sup {
            let (Tangent { value, slope, .. }, bound) =
                (self.tangent(end, context), Interval::point(end));
            let inward = if end == outer.inf { slope } else { -slope };
            // If the objective falls toward the inside, this is no minimizer.
            let is_done = (inward.sup() < 0.0 && !outer.is_point())
                || (inward.inf() > 0.0
                    && context.isolate(&[bound], value.interval(), Note::default()));
            if !is_done {
                file(bound, value.interval(), value, context);
            }
        }
    }

    /// Files the part of the box on one side of the centre, without a gap next to that. `over` has the
    /// ranges of the objective and its two derivatives on the box.
    fn file_side(
        &mut self,
        bound: Interval,
        direction: f64,
        centre: Tangent<A>,
        over: (Interval, A, A),
        context: &mut LineContext<A>,
    ) {
        let along = |x: A| if direction < 0.0 { -x } else { x };
        let end = if direction < 0.0 { bound.inf } else { bound.sup };
        let ((range, slopes, curvature), tangent) = (over, along(centre.slope));
        let (steepest, bend) = (along(slopes).inf(), curvature.scale(A::point(0.5)).inf());
        let length = along(A::point(end) - A::point(centre.at)).sup();
        let fall = least::<A>(tangent.inf(), bend, length).max(least::<A>(steepest, 0.0, length));
        let lower = range.inf.max((centre.value + A::new(fall, 0.0)).inf());
        if lower > context.best.value {
            return;
        }
        // Up to these distances the objective is above the best value.
        let gap = (centre.value - A::point(context.best.value.min(f64::MAX))).inf();
        let mut nearest = 0.0_f64;
        if gap > 0.0 {
            let reaches =
                [under_line::<A>(gap, steepest), under_parabola::<A>(gap, tangent.inf(), bend)];
            nearest = reaches
                .into_iter()
                .fold(0.0, |most, reach| most.max(reach.map_or(f64::INFINITY, |reach| reach.inf)));
        }
        // And up to this one its derivative keeps its sign.
        let turning = if tangent.inf() > 0.0 { curvature.inf() } else { -curvature.sup() };
        let stationary = under_line::<A>(tangent.interval().mig(), turning)
            .map_or(f64::INFINITY, |reach| reach.inf);
        if nearest > length {
            return;
        }
        if stationary > length {
            return self.try_end(end, context);
        }
        let start = A::point(centre.at) + along(A::point(nearest.max(stationary)));
        let start = bound.clamp(if nearest.max(stationary) == 0.0 {
            centre.at
        } else if direction < 0.0 {
            start.sup()
        } else {
            start.inf()
        });
        let part = Interval::between(start.min(end), start.max(end));
        file(part, Interval::between(lower.min(range.sup), range.sup), centre.value, context);
    }

    /// Newton's method on a box where the objective is strictly convex, and so has one minimizer.
    fn converge(&mut self, whole: Interval, mut curvature: A, context: &mut LineContext<A>) {
        let (mut bound, mut exists) = (whole, false);
        let (mut tangent, mut rate) =
            (self.tangent(whole.mid(), context), curvature.interval().mid());
        for _ in 0..STEPS {
            // The parabola with the least curvature lies below the objective.
            let vertex = tangent.slope.square() / A::point(curvature.inf()).scale(A::point(2.0));
            if (tangent.value - vertex).inf() > context.best.value {
                if !exists && bound != whole {
                    self.try_ends(whole, context);
                }
                return;
            }
            let image = (A::point(tangent.at) - tangent.slope / curvature).interval();
            exists |= bound.inf < image.inf && image.sup < bound.sup;
            let Some(narrowed) = bound.intersect(image) else {
                return self.try_ends(whole, context);
            };
            bound = narrowed;
            let is_stiff = curvature.sup() > 4.0 * curvature.inf();
            if bound.span() <= 16.0 * f64::EPSILON * bound.mag()
                || (tangent.slope.has_zero() && !is_stiff)
            {
                break;
            }
            let previous = tangent;
            let next = bound.clamp(previous.at - previous.slope.interval().mid() / rate);
            if is_stiff {
                curvature = curvature.meet(self.curvature_over(bound, context));
            }
            tangent = self.tangent(next, context);
            let secant = (tangent.slope - previous.slope).interval().mid() / (next - previous.at);
            rate = curvature.interval().clamp(if secant > 0.0 { secant } else { rate });
        }
        let range = tangent.range(bound, curvature).interval();
        if !(exists && context.isolate(&[bound], range, Note::default())) {
            file(bound, range, tangent.value, context);
        }
        if !exists {
            self.try_ends(whole, context);
        }
    }

    fn curvature_over(&mut self, bound: Interval, context: &mut LineContext<A>) -> A {
        context.stats.function_evaluations += 1;
        context.stats.hessian_evaluations += 1;
        context.point.over(&[bound]);
        self.derivatives.second_alone(&context.point)
    }
}

impl<A: Arithmetic> Step<A> for Line<'_, A> {
    type Note = Note;
    const RULE: Rule = Rule::Gap;
    const PARALLEL: bool = true;

    fn start(&mut self, bounds: &mut [Interval], context: &mut LineContext<A>) {
        self.is_regular = self.examine(bounds[0], f64::NEG_INFINITY, context);
        if !self.is_regular {
            self.general().start(bounds, context);
        }
    }

    fn expand(
        &mut self,
        bounds: &mut [Interval],
        lower: f64,
        note: Note,
        context: &mut LineContext<A>,
    ) {
        let is_early = self.is_regular && context.turn < MAX_TURNS;
        if !(is_early && self.examine(bounds[0], lower, context)) {
            self.general().expand(bounds, lower, note, context);
        }
    }

    fn take_up(&mut self, bounds: &mut [Interval], lower: f64, context: &mut LineContext<A>) {
        self.general().take_up(bounds, lower, context);
    }

    fn deepen(&mut self, boxes: u64, context: &mut LineContext<A>) {
        self.general().deepen(boxes, context);
    }

    fn follow(&mut self, first: &Self) {
        self.is_regular = first.is_regular;
        first.general.as_deref().inspect(|first| self.general().follow(first));
    }

    fn polish(&mut self, bounds: &mut [Interval], context: &mut LineContext<A>) -> Option<bool> {
        self.general().polish(bounds, context)
    }
}
