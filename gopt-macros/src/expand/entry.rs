//! The methods of `Objective`: how the solver's variables and data get to the companion, and to the
//! plain fn.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::GenericParam;

use crate::machine::Form;
use crate::signature::{Parameter, Passing, Role, Signature, Variables};

fn with_bodies(plan: TokenStream, plain: TokenStream) -> TokenStream {
    quote! {
        fn plan<__GoptA: __gopt::Arithmetic>(
            __gopt_plan: &mut __gopt::Plan<__GoptA>,
            __gopt_data: &Self::Data<'_>,
        ) -> __gopt::Planned {
            #plan
        }

        fn plain(
            __gopt_point: &mut __gopt::Coordinates<'_>,
            __gopt_data: &mut Self::Data<'_>,
        ) -> ::core::option::Option<::core::primitive::f64> {
            #plain
        }
    }
}

pub fn stub() -> TokenStream {
    with_bodies(quote!(loop {}), quote!(loop {}))
}

/// A plain fn that `may_panic` is not called, since a panic can abort the program.
pub fn methods(companion: &Ident, signature: &Signature, may_panic: bool) -> TokenStream {
    let name = |index| format_ident!("__gopt_d{index}");
    let parameters = || signature.parameters.iter().enumerate();
    let data: Vec<Ident> = parameters()
        .filter(|(_, parameter)| parameter.is_data())
        .map(|(index, _)| name(index))
        .collect();
    let (planned, plain): (Vec<_>, Vec<_>) = parameters()
        .map(|(index, parameter)| {
            (for_plan(parameter, &name(index)), for_plain(parameter, &name(index)))
        })
        .unzip();
    let generics = signature.generics.iter().map(|generic| match generic {
        GenericParam::Const(syn::ConstParam { ident, .. }) => {
            quote!(::core::option::Option::Some(__gopt::Datum::scalar(&#ident)))
        }
        _ => quote!(::core::option::Option::None),
    });
    let (sizes, path) = (signature.variables().map(fixed_size), &signature.path);
    let has_slice = signature.variables().any(|variables| variables.slices() > 0);
    let plan = quote! {
        let (#(#data),*) = __gopt_data;
        let __gopt_variables = &mut __gopt_plan.variables(#(#sizes)+*, #has_slice)?;
        let __gopt_arguments = (#(#planned,)*);
        #companion::plan(__gopt_plan, &[#(#generics),*], __gopt_arguments)
    };
    let is_lacking =
        |own: &Parameter| matches!(own.role, Role::Unused) && own.owned_type().is_none();
    if may_panic || signature.parameters.iter().any(is_lacking) {
        return with_bodies(plan, quote!(::core::option::Option::None));
    }
    let plain = quote! {
        use __gopt::{WithClone as _, WithDefault as _, WithoutClone as _, WithoutDefault as _};
        let (#(#data),*) = __gopt_data;
        ::core::option::Option::Some(__gopt::Outcome::value(#path(#(#plain),*)))
    };
    with_bodies(plan, plain)
}

/// The companion's argument. `datum` is a reference to the parameter's data.
fn for_plan(parameter: &Parameter, datum: &Ident) -> TokenStream {
    match (&parameter.role, parameter.passing) {
        (Role::Variables(variables), _) => slots(variables),
        (Role::Scalar(_), _) => {
            let place = &parameter.name;
            quote!(__gopt::Datum::scalar(#datum).checked(|| #place.into())?)
        }
        (Role::Floats | Role::Data, Passing::Shared) => quote!(*#datum),
        (Role::Floats | Role::Data, _) => quote!(#datum),
        (Role::Absent | Role::Unused, _) => quote!(()),
    }
}

/// The plain fn's argument. If there is none to be had, the plain fn is not called.
fn for_plain(parameter: &Parameter, datum: &Ident) -> TokenStream {
    let passed = |value| match parameter.passing {
        Passing::Value => value,
        Passing::Shared => quote!(&#value),
        Passing::Mutable => quote!(&mut #value),
    };
    match (&parameter.role, parameter.passing) {
        (Role::Variables(slice @ Variables::Slice(_)), _) => coordinates(slice),
        (Role::Variables(variables), _) => passed(coordinates(variables)),
        (Role::Absent, _) => quote!(::core::option::Option::None),
        (Role::Unused, _) => {
            let ty = parameter.owned_type();
            passed(quote!((&__gopt::Wanted::<#ty>::NEW).made()?))
        }
        (_, Passing::Value) => quote!((&__gopt::Given(&*#datum)).copied()?),
        _ => passed(quote!(**#datum)),
    }
}

/// How many variables there are, apart from those of a slice.
fn fixed_size(variables: &Variables) -> TokenStream {
    match variables {
        Variables::One(_) => quote!(1),
        Variables::Slice(_) | Variables::Vec(_) => quote!(0),
        Variables::Array(element, len) => {
            let (len, size) = (&len.tokens, fixed_size(element));
            quote!(#len * #size)
        }
        Variables::Record(_, fields) => {
            let sizes = fields.iter().map(|field| fixed_size(&field.1));
            quote!((#(#sizes)+*))
        }
    }
}

/// The code that takes the next variables, as the script holds them.
fn slots(variables: &Variables) -> TokenStream {
    match variables {
        Variables::One(None) => quote!(__gopt_variables.one()),
        Variables::One(Some(ty)) => quote!(__gopt_plan.integer::<#ty>(__gopt_variables.one())),
        Variables::Slice(ty) | Variables::Vec(ty) => {
            let element = slots(&Variables::One(*ty));
            quote!(__gopt_variables.slice(|__gopt_variables| #element))
        }
        Variables::Array(element, len) => {
            let (len, element) = (&len.tokens, slots(element));
            quote!(__gopt_variables.array(#len, |__gopt_variables| #element))
        }
        // They are taken in the order of the fields, and held in that of their names.
        Variables::Record(_, fields) => {
            let names: Vec<Ident> =
                (0..fields.len()).map(|index| format_ident!("__gopt_f{index}")).collect();
            let held =
                Form::of_fields(fields.iter().map(|field| field.0.clone()).zip(&names).collect()).1;
            let taken = fields.iter().map(|field| slots(&field.1));
            quote!({ #(let #names = #taken;)* (#(#held,)*) })
        }
    }
}

/// The code that takes the next coordinates of a point, as the plain fn does.
fn coordinates(variables: &Variables) -> TokenStream {
    match variables {
        Variables::One(None) => quote!(__gopt_point.one()),
        Variables::One(Some(ty)) => quote!((__gopt_point.one() as #ty)),
        Variables::Slice(None) => quote!(__gopt_point.slice()),
        Variables::Slice(ty) => {
            let owned = coordinates(&Variables::Vec(*ty));
            quote!(&#owned)
        }
        Variables::Vec(None) => quote!(__gopt_point.slice().to_vec()),
        Variables::Vec(Some(ty)) => quote!(__gopt_point.converted(|__gopt_x| __gopt_x as #ty)),
        Variables::Array(element, _) => {
            let element = coordinates(element);
            quote!(::core::array::from_fn(|_| #element))
        }
        Variables::Record(path, fields) => {
            let (members, values) = (
                fields.iter().map(|field| &field.0),
                fields.iter().map(|field| coordinates(&field.1)),
            );
            if path.is_some() {
                quote!(#path { #(#members: #values),* })
            } else {
                quote!((#(#values,)*))
            }
        }
    }
}
