//! Has rustc confirm what the stages assumed.
//!
//! The *witness* of a fn is a copy that never runs. It has each inferred type written in, and a
//! check for each [`Assumption`] where that was made. So if one is false, the build fails there.

use std::collections::{BTreeSet, HashMap, HashSet};

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;

use crate::library::{IntegerType, NumberMethod, Operator, RealFn};
use crate::tree::{Assumption, Hole, Site, Type};
use crate::types::Typed;

/// The witnesses of an objective and of the fns that it calls.
pub fn witnesses(typed: &Typed) -> TokenStream {
    let mut filler = Filler { typed, assumptions: HashMap::new() };
    for (site, assumption) in typed.program.assumptions.iter().chain(&typed.assumptions) {
        filler.assumptions.entry(*site).or_default().push(assumption);
    }
    let functions: BTreeSet<_> = typed.instances.iter().map(|instance| instance.function).collect();
    let witnesses = functions
        .into_iter()
        .map(|id| filler.filled(typed.program.functions[id.0].witness.clone()));
    let (rivals, outermost) = (rivals(typed), filler.checks(Site::default()));
    quote! {
        #[allow(unconditional_panic, arithmetic_overflow, overflowing_literals)]
        const _: () = {
            #rivals
            #(const _: () = { #witnesses };)*
            #outermost;
        };
    }
}

struct Filler<'a> {
    typed: &'a Typed,
    assumptions: HashMap<Site, Vec<&'a Assumption>>,
}

