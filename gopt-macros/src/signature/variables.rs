//! The variables that a type holds.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Member;

use crate::library::IntegerType;
use crate::tree::{self, Const, Function, GenericKind, Program, Type};

/// How a parameter holds variables. Those without an integer type are reals.
pub enum Variables {
    One(Option<IntegerType>),
    Array(Box<Variables>, Length),
    /// All that the other parameters leave.
    Slice(Option<IntegerType>),
    /// The same, in a `Vec`.
    Vec(Option<IntegerType>),
    /// A struct with this path, or a tuple. Its fields are in the order of their declaration.
    Record(Option<TokenStream>, Vec<(Member, Variables)>),
}

pub struct Length {
    pub known: Option<usize>,
    /// An expression for it.
    pub tokens: TokenStream,
}

impl Variables {
    pub fn has_record(&self) -> bool {
        match self {
            Self::Array(element, _) => element.has_record(),
            other => matches!(other, Self::Record(..)),
        }
    }

    pub fn has_integer(&self) -> bool {
        match self {
            Self::One(ty) | Self::Slice(ty) | Self::Vec(ty) => ty.is_some(),
            Self::Array(element, _) => element.has_integer(),
            Self::Record(_, fields) => fields.iter().any(|field| field.1.has_integer()),
        }
    }

    /// How many of its parts take all that the others leave.
    pub fn slices(&self) -> usize {
        match self {
            Self::One(_) | Self::Array(..) => 0,
            Self::Slice(_) | Self::Vec(_) => 1,
            Self::Record(_, fields) => fields.iter().map(|field| field.1.slices()).sum(),
        }
    }
}

/// A struct that some type is a field of, with its generic arguments.
pub type Nesting<'t> = (tree::StructId, &'t [Type]);

/// Looks into the types of one objective's parameters.
pub struct Finder<'a> {
    pub program: &'a Program,
    pub function: &'a Function,
}

impl Finder<'_> {
    /// The type, or `f64` for a type parameter of which the bounds tell nothing else.
    pub fn concrete<'t>(&self, ty: &'t Type) -> &'t Type {
        let is_number = |generic: &tree::Generic| matches!((ty, &generic.kind), (Type::Parameter(own), GenericKind::Type(Type::Unknown)) if *own == generic.binding);
        if self.function.generics.iter().any(is_number) { &Type::Real } else { ty }
    }

    /// The variables in a type. `around` holds the arguments of the structs that it is a field of.
    pub fn variables(&self, ty: &Type, around: &[Nesting]) -> Option<Variables> {
        let number = |item| match self.variables(item, around)? {
            Variables::One(ty) => Some(ty),
            _ => None,
        };
        let fields = |fields: Vec<(Member, &Type)>, around: &[Nesting]| {
            let fields =
                fields.into_iter().map(|(member, ty)| Some((member, self.variables(ty, around)?)));
            fields.collect::<Option<Vec<_>>>().filter(|fields| !fields.is_empty())
        };
        match self.concrete(ty) {
            Type::Real => Some(Variables::One(None)),
            Type::Integer(ty) => Some(Variables::One(Some(*ty))),
            Type::Slice(item) if around.is_empty() => number(item).map(Variables::Slice),
            Type::Vec(item) => number(item).map(Variables::Vec),
            Type::Array(item, len) => {
                let element =
                    self.variables(item, around).filter(|element| element.slices() == 0)?;
                Some(Variables::Array(element.into(), self.length(len.as_ref()?, around)?))
            }
            Type::Tuple(parts) => Some(Variables::Record(
                None,
                fields((0..).map(Member::from).zip(parts).collect(), around)?,
            )),
            Type::Struct(id, arguments) if around.iter().all(|outer| outer.0 != *id) => {
                let definition = &self.program.structs[id.0];
                let declared = definition
                    .fields
                    .as_ref()?
                    .iter()
                    .map(|(member, ty)| (member.clone(), ty))
                    .collect();
                Some(Variables::Record(
                    Some(definition.path.clone()),
                    fields(declared, &[around, &[(*id, arguments)]].concat())?,
                ))
            }
            Type::Parameter(binding) => {
                let (argument, outer) = self.struct_argument(*binding, around)?;
                self.variables(argument, outer)
            }
            _ => None,
        }
    }

    /// What stands for a parameter of the innermost struct, and the structs around that one.
    fn struct_argument<'t, 's>(
        &self,
        parameter: tree::Binding,
        around: &'s [Nesting<'t>],
    ) -> Option<(&'t Type, &'s [Nesting<'t>])> {
        let (&(id, arguments), outer) = around.split_last()?;
        let position =
            self.program.structs[id.0].generics.iter().position(|&own| own == parameter)?;
        Some((arguments.get(position)?, outer))
    }

    fn length(&self, len: &Const, around: &[Nesting]) -> Option<Length> {
        Some(match len {
            Const::Integer(len) => {
                let len = usize::try_from(*len).ok()?;
                Length { known: Some(len), tokens: quote!(#len) }
            }
            Const::Outer(reference) => Length { known: None, tokens: quote!((*#reference)) },
            Const::Parameter(binding) => match self.struct_argument(*binding, around) {
                Some((Type::Const(len), outer)) => self.length(len, outer)?,
                _ => {
                    let generic = self
                        .function
                        .generics
                        .iter()
                        .find(|generic| generic.binding == *binding)?;
                    Length { known: None, tokens: generic.name.to_token_stream() }
                }
            },
            Const::Bool(_) => return None,
        })
    }
}
