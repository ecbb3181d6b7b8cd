//! The parts of Rust and of its libraries that an objective can use, by name.
//!
//! These tables are the only place where a name stands for a meaning. A new method or fn starts
//! here, and the compiler then asks for its case in `types` and in `lower`.

mod function;
mod integer;
mod method;
mod operator;

pub use function::LibraryFn;
pub use integer::IntegerType;
pub use method::{Adapter, Consumer, ListMethod, Method, NumberMethod, OptionMethod, RealFn};
pub use operator::Operator;
