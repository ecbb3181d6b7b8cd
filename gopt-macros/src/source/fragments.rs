//! Keeps the grouping of `macro_rules!` fragments.
//!
//! A fragment such as `1.0 + 2.0` comes in invisible parentheses. rustc ignores those in any token
//! stream that a macro has put together, and syn does in patterns. So they are made visible.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::Expr;

/// The same group around other tokens.
pub fn regrouped(group: &Group, delimiter: Delimiter, tokens: TokenStream) -> TokenTree {
    let mut new = Group::new(delimiter, tokens);
    new.set_span(group.span());
    new.into()
}

/// The tokens with every fragment visibly grouped, at any depth.
pub fn grouped(tokens: TokenStream) -> TokenStream {
    let inside = |token| match token {
        // syn takes a label only as two tokens of the stream itself.
        TokenTree::Group(group) if is_lifetime(&group) => group.stream(),
        TokenTree::Group(group) => {
            regrouped(&group, group.delimiter(), grouped(group.stream())).into()
        }
        other => other.into(),
    };
    joined(tokens.into_iter().flat_map(inside).collect())
}

fn is_lifetime(group: &Group) -> bool {
    group.delimiter() == Delimiter::None && syn::parse2::<syn::Lifetime>(group.stream()).is_ok()
}

/// A stream of these tokens, with the fragments among them visibly grouped.
pub fn joined(mut tokens: Vec<TokenTree>) -> TokenStream {
    for index in 0..tokens.len() {
        if let TokenTree::Group(group) = &tokens[index]
            && group.delimiter() == Delimiter::None
            && let Some(delimiter) = delimiter(group, &tokens[..index], &tokens[index + 1..])
        {
            tokens[index] = regrouped(group, delimiter, group.stream());
        }
    }
    tokens.into_iter().collect()
}

fn symbol(token: Option<&TokenTree>) -> Option<char> {
    if let Some(TokenTree::Punct(punct)) = token { Some(punct.as_char()) } else { None }
}

/// What a fragment needs around it. A pattern or a type that reads as an expression takes the same.
fn delimiter(fragment: &Group, before: &[TokenTree], after: &[TokenTree]) -> Option<Delimiter> {
    let (previous, next) = (symbol(before.last()), symbol(after.first()));
    let is_receiver = next == Some('.') && symbol(after.get(1)) != Some('.');
    let is_compound = match syn::parse2(fragment.stream()).ok()? {
        // The end of a range pattern takes a sign, but no parentheses.
        Expr::Unary(unary) if matches!(*unary.expr, Expr::Lit(_)) => is_receiver,
        Expr::Lit(_) => is_receiver && fragment.to_string().starts_with('-'),
        Expr::Block(_) => next.is_some_and(|next| next != '#'),
        // `(a.f)(x)` is no method call.
        Expr::Field(_) => true,
        Expr::Binary(_) | Expr::Unary(_) | Expr::Cast(_) | Expr::Range(_) => true,
        Expr::Reference(_) | Expr::Closure(_) | Expr::Struct(_) => true,
        Expr::If(_) | Expr::Match(_) | Expr::Loop(_) | Expr::Return(_) | Expr::Break(_) => {
            next.is_some()
        }
        // An attribute's `name = value` stands alone.
        Expr::Assign(_) => next.is_some_and(|next| next != ','),
        _ => false,
    };
    match (previous, next) {
        _ if !is_compound => None,
        (Some(','), Some(',')) => None,
        // This may be a const argument.
        (Some('<'), Some(',' | '>')) | (Some(','), Some('>')) if !is_type(fragment) => {
            Some(Delimiter::Brace)
        }
        _ => Some(Delimiter::Parenthesis),
    }
}

fn is_type(fragment: &Group) -> bool {
    syn::parse2::<syn::Type>(fragment.stream()).is_ok()
}
