//! The tree that `resolve` makes, and that `types` and `lower` read.
//!
//! Every name in it is a binding, an item that the macro can see, a part of the library, or
//! *outer*: tokens that only rustc can resolve. Code that an objective cannot use is kept as its
//! error, which counts only if lowering comes to it.

// Each module uses only those above it.
mod ids;

mod ty;
mod witness;

mod outer;

mod code;

mod program;

pub use code::*;
pub use ids::*;
pub use outer::*;
pub use program::*;
pub use ty::*;
pub use witness::*;
