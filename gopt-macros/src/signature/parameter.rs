//! What the later stages know of a signature.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident};
use syn::visit_mut::{self, VisitMut};
use syn::{Lifetime, parse_quote};

use super::variables::Variables;
use crate::tree::Type;

/// What a parameter is for.
pub enum Role {
    Variables(Variables),
    /// A `#[data]` parameter that is one number or truth value of this type.
    Scalar(Type),
    /// A `#[data]` slice of floats, which a calling objective may build itself.
    Floats,
    /// Any other `#[data]` parameter, or `self`.
    Data,
    /// An `Option` that is `None`, as the gradient is that NLopt asks for.
    Absent,
    /// One that the body never mentions, and that holds no variables.
    Unused,
}

/// How the plain fn takes a parameter.
#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    Value,
    Shared,
    Mutable,
}

pub struct Parameter {
    /// What an error calls it.
    pub name: String,
    pub span: Span,
    /// The declared type, for use beside the fn. Every lifetime in it is named `'__gopt`.
    pub ty: syn::Type,
    pub passing: Passing,
    pub role: Role,
}

impl Parameter {
    pub fn is_data(&self) -> bool {
        matches!(self.role, Role::Scalar(_) | Role::Floats | Role::Data)
    }

    /// A type whose values can be passed for it, in the way that it is passed.
    pub fn owned_type(&self) -> Option<syn::Type> {
        let mut ty = match (&self.ty, self.passing) {
            (ty, Passing::Value) => ty.clone(),
            (syn::Type::Reference(reference), _) => (*reference.elem).clone(),
            _ => return None,
        };
        Lifetimes("'_").visit_type_mut(&mut ty);
        match ty {
            syn::Type::Slice(syn::TypeSlice { elem, .. }) => {
                Some(parse_quote!(::std::vec::Vec<#elem>))
            }
            syn::Type::Path(path) if path.path.is_ident("str") => {
                Some(parse_quote!(::std::string::String))
            }
            _ => Some(ty).filter(|ty| !is_opaque(ty)),
        }
    }
}

pub struct Signature {
    pub parameters: Vec<Parameter>,
    /// The type and const parameters, those of the `impl` block first.
    pub generics: Vec<syn::GenericParam>,
    /// The path by which code beside the fn can call it.
    pub path: TokenStream,
}

/// The name under which the script finds a parameter.
pub fn argument(index: usize) -> Ident {
    format_ident!("__gopt_a{index}")
}

/// The name under which the script finds a const parameter.
pub fn generic(index: usize) -> Ident {
    format_ident!("__gopt_g{index}")
}

impl Signature {
    /// The `#[data]` parameters.
    pub fn data(&self) -> impl Iterator<Item = &Parameter> {
        self.parameters.iter().filter(|parameter| parameter.is_data())
    }

    pub fn variables(&self) -> impl Iterator<Item = &Variables> {
        self.parameters.iter().filter_map(|parameter| match &parameter.role {
            Role::Variables(variables) => Some(variables),
            _ => None,
        })
    }

    pub fn constants(&self) -> impl Iterator<Item = &syn::ConstParam> {
        self.generics.iter().filter_map(|generic| {
            if let syn::GenericParam::Const(own) = generic { Some(own) } else { None }
        })
    }
}

/// Whether a type is given only by a trait.
pub fn is_opaque(ty: &syn::Type) -> bool {
    ty.to_token_stream()
        .into_iter()
        .any(|token| matches!(token, TokenTree::Ident(word) if word == "impl" || word == "dyn"))
}

/// Gives every lifetime one name, so that a type can stand outside its fn.
pub struct Lifetimes(pub &'static str);

impl VisitMut for Lifetimes {
    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        reference.lifetime.get_or_insert(parse_quote!('_));
        visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident != "static" {
            *lifetime = Lifetime::new(self.0, Span::call_site());
        }
    }
}
