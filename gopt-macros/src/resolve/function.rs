//! Fns, free or in an `impl` block or a trait, and their witnesses.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::visit::Visit;
use syn::{FnArg, GenericParam, ImplItem, Item, ItemImpl, ItemTrait, TraitItem, WherePredicate};

use super::names::{Meaning, Space, spelling};
use super::resolver::{Header, Marked, Owner, Resolver, refused};
use super::screen;
use super::written_type::Bounds;
use crate::tree::{
    Associated, Binding, ExprKind, Function, FunctionId, Generic, GenericKind, Parameter, Type,
    bare,
};

/// The parts of a fn, whatever kind of item it is.
struct Written<'a> {
    attributes: &'a [syn::Attribute],
    signature: &'a syn::Signature,
    body: &'a mut syn::Block,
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

/// The signature of a witness. It never runs, so it need not be `const`.
fn renamed(signature: &syn::Signature) -> syn::Signature {
    let ident = format_ident!("__gopt_witness");
    let mut signature = syn::Signature { ident, constness: None, abi: None, ..signature.clone() };
    for input in &mut signature.inputs {
        match input {
            FnArg::Typed(syn::PatType { attrs, .. })
            | FnArg::Receiver(syn::Receiver { attrs, .. }) => {
                attrs.retain(|attribute| !attribute.path().is_ident("data"))
            }
        }
    }
    signature
}

