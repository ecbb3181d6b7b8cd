//! A cell of a bag, and the evaluation of the bag's terms on it.

use super::minorant::{Minorant, Sides, lowest, plus};
use super::pieces::Address;
use crate::arithmetic::Arithmetic;
use crate::evaluate::{Gradient, Ranges};
use crate::program::{Program, WIDEST};
use crate::vocabulary::interval::Interval;

/// A box in a bag's variables, which lies within one piece of each.
#[derive(Clone, Copy)]
pub(super) struct Cell<A> {
    pub sides: Sides,
    pub address: Address,
    /// For the bag's own terms.
    pub own: Minorant<A>,
    /// About how far that may be below them.
    pub error: f64,
    /// The sides to halve for a lesser error.
    pub culprits: [bool; WIDEST],
    /// A lower bound of all other terms, at those points in the cell that are not ruled out.
    pub others: f64,
    /// The same for the whole objective.
    pub lower: f64,
    /// How far the plane of the whole objective falls along each side.
    pub falls: [f64; WIDEST],
}

impl<A: Arithmetic> Cell<A> {
    /// One of which nothing is known.
    pub fn new(sides: Sides) -> Self {
        Self {
            sides,
            address: [0; WIDEST],
            own: Minorant::flat(f64::NEG_INFINITY),
            error: f64::INFINITY,
            culprits: [false; WIDEST],
            others: f64::NEG_INFINITY,
            lower: f64::NEG_INFINITY,
            falls: [0.0; WIDEST],
        }
    }

    /// Blames the sides that cause a fifth of the error, or all if their `shares` are unknown.
    fn blame(&mut self, shares: [f64; WIDEST]) {
        let can_split = self.sides.map(Interval::can_split);
        let total: f64 = (0..WIDEST).filter(|&axis| can_split[axis]).map(|axis| shares[axis]).sum();
        let is_large = |axis: usize| !total.is_finite() || shares[axis] >= 0.2 * total;
        self.culprits = std::array::from_fn(|axis| can_split[axis] && is_large(axis));
    }
}

/// Evaluates one bag.
pub(super) struct Surveyor<'b, A: Arithmetic> {
    ranges: Ranges<'b, A>,
    gradient: Gradient<A>,
}

impl<'b, A: Arithmetic> Surveyor<'b, A> {
    pub fn new(program: &'b Program<A>) -> Self {
        Self { ranges: Ranges::new(program), gradient: Gradient::new(program) }
    }

    /// Bounds the terms anew on a cell that has shrunk. `None` if the objective is nowhere in it at
    /// or below `level`.
    pub fn survey(&mut self, mut cell: Cell<A>, level: f64) -> Option<Cell<A>> {
        let bound = self.ranges.over(&cell.sides[..self.ranges.program.variables]);
        let floor = bound.range.inf.max(cell.own.floor);
        // Where a term is undefined, so is the sum.
        if bound.regularity.is_void() || plus::<A>(floor, cell.others) > level {
            return None;
        }
        (cell.own, cell.error) = (Minorant::flat(floor), bound.range.span());
        if bound.regularity.is_lipschitz() {
            self.use_gradient(&mut cell);
        } else {
            cell.blame([f64::INFINITY; WIDEST]);
        }
        Some(cell)
    }

    /// Gives the cell just evaluated a plane, unless that would have the greater error.
    fn use_gradient(&mut self, cell: &mut Cell<A>) {
        let mut gradient = [A::point(0.0); WIDEST];
        for (axis, &slope) in self.gradient.evaluate(&self.ranges).iter().enumerate() {
            if !cell.sides[axis].is_point() {
                gradient[axis] = slope;
            }
        }
        let times_widths = |size: fn(Interval) -> f64| -> [f64; WIDEST] {
            std::array::from_fn(|axis| size(gradient[axis].interval()) * cell.sides[axis].span())
        };
        let (errors, changes) = (times_widths(Interval::span), times_widths(Interval::mag));
        let error = 0.25 * errors.iter().sum::<f64>();
        match (error < cell.error).then(|| self.plane(cell, gradient)).flatten() {
            Some(plane) => {
                (cell.own, cell.error) = (plane, error);
                cell.blame(errors);
            }
            None => cell.blame(changes),
        }
    }

    /// By the mean value theorem, `f(x) ∈ f(c) + (G - s)(x - c) - s c + s x` for any slopes `s`.
    fn plane(&mut self, cell: &Cell<A>, gradient: [A; WIDEST]) -> Option<Minorant<A>> {
        let centre = cell.sides.map(Interval::mid);
        let value = self.ranges.at(&centre[..self.ranges.program.variables]);
        let slopes = gradient.map(|slope| A::point(slope.interval().mid()));
        let excess = std::array::from_fn(|axis| gradient[axis] - slopes[axis]);
        let offsets = std::array::from_fn(|axis| {
            (A::from_interval(cell.sides[axis]) - A::point(centre[axis])).interval()
        });
        let at_centre = lowest(value.range.inf, &excess, &offsets);
        let height = lowest(at_centre, &slopes, &centre.map(|x| Interval::point(-x)));
        value.regularity.is_defined().then_some(Minorant { height, slopes, ..cell.own })
    }
}
