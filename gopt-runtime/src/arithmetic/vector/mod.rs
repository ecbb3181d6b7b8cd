//! Arithmetic on many rows of data at once, in the widest lanes that the processor has.
//!
//! A kernel is written once, over [`Vector`]. [`on_path!`] compiles it for each instruction set and
//! picks one at run time. All that a kernel calls must be `#[inline(always)]`, or it is compiled
//! without those instructions.

mod columns;
mod functions;
mod path;
mod span;
#[cfg(test)]
mod tests;
mod value;

pub(crate) use columns::{Buffer, Columns, padded};
pub(crate) use functions::{EXP_DOMAIN, WAVE_LIMIT};
pub use functions::{Tabulated, tabulate};
pub use path::Path;
pub(crate) use path::on_path;
#[cfg(wide_lanes)]
pub(crate) use path::once;
pub(crate) use pulp::Simd;
pub(crate) use span::Span;
pub(crate) use value::{Mask, Vector, Vectors, VectorsMut};

/// The most lanes on any path. Columns are padded to a multiple of this.
pub(crate) const MAX_LANES: usize = 8;

/// `32 u`, with `u = 2^-53` the relative error of one rounding. This share of the terms' magnitudes
/// covers a short computation, or a function of this module and a few roundings.
pub(crate) const ROUND: f64 = 16.0 * f64::EPSILON;

/// About `2^-500`. It covers underflow, and keeps bounds away from the slow subnormal numbers.
pub(crate) const TINY: f64 = 3e-151;

/// `1 + 8192 u`. A bound that is computed from terms of one sign, with fewer roundings than that,
/// holds once it is multiplied by this.
pub(crate) const INFLATE: f64 = 1.0 + 4096.0 * f64::EPSILON;
