//! The items in sight.

use proc_macro2::{Ident, TokenStream};
use syn::Member;

use super::code::{Expr, Pattern};
use super::ids::{Binding, FunctionId, Site};
use super::ty::{Source, Type};
use super::witness::Assumption;

/// All that the macro can see.
#[derive(Default)]
pub struct Program {
    pub functions: Vec<Function>,
    pub structs: Vec<Struct>,
    /// The fns of the `impl` blocks.
    pub associated: Vec<Associated>,
    /// What resolving took for granted.
    pub assumptions: Vec<(Site, Assumption)>,
}

/// A fn with a body.
pub struct Function {
    pub name: Ident,
    /// Those of its `impl` block, then its own, then one for each `impl Trait` parameter.
    pub generics: Vec<Generic>,
    /// How many of the generics are the `impl` block's.
    pub inherited: usize,
    /// `Self`.
    pub owner: Option<Type>,
    /// These include `self`.
    pub parameters: Vec<Parameter>,
    pub output: Type,
    pub body: Expr,
    pub site: Site,
    /// A copy for rustc to check, with holes for what it is to confirm. A nested fn is in the copy
    /// of the fn around it.
    pub witness: TokenStream,
    /// Why a call may not run this body: `cfg` or another macro is on the fn.
    pub objection: Option<syn::Error>,
}

pub struct Generic {
    pub binding: Binding,
    pub name: Option<Ident>,
    pub kind: GenericKind,
}

pub enum GenericKind {
    /// A type, with what its bounds tell of it.
    Type(Type),
    /// A const, with its type.
    Const(Type),
}

pub struct Parameter {
    pub pattern: Pattern,
    pub ty: Type,
    /// Whether the body mentions it.
    pub is_used: bool,
}

/// A struct, or any other type with an `impl` block in sight.
pub struct Struct {
    /// Its path, without generic arguments.
    pub path: TokenStream,
    pub generics: Vec<Binding>,
    /// `None` if its declaration is out of sight.
    pub fields: Option<Vec<(Member, Type)>>,
    /// The type, for rustc to tell those of its fields.
    pub source: Option<Source>,
}

/// A fn of an `impl` block.
pub struct Associated {
    pub name: String,
    pub owner: Type,
    /// The trait's name, and its path as written.
    pub implements: Option<(String, TokenStream)>,
    pub function: FunctionId,
}
