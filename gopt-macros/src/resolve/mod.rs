//! The first stage: from syn's tree to [our own](crate::tree), in which every name is resolved.
//!
//! A name that the item declares is *known*. Any other is left to rustc, or is taken for the
//! library's, with an [`Assumption`](crate::tree::Assumption) for rustc to confirm. For that, this
//! stage leaves syn's tree behind as a *witness*: a copy of each fn, with holes for the checks.

mod block;
mod constraint;
mod control;
mod effects;
mod expression;
mod function;
mod items;
mod literal;
mod macros;
mod names;
mod path;
mod pattern;
mod placement;
mod resolver;
mod screen;
mod text;
mod witness;
mod written_type;

use syn::Item;

use crate::tree::Program;
pub use resolver::Marked;
use resolver::Resolver;

/// Resolves the item that the attribute is on. Returns it, and its outermost fns.
pub fn resolve(item: Item) -> (Program, Vec<Marked>) {
    let mut items = match item {
        Item::Mod(module) => module.content.map(|content| content.1).unwrap_or_default(),
        other => vec![other],
    };
    let mut resolver = Resolver::new();
    resolver.module(items.iter_mut().collect());
    (resolver.program, resolver.outermost)
}
