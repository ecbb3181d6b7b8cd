//! Where fns stand: by themselves, in an `impl` block, or in a trait.

use std::collections::HashMap;

use quote::{ToTokens, format_ident, quote};
use syn::{ImplItem, Item, ItemImpl, ItemTrait, TraitItem};

use super::function::Written;
use super::names::spelling;
use super::resolver::{Header, Marked, Owner, Resolver};
use super::screen;
use super::witness::{method_witness, renamed};
use crate::tree::{Associated, Binding, FunctionId, Generic, GenericKind, Type};

impl Resolver {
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
}
