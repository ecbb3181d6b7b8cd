//! Bounds and cuts under constraints.
//!
//! A point is *of interest* if it is feasible and no worse than the best one. Each step here keeps every
//! such point of its box, and its ranges hold at all of them. The one exception is the chart, which keeps
//! only those that can be local minimizers.

mod certificate;
mod chart;
mod cuts;
mod envelopes;
mod existence;
mod function;
mod propagate;
mod relaxation;
mod tableau;

pub(crate) use chart::{Chart, Survey};
pub(crate) use existence::Existence;
pub(crate) use propagate::Propagator;
pub(crate) use relaxation::{Relaxation, Scope};
