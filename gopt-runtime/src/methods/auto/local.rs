//! A quick descent for a good upper bound: limited-memory BFGS, projected onto the box.
//!
//! Nothing here needs to be right. A point counts only once the context has verified it.

use super::AutoContext;
use crate::arithmetic::Arithmetic;
use crate::evaluate::Gradient;
use crate::numeric::{add_scaled, dot};
use crate::program::Program;
use crate::vocabulary::interval::Interval;

/// How many earlier steps shape the direction.
const MEMORY: usize = 8;
/// How many values of each coordinate a scan tries.
const SAMPLES: u64 = 12;

/// A step, the change of the gradient along it, and their product.
#[derive(Clone, Default)]
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
    product: f64,
}

pub(super) struct LocalSearch<A> {
    gradient: Gradient<A>,
    history: Vec<Pair>,
    point: Vec<f64>,
    trial: Vec<f64>,
    /// The gradient at `point`, without the parts that push against a bound.
    slope: Vec<f64>,
    direction: Vec<f64>,
}

impl<A: Arithmetic> LocalSearch<A> {
    pub fn new(program: &Program<A>) -> Self {
        let gradient = Gradient::new(program);
        Self {
            gradient,
            history: Vec::new(),
            point: Vec::new(),
            trial: Vec::new(),
            slope: Vec::new(),
            direction: Vec::new(),
        }
    }

    /// Descends from a point of the whole box.
    pub fn descend(&mut self, start: &[f64], context: &mut AutoContext<A>) {
        self.point.clear();
        self.point.extend_from_slice(start);
        let Some(mut value) = value_at(start, context) else { return };
        self.history.resize_with(MEMORY, Pair::default);
        self.measure_slope(context);
        let (mut kept, mut slow, mut failures) = (0, 0, 0);
        for _ in 0..40 + 20 * start.len() {
            self.choose_direction(kept, context);
            let Some((lower, tries)) = self.line_search(value, context) else { return };
            let gain = value - lower;
            (value, failures) = (lower, if kept > 0 { failures + tries } else { 0 });
            // A descent that will not reach the best value is given up early.
            let is_slow =
                gain <= 1e-3 * context.tolerance() || gain < 0.01 * (value - context.best.value);
            slow = if is_slow { slow + 1 } else { 0 };
            if slow == 2
                || failures > 12 + 2 * start.len()
                || context.limits.interruption().is_some()
            {
                return;
            }
            self.history.rotate_right(1);
            let mut pair = std::mem::take(&mut self.history[0]);
            pair.step.clone_from(&self.trial);
            add_scaled(&mut pair.step, -1.0, &self.point);
            pair.change.clone_from(&self.slope);
            std::mem::swap(&mut self.point, &mut self.trial);
            self.measure_slope(context);
            pair.change.iter_mut().zip(&self.slope).for_each(|(old, new)| *old = new - *old);
            pair.product = dot(&pair.step, &pair.change);
            kept = if pair.product > 0.0 { (kept + 1).min(MEMORY) } else { 0 };
            self.history[0] = pair;
        }
    }

    /// Moves each coordinate of the best point in turn to the best of a few values spread over
    /// `bounds`, and descends from there. This leaves local minima that are so in one variable only.
    pub fn scan(&mut self, bounds: &[Interval], context: &mut AutoContext<A>) {
        let (mut point, start) = (context.best.point.clone(), context.best.value);
        let Some(mut value) = start.is_finite().then(|| value_at(&point, context)).flatten() else {
            return;
        };
        for (variable, bound) in
            bounds.iter().enumerate().filter(|(_, bound)| bound.span().is_finite())
        {
            if context.limits.interruption().is_some() {
                return;
            }
            for trial in 1..=SAMPLES {
                // Multiples of the golden ratio spread evenly, and never repeat from scan to scan.
                let fraction =
                    ((trial + context.turn * SAMPLES) as f64 * 0.618_033_988_749_895).fract();
                let x = bound.clamp(bound.inf + fraction * bound.span());
                let reached = context.point.with(variable, Interval::point(x));
                context.stats.function_evaluations += 1;
                if reached.regularity.is_defined() && reached.range.sup < value {
                    (point[variable], value) = (x, reached.range.sup);
                }
            }
            context.point.with(variable, Interval::point(point[variable]));
        }
        if value < start {
            self.descend(&point, context);
        }
    }

