//! The `#[objective]` attribute of gopt. Use it through
//! [`gopt-runtime`](https://docs.rs/gopt-runtime), which re-exports it.
//!
//! It is a small compiler, with one module per stage:
//!
//! 1. `resolve` turns the `source` into a `tree` in which every name is a binding, an item in sight,
//!    a part of the `library`, or left to rustc.
//! 2. `types` infers each expression's type, where the source settles it.
//! 3. `lower` evaluates the tree on the `machine`, as far as it can. What is left is a `graph` of real
//!    expressions, and a `script` for the lengths, data and constants that only a solve knows.
//! 4. `simplify` rewrites the graph by identities that keep the domain.
//! 5. `analyse` cuts the graph into blocks.
//! 6. `emit` writes each block's range, slopes, derivatives and contraction.
//!
//! What the first two stages assume, `confirm` has rustc check.

// Each module uses only those above it.
mod library;
mod literal;

mod source;
mod tree;

mod resolve;

mod signature;
mod types;

mod confirm;

mod name;

mod graph;
mod script;

mod machine;

mod lower;
mod simplify;

mod analyse;

mod emit;

mod attribute;

mod expand;

use proc_macro::TokenStream;

/// Compiles a fn for verified optimization.
///
/// The fn stays as written. Beside it goes a type, with the fn's visibility and its name in
/// UpperCamelCase, to name in `solve`.
///
/// The parameters are the variables: `f64`s or integers, alone or in arrays, a slice, a `Vec`, tuples or structs.
/// One marked `#[data]` is instead a value that `solve_with` supplies, and so is `self`. The result
/// is an `f64`, or an `Option` or a `Result` of one that is empty where the fn is undefined.
///
/// On an inline module or an `impl` block, the attribute lets the macro see all the fns, structs
/// and methods in there. Those fns that are marked `#[objective]` too become objectives.
///
/// | Argument | Effect |
/// |---|---|
/// | `name = MyType` | Names the type |
/// | `crate = ::some::path` | Gives the absolute path of `gopt-runtime`, where it is only re-exported |
///
/// The body is ordinary numeric Rust: `let`, mutation, arrays, structs, loops, iterator chains,
/// closures, branches, every real-valued `f64` method, and calls to fns in sight and to other
/// objectives. `subject_to!` states constraints. Anything else is a compile error that says what to write instead.
#[proc_macro_attribute]
pub fn objective(attribute: TokenStream, item: TokenStream) -> TokenStream {
    expand::objective(attribute.into(), item.into()).into()
}
