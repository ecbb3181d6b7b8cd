//! The front door: what a user calls. It may use every other layer, and none uses it.

mod audience;
pub(crate) mod backend;
#[cfg(feature = "progress")]
mod bar;
pub(crate) mod bounds;
mod call;
pub(crate) mod evaluator;
#[cfg_attr(not(feature = "checkpoint"), path = "no_host.rs")]
mod host;
mod job;
#[cfg(feature = "plot")]
pub(crate) mod plot;
#[cfg(feature = "mpi")]
pub(crate) mod ranks;
mod referee;
mod settings;
pub(crate) mod shortcuts;
pub(crate) mod solver;
pub(crate) mod special;
mod turns;
