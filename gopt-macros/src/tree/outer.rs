//! Paths that are left to rustc.

use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::ids::Site;
use super::ty::Type;
use crate::library::{IntegerType, LibraryFn};

/// Copies of the items of the blocks around some code, the innermost first.
#[derive(Clone, Default)]
pub struct Scope(Option<Rc<(TokenStream, Scope)>>);

impl Scope {
    pub fn with(&self, items: TokenStream) -> Self {
        Self(Some(Rc::new((items, self.clone()))))
    }

    /// Puts `code` among the items, so that its paths mean in the script what they do here.
    pub fn surround(&self, code: TokenStream) -> TokenStream {
        match self.0.as_deref() {
            Some((items, outer)) => outer.surround(quote!({ #items #code })),
            None => code,
        }
    }
}

/// A path that only rustc can resolve.
pub struct Outer {
    pub path: syn::ExprPath,
    pub generics: Vec<Type>,
    pub scope: Scope,
    pub site: Site,
    /// What it may be as a fn, if it is no objective, and the path of that.
    pub library: Option<(LibraryFn, TokenStream)>,
    /// Its type, as far as a declaration in sight tells it.
    pub ty: Type,
}

impl Outer {
    /// Code in which `__gopt_callee` is the companion type of this fn, or `stand_in` if it has none.
    pub fn with_companion(&self, stand_in: TokenStream, code: TokenStream) -> TokenStream {
        let mut callee = bare(&self.path.path);
        callee.segments.last_mut().into_iter().for_each(|last| last.ident = companion(&last.ident));
        // The inner import hides the outer one only if it brings a type along.
        self.scope.surround(quote_spanned!(self.located()=> {
            use __gopt::#stand_in as __gopt_callee;
            {
                use #callee as __gopt_callee;
                #code
            }
        }))
    }

    /// Its place, with the macro's hygiene, for code that rustc may reject.
    pub fn located(&self) -> Span {
        Span::call_site().located_at(self.path.span())
    }
}

/// The path without its generic arguments.
pub fn bare(path: &syn::Path) -> syn::Path {
    let mut path = path.clone();
    path.segments.iter_mut().for_each(|segment| segment.arguments = syn::PathArguments::None);
    path
}

/// The name of the type through which other objectives call the fn `function`.
///
/// It is the fn's own name, so that importing the fn imports it too. Only a fn that is named like a
/// primitive type, such as `f32`, gets another, or the primitive would be hidden.
pub fn companion(function: &Ident) -> Ident {
    let name = function.to_string();
    let others = ["f16", "f32", "f64", "f128", "i128", "u128", "bool", "char", "str"];
    if others.contains(&name.as_str()) || IntegerType::named(&name).is_some() {
        Ident::new(&format!("{function}_objective"), function.span())
    } else {
        function.clone()
    }
}
