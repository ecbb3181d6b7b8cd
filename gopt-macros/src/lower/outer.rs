//! Paths out of sight: constants, and other objectives, which are called through their own code.

use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};

use super::frame::Frame;
use crate::library::LibraryFn;
use crate::machine::{Class, Flow, Form, Machine, Shape, Unreal, Value};
use crate::tree::{Const, Expr, Outer, Type, bare};

const OUT_OF_SIGHT: &str =
    "the macro cannot see this fn: put it and the objective in a module with `#[objective]`";

impl Frame {
    pub(super) fn outer(
        &self,
        machine: &mut Machine,
        path: &Expr,
        outer: &Rc<Outer>,
    ) -> Flow<Value> {
        let written = &outer.path;
        if !matches!(self.type_of(path), Type::Function(..)) {
            let constant = machine.constant(outer.scope.surround(quote!(&#written)));
            let kind = written
                .path
                .segments
                .last()
                .and_then(|last| Unreal::named(&last.ident.to_string()));
            return Ok(machine.suspect(constant, kind));
        }
        // Only a free fn can be an objective. The case of the names just makes for a better error.
        let is_type =
            |segment: &syn::PathSegment| segment.ident.to_string().starts_with(char::is_uppercase);
        if written.qself.is_some() || written.path.segments.iter().rev().skip(1).any(is_type) {
            let message = format!("{OUT_OF_SIGHT}. Call a trait's fn as a method");
            return Err(syn::Error::new_spanned(written, message).into());
        }
        if written.path.segments.first().is_some_and(|first| first.ident == "libm") {
            let advice = "use another, or `gopt_runtime::ln_gamma` for `lgamma`";
            return Err(syn::Error::new_spanned(
                written,
                format!("this fn of `libm` is not supported: {advice}"),
            )
            .into());
        }
        let generics = outer
            .generics
            .iter()
            .map(|generic| self.generic_argument(machine, generic))
            .collect::<Flow<Vec<_>>>()?;
        let outer = Rc::clone(outer);
        Ok(machine.callable(move |machine, arguments| {
            let arguments = arguments
                .into_iter()
                .map(|value| machine.settled(value))
                .collect::<Flow<Vec<_>>>()?;
            call(machine, &outer, &generics, &arguments)
        }))
    }

    /// The script's `Option<Scalar>` for a generic argument.
    fn generic_argument(&self, machine: &mut Machine, argument: &Type) -> Flow<TokenStream> {
        let value = match argument {
            Type::Const(value) => self.constant(machine, value)?,
            Type::OuterArgument(_, reference) => machine.constant(reference.clone()),
            _ => return Ok(quote!(::core::option::Option::None)),
        };
        machine.scalar(&value).map(|scalar| quote!(::core::option::Option::Some(#scalar)))
    }
}

/// Calls what is an objective, or else may be a fn of `libm`. Only the script can tell which.
fn call(
    machine: &mut Machine,
    outer: &Outer,
    generics: &[TokenStream],
    arguments: &[Value],
) -> Flow<Value> {
    let are_reals =
        arguments.iter().all(|value| matches!(value.class(), Some(Class::Real | Class::Any)));
    let (method, plain) = match &outer.library {
        Some((LibraryFn::Libm(method), plain))
            if are_reals && arguments.len() == method.arity() + 1 =>
        {
            (*method, plain)
        }
        _ => return call_objective(machine, outer, quote!(NotAnObjective), generics, arguments),
    };
    let (identity, name) =
        (identity(outer, quote!(Unmarked)), outer.path.to_token_stream().to_string());
    let is_libm = machine
        .script
        .hoist(quote!(__gopt::Scalar::Bool(#identity == __gopt::Identity::Libm(#name))));
    let of_libm = &mut |machine: &mut Machine| {
        let reals = arguments
            .iter()
            .map(|value| machine.convert_to_real(value.clone()))
            .collect::<Flow<Vec<_>>>()?;
        machine.number_method(method, plain, &reals)
    };
    machine.branch(&Value::Late(is_libm, Class::Bool), of_libm, &mut |machine| {
        call_objective(machine, outer, quote!(Unmarked), generics, arguments)
    })
}

/// The script's code for what the path names. Each const parameter is fixed, as in the companion.
fn identity(outer: &Outer, stand_in: TokenStream) -> TokenStream {
    let samples = outer.generics.iter().map(|argument| match argument {
        Type::Real | Type::Parameter(_) => quote!(::core::primitive::f64),
        Type::Const(Const::Bool(_)) => quote!(true),
        _ => quote!(1),
    });
    let function = bare(&outer.path.path);
    outer.with_companion(
        stand_in,
        quote_spanned!(outer.located()=> __gopt_callee::identify(#function::<#(#samples),*>)),
    )
}

fn call_objective(
    machine: &mut Machine,
    outer: &Outer,
    stand_in: TokenStream,
    generics: &[TokenStream],
    arguments: &[Value],
) -> Flow<Value> {
    let mut passed = Vec::new();
    for argument in arguments {
        if matches!(argument, Value::Record(Form::Struct(_), _) | Value::Function(_)) {
            return machine.refuse(OUT_OF_SIGHT);
        }
        passed.push(machine.shape(argument).and_then(|shape| machine.spill(argument, &shape))?);
    }
    let (identity, name) =
        (identity(outer, stand_in.clone()), bare(&outer.path.path).to_token_stream().to_string());
    let call = quote_spanned!(outer.located()=> __gopt_callee::plan(__gopt_plan, &[#(#generics),*], (#(#passed,)*)));
    let call = outer.with_companion(stand_in, call);
    let slot =
        machine.call_outside(quote!(__gopt_plan.call(#identity, #name, |__gopt_plan| #call)?))?;
    Ok(machine.load(slot, &Shape::Varying(Class::Real)))
}
