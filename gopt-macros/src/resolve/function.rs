//! One fn: its generics, its parameters and its body.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::visit::Visit;
use syn::{FnArg, GenericParam, WherePredicate};

use super::names::{Meaning, Space, spelling};
use super::resolver::{Owner, Resolver, refused};
use super::screen;
use super::written_type::Bounds;
use crate::tree::{
    Binding, ExprKind, Function, FunctionId, Generic, GenericKind, Parameter, Type, bare,
};

/// The parts of a fn, whatever kind of item it is.
pub struct Written<'a> {
    pub attributes: &'a [syn::Attribute],
    pub signature: &'a syn::Signature,
    pub body: &'a mut syn::Block,
}

/// All bounds on a type parameter, those in the `where` clause too.
fn bounds_of(parameter: &syn::TypeParam, generics: &syn::Generics) -> Bounds {
    let clauses = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let later = clauses.filter_map(|predicate| match predicate {
        WherePredicate::Type(syn::PredicateType {
            bounded_ty: syn::Type::Path(ty),
            bounds,
            ..
        }) => ty.path.is_ident(&parameter.ident).then_some(bounds),
        _ => None,
    });
    parameter.bounds.iter().chain(later.flatten()).cloned().collect()
}

fn has_from(bounds: &Bounds) -> bool {
    bounds.iter().any(|bound| {
        matches!(bound, syn::TypeParamBound::Trait(bound) if bare(&bound.path).is_ident("From"))
    })
}

impl Resolver {
    /// Declares generic parameters.
    pub(super) fn generics(&mut self, generics: &syn::Generics) -> Vec<Generic> {
        let mut declared = Vec::new();
        for parameter in &generics.params {
            let binding = Binding(self.number());
            match parameter {
                GenericParam::Type(ty) => {
                    let meaning =
                        Meaning::TypeParameter(binding, has_from(&bounds_of(ty, generics)));
                    self.names.declare(Space::Type, &ty.ident, meaning);
                }
                GenericParam::Const(value) => {
                    self.names.declare(
                        Space::Value,
                        &value.ident,
                        Meaning::ConstParameter(binding),
                    );
                }
                GenericParam::Lifetime(_) => {}
            }
            declared.push((binding, parameter));
        }
        // A bound may name any of them.
        let define = |(binding, parameter): (Binding, &GenericParam)| {
            let (name, kind) = match parameter {
                GenericParam::Type(ty) => {
                    (&ty.ident, GenericKind::Type(self.bounded(&bounds_of(ty, generics))))
                }
                GenericParam::Const(value) => {
                    (&value.ident, GenericKind::Const(self.ty(&value.ty)))
                }
                GenericParam::Lifetime(_) => return None,
            };
            Some(Generic { binding, name: Some(name.clone()), kind })
        };
        declared.into_iter().filter_map(define).collect()
    }

    /// Gives a fn its number, so that others can call it before it is resolved.
    pub(super) fn reserve_function(&mut self, name: &Ident) -> FunctionId {
        let function = Function {
            name: name.clone(),
            generics: Vec::new(),
            inherited: 0,
            owner: None,
            parameters: Vec::new(),
            output: Type::Unknown,
            body: self.node(name.span(), refused(name, "this fn has no body")),
            site: self.site,
            witness: TokenStream::new(),
            objection: None,
        };
        self.program.functions.push(function);
        FunctionId(self.program.functions.len() - 1)
    }

