//! An objective's parameters: which are variables, in what shape, and which are data.

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Error, FnArg, Lifetime, Member, Result, ReturnType, parse_quote};

use crate::resolve::Marked;
use crate::tree::{self, Const, Function, GenericKind, Program, Type};

/// How a parameter holds variables.
pub enum Variables {
    One,
    Array(Box<Variables>, Length),
    /// All that the other parameters leave.
    Slice,
    /// The same, in a `Vec`.
    Vec,
    /// A struct with this path, or a tuple. Its fields are in the order of their declaration.
    Record(Option<TokenStream>, Vec<(Member, Variables)>),
}

pub struct Length {
    pub known: Option<usize>,
    /// An expression for it.
    pub tokens: TokenStream,
}

/// What a parameter is for.
pub enum Role {
    Variables(Variables),
    /// A `#[data]` parameter that is one number or truth value of this type.
    Scalar(Type),
    /// A `#[data]` slice of floats, which a calling objective may build itself.
    Floats,
    /// Any other `#[data]` parameter, or `self`.
    Data,
    /// An `Option` that is `None`, as the gradient is that NLopt asks for.
    Absent,
    /// One that the body never mentions, and that holds no variables.
    Unused,
}

/// How the plain fn takes a parameter.
#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    Value,
    Shared,
    Mutable,
}

pub struct Parameter {
    /// What an error calls it.
    pub name: String,
    pub span: Span,
    /// The declared type, for use beside the fn. Every lifetime in it is named `'__gopt`.
    pub ty: syn::Type,
    pub passing: Passing,
    pub role: Role,
}

impl Parameter {
    pub fn is_data(&self) -> bool {
        matches!(self.role, Role::Scalar(_) | Role::Floats | Role::Data)
    }

