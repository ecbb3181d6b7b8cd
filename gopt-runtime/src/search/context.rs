//! What a step works with: the best point, the counts, and the place to file its boxes. The
//! stopping rules are applied here.

use super::Limits;
use super::state::{Fate, Incumbent, Label};
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Bound, Contractor, Ranges};
use crate::program::Program;
use crate::rules::Regularity;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::stats::Stats;
use crate::vocabulary::status::Cause;

/// When a box needs no more work.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rule {
    /// When the objective on it is within the tolerance of the best value.
    Gap,
    /// When it, or the objective's range on it, has a relative width of at most `eps`.
    Published,
}

/// One thread's view of a search.
pub(crate) struct Context<'p, A: Arithmetic, N> {
    pub best: Incumbent,
    pub stats: Stats,
    /// The whole box.
    pub outer: &'p [Interval],
    pub limits: &'p Limits,
    /// How many boxes the search took before the current one.
    pub turn: u64,
    /// The evaluation at the last point sampled.
    pub point: Ranges<'p, A>,
    /// What stands in for the magnitude of a value near 0. See [`unit`](super::Tolerance::unit).
    pub unit: f64,
    /// How far below the best value a lower bound may stay.
    pub(super) tolerance: f64,
    /// How far above the best value a final box may reach.
    pub(super) ceiling: f64,
    /// The width of the objective's enclosure at the best point.
    pub(super) noise: f64,
    pub(super) undefined: Option<Vec<f64>>,
    /// The boxes filed since the search last looked, with their labels.
    pub(super) bounds: Vec<Interval>,
    pub(super) labels: Vec<Label<N>>,
    rule: Rule,
    scratch: Vec<f64>,
    contraction: Option<(Contractor<A>, Vec<Interval>)>,
}

/// The number with the fewest binary digits in an interval.
fn roundest(bound: Interval) -> f64 {
    if bound.contains(0.0) || !bound.is_bounded() {
        return if bound.contains(0.0) { 0.0 } else { bound.mid() };
    }
    let (near, far) = (bound.mig().to_bits(), bound.inf.abs().max(bound.sup.abs()).to_bits());
    let rounded = |bits: u32| far >> bits << bits;
    let bits = (0..64).rev().map(rounded).find(|&bits| bits >= near).unwrap_or(far);
    f64::from_bits(bits).copysign(bound.inf)
}

impl<'p, A: Arithmetic, N: Copy> Context<'p, A, N> {
    pub(super) fn new(
        program: &'p Program<A>,
        outer: &'p [Interval],
        limits: &'p Limits,
        rule: Rule,
    ) -> Self {
        Self {
            best: Incumbent::NONE,
            stats: Stats::default(),
            outer,
            limits,
            turn: 0,
            point: Ranges::new(program),
            unit: 1.0,
            tolerance: 0.0,
            ceiling: 0.0,
            noise: 0.0,
            undefined: None,
            bounds: Vec::new(),
            labels: Vec::new(),
            rule,
            scratch: Vec::new(),
            contraction: None,
        }
    }

