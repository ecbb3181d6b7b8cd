//! The passes over a program. Each owns its scratch space, so an evaluation allocates nothing.

mod contract;
pub(crate) mod enclose;
mod feasible;
mod gradient;
pub(crate) mod graph;
mod hessian;
mod jacobian;
mod line;
mod range;
pub(crate) mod series;
mod slope;

pub(crate) use contract::Contractor;
pub(crate) use gradient::Gradient;
pub(crate) use hessian::Hessian;
pub(crate) use jacobian::Jacobian;
pub(crate) use line::Derivatives;
pub(crate) use range::{Bound, Ranges};
pub(crate) use slope::{Order, SlopeSweep, Tuple};
