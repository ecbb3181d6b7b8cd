//! Types and const arguments, as the source writes them.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{GenericArgument, PathArguments, PathSegment, ReturnType, Token, TypeParamBound};

use super::names::{Meaning, Space, spelling};
use super::resolver::Resolver;
use crate::library::{IntegerType, Operator};
use crate::tree::{Assumption, Const, Source, Type, bare};

pub type Bounds = Punctuated<TypeParamBound, Token![+]>;

/// The arguments in a segment's `<>`, but for lifetimes.
pub fn arguments_of(segment: &PathSegment) -> Vec<&GenericArgument> {
    let PathArguments::AngleBracketed(given) = &segment.arguments else { return Vec::new() };
    given.args.iter().filter(|argument| !matches!(argument, GenericArgument::Lifetime(_))).collect()
}

impl Resolver {
    pub(super) fn ty(&mut self, ty: &syn::Type) -> Type {
        match ty {
            syn::Type::Paren(syn::TypeParen { elem, .. })
            | syn::Type::Group(syn::TypeGroup { elem, .. }) => self.ty(elem),
            syn::Type::Reference(reference) => Type::Reference {
                is_mutable: reference.mutability.is_some(),
                to: self.ty(&reference.elem).into(),
            },
            syn::Type::Array(array) => {
                Type::Array(self.ty(&array.elem).into(), self.length(&array.len))
            }
            syn::Type::Slice(slice) => Type::Slice(self.ty(&slice.elem).into()),
            syn::Type::Tuple(tuple) => {
                Type::Tuple(tuple.elems.iter().map(|part| self.ty(part)).collect())
            }
            syn::Type::BareFn(function) => Type::Function(
                function.inputs.iter().map(|input| self.ty(&input.ty)).collect(),
                self.output(&function.output).into(),
            ),
            syn::Type::ImplTrait(opaque) => self.bounded(&opaque.bounds),
            syn::Type::TraitObject(object) => match self.bounded(&object.bounds) {
                Type::Unknown => Type::Object,
                known => known,
            },
            syn::Type::Path(syn::TypePath { qself: None, path }) => self.named_type(path),
            syn::Type::Path(_) | syn::Type::Macro(_) => self.outer_type(ty),
            _ => Type::Unknown,
        }
    }

    pub(super) fn output(&mut self, output: &ReturnType) -> Type {
        if let ReturnType::Type(_, ty) = output { self.ty(ty) } else { Type::Unknown }
    }

    /// What bounds tell of a type: the signature of a fn, or the items of an iterator.
    pub(super) fn bounded(&mut self, bounds: &Bounds) -> Type {
        let mut told = |bound: &TypeParamBound| {
            let TypeParamBound::Trait(bound) = bound else { return None };
            let last = bound.path.segments.last()?;
            if let PathArguments::Parenthesized(signature) = &last.arguments {
                let inputs = signature.inputs.iter().map(|input| self.ty(input)).collect();
                return Some(Type::Function(inputs, self.output(&signature.output).into()));
            }
            match arguments_of(last)[..] {
                [GenericArgument::AssocType(item)] if item.ident == "Item" => {
                    Some(Type::Iterator(self.ty(&item.ty).into()))
                }
                _ => None,
            }
        };
        bounds.iter().find_map(&mut told).unwrap_or(Type::Unknown)
    }

    /// The meaning of a path that is a lone name, or one in the module as in `self::Point`.
    pub(super) fn meaning_of(&mut self, space: Space, path: &syn::Path) -> Option<Meaning> {
        let names: Vec<_> = path.segments.iter().map(|segment| &segment.ident).collect();
        match names[..] {
            _ if path.leading_colon.is_some() => None,
            [name] => self.meaning(space, name),
            [first, name] if first == "self" => {
                self.names.find_at(self.module, space, name).cloned()
            }
            _ => None,
        }
    }

    pub(super) fn named_type(&mut self, path: &syn::Path) -> Type {
        let Some(last) = path.segments.last() else { return Type::Unknown };
        if let Some(owner) = self.owner.as_ref().filter(|_| path.segments[0].ident == "Self") {
            let associated = || owner.types.get(&spelling(&last.ident)).cloned();
            let ty = if path.segments.len() == 1 { Some(owner.ty.clone()) } else { associated() };
            return ty.unwrap_or(Type::Unknown);
        }
        match self.meaning_of(Space::Type, path) {
            Some(Meaning::TypeParameter(binding, _)) => Type::Parameter(binding),
            Some(Meaning::Alias(ty)) => ty,
            Some(Meaning::Struct(id)) => Type::Struct(id, self.generic_arguments(last)),
            None | Some(Meaning::Import(_)) => {
                self.standard_type(path, last).unwrap_or_else(|| self.implemented_type(path, last))
            }
            Some(_) => self.implemented_type(path, last),
        }
    }

    fn implemented_type(&mut self, path: &syn::Path, last: &PathSegment) -> Type {
        let key = bare(path).to_token_stream().to_string();
        match self.implemented.iter().rfind(|known| known.0 == key).map(|known| known.1) {
            Some(id) => Type::Struct(id, self.generic_arguments(last)),
            None => self.outer_type(path),
        }
    }

