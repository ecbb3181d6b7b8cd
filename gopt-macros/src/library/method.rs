//! The methods of numbers, lists, iterators and options.

use super::operator::Operator;

/// A real function that only `f64` has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RealFn {
    /// One rule of the runtime, by its name there.
    Rule(&'static str),
    Sin,
    Cos,
    ToRadians,
    ToDegrees,
    Powi,
    Powf,
    Atan2,
    Hypot,
    Log,
    Copysign,
    MulAdd,
    Clamp,
}

/// A method of `f64`, of the integers, or of both.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NumberMethod {
    Real(RealFn),
    Operator(Operator),
    Abs,
    Signum,
    Clamp,
    SinCos,
    IsFinite,
    /// `is_nan` and `is_infinite`.
    IsUndefined,
    /// `is_sign_negative` and `is_sign_positive`.
    HasSign,
}

/// A method of arrays, slices and `Vec`s that only reads them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub enum ListMethod { Iter, AsSlice, ToVec, Len, IsEmpty, First, Last, Get, Windows, Chunks, ChunksExact }

/// A method that makes one iterator of another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub enum Adapter { Filter, Enumerate, Zip, Chain, Skip, Take, Rev, StepBy }

/// A method that runs an iterator.
#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub enum Consumer { Sum, Product, Count, Fold, Any, All, ForEach, Collect }

/// A method of `Option` and `Result`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OptionMethod {
    IsPresent,
    IsAbsent,
    Unwrap,
    UnwrapOr,
    UnwrapOrElse,
    MapOr,
    AndThen,
    /// Any that changes only the error, such as `ok` and `ok_or`.
    Recast,
}

/// A method that the macro knows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Number(NumberMethod),
    List(ListMethod),
    Adapter(Adapter),
    Consumer(Consumer),
    Option(OptionMethod),
    /// Of an array, an iterator or an option.
    Map,
    /// `copied` and `cloned`, of an iterator or an option.
    Copied,
    IntoIter,
    IterMut,
    Push,
    /// Of a range.
    Contains,
    /// `then` of a `bool`.
    Then,
    ThenSome,
    Clone,
    Into,
}

/// The methods that are one rule of the runtime.
#[rustfmt::skip]
const RULES: [(&str, &str); 26] = [
    ("recip", "Recip"), ("sqrt", "Sqrt"), ("cbrt", "Cbrt"),
    ("exp", "Exp"), ("exp2", "Exp2"), ("exp_m1", "ExpM1"),
    ("ln", "Ln"), ("ln_1p", "Ln1p"), ("log2", "Log2"), ("log10", "Log10"),
    ("tan", "Tan"), ("asin", "Asin"), ("acos", "Acos"), ("atan", "Atan"),
    ("sinh", "Sinh"), ("cosh", "Cosh"), ("tanh", "Tanh"), ("asinh", "Asinh"), ("acosh", "Acosh"), ("atanh", "Atanh"),
    ("floor", "Floor"), ("ceil", "Ceil"), ("round", "Round"), ("round_ties_even", "RoundTiesEven"),
    ("trunc", "Trunc"), ("fract", "Fract"),
];

impl NumberMethod {
    pub fn named(name: &str) -> Option<Self> {
        use {NumberMethod::Real, Operator::*, RealFn::*};
        Some(match name {
            "sin" => Real(Sin),
            "cos" => Real(Cos),
            "to_radians" => Real(ToRadians),
            "to_degrees" => Real(ToDegrees),
            "powi" => Real(Powi),
            "powf" => Real(Powf),
            "atan2" => Real(Atan2),
            "hypot" => Real(Hypot),
            "log" => Real(Log),
            "copysign" => Real(Copysign),
            "mul_add" => Real(MulAdd),
            "min" => Self::Operator(Min),
            "max" => Self::Operator(Max),
            "midpoint" => Self::Operator(Midpoint),
            "div_euclid" => Self::Operator(DivEuclid),
            "rem_euclid" => Self::Operator(RemEuclid),
            "pow" => Self::Operator(Pow),
            "div_ceil" => Self::Operator(DivCeil),
            "abs_diff" => Self::Operator(AbsDiff),
            "saturating_sub" => Self::Operator(SaturatingSub),
            "abs" => Self::Abs,
            "signum" => Self::Signum,
            "clamp" => Self::Clamp,
            "sin_cos" => Self::SinCos,
            "is_finite" => Self::IsFinite,
            "is_nan" | "is_infinite" => Self::IsUndefined,
            "is_sign_negative" | "is_sign_positive" => Self::HasSign,
            _ => Real(Rule(RULES.iter().find(|rule| rule.0 == name)?.1)),
        })
    }

