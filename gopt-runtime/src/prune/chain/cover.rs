//! What is left of a grid, without its bounds. That is all that a checkpoint needs of it.

use super::cell::Cell;
use super::grid::Grid;
use super::table::Table;
use crate::arithmetic::Arithmetic;
use crate::program::WIDEST;
use crate::vocabulary::interval::Interval;
use crate::wire::fields;

/// Every minimizer has a cell in each bag, and these agree on the pieces that they share.
pub(crate) struct Cover {
    /// Those of each variable, in order.
    pieces: Vec<Vec<Interval>>,
    bags: Vec<Tiling>,
}

/// The cells of one bag.
struct Tiling {
    variables: Vec<usize>,
    /// The sides of one cell after another, each with the number of its piece.
    sides: Vec<(Interval, usize)>,
}

fields!(Cover { pieces, bags });
fields!(Tiling { variables, sides });

impl Tiling {
    fn of<A: Arithmetic>(Table { bag, cells }: &Table<A>) -> Self {
        let sides = cells.iter().flat_map(|cell| {
            (0..bag.variables.len()).map(|axis| (cell.sides[axis], cell.address[axis] as usize))
        });
        Self { variables: bag.variables.clone(), sides: sides.collect() }
    }

    /// Its cells, as those of `table`. `None` if that has another bag, or a side is not in its piece.
    fn cells<A: Arithmetic>(
        &self,
        table: &Table<A>,
        pieces: &[Vec<Interval>],
    ) -> Option<Vec<Cell<A>>> {
        (self.variables == table.bag.variables).then_some(())?;
        if self.variables.is_empty() {
            return Some(table.cells.clone());
        }
        let cell = |sides: &[(Interval, usize)]| {
            let mut cell = Cell::new([Interval::point(0.0); WIDEST]);
            for (axis, &variable) in self.variables.iter().enumerate() {
                let &(side, number) = sides.get(axis)?;
                pieces[variable].get(number).filter(|&&piece| piece.hull(side) == piece)?;
                (cell.sides[axis], cell.address[axis]) = (side, number.try_into().ok()?);
            }
            Some(cell)
        };
        self.sides.chunks(self.variables.len()).map(cell).collect()
    }
}

impl<A: Arithmetic> Grid<A> {
    pub fn cover(&self) -> Cover {
        Cover { pieces: self.pieces.clone(), bags: self.tables.iter().map(Tiling::of).collect() }
    }

    /// Has a new grid go on from a cover. `None`, with no change, if that is for other bags.
    pub fn restore(&mut self, Cover { pieces, bags }: &Cover) -> Option<()> {
        (pieces.len() == self.pieces.len() && bags.len() == self.tables.len()).then_some(())?;
        let cells = bags.iter().zip(&self.tables).map(|(bag, table)| bag.cells(table, pieces));
        let cells: Vec<_> = cells.collect::<Option<_>>()?;
        self.tables.iter_mut().zip(cells).for_each(|(table, cells)| table.cells = cells);
        (self.pieces, self.is_blank) = (pieces.clone(), true);
        Some(())
    }
}