    /// Gives `Self` its meaning, and `Self::Name` those of the associated types.
    fn enter_owner(&mut self, owner: &syn::Type, types: &[syn::ImplItemType]) {
        let ty = self.ty(owner);
        let path = match &ty {
            Type::Struct(id, _) => self.program.structs[id.0].path.clone(),
            _ => quote!(<#owner>),
        };
        let mut own = Owner { ty, path, types: HashMap::new() };
        for item in types {
            self.owner = Some(own.clone());
            own.types.insert(spelling(&item.ident), self.ty(&item.ty));
        }
        self.owner = Some(own);
    }

    /// Resolves a fn, and leaves its body as a witness.
    pub(super) fn function(
        &mut self,
        id: FunctionId,
        written: Written,
        inherited: &syn::Generics,
        owner: Option<(&syn::Type, &[syn::ImplItemType])>,
    ) {
        let Written { attributes, signature, body } = written;
        let objection = screen::code(|screen| {
            signature
                .inputs
                .iter()
                .flat_map(attributes_of)
                .for_each(|attribute| screen.visit_attribute(attribute));
            screen.visit_block(body);
        });
        self.program.functions[id.0] = self.scoped(|this| {
            let checks = this.open_site();
            let mut generics = this.generics(inherited);
            let inherited = generics.len();
            owner.into_iter().for_each(|(owner, types)| this.enter_owner(owner, types));
            generics.extend(this.generics(&signature.generics));
            let (parameters, bindings) = this.parameters(signature, &mut generics);
            let (output, site) = (this.output(&signature.output), this.site);
            let resolved = this.block(body);
            let resolved = this.coerced(resolved, &output);
            let mut function = Function {
                name: signature.ident.clone(),
                generics,
                inherited,
                owner: this.owner.as_ref().map(|owner| owner.ty.clone()),
                parameters,
                output,
                body: resolved,
                site,
                witness: TokenStream::new(),
                objection: screen::attributes(attributes),
            };
            for (parameter, bindings) in function.parameters.iter_mut().zip(bindings) {
                parameter.is_used = bindings.iter().any(|binding| this.used.contains(binding));
            }
            objection.into_iter().for_each(|error| function.body.kind = ExprKind::Refused(error));
            let inner = syn::ExprBlock {
                attrs: Vec::new(),
                label: None,
                block: std::mem::replace(body, syn::parse_quote!({})),
            };
            body.stmts = vec![checks, syn::Stmt::Expr(inner.into(), None)];
            function
        });
    }

    /// Declares the parameters. Also returns the bindings of each.
    fn parameters(
        &mut self,
        signature: &syn::Signature,
        generics: &mut Vec<Generic>,
    ) -> (Vec<Parameter>, Vec<Vec<Binding>>) {
        let parameter = |input: &FnArg| {
            let (mut pattern, ty) = match input {
                FnArg::Typed(typed) => ((*typed.pat).clone(), &typed.ty),
                FnArg::Receiver(own) => {
                    let (mutability, name) =
                        (own.mutability.filter(|_| own.reference.is_none()), own.self_token);
                    (
                        syn::Pat::Ident(syn::PatIdent {
                            attrs: Vec::new(),
                            by_ref: None,
                            mutability,
                            ident: name.into(),
                            subpat: None,
                        }),
                        &own.ty,
                    )
                }
            };
            let ty = self.parameter_type(ty, generics);
            let (pattern, bindings) = self.pattern_with_bindings(&mut pattern, false);
            (Parameter { pattern, ty, is_used: false }, bindings)
        };
        signature.inputs.iter().map(parameter).unzip()
    }

    /// The type of a parameter, in which `impl Trait` is a generic without a name.
    fn parameter_type(&mut self, ty: &syn::Type, generics: &mut Vec<Generic>) -> Type {
        match ty {
            syn::Type::Reference(reference) => Type::Reference {
                is_mutable: reference.mutability.is_some(),
                to: self.parameter_type(&reference.elem, generics).into(),
            },
            syn::Type::ImplTrait(bounded) => {
                let (binding, kind) =
                    (Binding(self.number()), GenericKind::Type(self.bounded(&bounded.bounds)));
                generics.push(Generic { binding, name: None, kind });
                Type::Parameter(binding)
            }
            _ => self.ty(ty),
        }
    }
}

fn attributes_of(input: &FnArg) -> &[syn::Attribute] {
    match input {
        FnArg::Typed(typed) => &typed.attrs,
        FnArg::Receiver(own) => &own.attrs,
    }
}
