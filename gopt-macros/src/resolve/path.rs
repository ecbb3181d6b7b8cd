//! Paths in expressions.

use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ExprPath;

use super::names::{Meaning, Space, spelling};
use super::resolver::{Resolver, refused};
use crate::library::LibraryFn;
use crate::tree::{Assumption, Const, ExprKind, Library, Outer, StructId, Type, Use, bare};

impl Resolver {
    pub(super) fn path(&mut self, path: &ExprPath) -> ExprKind {
        let Some(last) = path.path.segments.last() else {
            return refused(path, "this path is empty");
        };
        let meaning =
            if path.qself.is_some() { None } else { self.meaning_of(Space::Value, &path.path) };
        let generics = self.generic_arguments(last);
        match meaning {
            Some(Meaning::Variable(binding)) => {
                self.note(binding, Use::Reads);
                ExprKind::Variable(binding)
            }
            Some(Meaning::ConstParameter(binding)) => ExprKind::Const(Const::Parameter(binding)),
            Some(Meaning::Function(id)) => ExprKind::Function(id, generics),
            Some(Meaning::Integer(value, ty)) => ExprKind::Integer(value, Some(ty)),
            Some(Meaning::Struct(id)) => self.constructor(id),
            Some(Meaning::Doubtful) => refused(
                path,
                "`cfg` decides what this name means, which `#[objective]` cannot evaluate: use another name",
            ),
            Some(Meaning::Import(full)) => self.unseen(path, full, generics),
            Some(Meaning::Constant(ty)) => self.outer(path, generics, None, ty),
            Some(_) => self.outer(path, generics, None, Type::Unknown),
            None => self.associated(path, &generics).unwrap_or_else(|| {
                let full = path.path.segments.iter().map(|segment| spelling(&segment.ident));
                self.unseen(path, full.collect(), generics)
            }),
        }
    }

    /// A tuple struct's fn, or a unit struct's value.
    fn constructor(&mut self, id: StructId) -> ExprKind {
        match &self.program.structs[id.0].fields {
            Some(fields) if fields.is_empty() => ExprKind::Record {
                ty: Type::Struct(id, Vec::new()),
                fields: Vec::new(),
                rest: None,
            },
            _ => ExprKind::Constructor(id),
        }
    }

    /// A path to something out of sight, which is imported from or written as `full`.
    fn unseen(&mut self, path: &ExprPath, full: Vec<String>, generics: Vec<Type>) -> ExprKind {
        let full: Vec<&str> = full.iter().map(String::as_str).collect();
        match (LibraryFn::at(&full).filter(|_| path.qself.is_none()), &full[..]) {
            (Some(found), _) => {
                // In `Vec::<u8>::new` the arguments are those of the type.
                let of_type = path.path.segments.iter().nth_back(1).filter(|_| generics.is_empty());
                let generics = of_type.map_or(generics, |owner| self.generic_arguments(owner));
                self.library(bare(&path.path), found, Type::Unknown, generics)
            }
            (None, [name]) => {
                self.outer(path, generics, LibraryFn::imported_as(name), Type::Unknown)
            }
            (None, _) => self.outer(path, generics, None, Type::Unknown),
        }
    }

    fn library(
        &mut self,
        written: impl ToTokens,
        (function, meant): (LibraryFn, TokenStream),
        owner: Type,
        generics: Vec<Type>,
    ) -> ExprKind {
        self.assume(Assumption::SameItem {
            written: written.to_token_stream(),
            meant: meant.clone(),
        });
        // The script has no type parameters, and only `f64` may stand for one.
        let plain = match (&owner, meant.clone().into_iter().last()) {
            (Type::Parameter(_), Some(name)) => quote!(::core::primitive::f64::#name),
            _ => meant,
        };
        ExprKind::Library(Rc::new(Library { function, owner, generics, plain }))
    }

    fn outer(
        &mut self,
        path: &ExprPath,
        generics: Vec<Type>,
        library: Option<(LibraryFn, TokenStream)>,
        ty: Type,
    ) -> ExprKind {
        match syn::parse2(self.detached(path.to_token_stream())) {
            Ok(path) => {
                let (scope, site) = (self.scope.clone(), self.site);
                ExprKind::Outer(Rc::new(Outer { path, generics, scope, site, library, ty }))
            }
            Err(error) => ExprKind::Refused(error),
        }
    }

    /// A fn that belongs to a type, as in `f64::sin`, `T::zero`, `Point::new` or `Self`.
    fn associated(&mut self, path: &ExprPath, generics: &[Type]) -> Option<ExprKind> {
        let segments = &path.path.segments;
        let name = &segments.last()?.ident;
        let owner = match &path.qself {
            Some(qualified) if segments.len() == 1 => self.ty(&qualified.ty),
            Some(_) => return None,
            None if path.path.is_ident("Self") => match self.owner.as_ref()?.ty {
                Type::Struct(id, _) => return Some(self.constructor(id)),
                _ => return None,
            },
            None => {
                let segments = segments.iter().take(segments.len() - 1).cloned().collect();
                self.named_type(&syn::Path { segments, ..path.path.clone() })
            }
        };
        let is_in_sight = self.program.associated.iter().any(|known| known.name == spelling(name));
        let found = match &owner {
            Type::Real => LibraryFn::of_primitive(&quote!(::core::primitive::f64), name),
            Type::Integer(ty) => LibraryFn::of_primitive(&ty.to_token_stream(), name),
            Type::Parameter(_) if !is_in_sight => self.of_parameter(&segments[0].ident, name),
            _ => None,
        };
        match found {
            Some(found) => Some(self.library(path, found, owner, generics.to_vec())),
            None if is_in_sight
                && !matches!(owner, Type::Outer(_) | Type::Unknown | Type::Vec(_)) =>
            {
                Some(ExprKind::Associated(owner, name.clone(), generics.to_vec()))
            }
            None if matches!(owner, Type::Parameter(_)) => Some(refused(
                name,
                format!(
                    "`{name}` is not supported on a type parameter: write `T::from(..).unwrap()`, or use `f64`"
                ),
            )),
            None => None,
        }
    }

    fn of_parameter(
        &mut self,
        owner: &syn::Ident,
        name: &syn::Ident,
    ) -> Option<(LibraryFn, TokenStream)> {
        match self.meaning(Space::Type, owner) {
            Some(Meaning::TypeParameter(_, true)) if name == "from" => {
                let meant = quote!(<#owner as ::core::convert::From<::core::primitive::f64>>::from);
                Some((LibraryFn::From, meant))
            }
            _ => LibraryFn::of_parameter(owner, name),
        }
    }
}
