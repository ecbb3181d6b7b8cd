//! Screens the description of a failure, such as the argument of `Err`.
//!
//! It may be any Rust, since no objective reads it. But it is not evaluated either, so it must not
//! change a variable or jump.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::names::{Meaning, Names, Space};
use crate::library::Method;
use crate::tree::Binding;

/// A token by which the code may have an effect.
pub fn first_effect(code: TokenStream, names: &Names) -> Option<TokenTree> {
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    let effect = |(index, token): (usize, &TokenTree)| {
        let (before, after) = (&tokens[..index], &tokens[index + 1..]);
        let is_effect = match token {
            TokenTree::Group(group) => return first_effect(group.stream(), names),
            TokenTree::Ident(word) => match names.find(Space::Value, word) {
                Some((Meaning::Variable(_), _)) => may_be_changed_by(after),
                _ => ["mut", "return", "break", "continue"].iter().any(|keyword| word == keyword),
            },
            TokenTree::Punct(punct) if punct.as_char() == '=' => is_assignment(before, after),
            TokenTree::Punct(punct) => punct.as_char() == '?',
            TokenTree::Literal(_) => false,
        };
        is_effect.then(|| token.clone())
    };
    tokens.iter().enumerate().find_map(effect)
}

/// The variables that the code names.
pub fn variables(code: TokenStream, names: &Names) -> Vec<Binding> {
    let within = |token| match token {
        TokenTree::Group(group) => variables(group.stream(), names),
        TokenTree::Ident(word) => match names.find(Space::Value, &word) {
            Some((Meaning::Variable(binding), _)) => vec![*binding],
            _ => Vec::new(),
        },
        _ => Vec::new(),
    };
    code.into_iter().flat_map(within).collect()
}

fn symbol(token: &TokenTree) -> Option<char> {
    if let TokenTree::Punct(punct) = token { Some(punct.as_char()) } else { None }
}

fn is_assignment(before: &[TokenTree], after: &[TokenTree]) -> bool {
    let mut previous = before.iter().rev().map(symbol);
    match (previous.next().flatten(), previous.next().flatten()) {
        (Some('<'), Some('<')) | (Some('>'), Some('>')) => true,
        (Some('=' | '<' | '>' | '!' | '.'), _) => false,
        _ => !matches!(after.first().and_then(symbol), Some('=' | '>')),
    }
}

/// Whether what follows a variable calls it, or a method on it or on a part that may change it.
fn may_be_changed_by(after: &[TokenTree]) -> bool {
    let is_call = |token: &TokenTree| matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis);
    let ends_path =
        |token: &TokenTree| symbol(token).is_some_and(|symbol| !".:<>".contains(symbol));
    let path = after.split(ends_path).next().unwrap_or_default();
    match path.iter().position(is_call) {
        Some(0) => true,
        Some(call) => !is_harmless(&path[call - 1].to_string()),
        None => false,
    }
}

fn is_harmless(method: &str) -> bool {
    let known = (0..3).find_map(|arity| Method::named(method, arity));
    matches!(method, "to_string" | "to_owned")
        || matches!(known, Some(Method::Number(_) | Method::List(_) | Method::Clone | Method::Into))
}
