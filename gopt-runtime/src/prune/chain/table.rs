//! The cells of one bag that are not ruled out.

use super::cell::{Cell, Surveyor};
use super::focus::Focus;
use super::message::{Belief, Message};
use super::minorant::minus;
use super::pieces::{Census, Division, Side};
use crate::arithmetic::Arithmetic;
use crate::program::{Bag, WIDEST};
use crate::vocabulary::interval::Interval;

/// How many cells are divided between two looks at the alarm.
const BATCH: usize = 256;

pub(super) struct Table<A: Arithmetic> {
    pub bag: Bag<A>,
    pub cells: Vec<Cell<A>>,
}

/// One or two parts of each side of a cell.
type Parts = [(Side, Option<Side>); WIDEST];

fn count(parts: &Parts) -> usize {
    1 << parts.iter().filter(|(_, second)| second.is_some()).count()
}

/// The cell with the parts that the bits of `choice` pick.
fn part<A: Copy>(cell: &Cell<A>, parts: &Parts, mut choice: usize) -> Cell<A> {
    let mut part = *cell;
    for (axis, &(first, second)) in parts.iter().enumerate() {
        (part.sides[axis], part.address[axis]) =
            second.filter(|_| choice & 1 == 1).unwrap_or(first);
        choice >>= usize::from(second.is_some());
    }
    part
}

impl<A: Arithmetic> Table<A> {
    /// One cell, for all of the `outer` box.
    pub fn new(bag: Bag<A>, outer: &[Interval]) -> Self {
        let mut sides = [Interval::point(0.0); WIDEST];
        sides.iter_mut().zip(&bag.variables).for_each(|(side, &variable)| *side = outer[variable]);
        let whole = Surveyor::new(&bag.program).survey(Cell::new(sides), f64::INFINITY);
        Self { cells: whole.into_iter().collect(), bag }
    }

    /// Counts the cells in the censuses of their pieces. Returns whether any is to be halved.
    pub fn enrol(
        &self,
        focus: Focus,
        pieces: &[Vec<Interval>],
        censuses: &mut [Vec<Census>],
    ) -> bool {
        // The cells of a bag that only joins others always span their pieces, and would outvote the rest.
        let has_terms = self.bag.program.terms().next().is_some();
        let mut halves_any = false;
        for cell in &self.cells {
            let halves = focus.halves(cell);
            halves_any |= halves.contains(&true);
            for (axis, &variable) in self.bag.variables.iter().enumerate() {
                let piece = cell.address[axis] as usize;
                let is_finer = halves[axis] || cell.sides[axis] != pieces[variable][piece];
                let census = &mut censuses[variable][piece];
                census.is_used = true;
                if !has_terms {
                    continue;
                }
                census.cells += 1;
                census.finer += u32::from(is_finer);
                census.is_wanted |=
                    focus.is_critical(cell) && (is_finer || focus.is_steep(cell, axis));
                census.is_busy |= halves[axis] && focus.is_glaring(cell);
            }
        }
        halves_any
    }

    fn parts(&self, cell: &Cell<A>, focus: Focus, divisions: &[Division]) -> Parts {
        let halves = focus.halves(cell);
        std::array::from_fn(|axis| {
            let side = (cell.sides[axis], cell.address[axis]);
            match self.bag.variables.get(axis) {
                Some(&variable) => divisions[variable].parts(side, halves[axis]),
                None => (side, None),
            }
        })
    }

    /// How many cells `divide` has to look at.
    pub fn count_after(&self, focus: Focus, divisions: &[Division]) -> usize {
        self.cells.iter().map(|cell| count(&self.parts(cell, focus, divisions))).sum()
    }

    /// The parts of the cells that may reach down to `level`. `None` if the alarm rings.
    pub fn divide(
        &self,
        focus: Focus,
        divisions: &[Division],
        level: f64,
        alarm: &dyn Fn() -> bool,
    ) -> Option<Vec<Cell<A>>> {
        let mut surveyor = Surveyor::new(&self.bag.program);
        let mut cells = Vec::with_capacity(2 * self.cells.len());
        for (index, cell) in self.cells.iter().enumerate() {
            if index % BATCH == 0 && alarm() {
                return None;
            }
            let parts = self.parts(cell, focus, divisions);
            match count(&parts) {
                1 if cell.own.floor > f64::NEG_INFINITY => cells.push(part(cell, &parts, 0)),
                count => cells.extend(
                    (0..count).filter_map(|each| surveyor.survey(part(cell, &parts, each), level)),
                ),
            }
        }
        Some(cells)
    }

    /// Adds the messages to each cell's own terms. It drops a cell for which one has no entry, as no
    /// point is left in it, and one where the sum is above `level`. The others give the `beliefs`.
    pub fn gather(&mut self, messages: &[&Message], level: f64, beliefs: &mut Vec<Belief<A>>) {
        let belief = |&Cell { sides, address, own, .. }: &Cell<A>| {
            let mut messages = messages.iter();
            let sum = messages.try_fold(own, |sum, next| Some(sum.plus(&next.at(address)?)))?;
            // A cell that only ties with the level may hold a minimizer.
            Some(Belief::new(sides, address, sum)).filter(|belief| belief.least <= level)
        };
        beliefs.clear();
        self.cells.retain(|cell| belief(cell).map(|belief| beliefs.push(belief)).is_some());
    }

    /// Notes what the `beliefs` about the whole objective say of the cells.
    pub fn record(&mut self, beliefs: &[Belief<A>]) {
        for (cell, belief) in self.cells.iter_mut().zip(beliefs) {
            cell.lower = belief.least;
            let slope = |axis: usize| belief.minorant.slopes[axis].interval().mag();
            cell.falls = std::array::from_fn(|axis| slope(axis) * cell.sides[axis].span());
            cell.others = cell.others.max(minus::<A>(belief.minorant.floor, cell.own.floor));
        }
    }
}
