//! The user's tokens: reading them for the stages, and giving them back to rustc.

mod fragments;
mod marks;
mod size;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::parse::Parser;
use syn::{Item, Result};

pub use marks::{is_objective_mark, unmarked};
pub use size::Shallow;

/// rustc overflows its own stack on a run of operators that is some times longer than this.
const LONGEST_RUN_FOR_RUSTC: usize = 2000;

/// Why there is no item.
pub enum Unread {
    Syntax(syn::Error),
    TooLarge(syn::Error),
}

/// Parses the item into a tree that groups as rustc does, and is shallow enough to recurse over.
/// Also returns the tokens for rustc: those that came in, unless it could not take them.
pub fn item(tokens: TokenStream) -> std::result::Result<(Item, TokenStream), Unread> {
    size::check_tokens(&tokens).map_err(Unread::TooLarge)?;
    let item: Item = syn::parse2(fragments::grouped(tokens.clone())).map_err(Unread::Syntax)?;
    let (item, longest_run) = item.shallow().map_err(Unread::TooLarge)?;
    let tokens = if longest_run > LONGEST_RUN_FOR_RUSTC { item.to_token_stream() } else { tokens };
    Ok((item, tokens))
}

/// Parses the arguments of a macro call in such an item.
pub fn arguments<T: Shallow>(parser: impl Parser<Output = T>, tokens: TokenStream) -> Result<T> {
    Ok(parser.parse2(tokens)?.shallow()?.0)
}