    /// A primitive, a `Vec`, an `Option` or a `Result`, if the path seems to be one.
    fn standard_type(&mut self, path: &syn::Path, last: &PathSegment) -> Option<Type> {
        let (name, is_lone) = (spelling(&last.ident), path.segments.len() == 1);
        let mut content = || match arguments_of(last).first() {
            Some(GenericArgument::Type(ty)) => Some(Box::new(self.ty(ty))),
            _ => None,
        };
        let (ty, meant) = match (name.as_str(), IntegerType::named(&name)) {
            ("f64", _) if is_lone => (Type::Real, quote!(::core::primitive::f64)),
            ("bool", _) if is_lone => (Type::Bool, quote!(::core::primitive::bool)),
            (_, Some(integer)) if is_lone => (Type::Integer(integer), integer.to_token_stream()),
            ("Vec", _) => (Type::Vec(content()?), quote!(::std::vec::Vec<()>)),
            ("Option", _) => (Type::Optional(content()?), quote!(::core::option::Option<()>)),
            ("Result", _) => (Type::Optional(content()?), quote!(::core::result::Result<(), _>)),
            _ => return None,
        };
        let sample = arguments_of(last).into_iter().map(|_| quote!(()));
        let written = bare(path);
        self.assume(Assumption::SameType { written: quote!(#written<#(#sample),*>), meant });
        Some(ty)
    }

    pub(super) fn outer_type(&mut self, ty: impl ToTokens) -> Type {
        self.source(ty).map_or(Type::Unknown, Type::Outer)
    }

    /// How the script can ask rustc about a type, if it can name it.
    pub(super) fn source(&self, ty: impl ToTokens) -> Option<Source> {
        let ty = self.detached(ty.to_token_stream());
        let has_gap = ty.to_string().split(|c: char| " <>,".contains(c)).any(|word| word == "_");
        let is_named = !has_gap && !self.is_generic(ty.clone());
        is_named.then(|| Source(self.scope.surround(quote!(__gopt::never::<&#ty>()))))
    }

    pub(super) fn generic_arguments(&mut self, segment: &PathSegment) -> Vec<Type> {
        arguments_of(segment).into_iter().map(|argument| self.generic_argument(argument)).collect()
    }

    pub(super) fn generic_argument(&mut self, argument: &GenericArgument) -> Type {
        let constant = match argument {
            GenericArgument::Const(value) => self.constant(value, quote!(_)),
            // A lone name may be a type or a const.
            GenericArgument::Type(syn::Type::Path(name))
                if name.path.get_ident().is_some_and(|name| self.is_const(name)) =>
            {
                self.constant(&syn::parse_quote!(#name), quote!(_))
            }
            GenericArgument::Type(ty) => {
                let value = self.scope.surround(self.detached(quote!(&#ty)));
                return match self.ty(ty) {
                    Type::Outer(source) => Type::OuterArgument(source, value),
                    known => known,
                };
            }
            _ => None,
        };
        constant.map_or(Type::Unknown, Type::Const)
    }

    fn is_const(&self, name: &syn::Ident) -> bool {
        let meaning = self.names.find(Space::Value, name).map(|found| found.0);
        matches!(meaning, Some(Meaning::ConstParameter(_) | Meaning::Integer(..)))
    }

    pub(super) fn length(&mut self, len: &syn::Expr) -> Option<Const> {
        self.constant(len, quote!(::core::primitive::usize))
    }

    /// A const expression of the given type. `None` if it is `_`.
    fn constant(&mut self, value: &syn::Expr, ty: TokenStream) -> Option<Const> {
        if matches!(value, syn::Expr::Infer(_)) {
            return None;
        }
        self.known_constant(value).or_else(|| {
            let value = self.detached(value.to_token_stream());
            let reference = quote!(&::core::convert::identity::<#ty>(#value));
            Some(Const::Outer(self.scope.surround(reference)))
        })
    }

    /// The value, if it is a parameter or plain arithmetic. rustc refuses an overflow in it.
    fn known_constant(&mut self, value: &syn::Expr) -> Option<Const> {
        match value {
            syn::Expr::Paren(syn::ExprParen { expr, .. })
            | syn::Expr::Group(syn::ExprGroup { expr, .. }) => self.known_constant(expr),
            syn::Expr::Block(block) => match &block.block.stmts[..] {
                [syn::Stmt::Expr(only, None)] => self.known_constant(only),
                _ => None,
            },
            syn::Expr::Lit(literal) => match &literal.lit {
                syn::Lit::Int(integer) => integer.base10_parse().ok().map(Const::Integer),
                syn::Lit::Bool(truth) => Some(Const::Bool(truth.value)),
                _ => None,
            },
            syn::Expr::Path(name) => match self.meaning_of(Space::Value, &name.path)? {
                Meaning::ConstParameter(binding) => Some(Const::Parameter(binding)),
                Meaning::Integer(value, _) => Some(Const::Integer(value)),
                _ => None,
            },
            syn::Expr::Binary(binary) => {
                let operands =
                    self.known_constant(&binary.left).zip(self.known_constant(&binary.right));
                let (Const::Integer(a), Const::Integer(b)) = operands? else { return None };
                // A shift can drop bits without an overflow, but not from a number this small.
                let value = Operator::of_token(binary.op)?.fold(a, b, 32)?;
                let is_shift = matches!(binary.op, syn::BinOp::Shl(_));
                (!is_shift || (0..128).contains(&value)).then_some(Const::Integer(value))
            }
            _ => None,
        }
    }
}
