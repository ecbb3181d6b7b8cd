//! An objective's parameters: which are variables, in what shape, and which are data.

mod variables;

mod parameter;

mod read;

pub use parameter::{Lifetimes, Parameter, Passing, Role, Signature, argument, generic};
pub use variables::Variables;
