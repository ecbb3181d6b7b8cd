//! The state of a search: a plain value, with no reference to the objective or the loop.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::vocabulary::interval::Interval;
use crate::vocabulary::status::Cause;

/// The best point found, and an upper bound of the objective there.
#[derive(Clone, Debug)]
pub(crate) struct Incumbent {
    /// Infinite until a point is proved defined.
    pub value: f64,
    pub point: Vec<f64>,
    /// A box around the point that is proved to hold a feasible one. It is empty if the point itself is.
    pub proof: Vec<Interval>,
    /// The least value at a point that seems feasible, but could not be proved so. No bound rests on it.
    pub unproved: f64,
}

impl Incumbent {
    pub const NONE: Self = Self {
        value: f64::INFINITY,
        point: Vec::new(),
        proof: Vec::new(),
        unproved: f64::INFINITY,
    };

    /// Takes a feasible point, if its value is better.
    pub fn improve(&mut self, value: f64, point: &[f64]) {
        if value < self.value {
            self.value = value;
            point.clone_into(&mut self.point);
            self.proof.clear();
        }
    }

    /// Takes over what is better in another.
    #[inline]
    pub fn absorb(&mut self, other: &Self) {
        self.unproved = self.unproved.min(other.unproved);
        if other.value < self.value {
            self.improve(other.value, &other.point);
            self.proof.clone_from(&other.proof);
        }
    }
}

/// What is to become of a box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fate {
    /// It needs more work. If it has a cause, that work may be in vain.
    Open(Option<Cause>),
    /// It meets the stopping rule.
    Settled,
    /// It does, and is proved to hold exactly one local minimizer.
    Isolated,
    /// It does not, and more work would not help.
    Stuck(Cause),
}

/// What is known of a box, besides its bounds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label<N> {
    pub lower: f64,
    pub fate: Fate,
    /// `None` if no step of this search has seen the box.
    pub note: Option<N>,
}

/// Which open box comes next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Order {
    /// The one with the least lower bound, which raises the bound on the minimum fastest.
    Lowest,
    /// The newest, which keeps the list short.
    Newest,
    /// The lowest regular one, before those at a singularity unless they are wide.
    RegularFirst,
}

/// An open box's place in the order: the least key first, and among equals the least age.
#[derive(Clone, Copy, Debug)]
struct Ticket {
    key: f64,
    age: i64,
    index: usize,
}

impl Ord for Ticket {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // Keys are never NaN.
        other.key.partial_cmp(&self.key).unwrap_or(Ordering::Equal).then(other.age.cmp(&self.age))
    }
}

impl PartialOrd for Ticket {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ticket {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ticket {}

/// What is known of the boxes that other processes hold of the same search.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Elsewhere {
    /// A lower bound on the open ones.
    pub least_open: f64,
    pub open: usize,
    pub finished: usize,
}

impl Elsewhere {
    pub const NOTHING: Self = Self { least_open: f64::INFINITY, open: 0, finished: 0 };
}

/// The boxes that may hold a minimizer, and the best point.
#[derive(Clone, Debug)]
pub(crate) struct State<N> {
    pub best: Incumbent,
    /// A point where the objective is proved undefined.
    pub undefined: Option<Vec<f64>>,
    pub elsewhere: Elsewhere,
    /// The whole box.
    outer: Vec<Interval>,
    /// All boxes in one allocation, with their labels. `spare` lists the places not in use.
    bounds: Vec<Interval>,
    labels: Vec<Label<N>>,
    spare: Vec<usize>,
    open: BinaryHeap<Ticket>,
    finished: Vec<usize>,
    /// The least lower bound of a finished box.
    floor: f64,
    /// The greatest lower bound of the minimum so far. A part may get a lesser bound than its box had.
    proved: f64,
    order: Order,
    /// The least lower bound of an open box when the order changed.
    frozen: f64,
    filed: i64,
    /// The best value and the count of filed boxes at the last cut-off test.
    last_cut: (f64, i64),
}

/// Up to this many boxes, the cut-off test runs at every improvement, as in the papers.
const SHORT_LIST: usize = 2000;

impl<N: Copy> State<N> {
    pub fn new(outer: &[Interval]) -> Self {
        Self {
            best: Incumbent::NONE,
            undefined: None,
            elsewhere: Elsewhere::NOTHING,
            outer: outer.to_vec(),
            bounds: Vec::new(),
            labels: Vec::new(),
            spare: Vec::new(),
            open: BinaryHeap::new(),
            finished: Vec::new(),
            floor: f64::INFINITY,
            proved: f64::NEG_INFINITY,
            order: Order::Lowest,
            frozen: f64::NEG_INFINITY,
            filed: 0,
            last_cut: (f64::INFINITY, 0),
        }
    }

    fn bounds(&self, index: usize) -> &[Interval] {
        &self.bounds[index * self.outer.len()..][..self.outer.len()]
    }

    /// Keeps a box, unless it is above the best value.
    pub fn file(&mut self, bounds: &[Interval], label: Label<N>) {
        if label.lower > self.best.value {
            return;
        }
        let index = self.spare.pop().unwrap_or(self.labels.len());
        if index < self.labels.len() {
            self.labels[index] = label;
            self.bounds[index * self.outer.len()..][..self.outer.len()].copy_from_slice(bounds);
        } else {
            if index == self.labels.capacity() {
                // Growing by an eighth keeps the allocation close to the memory limit.
                let more = (index / 8).max(index.clamp(16, 4096));
                self.labels.reserve_exact(more);
                self.bounds.reserve_exact(more * self.outer.len());
                self.open.reserve_exact(index + more - self.open.len());
            }
            self.labels.push(label);
            self.bounds.extend_from_slice(bounds);
        }
        self.filed += 1;
        if let Fate::Open(_) = label.fate {
            self.open.push(self.ticket(index, self.filed));
        } else {
            self.finished.push(index);
            self.floor = self.floor.min(label.lower);
        }
    }

