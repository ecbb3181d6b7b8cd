//! Bounds and cuts for a sum whose terms form a tree of [bags](crate::program::Bag).
//!
//! Each variable is cut into pieces, and each bag keeps a table of cells: boxes in its variables,
//! each within one piece of every variable. A point picks a cell in every table, and these agree on
//! the pieces that they share. Dynamic programming bounds the sum over all such choices, at a cost
//! linear in the number of cells, and also over those through each cell. Where that bound is above
//! the best value, the cell goes. The lowest of the rest are halved for the next round.

mod cell;
#[cfg(feature = "checkpoint")]
mod cover;
mod focus;
mod grid;
mod message;
mod minorant;
mod pieces;
mod sieve;
mod table;
#[cfg(test)]
mod tests;

#[cfg(feature = "checkpoint")]
pub(crate) use cover::Cover;
pub(crate) use grid::{Grid, Refinement};
pub(crate) use sieve::Sieve;
