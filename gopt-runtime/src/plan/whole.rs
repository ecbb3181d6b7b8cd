//! Integer variables, and the constraints that fail where the plain fn would panic on them.
//!
//! These slots are whole wherever the variables are, so each limit lies halfway between two
//! integers. No rounding can then leave a point in doubt.

use super::{Datum, Kind, List, Plan, Scalar, Slot};
use crate::arithmetic::Arithmetic;
use crate::program::{Constraint, Origin};
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;

impl<A: Arithmetic> Plan<A> {
    /// Makes the next variable an integer of type `T`.
    pub fn integer<T: Datum>(&mut self, variable: Slot) -> Slot {
        self.program.integers.push(variable.0);
        if let Some((least, greatest)) = T::KIND.map(Kind::ends) {
            let range = Interval::between(least as f64, greatest as f64);
            self.integer_ranges.push((variable.0 as usize, range));
            // The greatest value of a wide type is no float, and the one that it rounds to does not fit.
            if range.sup as i128 > greatest {
                self.restrict(variable, Interval::between(f64::NEG_INFINITY, range.sup), true);
            }
        }
        variable
    }

    /// States that a result does not overflow its type.
    #[inline(never)]
    pub fn fits(&mut self, slot: Slot, kind: Option<Kind>) -> Result<(), Error> {
        let unknown =
            || Error::setup("the type of an integer that depends on the variables is not known");
        let (least, greatest) = kind.ok_or_else(unknown)?.ends();
        let (low, high) = (least as f64 - 0.5, greatest as f64 + 0.5);
        if high.fract() != 0.0 {
            self.restrict(slot, Interval::between(low, high), false);
        } else {
            // Floats this large have no halves: `high` is the first integer that does not fit.
            self.restrict(slot, Interval::between(low, f64::INFINITY), false);
            self.restrict(slot, Interval::between(f64::NEG_INFINITY, high), true);
        }
        Ok(())
    }

    /// States that an integer is above 0.
    pub fn is_positive(&mut self, slot: Slot) {
        self.restrict(slot, Interval::between(0.5, f64::INFINITY), false);
    }

    /// States that an index is below a length. `source` is the text of the access.
    pub fn indexes(&mut self, slot: Slot, len: Scalar, source: &str) -> Result<(), Error> {
        if len.whole()? == 0 {
            return Err(Error::setup(format!("`{source}` indexes an empty list")));
        }
        self.restrict(slot, Interval::between(f64::NEG_INFINITY, len.float() - 0.5), false);
        Ok(())
    }

    fn restrict(&mut self, slot: Slot, allowed: Interval, is_strict: bool) {
        let origin = Origin::Domain;
        self.program.constraints.push(Constraint { slot: slot.0, allowed, is_strict, origin });
    }
}

/// The entries of a table, while they are joined in pairs into a balanced tree.
pub struct Tree(Vec<Slot>);

/// Where two neighbouring runs of entries start.
type Fork = (usize, usize);

impl Tree {
    /// The tree's leaves.
    pub fn of(entries: &List<Slot>) -> Self {
        Self(entries.iter().copied().collect())
    }

    /// The forks, from the leaves up.
    pub fn forks(&self) -> impl Iterator<Item = Fork> + use<> {
        let len = self.0.len();
        let widths = (0..).map(|level| 1 << level).take_while(move |&width| width < len);
        widths.flat_map(move |width| {
            (width..len).step_by(2 * width).map(move |high| (high - width, high))
        })
    }

    /// The least index that takes the upper side of a fork, and the values of both sides.
    pub fn sides(&self, (low, high): Fork) -> (Scalar, Slot, Slot) {
        (Scalar::exact(high as f64), self.0[low], self.0[high])
    }

    /// Takes the value that selects between a fork's sides.
    pub fn join(&mut self, (low, _): Fork, chosen: Slot) {
        self.0[low] = chosen;
    }

    /// The value that selects among all. An empty table has been refused before.
    pub fn root(&self) -> Slot {
        self.0.first().copied().unwrap_or_default()
    }
}
