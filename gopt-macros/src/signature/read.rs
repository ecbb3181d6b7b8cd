//! Reads a signature, and refuses one that is no objective's.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use syn::{Error, FnArg, Result, ReturnType, parse_quote};

use super::parameter::{Lifetimes, Parameter, Passing, Role, Signature, is_opaque};
use super::variables::Finder;
use crate::resolve::Marked;
use crate::tree::{self, Program, Type};

impl Signature {
    /// Reads the signature. What can be read is returned even beside an error, so that a stub can
    /// stand in for the objective.
    pub fn read(program: &Program, marked: &Marked) -> (Self, Result<()>) {
        let (reader, mut errors) = (
            Reader {
                finder: Finder { program, function: &program.functions[marked.function.0] },
                marked,
            },
            Vec::new(),
        );
        let parameters = marked.signature.inputs.iter().zip(&reader.finder.function.parameters);
        let parameters = parameters.filter_map(|(written, own)| {
            reader.parameter(written, own).map_err(|error| errors.push(error)).ok()
        });
        let generics =
            marked.header.iter().map(|header| &header.generics).chain([&marked.signature.generics]);
        let generics = generics
            .flat_map(|generics| &generics.params)
            .filter(|generic| !matches!(generic, syn::GenericParam::Lifetime(_)));
        let signature = Self {
            parameters: parameters.collect(),
            generics: generics.cloned().collect(),
            path: reader.path(),
        };
        let verdict = errors.into_iter().next().map_or_else(|| reader.check(&signature), Err);
        (signature, verdict)
    }
}

struct Reader<'a> {
    finder: Finder<'a>,
    marked: &'a Marked,
}

