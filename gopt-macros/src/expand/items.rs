//! The items that go beside an objective.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::visit_mut::VisitMut;

use super::{companion, entry};
use crate::resolve::Marked;
use crate::signature::{Lifetimes, Signature};
use crate::tree;

/// What the stages make of a body.
pub struct Compiled {
    pub blocks: TokenStream,
    pub script: TokenStream,
    pub witnesses: TokenStream,
    pub may_panic: bool,
}

pub struct Items<'a> {
    pub marked: &'a Marked,
    pub signature: &'a Signature,
    /// The name of the type to give to `solve`.
    pub name: Ident,
    pub runtime: syn::Path,
}

impl Items<'_> {
    /// All the items. Without a compiled body they are stubs.
    pub fn all(&self, compiled: Option<Compiled>) -> TokenStream {
        let Self { signature, name, runtime, .. } = self;
        let (conditions, allowances) = (self.attributes("cfg"), self.attributes("allow"));
        let public = self.public_items().into_iter().map(|item| quote!(#(#conditions)* #item));
        let (private, companion) = self.companion_type();
        let (items, methods, witnesses) = match compiled {
            Some(Compiled { blocks, script, witnesses, may_panic }) => {
                let callable = companion::items(&companion, signature, &script, private.is_none());
                (
                    quote!(#blocks #callable),
                    entry::methods(&companion, signature, may_panic),
                    witnesses,
                )
            }
            None => (companion::stub(&companion), entry::stub(), TokenStream::new()),
        };
        let constants: Vec<_> = signature.constants().map(companion::declaration).collect();
        let arguments: Vec<_> = signature.constants().map(|constant| &constant.ident).collect();
        let data = signature.data().map(|parameter| &parameter.ty);
        let reals = self.type_parameters();
        quote! {
            #(#public)*

            #(#conditions)*
            #(#allowances)*
            #[allow(warnings, unused, nonstandard_style, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            const _: () = {
                use #runtime::__private as __gopt;

                #witnesses

                // A type parameter may have the objective's name.
                type __GoptObjective<#(#constants),*> = #name<#(#arguments),*>;

                const _: () = {
                    #(type #reals = ::core::primitive::f64;)*
                    #private
                    #items

                    impl<#(#constants),*> __gopt::Objective for __GoptObjective<#(#arguments),*> {
                        type Data<'__gopt> = (#(#data),*);
                        #methods
                    }
                };
            };
        }
    }

    /// The attributes of this name on the fn and on its `impl` block.
    fn attributes(&self, name: &str) -> Vec<&syn::Attribute> {
        let header = self.marked.header.iter().flat_map(|header| &header.attributes);
        let outer = header
            .chain(&self.marked.attributes)
            .filter(|own| matches!(own.style, syn::AttrStyle::Outer));
        outer.filter(|attribute| attribute.path().is_ident(name)).collect()
    }

    fn type_parameters(&self) -> Vec<&Ident> {
        let names = self.signature.generics.iter().filter_map(|generic| match generic {
            syn::GenericParam::Type(own) => Some(&own.ident),
            _ => None,
        });
        names.collect()
    }

    /// The type through which the objective is laid out, with its declaration if that is private.
    fn companion_type(&self) -> (Option<TokenStream>, Ident) {
        if self.marked.header.is_none() && companion::is_callable(self.signature) {
            return (None, tree::companion(&self.marked.signature.ident));
        }
        (
            Some(quote!(
                enum __GoptCompanion {}
            )),
            format_ident!("__GoptCompanion"),
        )
    }

    fn public_items(&self) -> Vec<TokenStream> {
        let (name, function) = (&self.name, &self.marked.signature.ident);
        let constants: Vec<_> = self.signature.constants().map(companion::declaration).collect();
        let doc = format!("The objective `{function}`, to name in `solve`.");
        let derive = quote!(#[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)] #[allow(dead_code)]);
        let Some(header) = &self.marked.header else {
            let visibility = &self.marked.visibility;
            // A clash with another type is reported at the name.
            let unit = quote_spanned!(name.span()=> #visibility struct #name<#(#constants),*>;);
            let (private, companion) = self.companion_type();
            let companion = private.is_none().then(|| quote!(#[doc(hidden)] #[allow(dead_code, non_camel_case_types)] #visibility enum #companion {}));
            return [quote!(#[doc = #doc] #derive #unit)].into_iter().chain(companion).collect();
        };
        // With the owner as an argument, the objective is no more public than that, whatever it is.
        let (unit, arguments) = (
            format_ident!("__Gopt{name}"),
            self.signature.constants().map(|constant| &constant.ident),
        );
        let visibility = if header.implements.is_some() {
            quote!(pub)
        } else {
            self.marked.visibility.to_token_stream()
        };
        let owner = self.concrete(header.owner.clone());
        let alias = quote_spanned!(name.span()=> #visibility type #name<#(#constants),*> = #unit<#owner, #(#arguments),*>;);
        let allow = quote!(#[allow(dead_code, private_interfaces, unreachable_pub, missing_debug_implementations)]);
        vec![
            quote!(#[doc(hidden)] #allow #visibility struct #unit<Owner: ?::core::marker::Sized, #(#constants),*>(::core::marker::PhantomData<Owner>);),
            quote!(#[doc = #doc] #allow #alias),
        ]
    }

    /// A type with `'static` for each lifetime, and `f64` for each type parameter.
    fn concrete(&self, mut ty: syn::Type) -> syn::Type {
        struct Reals<'a>(Vec<&'a Ident>);

        impl VisitMut for Reals<'_> {
            fn visit_type_path_mut(&mut self, ty: &mut syn::TypePath) {
                if self.0.iter().any(|&parameter| ty.path.is_ident(parameter)) {
                    *ty = syn::parse_quote!(::core::primitive::f64);
                }
                syn::visit_mut::visit_type_path_mut(self, ty);
            }
        }

        Lifetimes("'static").visit_type_mut(&mut ty);
        Reals(self.type_parameters()).visit_type_mut(&mut ty);
        ty
    }
}
