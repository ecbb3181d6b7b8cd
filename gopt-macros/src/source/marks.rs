//! Gives the item back as the tokens that came in, but for `#[data]` and inner `#[objective]`s.
//!
//! A body is never opened, so rustc sees exactly what it would without the attribute.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use syn::{Meta, Path};

use super::fragments::{joined, regrouped};

pub fn is_objective_mark(path: &Path) -> bool {
    path.segments.last().is_some_and(|last| last.ident == "objective")
}

/// The item without its marks, and with `added` inside it if it is a module, or else after it.
pub fn unmarked(item: TokenStream, added: TokenStream) -> TokenStream {
    let mut item = spliced(item);
    if keyword(&item) == Some(Keyword::Mod)
        && let Some(TokenTree::Group(body)) = item.last_mut()
    {
        let inside = items(body.stream()).into_iter().chain(added).collect();
        let body = regrouped(body, Delimiter::Brace, inside);
        item.pop();
        return item.into_iter().chain([body]).collect();
    }
    joined(within(item)).into_iter().chain(added).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Keyword {
    Fn,
    Impl,
    Mod,
    Use,
}

fn keyword(item: &[TokenTree]) -> Option<Keyword> {
    item.iter().find_map(|token| match token {
        TokenTree::Ident(word) if word == "fn" => Some(Keyword::Fn),
        TokenTree::Ident(word) if word == "impl" => Some(Keyword::Impl),
        TokenTree::Ident(word) if word == "mod" => Some(Keyword::Mod),
        TokenTree::Ident(word) if word == "use" => Some(Keyword::Use),
        _ => None,
    })
}

/// The tokens, with each item that is a `macro_rules!` fragment taken out of its invisible group.
fn spliced(tokens: TokenStream) -> Vec<TokenTree> {
    let splice = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            let inside = spliced(group.stream());
            if keyword(&inside).is_some() { inside } else { vec![group.into()] }
        }
        other => vec![other],
    };
    tokens.into_iter().flat_map(splice).collect()
}

fn ends_item(token: &TokenTree) -> bool {
    match token {
        TokenTree::Punct(punct) => punct.as_char() == ';',
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            group.stream().into_iter().last().is_some_and(|last| ends_item(&last))
        }
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        _ => false,
    }
}

/// The items of a module or an `impl` block.
fn items(tokens: TokenStream) -> TokenStream {
    let unmark = |item: &[TokenTree]| match keyword(item) {
        Some(Keyword::Fn | Keyword::Impl) => within(without(item, is_objective_mark)),
        // Only the marks may have used an import of the attribute.
        Some(Keyword::Use) => {
            let (inner, own) = item.split_at(inner_attributes(item));
            let allow = quote!(#[allow(unused_imports)]).into_iter();
            inner.iter().cloned().chain(allow).chain(own.iter().cloned()).collect()
        }
        _ => item.to_vec(),
    };
    joined(spliced(tokens).split_inclusive(ends_item).flat_map(unmark).collect())
}

/// How many tokens at the start are attributes of the form `#![..]`.
fn inner_attributes(item: &[TokenTree]) -> usize {
    let is_inner = |tokens: &&[TokenTree]| tokens[1].to_string() == "!";
    3 * item.chunks_exact(3).take_while(is_inner).count()
}

/// One fn or `impl` block, without the marks inside it.
fn within(item: Vec<TokenTree>) -> Vec<TokenTree> {
    let keyword = keyword(&item);
    let unmark = |token| match (&token, keyword) {
        (TokenTree::Group(group), Some(Keyword::Fn))
            if group.delimiter() == Delimiter::Parenthesis =>
        {
            parameters(group)
        }
        (TokenTree::Group(group), Some(Keyword::Impl)) if group.delimiter() == Delimiter::Brace => {
            regrouped(group, Delimiter::Brace, items(group.stream()))
        }
        _ => token,
    };
    item.into_iter().map(unmark).collect()
}

fn parameters(group: &Group) -> TokenTree {
    let all: Vec<TokenTree> = group.stream().into_iter().collect();
    let kept = without(&all, |path| path.is_ident("data"));
    if kept.len() == all.len() {
        return group.clone().into();
    }
    regrouped(group, Delimiter::Parenthesis, kept.into_iter().collect())
}

/// The tokens without the attributes whose path is a mark.
fn without(tokens: &[TokenTree], is_mark: fn(&Path) -> bool) -> Vec<TokenTree> {
    let mut kept: Vec<TokenTree> = Vec::new();
    for token in tokens {
        if let (Some(TokenTree::Punct(hash)), TokenTree::Group(attribute)) = (kept.last(), token)
            && hash.as_char() == '#'
            && syn::parse2::<Meta>(attribute.stream()).is_ok_and(|meta| is_mark(meta.path()))
        {
            kept.pop();
        } else {
            kept.push(token.clone());
        }
    }
    kept
}
