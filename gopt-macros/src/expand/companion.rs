//! The companion: the type whose fns lay an objective out, for the solver and for other objectives.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{ConstParam, GenericParam};

use crate::machine::Form;
use crate::signature::{self, Parameter, Passing, Role, Signature, Variables};

pub fn declaration(ConstParam { ident, ty, .. }: &ConstParam) -> TokenStream {
    quote!(const #ident: #ty)
}

/// Whether another objective can call this one from out of sight.
pub fn is_callable(signature: &Signature) -> bool {
    signature.parameters.iter().all(|parameter| match &parameter.role {
        Role::Variables(variables) => {
            !variables.has_record() && !mentions(parameter.ty.to_token_stream(), "impl")
        }
        Role::Absent | Role::Unused => false,
        _ => parameter.passing != Passing::Mutable,
    })
}

pub fn stub(companion: &Ident) -> TokenStream {
    quote! {
        impl #companion {
            pub fn plan<P, T>(_: P, _: &[::core::option::Option<__gopt::Scalar>], _: T) -> __gopt::Planned { loop {} }
            pub fn identify<F>(_: F) -> __gopt::Identity { loop {} }
            pub fn parameters() -> __gopt::UnknownParameters { loop {} }
        }
    }
}

pub fn items(
    companion: &Ident,
    signature: &Signature,
    script: &TokenStream,
    is_callable: bool,
) -> TokenStream {
    // Only a const parameter in a type of the data is generic here. The others are values.
    let typed = signature
        .constants()
        .filter(|constant| is_in_data(signature, &constant.ident))
        .map(declaration);
    let names: Vec<Ident> = (0..signature.parameters.len()).map(signature::argument).collect();
    let (types, passes): (Vec<_>, Vec<_>) =
        signature.parameters.iter().zip(&names).map(received).unzip();
    let generics = signature.generics.iter().enumerate().filter_map(|(index, generic)| {
        let GenericParam::Const(constant) = generic else { return None };
        let (name, ty, inferred) = (signature::generic(index), &constant.ty, inferred(signature, &constant.ident));
        Some(quote!(let #name = match __gopt_generics.get(#index) {
            ::core::option::Option::Some(&::core::option::Option::Some(__gopt_given)) => __gopt_given.typed(<#ty as __gopt::Datum>::KIND),
            _ => #inferred,
        };))
    });
    let identity = is_callable.then(|| identity(companion, signature));
    quote! {
        impl #companion {
            pub fn plan<'__gopt, __GoptA: __gopt::Arithmetic, #(#typed),*>(
                __gopt_plan: &mut __gopt::Plan<__GoptA>,
                __gopt_generics: &[::core::option::Option<__gopt::Scalar>],
                (#(#names,)*): (#(#types,)*),
            ) -> __gopt::Planned {
                #(#passes)*
                #(#generics)*
                #script
            }
        }
        #identity
    }
}

/// The fns by which a caller checks that the name it calls is this fn, and not a plain one that
/// hides it, and learns the types of its parameters. Each const parameter is fixed, so that the
/// caller's can be inferred.
fn identity(companion: &Ident, signature: &Signature) -> TokenStream {
    let (path, types) = (
        &signature.path,
        signature.parameters.iter().map(|parameter| &parameter.ty).collect::<Vec<_>>(),
    );
    let sample = |constant: &ConstParam| {
        let (declaration, is_bool) =
            (declaration(constant), mentions(constant.ty.to_token_stream(), "bool"));
        if is_bool { quote!(#declaration = true;) } else { quote!(#declaration = 1;) }
    };
    let samples = signature.constants().map(sample);
    quote! {
        const _: () = {
            #(#samples)*
            impl #companion {
                pub fn identify<'__gopt, __GoptR>(__gopt_called: impl ::core::ops::Fn(#(#types),*) -> __GoptR + 'static) -> __gopt::Identity {
                    __gopt::Identity::of(__gopt_called, #path)
                }

                pub fn parameters<'__gopt>() -> (#(#types,)*) { loop {} }
            }
        };
    }
}

fn mentions(tokens: TokenStream, name: &str) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions(group.stream(), name),
        TokenTree::Ident(ident) => ident == name,
        _ => false,
    })
}

fn is_in_data(signature: &Signature, constant: &Ident) -> bool {
    signature
        .data()
        .any(|parameter| mentions(parameter.ty.to_token_stream(), &constant.to_string()))
}

/// The value of a const parameter that the caller does not spell out.
fn inferred(signature: &Signature, constant: &Ident) -> TokenStream {
    if is_in_data(signature, constant) {
        return quote!(__gopt::Datum::scalar(&#constant));
    }
    let is_length = |parameter: &Parameter| matches!(&parameter.role, Role::Variables(Variables::Array(_, len)) if *constant == len.tokens.to_string());
    match signature.parameters.iter().position(is_length).map(signature::argument) {
        Some(array) => quote!(#array.size()),
        None => {
            let reason = format!("give `{constant}` in the call of an objective, as in `::<3>`");
            quote!(__gopt::fail(#reason)?)
        }
    }
}

/// The script's type for some variables.
fn held(variables: &Variables) -> TokenStream {
    match variables {
        Variables::One(_) => quote!(__gopt::Slot),
        Variables::Slice(_) | Variables::Vec(_) => quote!(__gopt::List<__gopt::Slot>),
        Variables::Array(element, _) => {
            let element = held(element);
            quote!(__gopt::List<#element>)
        }
        Variables::Record(_, fields) => {
            let parts = Form::of_fields(
                fields.iter().map(|(member, field)| (member.clone(), held(field))).collect(),
            )
            .1;
            quote!((#(#parts,)*))
        }
    }
}

/// The type in which the companion receives a parameter, and the statement that converts it.
fn received((parameter, name): (&Parameter, &Ident)) -> (TokenStream, TokenStream) {
    let (ty, pass) = (&parameter.ty, quote!(__gopt::Argument::pass(#name, __gopt_plan)?));
    let (held, conversion) = match (&parameter.role, parameter.passing) {
        (Role::Variables(variables), _) if variables.has_record() => {
            return (held(variables), quote!());
        }
        (Role::Variables(variables), _) => (held(variables), quote!()),
        (Role::Scalar(_), _) => {
            (quote!(__gopt::Scalar), quote!(let #name = #name.typed(<#ty as __gopt::Datum>::KIND);))
        }
        (Role::Floats, _) => (
            quote!(::std::borrow::Cow<'__gopt, [::core::primitive::f64]>),
            quote!(let #name = &*#name;),
        ),
        (Role::Data, Passing::Shared) => return (quote!(#ty), quote!()),
        (Role::Data, _) => return (quote!(&'__gopt #ty), quote!()),
        (Role::Absent | Role::Unused, _) => return (quote!(()), quote!()),
    };
    (quote!(impl __gopt::Argument<#held>), quote!(let #name: #held = #pass; #conversion))
}
