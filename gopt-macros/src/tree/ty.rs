//! Types, as the source writes them.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Member;

use super::ids::{Binding, StructId};
use crate::library::IntegerType;

/// A type, as far as the source tells it.
#[derive(Clone, Debug)]
pub enum Type {
    Unknown,
    Real,
    Bool,
    Integer(IntegerType),
    Reference {
        is_mutable: bool,
        to: Box<Type>,
    },
    Array(Box<Type>, Option<Const>),
    Slice(Box<Type>),
    Vec(Box<Type>),
    Iterator(Box<Type>),
    Tuple(Vec<Type>),
    /// An `Option` or a `Result`, with the type of its value.
    Optional(Box<Type>),
    Struct(StructId, Vec<Type>),
    Function(Vec<Type>, Box<Type>),
    /// A `dyn Trait` other than a fn or an iterator.
    Object,
    Parameter(Binding),
    /// A const as a generic argument.
    Const(Const),
    /// One that only rustc knows.
    Outer(Source),
    /// An outer name as a generic argument: the type, or else a reference to the const.
    OuterArgument(Source, TokenStream),
}

impl Type {
    /// The type behind any references.
    pub fn referent(&self) -> &Self {
        if let Self::Reference { to, .. } = self { to.referent() } else { self }
    }
}

/// The length of an array, or another const argument.
#[derive(Clone, Debug)]
pub enum Const {
    Integer(i128),
    Bool(bool),
    Parameter(Binding),
    /// The script's code for a reference to it.
    Outer(TokenStream),
}

/// Code that is never run, for a reference to a value of some outer type.
#[derive(Clone, Debug)]
pub struct Source(pub TokenStream);

impl Source {
    pub fn member(&self, member: &Member) -> Self {
        Self(quote!(&(#self).#member))
    }

    pub fn item(&self) -> Self {
        Self(quote!(__gopt::Elements::element(#self)))
    }

    /// The unsigned integer of the same width.
    pub fn unsigned(&self) -> Self {
        Self(quote!(&__gopt::Datum::primitive(#self).abs_diff(0)))
    }

    pub fn payload(&self) -> Self {
        Self(quote!(__gopt::Fallible::payload(#self).unwrap()))
    }
}

impl ToTokens for Source {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.0.to_tokens(tokens);
    }
}
