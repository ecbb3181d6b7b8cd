//! What a search has found, as a value that needs neither its method nor its process.

use std::io::{self, Write};

use super::patience::{Pace, Phase};
use super::state::{Fate, Incumbent, Label};
use crate::prune::chain::Cover;
use crate::vocabulary::interval::Interval;
use crate::wire::{Wire, fields, variants};

/// Boxes, each with its lower bound and its fate. The steps' notes are left behind.
#[derive(Default)]
pub(crate) struct Pile {
    /// The sides of one box after another.
    sides: Vec<Interval>,
    marks: Vec<(f64, Fate)>,
}

/// A search between two advances.
pub(crate) struct Snapshot {
    pub(super) best: Incumbent,
    pub(super) undefined: Option<Vec<f64>>,
    /// A lower bound of the minimum.
    pub(super) lower: f64,
    /// The boxes worked on since the stopping rules last changed.
    pub(super) turn: u64,
    pub(super) pace: Pace,
    /// They hold every minimizer.
    pub(super) boxes: Pile,
    /// So does this, if the objective is a chain.
    pub(super) cover: Option<Cover>,
}

/// The stopping rules of a search, against those under which a snapshot was taken.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rules {
    Same,
    Changed,
}

/// Why a snapshot cannot be of this problem.
pub(crate) type Flaw = &'static str;

/// No search takes this many boxes, and no arithmetic on a lesser count overflows.
const MAX_TURN: u64 = 1 << 56;

impl Pile {
    pub fn len(&self) -> usize {
        self.marks.len()
    }

    pub(super) fn push<N>(&mut self, bounds: &[Interval], label: &Label<N>) {
        self.sides.extend_from_slice(bounds);
        self.marks.push((label.lower, label.fate));
    }

    /// Adds the boxes of another pile, without those above the `best` value.
    #[cfg(feature = "mpi")]
    fn absorb(&mut self, other: &Self, best: f64) {
        let variables = other.sides.len().checked_div(other.len()).unwrap_or(1);
        let kept = other.boxes::<()>(variables).filter(|(_, label)| label.lower <= best);
        kept.for_each(|(bounds, label)| self.push(bounds, &label));
    }

    /// The boxes, which have this many `variables`.
    pub(super) fn boxes<N>(
        &self,
        variables: usize,
    ) -> impl Iterator<Item = (&[Interval], Label<N>)> {
        let labels = self.marks.iter().map(|&(lower, fate)| Label { lower, fate, note: None });
        self.sides.chunks_exact(variables).zip(labels)
    }
}

fn is_inside(bounds: &[Interval], outer: &[Interval]) -> bool {
    bounds.len() == outer.len()
        && bounds.iter().zip(outer).all(|(&bound, &outer)| outer.hull(bound) == outer)
}

fn holds(outer: &[Interval], point: &[f64]) -> bool {
    point.len() == outer.len() && outer.iter().zip(point).all(|(bound, &x)| bound.contains(x))
}

impl Snapshot {
    /// Checks all that can be checked without the objective.
    pub(super) fn check(&self, outer: &[Interval]) -> Result<(), Flaw> {
        let Self { best, undefined, lower, turn, boxes, .. } = self;
        let has_boxes = boxes.sides.len() == boxes.len() * outer.len()
            && boxes.sides.chunks_exact(outer.len()).all(|bounds| is_inside(bounds, outer));
        let has_points = (best.value == f64::INFINITY || holds(outer, &best.point))
            && (best.proof.is_empty() || is_inside(&best.proof, outer))
            && undefined.iter().all(|point| holds(outer, point));
        // A NaN fails this too.
        let is_ordered =
            *lower <= best.value && boxes.marks.iter().all(|mark| mark.0 <= best.value);
        let demands = [
            (has_boxes, "a box is not within the bounds"),
            (has_points, "a point is not within the bounds"),
            (is_ordered, "a lower bound is above the best value"),
            (*turn < MAX_TURN, "its count of boxes is too large"),
        ];
        demands.into_iter().find(|demand| !demand.0).map_or(Ok(()), |demand| Err(demand.1))
    }

    /// Adds boxes that another process holds. That may not have heard of the best value yet.
    #[cfg(feature = "mpi")]
    pub fn absorb(&mut self, pile: &Pile) {
        self.boxes.absorb(pile, self.best.value);
    }

    /// Whether no box has been worked on.
    pub(super) fn is_fresh(&self, outer: &[Interval]) -> bool {
        self.turn == 0 && self.boxes.sides == outer
    }
}

fields!(Snapshot { best, undefined, lower, turn, pace, boxes, cover });
fields!(Incumbent { value, point, proof, unproved });
fields!(Pace { phase, review, last });
fields!(Pile { sides, marks });
variants!(Phase { 0 => Proving, 1 => Even { until }, 2 => Deep { until, finished }, 3 => Salvage { until } });

impl Wire for Fate {
    fn put(&self, out: &mut impl Write) -> io::Result<()> {
        match *self {
            Self::Open(cause) => (0_u8, cause).put(out),
            Self::Settled => 1_u8.put(out),
            Self::Isolated => 2_u8.put(out),
            Self::Stuck(cause) => (3_u8, cause).put(out),
        }
    }

    fn get(input: &mut &[u8]) -> Option<Self> {
        match u8::get(input)? {
            0 => Wire::get(input).map(Self::Open),
            1 => Some(Self::Settled),
            2 => Some(Self::Isolated),
            3 => Wire::get(input).map(Self::Stuck),
            _ => None,
        }
    }
}