impl Filler<'_> {
    fn filled(&self, tokens: TokenStream) -> TokenStream {
        let (mut tokens, mut filled) = (tokens.into_iter(), Vec::new());
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Group(group) => filled.push(self.group(&group)),
                TokenTree::Ident(mark) => match Hole::of_mark(&mark.to_string()) {
                    Some(Hole::Site(site)) => filled.extend(self.checks(site)),
                    Some(Hole::Type(id)) => {
                        let Some(TokenTree::Group(value)) = tokens.next() else { continue };
                        filled.extend(self.with_type(
                            &value,
                            self.typed.claims.get(&id),
                            mark.span(),
                        ));
                    }
                    None => filled.push(mark.into()),
                },
                other => filled.push(other),
            }
        }
        filled.into_iter().collect()
    }

    fn group(&self, group: &Group) -> TokenTree {
        let mut filled = Group::new(group.delimiter(), self.filled(group.stream()));
        filled.set_span(group.span());
        filled.into()
    }

    /// An expression in parentheses, in a form that compiles only if it has this type.
    fn with_type(&self, value: &Group, ty: Option<&Type>, span: Span) -> TokenStream {
        let mut inside = value.stream().into_iter();
        if let (Some(Type::Integer(ty)), Some(TokenTree::Literal(literal)), None) =
            (ty, inside.next(), inside.next())
        {
            return syn::LitInt::new(&format!("{literal}{}", ty.name()), span).into_token_stream();
        }
        let (value, span) = (self.group(value), located(span));
        match ty {
            Some(Type::Integer(ty)) => {
                quote_spanned!(span=> ::core::convert::identity::<#ty> #value)
            }
            Some(Type::Real) => {
                quote_spanned!(span=> ::core::convert::identity::<::core::primitive::f64> #value)
            }
            Some(Type::Vec(_)) => quote_spanned!(span=> __gopt::collected #value),
            _ => value.into(),
        }
    }

    /// The statement that checks a site's assumptions, each once.
    fn checks(&self, site: Site) -> TokenStream {
        let (assumptions, mut seen) =
            (self.assumptions.get(&site).into_iter().flatten(), HashSet::new());
        let checks = assumptions
            .map(|assumption| check(assumption))
            .filter(|check| seen.insert(check.to_string()));
        quote!(let _ = || { loop {} #({ #checks })* })
    }
}

/// The user's place, with the macro's hygiene.
fn located(span: Span) -> Span {
    Span::call_site().located_at(span)
}

fn place_of(tokens: &TokenStream) -> Span {
    located(tokens.clone().into_iter().next().map_or_else(Span::call_site, |first| first.span()))
}

fn check(assumption: &Assumption) -> TokenStream {
    match assumption {
        Assumption::SameItem { written, meant } => {
            quote_spanned!(place_of(written)=> __gopt::same(&#meant, &#written);)
        }
        Assumption::SameType { written, meant } => {
            quote_spanned!(place_of(written)=> __gopt::same(__gopt::never::<&#meant>(), __gopt::never::<&#written>());)
        }
        // A macro from a glob import may not hide a different one.
        Assumption::StandardMacro(name) => {
            let arguments = match name.to_string().as_str() {
                "vec" | "assert" | "debug_assert" => quote!(true),
                _ => quote!(true, true),
            };
            quote!(use __gopt::standard_macros::*; #name!(#arguments);)
        }
        Assumption::SubjectTo(path) => {
            quote_spanned!(place_of(path)=> __gopt::same(&__gopt::SubjectTo, &#path!(@identity));)
        }
        Assumption::NotImported { imports, name, is_type } => {
            let marker = format_ident!("AGlobImportHidesThisNameSoImportByName");
            let (own, found) = if *is_type {
                (quote!(type #name = #marker;), quote!(__gopt::never::<#name>()))
            } else {
                (quote!(const #name: #marker = #marker;), quote!(#name))
            };
            quote!(struct #marker; #own { #imports let _: #marker = #found; })
        }
        Assumption::ListMethod(name) => list_method(name),
        Assumption::OpenNumberMethod(name, arity, is_real) => {
            open_number_method(name, *arity, *is_real)
        }
        Assumption::BorrowingMethod(name) => {
            let value = quote!(__gopt::never::<Self>());
            beside_rival(name, quote!(#value.#name(#value);))
        }
        Assumption::Float(name) => {
            quote_spanned!(located(name.span())=> __gopt::is_float::<#name>();)
        }
    }
}

/// Code in which a method is ambiguous wherever another trait than this rival offers it.
fn beside_rival(name: &Ident, probes: TokenStream) -> TokenStream {
    quote! {
        trait ATraitHidesThisMethodSoCallItByItsPath: ::core::marker::Sized { fn #name(self, _: Self) {} }
        impl<T> ATraitHidesThisMethodSoCallItByItsPath for T {}
        #probes
    }
}

/// Calls a method on each type that Rust tries before it comes to a list's own.
fn list_method(name: &Ident) -> TokenStream {
    let (array, vec) = (quote!(__gopt::some_array()), quote!(::std::vec::Vec::new()));
    let (slice, end) = (quote!(__gopt::some_array::<_, 0>()[..]), quote!(__gopt::never()));
    // A receiver of any element type, a sample that settles that type, and the methods that are
    // right to find there, or that an objective never calls there.
    let steps: [(TokenStream, TokenStream, &[&str]); 13] = [
        (quote!(0_f64), quote!(0_f64), &[]),
        (quote!(#array), quote!([()]), &["map"]),
        (quote!(&#array), quote!(&[()]), &["clone", "as_slice"]),
        (quote!(&mut #array), quote!(&mut [()]), &["clone"]),
        (quote!(&&#array), quote!(&&[()]), &["clone"]),
        (quote!(#vec), quote!(::std::vec![()]), &["map"]),
        (quote!(&#vec), quote!(&::std::vec![()]), &["clone", "map", "len", "is_empty", "as_slice"]),
        (quote!(&mut #vec), quote!(&mut ::std::vec![()]), &["clone", "map", "push"]),
        (quote!(&&#vec), quote!(&&::std::vec![()]), &["clone", "map"]),
        (quote!(&mut #slice), quote!(&mut [()][..]), &["clone", "map", "iter_mut"]),
        (quote!(&&#slice), quote!(&&[()][..]), &["clone", "map"]),
        (quote!(#end..#end), quote!(()..()), &["map", "last"]),
        (quote!(#end..=#end), quote!(()..=()), &["map", "last"]),
    ];
    let text = name.unraw().to_string();
    // A number has no method of lists, so a trait may well give it one.
    let steps = steps
        .into_iter()
        .skip(usize::from(text != "clone"))
        .filter(|step| !step.2.contains(&text.as_str()));
    beside_rival(
        name,
        steps.map(|(receiver, sample, _)| quote!((#receiver).#name(#sample);)).collect(),
    )
}

/// Calls a method on a number of open type. The one trait that may offer it is `Float`.
fn open_number_method(name: &Ident, arity: usize, is_real: bool) -> TokenStream {
    if !is_real {
        return beside_rival(name, quote!((0).#name(0);));
    }
    let arguments = std::iter::repeat_n(quote!(__gopt::never()), arity);
    quote!(use __gopt::num_traits::Float as _; (0.0).#name(#(#arguments),*);)
}

/// Rivals for the methods that the witnesses call.
///
/// On a number its own method always wins. On a reference to one, a trait's method that takes
/// `&self` wins instead, and a macro cannot see which traits are in scope. Alone, one more such
/// trait changes nothing, and beside the user's it makes the call ambiguous. The same goes for
/// `any` and `all`, and a trait that takes the iterator by value.
fn rivals(typed: &Typed) -> TokenStream {
    let methods =
        |ty: TokenStream, unsigned: TokenStream, is_meant: fn(NumberMethod, bool) -> bool| {
            let meant = typed
                .number_methods
                .iter()
                .filter(|(_, (method, may_be_integer))| is_meant(*method, *may_be_integer));
            let methods: Vec<_> =
                meant.map(|(name, (method, _))| rival(name, *method, &ty, &unsigned)).collect();
            (!methods.is_empty()).then_some(methods)
        };
    let (real, name) = (
        quote!(::core::primitive::f64),
        format_ident!("ATraitHidesThisF64MethodSoDereferenceTheReceiver"),
    );
    let of_reals = methods(real.clone(), quote!(), |method, _| method.is_of_reals());
    let of_reals =
        of_reals.map(|methods| quote!(trait #name { #(#methods)* } impl #name for #real {}));
    let of_integers = IntegerType::all().filter_map(|ty| {
        // `Ord` has these for a reference too, so another trait's is ambiguous as it is.
        let is_meant = |method: NumberMethod, may_be_integer| may_be_integer && !method.is_of_ord();
        let unsigned = IntegerType { signed: false, ..ty }.into_token_stream();
        let methods = methods(ty.into_token_stream(), unsigned, is_meant)?;
        let name = format_ident!("ATraitHidesThisMethodSoDereferenceThe_{}", ty.name());
        Some(quote!(trait #name { #(#methods)* } impl #name for #ty {}))
    });
    quote! {
        #of_reals
        #(#of_integers)*
        use __gopt::ATraitHidesThisIteratorMethodSoCallItByItsPath as _;
    }
}

fn rival(
    name: &str,
    method: NumberMethod,
    ty: &TokenStream,
    unsigned: &TokenStream,
) -> TokenStream {
    let input = match method {
        NumberMethod::Real(RealFn::Powi) => IntegerType::I32.into_token_stream(),
        NumberMethod::Operator(Operator::Pow) => IntegerType::U32.into_token_stream(),
        _ => ty.clone(),
    };
    let output = match method {
        NumberMethod::IsFinite | NumberMethod::IsUndefined | NumberMethod::HasSign => {
            quote!(::core::primitive::bool)
        }
        NumberMethod::SinCos => quote!((#ty, #ty)),
        NumberMethod::Operator(Operator::AbsDiff) => unsigned.clone(),
        _ => ty.clone(),
    };
    let (name, inputs) = (format_ident!("{name}"), std::iter::repeat_n(input, method.arity()));
    quote!(fn #name(&self, #(_: #inputs),*) -> #output { loop {} })
}
