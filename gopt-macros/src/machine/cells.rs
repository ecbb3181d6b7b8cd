//! The values of the local variables, with a trail of their changes.
//!
//! So finding what an arm or a loop changed, and undoing it, costs only as much as it changed.

use std::collections::BTreeMap;
use std::ops::Index;

use super::value::{Cell, Value};

#[derive(Default)]
pub struct Cells {
    values: Vec<Value>,
    /// Each write, with the value that it replaced.
    trail: Vec<(Cell, Value)>,
}

/// A moment to compare with. It speaks only of the cells that there were then.
#[derive(Clone, Copy)]
pub struct Moment {
    next: Cell,
    writes: usize,
}

impl Index<Cell> for Cells {
    type Output = Value;

    fn index(&self, cell: Cell) -> &Value {
        &self.values[cell.0]
    }
}

impl Cells {
    /// A new cell. None is ever used again, so a closure or a `&mut` can outlive its scope.
    pub fn add(&mut self, value: Value) -> Cell {
        self.values.push(value);
        Cell(self.values.len() - 1)
    }

    pub fn set(&mut self, cell: Cell, value: Value) {
        self.trail.push((cell, std::mem::replace(&mut self.values[cell.0], value)));
    }

    pub fn now(&self) -> Moment {
        Moment { next: Cell(self.values.len()), writes: self.trail.len() }
    }

    /// The cells that have changed, each with the value that it had.
    pub fn changed_since(&self, moment: Moment) -> BTreeMap<Cell, Value> {
        let mut earliest = BTreeMap::new();
        for (cell, old) in self.trail[moment.writes..].iter().filter(|write| write.0 < moment.next)
        {
            earliest.entry(*cell).or_insert(old);
        }
        let changed = earliest.into_iter().filter(|(cell, old)| self[*cell] != **old);
        changed.map(|(cell, old)| (cell, old.clone())).collect()
    }

    /// Puts the old values back, and returns the ones that they replace.
    pub fn undo(&mut self, moment: Moment) -> BTreeMap<Cell, Value> {
        let mut changed = self.changed_since(moment);
        changed.iter_mut().for_each(|(cell, old)| std::mem::swap(&mut self.values[cell.0], old));
        self.trail.truncate(moment.writes);
        changed
    }
}