/// A witness in a trait of its own, where `Self` means what it does in the `impl` block.
fn method_witness(header: &Header, signature: &syn::Signature, body: &syn::Block) -> TokenStream {
    let (signature, owner) = (renamed(signature), &header.owner);
    let mut declaration = signature.clone();
    for input in &mut declaration.inputs {
        match input {
            FnArg::Typed(typed) => *typed.pat = syn::parse_quote!(_),
            FnArg::Receiver(own) if own.reference.is_none() => own.mutability = None,
            FnArg::Receiver(_) => {}
        }
    }
    let (generics, arguments, clause) = header.generics.split_for_impl();
    let is_sized = !matches!(owner, syn::Type::Slice(_) | syn::Type::TraitObject(_));
    let sized = is_sized.then(|| quote!(::core::marker::Sized));
    let bounds = header.implements.iter().map(ToTokens::to_token_stream).chain(sized);
    let import = header.implements.as_ref().map(bare).map(|path| quote!(use #path as _;));
    quote! {
        #import
        trait __GoptWitness #generics: #(#bounds)+* #clause { #declaration; }
        impl #generics __GoptWitness #arguments for #owner #clause { #signature { loop {} #body } }
    }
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

    /// Resolves the fns among some items. `free` has the numbers of those that are items themselves.
    pub(super) fn define_functions(
        &mut self,
        items: &mut [&mut Item],
        free: Vec<FunctionId>,
        is_outermost: bool,
    ) {
        // A nested item sees none of these.
        let around = (self.owner.take(), std::mem::take(&mut self.closures));
        let (mut provided, mut associated) = (HashMap::new(), Vec::new());
        for item in items.iter() {
            if let Item::Trait(item) = &**item {
                provided.insert(spelling(&item.ident), self.declare_provided(item));
            }
        }
        for item in items.iter() {
            if let Item::Impl(block) = &**item {
                associated.push(self.declare_associated(block, &provided));
            }
        }
        let (mut free, mut associated) = (free.into_iter(), associated.into_iter());
        for item in items {
            match &mut **item {
                Item::Fn(item) => {
                    free.next().into_iter().for_each(|id| self.free(id, item, is_outermost))
                }
                Item::Impl(block) => {
                    self.implementation(block, associated.next().unwrap_or_default(), is_outermost)
                }
                Item::Trait(item) => {
                    self.provided(item, &provided[&spelling(&item.ident)], is_outermost)
                }
                _ => {}
            }
        }
        (self.owner, self.closures) = around;
    }

    fn free(&mut self, id: FunctionId, item: &mut syn::ItemFn, is_outermost: bool) {
        let written =
            Written { attributes: &item.attrs, signature: &item.sig, body: &mut item.block };
        self.function(id, written, &syn::Generics::default(), None);
        if is_outermost {
            let (signature, body) = (renamed(&item.sig), &item.block);
            self.program.functions[id.0].witness = quote!(#signature { loop {} #body });
            self.outermost.push(Marked {
                function: id,
                attributes: item.attrs.clone(),
                visibility: item.vis.clone(),
                signature: item.sig.clone(),
                header: None,
            });
        }
    }

    /// Numbers the fns of a trait that have a body.
    fn declare_provided(&mut self, item: &ItemTrait) -> Vec<FunctionId> {
        let has_body = |item: &TraitItem| match item {
            TraitItem::Fn(item) if item.default.is_some() => {
                Some(self.reserve_function(&item.sig.ident))
            }
            _ => None,
        };
        item.items.iter().filter_map(has_body).collect()
    }

    fn provided(&mut self, item: &mut ItemTrait, functions: &[FunctionId], is_outermost: bool) {
        let bodies = item.items.iter_mut().filter_map(|item| match item {
            TraitItem::Fn(syn::TraitItemFn { attrs, sig, default: Some(body), .. }) => {
                Some(Written { attributes: attrs, signature: sig, body })
            }
            _ => None,
        });
        let (name, (generics, arguments, clause)) = (&item.ident, item.generics.split_for_impl());
        for (&id, Written { attributes, signature, body }) in functions.iter().zip(bodies) {
            let binding = Binding(self.number());
            let owner =
                Owner { ty: Type::Parameter(binding), path: quote!(Self), types: HashMap::new() };
            self.owner = Some(owner);
            self.function(id, Written { attributes, signature, body }, &item.generics, None);
            let function = &mut self.program.functions[id.0];
            let own = Generic {
                binding,
                name: Some(format_ident!("Self")),
                kind: GenericKind::Type(Type::Unknown),
            };
            function.generics.insert(0, own);
            function.inherited += 1;
            if is_outermost {
                let signature = renamed(signature);
                function.witness = quote! {
                    trait __GoptWitness #generics: #name #arguments #clause { #signature { loop {} #body } }
                };
            }
        }
        self.owner = None;
    }

    /// Lists the fns that an `impl` block gives its type. Returns the numbers of its own.
    fn declare_associated(
        &mut self,
        block: &ItemImpl,
        provided: &HashMap<String, Vec<FunctionId>>,
    ) -> Vec<FunctionId> {
        let owner = self.scoped(|this| {
            this.generics(&block.generics);
            this.ty(&block.self_ty)
        });
        let own = block.items.iter().filter_map(|item| match item {
            ImplItem::Fn(item) => Some(self.reserve_function(&item.sig.ident)),
            _ => None,
        });
        let own: Vec<FunctionId> = own.collect();
        let path = block.trait_.as_ref().map(|implemented| &implemented.1);
        let implements = path.and_then(|path| {
            Some((spelling(&path.segments.last()?.ident), path.to_token_stream()))
        });
        // A macro among the items may override any of the trait's fns.
        let is_closed = !block.items.iter().any(|item| matches!(item, ImplItem::Macro(_)));
        let is_lone = path.is_some_and(|path| path.segments.len() == 1);
        let inherited =
            implements.iter().filter(|_| is_closed && is_lone).flat_map(|own| provided.get(&own.0));
        let name = |id: &FunctionId| spelling(&self.program.functions[id.0].name);
        let inherited =
            inherited.flatten().filter(|id| own.iter().all(|own| name(own) != name(id)));
        let list = |id: &FunctionId| Associated {
            name: name(id),
            owner: owner.clone(),
            implements: implements.clone(),
            function: *id,
        };
        let listed: Vec<Associated> = own.iter().chain(inherited).map(list).collect();
        self.program.associated.extend(listed);
        own
    }

    fn implementation(
        &mut self,
        block: &mut ItemImpl,
        functions: Vec<FunctionId>,
        is_outermost: bool,
    ) {
        let header = Header {
            attributes: block.attrs.clone(),
            generics: block.generics.clone(),
            owner: (*block.self_ty).clone(),
            implements: block.trait_.as_ref().map(|implemented| implemented.1.clone()),
            functions: functions.len(),
        };
        let types = block.items.iter().filter_map(|item| match item {
            ImplItem::Type(item) if screen::attributes(&item.attrs).is_none() => Some(item.clone()),
            _ => None,
        });
        let types: Vec<syn::ImplItemType> = types.collect();
        let items = block.items.iter_mut().filter_map(|item| match item {
            ImplItem::Fn(item) => Some(item),
            _ => None,
        });
        for (id, item) in functions.into_iter().zip(items) {
            let attributes = [&header.attributes[..], &item.attrs].concat();
            let written =
                Written { attributes: &attributes, signature: &item.sig, body: &mut item.block };
            self.function(id, written, &header.generics, Some((&header.owner, &types)));
            if is_outermost {
                self.program.functions[id.0].witness =
                    method_witness(&header, &item.sig, &item.block);
                self.outermost.push(Marked {
                    function: id,
                    attributes: item.attrs.clone(),
                    visibility: item.vis.clone(),
                    signature: item.sig.clone(),
                    header: Some(header.clone()),
                });
            }
        }
        self.owner = None;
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
    fn function(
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
