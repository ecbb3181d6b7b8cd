//! Ranges from series, where natural ranges meet `0·∞`, `0/0` or `∞ - ∞`.
//!
//! Near a point, or at infinity, each node is written as a short sum of monomials `tᵖ Lᵐ` in the
//! distance `t` and its logarithm. All else that it depends on goes into interval coefficients. A
//! zero then cancels against a zero, and of two poles the stronger is seen to win.

mod cases;
mod expander;
mod functions;
mod gauge;
mod infinity;
mod midpoint;
mod point;
mod range;
mod scale;
mod sharp;
mod terms;
#[cfg(test)]
mod tests;
mod zeros;

pub(crate) use expander::{Enclosure, Expander, Request};
pub(crate) use midpoint::AboutMidpoint;