    fn ticket(&self, index: usize, age: i64) -> Ticket {
        let label = &self.labels[index];
        let (key, age) = match (self.order, label.fate) {
            (Order::Newest, _) => (f64::NEG_INFINITY, -age),
            (Order::Lowest, _) | (_, Fate::Open(None)) => (label.lower, age),
            _ if self.is_within(self.bounds(index), 1.0 / 8.0) => (f64::INFINITY, age),
            _ => (f64::NEG_INFINITY, age),
        };
        Ticket { key, age, index }
    }

    /// Whether each side of a box is at most `share` of the whole, or of its own size if the whole
    /// is unbounded.
    pub fn is_within(&self, bounds: &[Interval], share: f64) -> bool {
        bounds
            .iter()
            .zip(&self.outer)
            .all(|(&bound, &outer)| bound.span() <= share * bound.scale_in(outer))
    }

    /// The label of the open box that is next.
    pub fn next(&self) -> Option<&Label<N>> {
        self.open.peek().map(|ticket| &self.labels[ticket.index])
    }

    /// The bounds of the open box that is next.
    pub fn next_bounds(&self) -> &[Interval] {
        self.open.peek().map_or(&[], |ticket| self.bounds(ticket.index))
    }

    /// Removes the open box that is next, and appends its bounds to `bounds`.
    pub fn take(&mut self, bounds: &mut Vec<Interval>) -> Option<Label<N>> {
        let index = self.open.pop()?.index;
        bounds.extend_from_slice(self.bounds(index));
        self.spare.push(index);
        Some(self.labels[index])
    }

    /// Remembers the current lower bound. No box may be out of the lists.
    pub fn note_lower(&mut self) {
        self.proved = self.lower();
    }

    /// Takes over a lower bound of the minimum that another search has proved.
    #[cfg(feature = "checkpoint")]
    pub fn inherit_lower(&mut self, lower: f64) {
        self.proved = self.proved.max(lower);
    }

    /// Takes account of finished boxes elsewhere, by their least lower bound.
    #[cfg(feature = "mpi")]
    pub fn inherit_floor(&mut self, floor: f64) {
        self.floor = self.floor.min(floor);
    }

    pub fn reorder(&mut self, order: Order) {
        if order == self.order {
            return;
        }
        (self.frozen, self.order) = (self.least_open(), order);
        self.open =
            self.open.iter().map(|ticket| self.ticket(ticket.index, ticket.age.abs())).collect();
    }

    /// The cut-off test: releases the boxes above the best value, which hold no minimizer. Unless
    /// `forced`, a long list waits until enough has been filed to pay for the pass.
    pub fn cut_off(&mut self, forced: bool) {
        let (best, held) = (self.best.value, self.open.len() + self.finished.len());
        let is_due =
            forced || held <= SHORT_LIST || 4 * (self.filed - self.last_cut.1) as usize >= held;
        if best < self.last_cut.0 && is_due {
            self.last_cut = (best, self.filed);
            let mut keep = |index: usize| {
                let keep = self.labels[index].lower <= best;
                self.spare.extend((!keep).then_some(index));
                keep
            };
            self.open.retain(|ticket| keep(ticket.index));
            self.finished.retain(|&index| keep(index));
        }
    }

    /// A lower bound on the open boxes, wherever they are.
    pub fn least_open(&self) -> f64 {
        self.least_open_here().min(self.elsewhere.least_open)
    }

    pub fn least_open_here(&self) -> f64 {
        self.next().map_or(f64::INFINITY, |next| {
            if self.order == Order::Lowest { next.lower } else { self.frozen }
        })
    }

    /// The least lower bound of a finished box, which no more work can raise.
    pub fn floor(&self) -> f64 {
        self.floor
    }

    /// A lower bound of the minimum.
    pub fn lower(&self) -> f64 {
        self.least_open().min(self.floor).max(self.proved).min(self.best.value)
    }

    pub fn open_count(&self) -> usize {
        self.open.len()
    }

    pub fn finished_count(&self) -> usize {
        self.finished.len()
    }

    pub fn open_anywhere(&self) -> usize {
        self.open.len() + self.elsewhere.open
    }

    pub fn finished_anywhere(&self) -> usize {
        self.finished.len() + self.elsewhere.finished
    }

    /// The memory that the boxes take, with the room to grow.
    pub fn bytes(&self) -> usize {
        let each = self.outer.len() * size_of::<Interval>()
            + size_of::<Label<N>>()
            + size_of::<Ticket>()
            + size_of::<usize>();
        (self.open.len() + self.finished.len()) * (each + each / 8)
    }

    /// Every box that may hold a minimizer, open or finished. Each is read where it lies in memory.
    pub fn candidates(&self) -> impl Iterator<Item = (&[Interval], &Label<N>)> + Clone {
        let mut held = vec![true; self.labels.len()];
        self.spare.iter().for_each(|&index| held[index] = false);
        let boxes = self.bounds.chunks_exact(self.outer.len()).zip(&self.labels).zip(held);
        boxes
            .filter(|((_, label), held)| *held && label.lower <= self.best.value)
            .map(|(candidate, _)| candidate)
    }
}