    /// A context for another step on the same problem, which knows the best point.
    pub fn sibling<M: Copy>(&self) -> Context<'p, A, M> {
        let fresh = Context::new(self.point.program, self.outer, self.limits, self.rule);
        Context { best: self.best.clone(), ..fresh }
    }

    /// The tolerance on the minimum.
    #[inline]
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Evaluates at a point of the whole box, which becomes the best one if it is proved feasible and better.
    pub fn sample(&mut self, point: &[f64]) -> Bound {
        self.stats.function_evaluations += 1;
        let bound = self.point.at(point);
        if bound.regularity.is_defined()
            && bound.range.sup < self.best.value
            && self.point.is_feasible_at(point)
        {
            self.best.improve(bound.range.sup, point);
            self.noise = bound.range.span();
        } else if bound.regularity.is_void()
            && self.undefined.is_none()
            && self.point.program.is_whole(point)
        {
            self.undefined = Some(point.to_vec());
        }
        bound
    }

    /// Takes a box that is proved to hold a feasible point, and on which the inequalities hold.
    pub fn accept(&mut self, proof: &[Interval]) {
        self.stats.function_evaluations += 1;
        let bound = self.point.over(proof);
        if bound.regularity.is_defined() && bound.range.sup < self.best.value {
            self.best.value = bound.range.sup;
            self.best.point = proof.iter().map(|bound| bound.mid()).collect();
            proof.clone_into(&mut self.best.proof);
            self.noise = bound.range.span();
        }
    }

    /// Samples the point that `choose` picks in each interval.
    pub fn sample_in(&mut self, bounds: &[Interval], choose: impl Fn(Interval) -> f64) -> Bound {
        let mut point = std::mem::take(&mut self.scratch);
        point.clear();
        point.extend(bounds.iter().map(|&bound| choose(bound)));
        let bound = self.sample(&point);
        self.scratch = point;
        bound
    }

    /// Whether a box may hold a minimizer: it has a defined point that may be as good as the best.
    #[inline]
    pub fn admits(&self, bound: Bound) -> bool {
        // A box that only ties with the best value may hold a minimizer, so this is not `<`.
        bound.range.inf <= self.best.value && !bound.regularity.is_void()
    }

    /// Whether a box with this range meets the rule `Gap`.
    #[inline]
    pub fn is_close(&self, range: Interval) -> bool {
        self.is_proved(range.inf) && range.sup - self.best.value <= self.ceiling
    }

    /// Whether the value is proved on a box with this lower bound.
    #[inline]
    pub fn is_proved(&self, lower: f64) -> bool {
        self.best.value - lower <= self.tolerance
    }

    /// Hands back a box on which the value [`is_proved`](Self::is_proved), and that needs no more work.
    pub fn settle(&mut self, bounds: &[Interval], lower: f64, note: N) {
        debug_assert!(self.is_proved(lower));
        self.hand_back(bounds, lower, Fate::Settled, note);
    }

    /// Hands back a box that is proved to hold exactly one local minimizer, and is as tight as rounding
    /// allows. Returns `false`, and leaves it with the caller, if the objective's `range` is not close enough.
    pub fn isolate(&mut self, bounds: &[Interval], range: Interval, note: N) -> bool {
        let is_close = self.is_close(range) || range.inf > self.best.value;
        if is_close {
            self.hand_back(bounds, range.inf, Fate::Isolated, note);
        }
        is_close
    }

    /// Hands back a box on which rounding keeps the value from being proved.
    pub fn give_up(&mut self, bounds: &[Interval], lower: f64, note: N) {
        self.hand_back(bounds, lower, Fate::Stuck(Cause::Rounding), note);
    }

    /// Hands back a box that can be split, and that is known to gain by it.
    pub fn keep_open(&mut self, bounds: &[Interval], lower: f64, note: N) {
        self.hand_back(bounds, lower, Fate::Open(None), note);
    }

    /// Hands back a box whose fate the step has decided by itself.
    pub fn hand_back(&mut self, bounds: &[Interval], lower: f64, fate: Fate, note: N) {
        if lower <= self.best.value {
            self.bounds.extend_from_slice(bounds);
            self.labels.push(Label { lower, fate, note: Some(note) });
        }
    }

    /// Takes back the last open box among those filed from place `first` on, and puts it in `bounds`.
    pub(super) fn withdraw(
        &mut self,
        first: usize,
        bounds: &mut Vec<Interval>,
    ) -> Option<Label<N>> {
        let is_open = |label: &Label<N>| matches!(label.fate, Fate::Open(_));
        let (place, n) =
            (first + self.labels[first..].iter().rposition(is_open)?, self.outer.len());
        bounds.clear();
        bounds.extend(self.bounds.drain(place * n..(place + 1) * n));
        Some(self.labels.remove(place))
    }

    /// Hands a box back to the search. `centre` is the objective's enclosure at one of its points.
    pub fn file(&mut self, bounds: &[Interval], bound: Bound, centre: Interval, note: N) {
        if !self.admits(bound) {
            return;
        }
        if bound.regularity.has(Regularity::HOLE)
            && self.rule == Rule::Published
            && self.is_above_best(bounds)
        {
            return;
        }
        let can_split = bounds.iter().any(|bound| bound.can_split());
        if !bound.regularity.is_lipschitz() {
            // A minimizer at a jump or on the domain's edge is often a round number, and no
            // midpoint comes close to it in value.
            self.sample_in(bounds, roundest);
            if !can_split && bounds.iter().all(|bound| bound.is_bounded()) {
                self.sample_in(bounds, Interval::inf);
                self.sample_in(bounds, Interval::sup);
            }
        }
        let fate = self.fate(bounds, bound, centre, can_split);
        self.hand_back(bounds, bound.range.inf, fate, note);
    }

    /// Whether contraction finds no point as good as the best. Across a pole the range is the whole
    /// line, however large the values on both sides, and only this can discard the box.
    fn is_above_best(&mut self, bounds: &[Interval]) -> bool {
        self.stats.function_evaluations += 1;
        self.point.over(bounds);
        let (contractor, narrowed) = self
            .contraction
            .get_or_insert_with(|| (Contractor::new(self.point.program), Vec::new()));
        narrowed.clear();
        narrowed.extend_from_slice(bounds);
        contractor.contract(&self.point, self.best.value, narrowed).is_none()
    }

    fn fate(
        &self,
        bounds: &[Interval],
        Bound { range, regularity }: Bound,
        centre: Interval,
        can_split: bool,
    ) -> Fate {
        let eps = self.limits.eps;
        let is_tiny = |(bound, outer): (&Interval, &Interval)| {
            bound.span() <= self.limits.tiny_share() * bound.mig().max(outer.unit())
        };
        let is_settled = match self.rule {
            // Across a jump the range never narrows, so there a tiny box has to do.
            Rule::Gap
                if !regularity.is_continuous()
                    && bounds.len() > 1
                    && bounds.iter().zip(self.outer).all(is_tiny) =>
            {
                self.is_proved(range.inf)
            }
            Rule::Gap => self.is_close(range),
            // The papers assume a Lipschitz function. Elsewhere a small box proves nothing.
            Rule::Published => {
                (range.relative_span() <= eps
                    || bounds.iter().all(|bound| bound.relative_span() <= eps))
                    && ((regularity.is_lipschitz() && range.is_bounded())
                        || self.is_proved(range.inf))
            }
        };
        let noise = centre.span();
        let is_blurred = noise > 1e-6 * centre.mig().max(self.unit);
        let cause = if range.inf == f64::NEG_INFINITY
            || (range.inf == f64::MAX && regularity.is_defined())
        {
            Some(Cause::Unbounded)
        } else if !regularity.is_continuous() {
            Some(Cause::Singularity)
        } else {
            is_blurred.then_some(Cause::Rounding)
        };
        // No part of the box will get a narrower enclosure than a point has.
        let is_noise = (self.rule == Rule::Gap || eps < 1e-14)
            && 2.0 * noise > self.tolerance
            && range.span() <= 3.0 * noise;
        match cause {
            _ if is_settled => Fate::Settled,
            None if is_noise || !can_split => Fate::Stuck(if regularity.is_lipschitz() {
                Cause::Rounding
            } else {
                Cause::Singularity
            }),
            Some(cause) if !can_split => Fate::Stuck(cause),
            _ => Fate::Open(cause),
        }
    }
}
