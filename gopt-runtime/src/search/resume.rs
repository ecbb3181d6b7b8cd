//! Takes a snapshot of a search, and goes on from one.
//!
//! Its boxes are taken on trust, as checking them would repeat the search. Its points are verified anew.

use super::driver::{Onset, Search};
use super::snapshot::{Flaw, Pile, Rules, Snapshot};
use super::state::{Fate, Incumbent, Label, State};
use super::{Context, Step};
use crate::arithmetic::Arithmetic;
use crate::evaluate::Jacobian;
use crate::evaluate::graph::Graph;
use crate::evaluate::series::{Expander, Request};
use crate::prune::constrained::Existence;
use crate::vocabulary::interval::Interval;

/// The share of the tolerance by which a value may come out worse when it is verified anew, and
/// leave the finished boxes finished.
const SLIP: f64 = 0.01;

impl<A: Arithmetic, S: Step<A>> Search<'_, A, S> {
    /// Every box here that may hold a minimizer.
    pub(super) fn pile(&self) -> Pile {
        let mut pile = Pile::default();
        self.state.candidates().for_each(|(bounds, label)| pile.push(bounds, label));
        pile
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        Snapshot {
            best: self.state.best.clone(),
            undefined: self.state.undefined.clone(),
            lower: self.state.lower(),
            turn: self.turn(),
            pace: self.patience.pace,
            boxes: self.pile(),
            cover: self.workers[0].step.cover(),
        }
    }

    pub(super) fn resume(&mut self, snapshot: &Snapshot, rules: Rules) -> Result<(), Flaw> {
        let context = &mut self.workers[0].context;
        let outer = context.outer;
        snapshot.check(outer)?;
        let is_as_good = context.verify(&snapshot.best)?;
        snapshot.undefined.as_ref().inspect(|point| _ = context.sample(point));
        self.state.best.absorb(&context.best);
        self.state.undefined = self.state.undefined.take().or(context.undefined.take());
        if snapshot.is_fresh(outer) {
            return Ok(());
        }
        self.drop_boxes();
        snapshot.cover.as_ref().inspect(|cover| self.workers[0].step.restore(cover, outer));
        self.state.inherit_lower(snapshot.lower);
        // Bounds hold under any rules. That a box needs no more work depends on them, and on the best value.
        let keeps_fates = rules == Rules::Same && is_as_good;
        for (bounds, label) in snapshot.boxes.boxes(outer.len()) {
            let fate = if keeps_fates { label.fate } else { Fate::Open(None) };
            self.state.file(bounds, Label { fate, ..label });
        }
        if keeps_fates {
            (self.credit.earlier, self.patience.pace) = (snapshot.turn, snapshot.pace);
            self.state.reorder(snapshot.pace.phase.order());
        }
        Ok(())
    }

    /// Empties the lists for the boxes of another search, which hold every minimizer in their turn.
    pub(super) fn drop_boxes(&mut self) {
        let empty = State::new(self.workers[0].context.outer);
        let old = std::mem::replace(&mut self.state, empty);
        (self.state.best, self.state.undefined) = (old.best, old.undefined);
        self.onset = Onset::Midway;
    }
}

impl<A: Arithmetic, N: Copy> Context<'_, A, N> {
    /// Proves an upper bound at a point that is claimed to be the best. Returns whether it is about as low.
    fn verify(&mut self, claim: &Incumbent) -> Result<bool, Flaw> {
        self.best.unproved = self.best.unproved.min(claim.unproved);
        if claim.value == f64::INFINITY {
            return Ok(true);
        }
        let bound = self.sample(&claim.point);
        // Boxes were discarded for being above the claimed value. If that is false, minimizers may be lost.
        if bound.regularity.is_void() || bound.range.inf > claim.value || self.is_ruled_out(claim) {
            return Err("its best point is infeasible, or does not have the value that it states");
        }
        let enough = claim.value + SLIP * self.limits.tolerance().at(claim.value.abs());
        if !claim.proof.is_empty() {
            self.prove_again(claim);
        } else if self.best.value > enough && bound.regularity.is_defined() {
            self.sharpen(&claim.point);
        }
        Ok(self.best.value <= enough)
    }

    /// Whether the claim has no feasible point. Its point must be the one evaluated last.
    fn is_ruled_out(&mut self, claim: &Incumbent) -> bool {
        if !claim.proof.is_empty() {
            self.point.over(&claim.proof);
        }
        !self.point.program.is_whole(&claim.point) || self.point.is_refuted()
    }

    /// Repeats the proof that the equalities hold near the point: along the same variables, or else along any.
    fn prove_again(&mut self, claim: &Incumbent) -> Option<()> {
        let (mut jacobian, mut existence) = (Jacobian::new(self.point.program)?, Existence::new());
        let proof = [false, true].into_iter().find_map(|all_may_move| {
            let may_move = |j: usize| all_may_move || !claim.proof[j].is_point();
            let passes = (&mut self.point, &mut jacobian);
            existence.prove(&claim.point, self.outer, may_move, passes).map(<[_]>::to_vec)
        })?;
        self.accept(&proof);
        Some(())
    }

    /// Bounds the value at a defined point by series, for where cancellation blurs its plain enclosure.
    fn sharpen(&mut self, point: &[f64]) -> Option<()> {
        let program = self.point.program;
        // Without constraints, a point that is defined is feasible.
        (!program.is_constrained() && program.cost() <= Graph::MAX_COST).then_some(())?;
        let mut expander = Expander::<A>::new(&Graph::of(program), self.outer)?;
        let bounds: Vec<Interval> = point.iter().copied().map(Interval::point).collect();
        // How large a box the point was found in is not known.
        for share in [1.0, 1e-3, 1e-6, 1e-12] {
            let (level, is_interrupted) = (f64::INFINITY, || false);
            let request = Request { level, share, is_thorough: true, slopes: 0, is_interrupted };
            self.best.improve(expander.enclose(&bounds, request).bound.range.sup, point);
        }
        Some(())
    }
}
