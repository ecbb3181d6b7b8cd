//! The tables of all bags, and the two passes of dynamic programming over them.

use super::cell::Cell;
use super::focus::Focus;
use super::message::{Belief, Link, Message};
use super::pieces::{Census, Division};
use super::table::Table;
use crate::arithmetic::Arithmetic;
use crate::program::{Bag, WIDEST};
use crate::vocabulary::interval::Interval;

/// Every point that is at or below all levels so far has a cell in each table.
pub(crate) struct Grid<A: Arithmetic> {
    /// Those of each variable, in order.
    pub(super) pieces: Vec<Vec<Interval>>,
    /// Children come before their parents.
    pub(super) tables: Vec<Table<A>>,
    children: Vec<Vec<usize>>,
    /// From each table to its parent.
    links: Vec<Link>,
    lower: f64,
    /// Whether the cells have come without their bounds. The next round then only finds those.
    pub(super) is_blank: bool,
}

/// How a grid is to become finer.
pub(crate) struct Refinement {
    divisions: Vec<Division>,
    focuses: Vec<Focus>,
    /// The most cells that it then has.
    pub cells: usize,
}

/// What each table has told its parent of the terms in its subtree.
pub(crate) struct Ascent(Vec<Message>);

impl<A: Arithmetic> Grid<A> {
    /// The memory for one cell, with its share of the passes' scratch space.
    pub const CELL_BYTES: usize = 2 * (size_of::<Cell<A>>() + size_of::<Belief<A>>());

    /// One piece for each variable.
    pub fn new(bags: Vec<Bag<A>>, outer: &[Interval]) -> Self {
        let (mut children, mut links) = (vec![Vec::new(); bags.len()], Vec::new());
        for (child, bag) in bags.iter().enumerate() {
            bag.parent.inspect(|&parent| children[parent].push(child));
            let above = bag.parent.map_or(&[][..], |parent| &bags[parent].variables);
            links.push(Link::between(&bag.variables, above));
        }
        let whole = |&bound| vec![bound];
        let tables = bags.into_iter().map(|bag| Table::new(bag, outer)).collect();
        Self {
            pieces: outer.iter().map(whole).collect(),
            tables,
            children,
            links,
            lower: f64::NEG_INFINITY,
            is_blank: false,
        }
    }

    pub fn bytes(&self) -> usize {
        self.tables.iter().map(|table| table.cells.capacity() * size_of::<Cell<A>>()).sum()
    }

    /// Whether each variable's pieces lie within `share` of its `outer` bounds.
    pub fn is_within(&self, share: f64, outer: &[Interval]) -> bool {
        self.pieces.iter().zip(outer).all(|(pieces, &outer)| {
            let hull = pieces.iter().copied().reduce(Interval::hull);
            hull.is_none_or(|hull| hull.span() <= share * hull.scale_in(outer))
        })
    }

    /// A lower bound of the objective at the points that are left.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// Plans to halve the critical cells whose error is more than `bearable`, and the pieces that
    /// hold such cells back. `None` if there are neither.
    pub fn refinement(&self, bearable: f64) -> Option<Refinement> {
        let focuses: Vec<Focus> =
            self.tables.iter().map(|table| Focus::of(&table.cells, bearable)).collect();
        let tables = || self.tables.iter().zip(focuses.iter().copied());
        let mut censuses: Vec<_> =
            self.pieces.iter().map(|pieces| vec![Census::default(); pieces.len()]).collect();
        let mut halves_any = false;
        for (table, focus) in tables() {
            halves_any |= table.enrol(focus, &self.pieces, &mut censuses);
        }
        if self.is_blank {
            censuses.iter_mut().flatten().for_each(|census| census.is_wanted = false);
        }
        let divisions: Vec<Division> = self
            .pieces
            .iter()
            .zip(&censuses)
            .map(|(old, census)| Division::of(old, census))
            .collect();
        let cells = tables().map(|(table, focus)| table.count_after(focus, &divisions)).sum();
        let is_finer = halves_any || divisions.iter().any(Division::splits_any);
        (is_finer || self.is_blank).then_some(Refinement { divisions, focuses, cells })
    }

    /// Divides the cells, and passes messages from the leaves to the root. `None` if the alarm
    /// rings, which leaves all cells as they were, or all divided.
    pub fn ascend(
        &mut self,
        Refinement { divisions, focuses, .. }: Refinement,
        level: f64,
        alarm: &dyn Fn() -> bool,
    ) -> Option<Ascent> {
        let tables = self.tables.iter().zip(focuses);
        let divided = tables.map(|(table, focus)| table.divide(focus, &divisions, level, alarm));
        let divided: Vec<_> = divided.collect::<Option<_>>()?;
        self.tables.iter_mut().zip(divided).for_each(|(table, cells)| table.cells = cells);
        self.pieces = divisions.into_iter().map(|division| division.pieces).collect();
        self.is_blank = false;
        let (mut upward, mut beliefs) = (Vec::<Message>::new(), Vec::new());
        for ((table, children), &link) in
            self.tables.iter_mut().zip(&self.children).zip(&self.links)
        {
            if alarm() {
                return None;
            }
            let heard: Vec<&Message> = children.iter().map(|&child| &upward[child]).collect();
            // These are only some of the terms, so no level applies to them.
            table.gather(&heard, f64::INFINITY, &mut beliefs);
            upward.push(Message::new(link, &beliefs));
        }
        Some(Ascent(upward))
    }

    /// The centre of the cells that together give the least bound. `None` if no point is left.
    pub fn lowest_point(&self, Ascent(upward): &Ascent) -> Option<Vec<f64>> {
        let mut point = vec![0.0; self.pieces.len()];
        let mut chosen = vec![[0; WIDEST]; self.tables.len()];
        for (index, Table { bag, cells }) in self.tables.iter().enumerate().rev() {
            let above = bag.parent.map_or([0; WIDEST], |parent| chosen[parent]);
            let cell = &cells[upward[index].lowest_at(above)?];
            chosen[index] = cell.address;
            for (&variable, side) in bag.variables.iter().zip(cell.sides) {
                point[variable] = side.mid();
            }
        }
        Some(point)
    }

    /// Passes messages back to the leaves. Each cell then has a bound of the whole objective, its
    /// min-marginal, and goes if that is above `level`. `None` if the alarm rings.
    pub fn descend(
        &mut self,
        Ascent(upward): Ascent,
        level: f64,
        alarm: &dyn Fn() -> bool,
    ) -> Option<()> {
        let mut downward: Vec<Option<Message>> = upward.iter().map(|_| None).collect();
        let (mut beliefs, mut apart) = (Vec::new(), Vec::new());
        for (index, table) in self.tables.iter_mut().enumerate().rev() {
            let (children, from_parent) = (&self.children[index], downward[index].take());
            let heard: Vec<&Message> =
                children.iter().map(|&child| &upward[child]).chain(&from_parent).collect();
            table.gather(&heard, level, &mut beliefs);
            table.record(&beliefs);
            table.cells.shrink_to_fit();
            for &child in children {
                if alarm() {
                    return None;
                }
                // A child is not told of its own terms, which it would count twice.
                apart.clear();
                apart.extend(beliefs.iter().filter_map(|belief| belief.without(&upward[child])));
                downward[child] = Some(Message::new(self.links[child].reversed(), &apart));
            }
        }
        let whole = self.tables.last().and_then(|root| root.cells.first());
        self.lower = whole.map_or(f64::INFINITY, |cell| cell.lower.max(self.lower));
        Some(())
    }
}