impl Reader<'_> {
    fn check(&self, signature: &Signature) -> Result<()> {
        let (written, refuse) =
            (&self.marked.signature, |span, message: &str| Err(Error::new(span, message)));
        if let Some(span) =
            written.asyncness.map(|token| token.span).or(written.unsafety.map(|token| token.span))
        {
            return refuse(span, "an objective is a plain fn: remove this keyword");
        }
        let is_real = |ty: &Type| matches!(self.finder.concrete(ty), Type::Real);
        match (&written.output, &self.finder.function.output) {
            (ReturnType::Default, _) => {
                return refuse(
                    written.ident.span(),
                    "an objective returns its value: add `-> f64`",
                );
            }
            (_, Type::Optional(payload)) if is_real(payload) => {}
            (ReturnType::Type(_, ty), output) if !is_real(output) => {
                let message = "an objective returns `f64`, `Option<f64>` or `Result<f64, _>`. A helper that returns \
                               anything else needs no attribute: put it and the objective in a module with `#[objective]`";
                return Err(Error::new_spanned(ty, message));
            }
            _ => {}
        }
        let mut slices = 0;
        for parameter in &signature.parameters {
            slices += if let Role::Variables(variables) = &parameter.role {
                variables.slices()
            } else {
                0
            };
            if slices > 1 {
                return refuse(
                    parameter.span,
                    "the bounds can size only one slice: make this an array, or mark it `#[data]`",
                );
            }
        }
        if signature.variables().next().is_none() {
            let message = "an objective needs a variable, such as `x: f64`. A helper without one needs no \
                           attribute: put it and the objective in a module with `#[objective]`";
            return refuse(written.ident.span(), message);
        }
        Ok(())
    }

    fn parameter(&self, written: &FnArg, own: &tree::Parameter) -> Result<Parameter> {
        let (name, span, ty) = match written {
            FnArg::Receiver(receiver) => {
                ("self".to_owned(), receiver.self_token.span, &*receiver.ty)
            }
            FnArg::Typed(typed) => match &*typed.pat {
                syn::Pat::Ident(binding) => {
                    (binding.ident.to_string(), binding.ident.span(), &*typed.ty)
                }
                syn::Pat::Wild(wild) if !is_data(written)? => {
                    ("_".to_owned(), wild.span(), &*typed.ty)
                }
                pattern => ("data".to_owned(), pattern.span(), &*typed.ty),
            },
        };
        let passing = match own.ty {
            Type::Reference { is_mutable: true, .. } => Passing::Mutable,
            Type::Reference { .. } => Passing::Shared,
            _ => Passing::Value,
        };
        let role = if is_data(written)? {
            self.data(&own.ty, ty)?
        } else {
            self.unmarked(own, passing, &name, ty)?
        };
        Ok(Parameter { name, span, ty: self.detached(ty), passing, role })
    }

    fn data(&self, ty: &Type, written: &syn::Type) -> Result<Role> {
        Ok(match (self.finder.concrete(ty), ty.referent()) {
            (scalar @ (Type::Real | Type::Bool | Type::Integer(_)), _) => {
                Role::Scalar(scalar.clone())
            }
            (_, referent)
                if matches!(
                    self.finder.concrete(referent),
                    Type::Function(..) | Type::Parameter(_)
                ) || is_opaque(written) =>
            {
                return Err(Error::new_spanned(
                    written,
                    "data is only read: use numbers, slices, tuples or structs",
                ));
            }
            (Type::Reference { is_mutable: false, to }, _) if matches!(&**to, Type::Slice(item) if matches!(self.finder.concrete(item), Type::Real)) => {
                Role::Floats
            }
            _ => Role::Data,
        })
    }

    fn unmarked(
        &self,
        own: &tree::Parameter,
        passing: Passing,
        name: &str,
        written: &syn::Type,
    ) -> Result<Role> {
        let held = if let (Type::Reference { to, .. }, Passing::Shared) = (&own.ty, passing) {
            to
        } else {
            &own.ty
        };
        // Integers that the body never mentions are no variables, unless one stands alone and
        // its name does not say that it is unused.
        let is_meant =
            own.is_used || (matches!(own.ty, Type::Integer(_)) && !name.starts_with('_'));
        if let Some(variables) = self.finder.variables(held, &[])
            && (is_meant || !variables.has_integer())
        {
            return Ok(Role::Variables(variables));
        }
        match &own.ty {
            Type::Optional(payload)
                if !own.is_used
                    || matches!(**payload, Type::Reference { is_mutable: true, .. }) =>
            {
                Ok(Role::Absent)
            }
            _ if !own.is_used => Ok(Role::Unused),
            _ => Err(not_variables(written)),
        }
    }

    /// `Self` and its trait, as they are named outside the `impl` block.
    fn qualified_owner(&self) -> Option<TokenStream> {
        let header = self.marked.header.as_ref()?;
        let (owner, implements) = (&header.owner, header.implements.iter());
        Some(quote!(<#owner #(as #implements)*>))
    }

    fn path(&self) -> TokenStream {
        let (owner, name) = (self.qualified_owner().into_iter(), &self.marked.signature.ident);
        let own =
            self.marked.signature.generics.params.iter().filter_map(|generic| match generic {
                syn::GenericParam::Type(generic) => Some(&generic.ident),
                syn::GenericParam::Const(generic) => Some(&generic.ident),
                syn::GenericParam::Lifetime(_) => None,
            });
        let mut path: syn::ExprPath = parse_quote!(#(#owner::)* #name::<#(#own),*>);
        Lifetimes("'_").visit_expr_path_mut(&mut path);
        path.into_token_stream()
    }

    fn detached(&self, ty: &syn::Type) -> syn::Type {
        let mut ty =
            syn::parse2(self.without_self(ty.to_token_stream())).unwrap_or_else(|_| ty.clone());
        Lifetimes("'__gopt").visit_type_mut(&mut ty);
        ty
    }

    fn without_self(&self, tokens: TokenStream) -> TokenStream {
        let (Some(header), tokens) = (&self.marked.header, Vec::from_iter(tokens.clone())) else {
            return tokens;
        };
        let replace = |(index, token): (usize, &TokenTree)| match token {
            TokenTree::Ident(word) if word == "Self" => match tokens.get(index + 1) {
                Some(TokenTree::Punct(punct)) if punct.as_char() == ':' => {
                    self.qualified_owner().into_token_stream()
                }
                _ => header.owner.to_token_stream(),
            },
            TokenTree::Group(group) => {
                Group::new(group.delimiter(), self.without_self(group.stream())).into_token_stream()
            }
            other => other.to_token_stream(),
        };
        tokens.iter().enumerate().flat_map(replace).collect()
    }
}

fn is_data(parameter: &FnArg) -> Result<bool> {
    let FnArg::Typed(typed) = parameter else { return Ok(true) };
    match typed.attrs.iter().find(|attribute| attribute.path().is_ident("data")) {
        Some(mark) if mark.meta.require_path_only().is_err() => {
            Err(Error::new_spanned(mark, "`#[data]` takes no arguments: remove them"))
        }
        mark => Ok(mark.is_some()),
    }
}

fn not_variables(ty: &syn::Type) -> Error {
    let message = "variables are `f64`s or integers, alone or in an array, a slice, a `Vec`, a tuple, or a struct in the \
                   same `#[objective]` module: change this type, or mark the parameter `#[data]`";
    Error::new_spanned(ty, message)
}