    /// Takes the gradient at the point sampled last, which is `point`.
    fn measure_slope(&mut self, context: &mut AutoContext<A>) {
        context.stats.derivative_evaluations += 1;
        let parts =
            self.gradient.evaluate(&context.point).iter().zip(&self.point).zip(context.outer);
        self.slope.clear();
        self.slope.extend(parts.map(|((slope, &x), bound)| {
            let slope = 0.5 * slope.inf() + 0.5 * slope.sup();
            if !slope.is_finite() || x == if slope > 0.0 { bound.inf } else { bound.sup } {
                0.0
            } else {
                slope
            }
        }));
    }

    /// The two-loop recursion over the `kept` newest pairs.
    fn choose_direction(&mut self, kept: usize, context: &AutoContext<A>) {
        let (direction, history) = (&mut self.direction, &self.history[..kept]);
        direction.clear();
        direction.extend(self.slope.iter().map(|slope| -slope));
        let mut weights = [0.0; MEMORY];
        for (pair, weight) in history.iter().zip(&mut weights) {
            *weight = dot(&pair.step, direction) / pair.product;
            add_scaled(direction, -*weight, &pair.change);
        }
        let scale = history.first().map_or_else(
            || {
                // With no curvature known, the first trial crosses a twentieth of the box.
                let reaches = context.outer.iter().zip(&self.point).map(|(bound, x)| {
                    if bound.is_bounded() { bound.span() } else { 20.0 + x.abs() }
                });
                0.05 * reaches
                    .zip(&self.slope)
                    .filter(|part| *part.1 != 0.0)
                    .map(|(reach, slope)| reach / slope.abs())
                    .fold(f64::MAX, f64::min)
            },
            |pair| pair.product / dot(&pair.change, &pair.change),
        );
        direction.iter_mut().for_each(|part| *part *= scale);
        for (pair, weight) in history.iter().zip(weights).rev() {
            let factor = weight - dot(&pair.change, direction) / pair.product;
            add_scaled(direction, factor, &pair.step);
        }
        direction
            .iter_mut()
            .zip(&self.slope)
            .filter(|part| *part.1 == 0.0)
            .for_each(|part| *part.0 = 0.0);
    }

    /// Leaves a point below `value` in `trial`. Returns its value, and how many trials failed.
    fn line_search(&mut self, value: f64, context: &mut AutoContext<A>) -> Option<(f64, usize)> {
        let (rate, mut length) = (dot(&self.direction, &self.slope), 1.0);
        for tries in 0..10 {
            if !(rate * length).is_finite() || -rate * length <= f64::EPSILON * value.abs() {
                return None;
            }
            let parts = self.point.iter().zip(&self.direction).zip(context.outer);
            self.trial.clear();
            self.trial.extend(parts.map(|((x, step), bound)| {
                bound.clamp(x + length * step).clamp(f64::MIN, f64::MAX)
            }));
            let reached = value_at(&self.trial, context).unwrap_or(f64::INFINITY);
            if reached < value {
                return Some((reached, tries));
            }
            // The vertex of the parabola through both values.
            length *= (0.5 * rate * length / (rate * length + value - reached)).clamp(0.1, 0.5);
        }
        None
    }
}

fn value_at<A: Arithmetic>(point: &[f64], context: &mut AutoContext<A>) -> Option<f64> {
    let bound = context.sample(point);
    (bound.regularity.is_defined() && bound.range.is_bounded()).then_some(bound.range.sup)
}
