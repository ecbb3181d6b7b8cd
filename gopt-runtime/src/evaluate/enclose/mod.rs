//! Encloses each row of a sum by a polynomial of degree one or two, and an error.
//!
//! Over a box, let `d` in `[-1, 1]ⁿ` be the scaled offset from the centre. A *model* of a value is
//! `centre + Σ gₘ Tₘ(d) ± error`, with the monomials `Tₘ` of a [`Basis`], and the value's range
//! beside it. It holds at every point where the value is defined.
//!
//! Variables `aₖ` that enter linearly are kept out of the models. A row is then `ψ + Σ aₖ φₖ`, with a
//! model for each of the *parts* `ψ` and `φₖ`, and the widths of the `aₖ` cause no error.

mod algebra;
mod basis;
mod choice;
mod curves;
mod model;
mod parts;
mod piece;
mod plan;
mod scalar;
mod store;
mod table;
#[cfg(test)]
mod tests;

use crate::arithmetic::vector::Path;
use crate::program::rows::{Family, Nodes, Variables};
use crate::vocabulary::interval::Interval;
pub(crate) use basis::{Basis, Bits, Monomial};
use parts::Batch;
pub(crate) use parts::Disc;
pub(crate) use piece::Sources;
pub(crate) use table::{Field, Part, Table};

/// How many rows a pass takes at once. More would spread the cost of a call, but leave the cache.
const BATCH: usize = 64;

/// How to enclose.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub path: Path,
    /// The variables that the rows read.
    pub read: Variables,
    /// Those of them that are kept out of the models.
    pub linear: Variables,
    /// Whether the products of two offsets are monomials, where the variables are few enough.
    pub has_products: bool,
    pub sources: Sources,
    /// Whether a row with a quotient by `D` is multiplied by `D / max |D|`. That is nowhere greater
    /// in magnitude, has no pole, and for a rational model is linear in all variables.
    pub clears_divisors: bool,
}

/// The pass over all rows.
pub(crate) struct Encloser<'p> {
    families: &'p [Family],
    batch: Batch<'p>,
    nodes: Nodes,
    /// The variable of each `aₖ`.
    pub linear: Vec<usize>,
    /// The variable of each offset.
    pub nonlinear: Vec<usize>,
    pub table: Table,
}

impl<'p> Encloser<'p> {
    /// For one or more families.
    pub fn new(families: &'p [Family], settings: Settings) -> Self {
        let members = |set: Variables| Bits(set.into()).collect::<Vec<usize>>();
        let (linear, nonlinear) =
            (members(settings.linear), members(settings.read & !settings.linear));
        let basis = Basis::new(nonlinear.len(), settings.has_products);
        let mut batch = Batch::new(&families[0], basis, settings);
        let (mut nodes, mut parts) = (Nodes::default(), vec![Part::default(); 1 + linear.len()]);
        // A run on no rows shows which monomials each part can have.
        for family in families {
            batch.run(family, 0..0, &mut nodes);
            for &output in &nodes.outputs {
                batch.parts(output).for_each(|(index, model)| parts[index].make_room_for(model));
            }
        }
        let rows = families.iter().map(|family| family.rows * family.outputs.len()).sum();
        let table = Table::new(settings.path, basis, parts, rows);
        Self { families, batch, nodes, linear, nonlinear, table }
    }

    /// Fills the table for a box that is bounded in the nonlinear variables.
    pub fn enclose(&mut self, bounds: &[Interval]) {
        self.enclose_some(bounds, 1);
    }

    /// The box that the table is for.
    pub fn bounds(&self) -> &[Interval] {
        &self.batch.bounds
    }

    /// The same with only every `stride`th batch of rows.
    pub fn enclose_some(&mut self, bounds: &[Interval], stride: usize) {
        self.batch.set_box(bounds);
        self.table.clear();
        for family in self.families {
            for first in (0..family.rows).step_by(stride * BATCH) {
                self.batch.run(family, first..family.rows.min(first + BATCH), &mut self.nodes);
                for &output in &self.nodes.outputs {
                    self.table.append(&self.batch.store, self.batch.parts(output));
                }
            }
        }
        self.table.pad();
    }
}
