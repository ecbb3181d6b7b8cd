//! The pieces into which a variable's bounds are cut. Bags tell each other what holds on each.

use std::ops::Range;

use crate::program::WIDEST;
use crate::vocabulary::interval::Interval;

/// The number of the piece that a cell is in, for each variable of its bag, and then zeros.
pub(super) type Address = [u32; WIDEST];

/// What the cells in a piece are about to become.
#[derive(Clone, Copy, Default)]
pub(super) struct Census {
    /// Whether there is any.
    pub is_used: bool,
    /// Those of bags with terms.
    pub cells: u32,
    /// Those that will be narrower than the piece.
    pub finer: u32,
    /// Whether a critical cell is narrower than the piece, or loses much along it.
    pub is_wanted: bool,
    /// Whether a cell is to be halved for a glaring error.
    pub is_busy: bool,
}

impl Census {
    /// Halving a piece halves all cells that span it. So where a few cells have large errors, as
    /// along a cusp, it waits until those are mended.
    fn calls_for_split(self) -> bool {
        self.is_wanted && (!self.is_busy || 3 * self.finer >= 2 * self.cells)
    }
}

/// A variable's next pieces.
pub(super) struct Division {
    pub pieces: Vec<Interval>,
    /// Which of them each old piece becomes.
    heirs: Vec<Range<u32>>,
}

/// A side of a cell, and the piece that it is in.
pub(super) type Side = (Interval, u32);

impl Division {
    /// Halves the pieces that call for it, and leaves out those without a cell.
    pub fn of(old: &[Interval], censuses: &[Census]) -> Self {
        let (mut pieces, mut heirs) = (Vec::new(), Vec::with_capacity(old.len()));
        for (&piece, census) in old.iter().zip(censuses) {
            let first = pieces.len() as u32;
            if census.calls_for_split() && piece.can_split() {
                pieces.extend(piece.split_at(piece.mid()));
            } else if census.is_used {
                pieces.push(piece);
            }
            heirs.push(first..pieces.len() as u32);
        }
        Self { pieces, heirs }
    }

    pub fn splits_any(&self) -> bool {
        self.heirs.iter().any(|heirs| heirs.len() > 1)
    }

    /// What becomes of a side: its two parts if its piece is cut inside it or it is to be `halved`.
    #[inline]
    pub fn parts(&self, (side, piece): Side, halved: bool) -> (Side, Option<Side>) {
        let Range { start: first, end } = self.heirs[piece as usize];
        let (cut, last) = (self.pieces[first as usize].sup, end - 1);
        if side.inf < cut && cut < side.sup {
            let [below, above] = side.split_at(cut);
            return ((below, first), Some((above, last)));
        }
        let heir = if side.sup <= cut { first } else { last };
        if halved {
            let [below, above] = side.split_at(side.mid());
            return ((below, heir), Some((above, heir)));
        }
        ((side, heir), None)
    }
}
