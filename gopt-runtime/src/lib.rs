#![doc = include_str!("../README.md")]

// Generated code names the crate so.
#[cfg(test)]
extern crate self as gopt_runtime;

// Each module uses only those above it, and imports an item from the module that defines it.
mod vocabulary;

#[cfg(feature = "checkpoint")]
mod wire;

mod arithmetic;
mod numeric;

mod rules;

mod program;

mod evaluate;
mod plan;

mod prune;

mod search;

mod methods;
mod solution;

#[cfg(feature = "checkpoint")]
mod long;

mod front;

#[cfg(feature = "inari")]
pub use front::backend::Inari;
pub use front::backend::{Backend, Native};
pub use front::bounds::Bounds;
pub use front::evaluator::{Enclosure, Evaluator, FirstOrderTuple, SecondOrderTuple};
#[cfg(feature = "plot")]
pub use front::plot::Plot;
pub use front::shortcuts::{maximize, range, solve};
pub use front::solver::{Solver, WithoutData};
pub use front::special::{erf, erfc, ln_gamma};
pub use gopt_macros::objective;
pub use methods::Method;
/// The `mpi` crate, in the version that [`Solver::mpi`] takes.
#[cfg(feature = "mpi")]
pub use mpi;
pub use plan::Objective;
pub use search::CancelToken;
pub use solution::{Extrema, Max, Maximizer, Min, Minimizer, Solution};
pub use vocabulary::error::Error;
pub use vocabulary::interval::Interval;
pub use vocabulary::progress::Progress;
pub use vocabulary::stats::Stats;
pub use vocabulary::status::{Cause, Shortfall, Status};

/// What generated code needs, and the project's own benchmarks. None of it is promised.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "inari")]
    pub use crate::arithmetic::Ieee;
    pub use crate::arithmetic::operations::{called, inlined};
    pub use crate::arithmetic::vector::{Path, Tabulated, tabulate};
    pub use crate::arithmetic::{Arithmetic, Elementary, Fast};
    pub use crate::front::evaluator::hansen_form;
    #[cfg(feature = "mpi")]
    pub use crate::front::ranks::traffic;
    pub use crate::front::solver::without;
    #[cfg(feature = "mpi")]
    pub use crate::long::cluster::Traffic;
    pub use crate::methods::Accelerator;
    pub use crate::plan::*;
    pub use crate::program::Block;
    pub use crate::program::pass::{Node, Pass, Surface};
    pub use crate::rules::backward::*;
    pub use crate::rules::*;
    pub use num_traits;

    /// The outcome of laying an objective out.
    pub type Planned = Result<Slot, crate::Error>;
}
