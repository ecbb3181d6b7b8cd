//! The items in which the witness of an outermost fn stands.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::FnArg;

use super::resolver::Header;
use crate::tree::bare;

/// The signature of a witness. It never runs, so it need not be `const`.
pub fn renamed(signature: &syn::Signature) -> syn::Signature {
    let ident = format_ident!("__gopt_witness");
    let mut signature = syn::Signature { ident, constness: None, abi: None, ..signature.clone() };
    for input in &mut signature.inputs {
        match input {
            FnArg::Typed(syn::PatType { attrs, .. })
            | FnArg::Receiver(syn::Receiver { attrs, .. }) => {
                attrs.retain(|attribute| !attribute.path().is_ident("data"))
            }
        }
    }
    signature
}

/// A witness in a trait of its own, where `Self` means what it does in the `impl` block.
pub fn method_witness(
    header: &Header,
    signature: &syn::Signature,
    body: &syn::Block,
) -> TokenStream {
    let (signature, owner) = (renamed(signature), &header.owner);
    let mut declaration = signature.clone();
    for input in &mut declaration.inputs {
        match input {
            FnArg::Typed(typed) => *typed.pat = syn::parse_quote!(_),
            FnArg::Receiver(own) if own.reference.is_none() => own.mutability = None,
            FnArg::Receiver(_) => {}
        }
    }
    let (generics, arguments, clause) = header.generics.split_for_impl();
    let is_sized = !matches!(owner, syn::Type::Slice(_) | syn::Type::TraitObject(_));
    let sized = is_sized.then(|| quote!(::core::marker::Sized));
    let bounds = header.implements.iter().map(ToTokens::to_token_stream).chain(sized);
    let import = header.implements.as_ref().map(bare).map(|path| quote!(use #path as _;));
    quote! {
        #import
        trait __GoptWitness #generics: #(#bounds)+* #clause { #declaration; }
        impl #generics __GoptWitness #arguments for #owner #clause { #signature { loop {} #body } }
    }
}
