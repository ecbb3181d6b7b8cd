//! The fns of `std`, `libm` and `num-traits` that an objective can call.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::method::{NumberMethod, RealFn};
use super::operator::Operator;

/// A fn that the macro knows. Each lookup also gives the path by which rustc can confirm it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LibraryFn {
    /// A method named by its path, as in `f64::sin`.
    Method(NumberMethod),
    /// A fn of `libm`, which does what this method does.
    Libm(NumberMethod),
    /// `cmp::min` or `cmp::max`.
    Ordered(Operator),
    /// `f64::from` and its kin.
    From,
    /// `T::from` and its kin of `num-traits`, which give an `Option`.
    NumCast,
    /// A constant of `num-traits`, such as `T::zero`.
    Constant(f64),
    NewVec,
    FromFn,
    Swap,
    /// `Some` and `Ok`.
    Present,
    /// `None`, which is a value.
    Absent,
    /// `Err`.
    Failure,
}

#[rustfmt::skip]
const FLOAT_CONSTANTS: [(&str, f64); 12] = {
    use std::f64::consts::*;
    [
        ("PI", PI), ("TAU", TAU), ("E", E), ("SQRT_2", SQRT_2), ("FRAC_1_SQRT_2", FRAC_1_SQRT_2),
        ("LN_2", LN_2), ("LN_10", LN_10), ("FRAC_1_PI", FRAC_1_PI), ("FRAC_PI_2", FRAC_PI_2),
        ("FRAC_PI_3", FRAC_PI_3), ("FRAC_PI_4", FRAC_PI_4), ("FRAC_PI_6", FRAC_PI_6),
    ]
};

impl LibraryFn {
    /// The fn with this path.
    pub fn at(path: &[&str]) -> Option<(Self, TokenStream)> {
        let path = if let ["std" | "core" | "alloc", rest @ ..] = path { rest } else { path };
        Some(match path {
            ["Some"] | [.., "Option", "Some"] => {
                (Self::Present, quote!(::core::option::Option::<u8>::Some))
            }
            ["None"] | [.., "Option", "None"] => {
                (Self::Absent, quote!(::core::option::Option::<u8>::None))
            }
            ["Ok"] | [.., "Result", "Ok"] => {
                (Self::Present, quote!(::core::result::Result::<u8, u8>::Ok))
            }
            ["Err"] | [.., "Result", "Err"] => {
                (Self::Failure, quote!(::core::result::Result::<u8, u8>::Err))
            }
            [.., "Vec", name @ ("new" | "with_capacity")] => {
                let name = format_ident!("{name}");
                (Self::NewVec, quote!(::std::vec::Vec::<u8>::#name))
            }
            ["from_fn"] | ["array", "from_fn"] => {
                (Self::FromFn, quote!(::core::array::from_fn::<(), 0, fn(usize)>))
            }
            ["mem", "swap"] => (Self::Swap, quote!(::core::mem::swap::<u8>)),
            ["cmp", "min"] => (Self::Ordered(Operator::Min), quote!(::core::cmp::min::<u8>)),
            ["cmp", "max"] => (Self::Ordered(Operator::Max), quote!(::core::cmp::max::<u8>)),
            ["libm", name] => {
                let function = format_ident!("{name}");
                (Self::Libm(libm(name)?), quote!(::libm::#function))
            }
            _ => return None,
        })
    }

    /// The fn that a lone name may be, if it was imported out of the macro's sight. For one of
    /// `libm`, which the user may not even depend on, the path is that of its twin in `std`.
    pub fn imported_as(name: &str) -> Option<(Self, TokenStream)> {
        Self::at(&["cmp", name]).or_else(|| {
            let twin = twin_in_std(name).filter(|&twin| twin != "sin_cos")?;
            let path = format_ident!("{twin}");
            Some((Self::Libm(NumberMethod::named(twin)?), quote!(::core::primitive::f64::#path)))
        })
    }

    /// The associated fn of a primitive type.
    pub fn of_primitive(owner: &TokenStream, name: &Ident) -> Option<(Self, TokenStream)> {
        if name == "from" {
            return Some((Self::From, quote!(<#owner as ::core::convert::From<#owner>>::from)));
        }
        Some((Self::Method(NumberMethod::named(&name.to_string())?), quote!(<#owner>::#name)))
    }

    /// The associated fn of a type parameter that `num-traits` bounds.
    pub fn of_parameter(owner: &Ident, name: &Ident) -> Option<(Self, TokenStream)> {
        let text = name.to_string();
        let (function, bound) = match text.as_str() {
            "from" => {
                let cast = quote!(<#owner as __gopt::num_traits::NumCast>::from::<u8>);
                return Some((Self::NumCast, cast));
            }
            "from_f64" | "from_i32" | "from_u32" | "from_i64" | "from_u64" | "from_usize" => {
                (Self::NumCast, quote!(FromPrimitive))
            }
            "zero" => (Self::Constant(0.0), quote!(Zero)),
            "one" => (Self::Constant(1.0), quote!(One)),
            "nan" => (Self::Constant(f64::NAN), quote!(Float)),
            "infinity" => (Self::Constant(f64::INFINITY), quote!(Float)),
            "neg_infinity" => (Self::Constant(f64::NEG_INFINITY), quote!(Float)),
            "epsilon" => (Self::Constant(f64::EPSILON), quote!(Float)),
            _ => match FLOAT_CONSTANTS.iter().find(|constant| constant.0 == text) {
                Some(constant) => (Self::Constant(constant.1), quote!(FloatConst)),
                None => (Self::Method(NumberMethod::named(&text)?), quote!(Float)),
            },
        };
        Some((function, quote!(<#owner as __gopt::num_traits::#bound>::#name)))
    }
}

/// The method that does what a fn of `libm` does.
fn libm(name: &str) -> Option<NumberMethod> {
    match name {
        "erf" => Some(NumberMethod::Real(RealFn::Rule("Erf"))),
        "erfc" => Some(NumberMethod::Real(RealFn::Rule("Erfc"))),
        _ => NumberMethod::named(twin_in_std(name)?),
    }
}

fn twin_in_std(name: &str) -> Option<&str> {
    Some(match name {
        "fabs" => "abs",
        "fmin" => "min",
        "fmax" => "max",
        "fma" => "mul_add",
        "pow" => "powf",
        "log" => "ln",
        "log1p" => "ln_1p",
        "expm1" => "exp_m1",
        "sincos" => "sin_cos",
        "sqrt" | "cbrt" | "exp" | "exp2" | "log2" | "log10" | "hypot" | "copysign" | "sin"
        | "cos" | "tan" | "asin" | "acos" | "atan" | "atan2" | "sinh" | "cosh" | "tanh"
        | "asinh" | "acosh" | "atanh" | "floor" | "ceil" | "round" | "trunc" => name,
        _ => return None,
    })
}
