//! Which cells of a table are worth work. No bound rests on this.

use super::cell::Cell;
use crate::program::WIDEST;

/// A loss of this many times the bearable one stands out.
const GLARING: f64 = 8.0;
/// The share of the cells that is critical while the lowest has a glaring error, and otherwise.
const SHARES: [f64; 2] = [0.25, 0.7];

#[derive(Clone, Copy)]
pub(super) struct Focus {
    /// Cells with a bound up to this hold the table's down. The others may go once those are finer.
    critical: f64,
    /// An error that is not worth mending.
    bearable: f64,
}

impl Focus {
    /// The lowest share of the cells is critical, and so are all that nearly tie with the least.
    pub fn of<A>(cells: &[Cell<A>], bearable: f64) -> Self {
        let mut focus = Self { critical: f64::INFINITY, bearable };
        if let Some(lowest) = cells.iter().min_by(|a, b| a.lower.total_cmp(&b.lower)) {
            let share = if focus.is_glaring(lowest) { SHARES[0] } else { SHARES[1] };
            let mut bounds: Vec<f64> = cells.iter().map(|cell| cell.lower).collect();
            let rank = (share * cells.len() as f64) as usize;
            let (_, quantile, _) = bounds.select_nth_unstable_by(rank, f64::total_cmp);
            focus.critical = quantile.max(lowest.lower + bearable);
        }
        focus
    }

    pub fn is_critical<A>(self, cell: &Cell<A>) -> bool {
        cell.lower <= self.critical
    }

    pub fn is_glaring<A>(self, cell: &Cell<A>) -> bool {
        cell.error > GLARING * self.bearable
    }

    /// Whether the slopes of the messages are far from cancelling along a side.
    pub fn is_steep<A>(self, cell: &Cell<A>, axis: usize) -> bool {
        cell.falls[axis] > GLARING * self.bearable
    }

    /// The sides of a cell that are to be halved for its own error.
    pub fn halves<A>(self, cell: &Cell<A>) -> [bool; WIDEST] {
        let is_due = self.is_critical(cell) && cell.error > self.bearable;
        if is_due { cell.culprits } else { [false; WIDEST] }
    }
}
