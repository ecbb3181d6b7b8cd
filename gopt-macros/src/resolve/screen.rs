//! Finds what would change the meaning of code wherever it stands.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, Error, Meta, Token};

use crate::source::is_objective_mark;

const SINGLE: &str = "`f32` rounds in a way that the bounds would not cover: use `f64`";
const CONDITIONAL: &str = "`#[objective]` cannot evaluate `cfg`: put it on the whole objective";

/// The attributes that leave an item's code as it is.
#[rustfmt::skip]
const INERT: [&str; 21] = [
    "allow", "warn", "deny", "forbid", "expect", "doc", "deprecated", "must_use", "rustfmt", "clippy",
    "inline", "cold", "track_caller", "no_mangle", "unsafe", "derive", "repr", "non_exhaustive", "serde",
    "automatically_derived", "data",
];

/// Why code with this attribute may not be what it seems.
fn objection(meta: &Meta) -> Option<Error> {
    let first = &meta.path().segments.first()?.ident;
    if first == "cfg_attr" {
        let parser = Punctuated::<Meta, Token![,]>::parse_terminated;
        let Ok(parts) = meta.require_list().and_then(|list| list.parse_args_with(parser)) else {
            return Some(Error::new_spanned(meta, CONDITIONAL));
        };
        parts.iter().skip(1).find_map(objection)
    } else if first == "cfg" {
        Some(Error::new_spanned(meta, CONDITIONAL))
    } else if INERT.iter().any(|name| first == name) || is_objective_mark(meta.path()) {
        None
    } else {
        let message = "`#[objective]` cannot see what this attribute does: remove it";
        Some(Error::new_spanned(meta, message))
    }
}

/// The first objection to an item's attributes.
pub fn attributes(attributes: &[Attribute]) -> Option<Error> {
    attributes.iter().find_map(|attribute| objection(&attribute.meta))
}

/// Whether `cfg` may remove an item with these attributes.
pub fn is_conditional(attributes: &[Attribute]) -> bool {
    fn mentions_cfg(tokens: TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Group(group) => mentions_cfg(group.stream()),
            TokenTree::Ident(word) => word == "cfg",
            _ => false,
        })
    }
    attributes.iter().any(|attribute| mentions_cfg(attribute.to_token_stream()))
}

/// The first objection to the code that `visit` walks.
pub fn code(visit: impl FnOnce(&mut Screen)) -> Option<Error> {
    let mut screen = Screen(None);
    visit(&mut screen);
    screen.0
}

pub struct Screen(Option<Error>);

impl Screen {
    fn refuse_single(&mut self, tokens: impl ToTokens) {
        self.0.get_or_insert_with(|| Error::new_spanned(tokens, SINGLE));
    }
}

impl Visit<'_> for Screen {
    fn visit_path(&mut self, path: &syn::Path) {
        if let Some(owner) = path.segments.iter().rev().skip(1).find(|owner| owner.ident == "f32") {
            self.refuse_single(&owner.ident);
        }
        visit::visit_path(self, path);
    }

    fn visit_type_path(&mut self, ty: &syn::TypePath) {
        if ty.path.is_ident("f32") {
            self.refuse_single(ty);
        }
        visit::visit_type_path(self, ty);
    }

    fn visit_lit(&mut self, literal: &syn::Lit) {
        if literal.suffix() == "f32" {
            self.refuse_single(literal);
        }
    }

    fn visit_attribute(&mut self, attribute: &Attribute) {
        self.0 = self.0.take().or_else(|| objection(&attribute.meta));
    }

    fn visit_item(&mut self, _: &syn::Item) {
        // A nested fn is screened by itself, and rustc evaluates a constant.
    }
}
