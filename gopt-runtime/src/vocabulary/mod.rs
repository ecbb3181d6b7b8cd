//! The plain types that every layer speaks in. They depend on nothing else in the crate.

pub(crate) mod error;
pub(crate) mod interval;
pub(crate) mod progress;
pub(crate) mod sought;
pub(crate) mod stats;
pub(crate) mod status;
