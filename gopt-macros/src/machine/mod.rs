//! Computes with values at expansion time, as far as it can. It knows nothing of syntax.
//!
//! A value is known at one of three times. Literal integers, arrays, records, closures and
//! iterators are known *now*, and disappear. Lengths, data and outer constants are known *late*,
//! once per solve, and go into the script. Reals that depend on the variables *vary*, and go into
//! the graph.
//!
//! `shape`, `value`, `cells` and `state` hold the types. Each other file adds a family of
//! operations to the [`Machine`].

mod shape;
mod value;

mod cells;
mod state;

mod borrow;
mod branch;
mod call;
mod constraint;
mod host;
mod iterator;
mod lookup;
mod loops;
mod number;
mod operator;
mod optional;
mod place;
mod region;
mod select;
mod sequence;
mod spill;
mod unreal;
mod whole;

pub use shape::{Class, Form, Shape};
pub use state::{Flow, Machine, Path, Stop};
pub use value::{Cell, Host, Origin, Place, Sequence, Unreal, Value, Width};