    /// A type whose values can be passed for it, in the way that it is passed.
    pub fn owned_type(&self) -> Option<syn::Type> {
        let mut ty = match (&self.ty, self.passing) {
            (ty, Passing::Value) => ty.clone(),
            (syn::Type::Reference(reference), _) => (*reference.elem).clone(),
            _ => return None,
        };
        Lifetimes("'_").visit_type_mut(&mut ty);
        match ty {
            syn::Type::Slice(syn::TypeSlice { elem, .. }) => {
                Some(parse_quote!(::std::vec::Vec<#elem>))
            }
            syn::Type::Path(path) if path.path.is_ident("str") => {
                Some(parse_quote!(::std::string::String))
            }
            _ => Some(ty).filter(|ty| !is_opaque(ty)),
        }
    }
}

pub struct Signature {
    pub parameters: Vec<Parameter>,
    /// The type and const parameters, those of the `impl` block first.
    pub generics: Vec<syn::GenericParam>,
    /// The path by which code beside the fn can call it.
    pub path: TokenStream,
}

/// The name under which the script finds a parameter.
pub fn argument(index: usize) -> Ident {
    format_ident!("__gopt_a{index}")
}

/// The name under which the script finds a const parameter.
pub fn generic(index: usize) -> Ident {
    format_ident!("__gopt_g{index}")
}

impl Signature {
    /// Reads the signature. What can be read is returned even beside an error, so that a stub can
    /// stand in for the objective.
    pub fn read(program: &Program, marked: &Marked) -> (Self, Result<()>) {
        let (reader, mut errors) = (
            Reader { program, function: &program.functions[marked.function.0], marked },
            Vec::new(),
        );
        let parameters = marked.signature.inputs.iter().zip(&reader.function.parameters);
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

    /// The `#[data]` parameters.
    pub fn data(&self) -> impl Iterator<Item = &Parameter> {
        self.parameters.iter().filter(|parameter| parameter.is_data())
    }

    pub fn variables(&self) -> impl Iterator<Item = &Variables> {
        self.parameters.iter().filter_map(|parameter| match &parameter.role {
            Role::Variables(variables) => Some(variables),
            _ => None,
        })
    }

    pub fn constants(&self) -> impl Iterator<Item = &syn::ConstParam> {
        self.generics.iter().filter_map(|generic| {
            if let syn::GenericParam::Const(own) = generic { Some(own) } else { None }
        })
    }
}

impl Variables {
    pub fn has_record(&self) -> bool {
        match self {
            Self::Array(element, _) => element.has_record(),
            other => matches!(other, Self::Record(..)),
        }
    }

    /// How many of its parts take all that the others leave.
    pub fn slices(&self) -> usize {
        match self {
            Self::One | Self::Array(..) => 0,
            Self::Slice | Self::Vec => 1,
            Self::Record(_, fields) => fields.iter().map(|field| field.1.slices()).sum(),
        }
    }
}

struct Reader<'a> {
    program: &'a Program,
    function: &'a Function,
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
        let is_real = |ty: &Type| matches!(self.concrete(ty), Type::Real);
        match (&written.output, &self.function.output) {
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

    /// The type, or `f64` for a type parameter of which the bounds tell nothing else.
    fn concrete<'t>(&self, ty: &'t Type) -> &'t Type {
        let is_number = |generic: &tree::Generic| matches!((ty, &generic.kind), (Type::Parameter(own), GenericKind::Type(Type::Unknown)) if *own == generic.binding);
        if self.function.generics.iter().any(is_number) { &Type::Real } else { ty }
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
        Ok(match (self.concrete(ty), ty.referent()) {
            (scalar @ (Type::Real | Type::Bool | Type::Integer(_)), _) => {
                Role::Scalar(scalar.clone())
            }
            (_, referent)
                if matches!(self.concrete(referent), Type::Function(..) | Type::Parameter(_))
                    || is_opaque(written) =>
            {
                return Err(Error::new_spanned(
                    written,
                    "data is only read: use numbers, slices, tuples or structs",
                ));
            }
            (Type::Reference { is_mutable: false, to }, _) if matches!(&**to, Type::Slice(item) if matches!(self.concrete(item), Type::Real)) => {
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
        if let Some(variables) = self.variables(held, &[]) {
            return Ok(Role::Variables(variables));
        }
        match &own.ty {
            Type::Optional(payload)
                if !own.is_used
                    || matches!(**payload, Type::Reference { is_mutable: true, .. }) =>
            {
                Ok(Role::Absent)
            }
            Type::Integer(_) if !name.starts_with('_') => Err(not_variables(written)),
            _ if !own.is_used => Ok(Role::Unused),
            _ => Err(not_variables(written)),
        }
    }

    /// The variables in a type. `around` holds the arguments of the structs that it is a field of.
    fn variables(&self, ty: &Type, around: &[(tree::StructId, &[Type])]) -> Option<Variables> {
        let is_real = |item| matches!(self.variables(item, around), Some(Variables::One));
        let fields = |fields: Vec<(Member, &Type)>, around: &[(tree::StructId, &[Type])]| {
            let fields =
                fields.into_iter().map(|(member, ty)| Some((member, self.variables(ty, around)?)));
            fields.collect::<Option<Vec<_>>>().filter(|fields| !fields.is_empty())
        };
        match self.concrete(ty) {
            Type::Real => Some(Variables::One),
            Type::Slice(item) if is_real(item) && around.is_empty() => Some(Variables::Slice),
            Type::Vec(item) if is_real(item) => Some(Variables::Vec),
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
        around: &'s [(tree::StructId, &'t [Type])],
    ) -> Option<(&'t Type, &'s [(tree::StructId, &'t [Type])])> {
        let (&(id, arguments), outer) = around.split_last()?;
        let position =
            self.program.structs[id.0].generics.iter().position(|&own| own == parameter)?;
        Some((arguments.get(position)?, outer))
    }

    fn length(&self, len: &Const, around: &[(tree::StructId, &[Type])]) -> Option<Length> {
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

/// Whether a type is given only by a trait.
fn is_opaque(ty: &syn::Type) -> bool {
    ty.to_token_stream()
        .into_iter()
        .any(|token| matches!(token, TokenTree::Ident(word) if word == "impl" || word == "dyn"))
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
    let message = "variables are `f64`s, alone or in an array, a slice, a `Vec`, a tuple, or a struct in the same \
                   `#[objective]` module: change this type, or mark the parameter `#[data]`";
    Error::new_spanned(ty, message)
}

/// Gives every lifetime one name, so that a type can stand outside its fn.
pub struct Lifetimes(pub &'static str);

impl VisitMut for Lifetimes {
    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        reference.lifetime.get_or_insert(parse_quote!('_));
        visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident != "static" {
            *lifetime = Lifetime::new(self.0, Span::call_site());
        }
    }
}
