//! The second stage: each expression's type, where the source settles it.
//!
//! This is Rust's inference on a coarser view, in which references vanish and all lists and
//! iterators are one kind of type. A generic fn gets an *instance* for each set of type arguments.
//! What it leaves open is either *outer*, so that the script can ask rustc, or gets Rust's default.
//! Each type that decides a result goes back into the witness, and rustc confirms it there.

mod call;
mod expression;
mod inference;
mod instances;
mod method;
mod pattern;
mod table;
mod typed;

pub use instances::infer;
pub use typed::{Callee, Instance, InstanceId, Typed};