    /// The number of arguments after the receiver.
    pub fn arity(self) -> usize {
        use RealFn::*;
        match self {
            Self::Clamp | Self::Real(MulAdd | Clamp) => 2,
            Self::Operator(_) | Self::Real(Powi | Powf | Atan2 | Hypot | Log | Copysign) => 1,
            _ => 0,
        }
    }

    pub fn is_of_reals(self) -> bool {
        !matches!(self, Self::Operator(operator) if !operator.is_real())
    }

    /// Whether integers have it from `Ord`.
    pub fn is_of_ord(self) -> bool {
        matches!(self, Self::Clamp | Self::Operator(Operator::Min | Operator::Max))
    }

    pub fn is_of_integers(self) -> bool {
        matches!(self, Self::Operator(_) | Self::Abs | Self::Signum | Self::Clamp)
    }
}

impl Method {
    /// The method with this name and this many arguments.
    pub fn named(name: &str, arity: usize) -> Option<Self> {
        use {Adapter::*, Consumer::*, ListMethod::*, OptionMethod::*};
        Some(match (name, arity) {
            ("iter", 0) => Self::List(Iter),
            ("as_slice", 0) => Self::List(AsSlice),
            ("to_vec", 0) => Self::List(ToVec),
            ("len", 0) => Self::List(Len),
            ("is_empty", 0) => Self::List(IsEmpty),
            ("first", 0) => Self::List(First),
            ("last", 0) => Self::List(Last),
            ("get", 1) => Self::List(Get),
            ("windows", 1) => Self::List(Windows),
            ("chunks", 1) => Self::List(Chunks),
            ("chunks_exact", 1) => Self::List(ChunksExact),
            ("filter", 1) => Self::Adapter(Filter),
            ("enumerate", 0) => Self::Adapter(Enumerate),
            ("zip", 1) => Self::Adapter(Zip),
            ("chain", 1) => Self::Adapter(Chain),
            ("skip", 1) => Self::Adapter(Skip),
            ("take", 1) => Self::Adapter(Take),
            ("rev", 0) => Self::Adapter(Rev),
            ("step_by", 1) => Self::Adapter(StepBy),
            ("sum", 0) => Self::Consumer(Sum),
            ("product", 0) => Self::Consumer(Product),
            ("count", 0) => Self::Consumer(Count),
            ("fold", 2) => Self::Consumer(Fold),
            ("any", 1) => Self::Consumer(Any),
            ("all", 1) => Self::Consumer(All),
            ("for_each", 1) => Self::Consumer(ForEach),
            ("collect", 0) => Self::Consumer(Collect),
            ("is_some" | "is_ok", 0) => Self::Option(IsPresent),
            ("is_none" | "is_err", 0) => Self::Option(IsAbsent),
            ("unwrap", 0) | ("expect", 1) => Self::Option(Unwrap),
            ("unwrap_or", 1) => Self::Option(UnwrapOr),
            ("unwrap_or_else", 1) => Self::Option(UnwrapOrElse),
            ("map_or", 2) => Self::Option(MapOr),
            ("and_then", 1) => Self::Option(AndThen),
            ("ok", 0) | ("ok_or" | "ok_or_else" | "map_err", 1) => Self::Option(Recast),
            ("map", 1) => Self::Map,
            ("copied" | "cloned", 0) => Self::Copied,
            ("into_iter", 0) => Self::IntoIter,
            ("iter_mut", 0) => Self::IterMut,
            ("push", 1) => Self::Push,
            ("contains", 1) => Self::Contains,
            ("then", 1) => Self::Then,
            ("then_some", 1) => Self::ThenSome,
            ("clone", 0) => Self::Clone,
            ("into", 0) => Self::Into,
            _ => Self::Number(NumberMethod::named(name).filter(|found| found.arity() == arity)?),
        })
    }

    /// Whether its argument only describes a failure, and is never evaluated.
    pub fn takes_error(self) -> bool {
        matches!(self, Self::Option(OptionMethod::Unwrap | OptionMethod::Recast))
    }
}
