//! The user's data and outer constants. The script reads them with Rust's own syntax, so rustc
//! resolves their names and checks their types.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Member;

use super::shape::Class;
use super::state::{Flow, Machine};
use super::value::{Host, Origin, Value};
use crate::name::Name;

const CHOSEN: &str = "a value chosen at run time";

impl Host {
    /// A part of this value. `step` goes after the place, with a `{}` for `index`.
    pub fn part(&self, name: Name, step: &str, index: Option<Name>, span: Span) -> Value {
        let origin = match &self.origin {
            Origin::Data(place, indices) => Origin::Data(
                format!("{place}{step}"),
                indices.iter().copied().chain(index).collect(),
            ),
            Origin::Chosen => Origin::Data(format!("{CHOSEN}{step}"), index.into_iter().collect()),
            Origin::Named | Origin::Constant => Origin::Constant,
        };
        Value::Host(Self { name, origin, span })
    }

    /// A call of the runtime on this value, placed at the user's tokens.
    pub(super) fn call(&self, function: TokenStream) -> TokenStream {
        let span = Span::call_site().located_at(self.span);
        let placed = |tokens: TokenStream| {
            tokens.into_iter().map(move |mut token| {
                token.set_span(span);
                token
            })
        };
        let (function, name) = (placed(function), placed(self.name.into_token_stream()));
        quote_spanned!(span=> __gopt::#(#function)*(#(#name)*))
    }
}

impl Machine {
    /// A constant or a static, given the script's code for a reference to it.
    pub fn constant(&mut self, reference: TokenStream) -> Value {
        // Two paths that read the same may differ in hygiene, but items ignore that.
        Value::Host(Host {
            name: self.script.hoist(reference),
            origin: Origin::Named,
            span: self.span,
        })
    }

    /// The script's `Scalar` for a host value. A `cast` also takes an `f32`.
    pub(super) fn read_host(&mut self, host: &Host, cast: bool) -> Name {
        let scalar =
            host.call(if cast { quote!(Castable::widened) } else { quote!(Datum::scalar) });
        match &host.origin {
            Origin::Named => self.script.hoist(quote!(#scalar.named())),
            Origin::Constant => self.script.hoist(scalar),
            Origin::Chosen => self.script.bind(quote!(#scalar.named().checked(|| #CHOSEN.into())?)),
            Origin::Data(place, indices) => {
                self.script.bind(quote!(#scalar.checked(|| ::std::format!(#place, #(#indices),*))?))
            }
        }
    }

    pub(super) fn host_member(&mut self, host: &Host, member: &Member) -> Value {
        let base = host.name;
        let name = self.script.hoist(quote_spanned!(self.located()=> &#base.#member));
        host.part(name, &format!(".{}", member.to_token_stream()), None, self.span)
    }

    /// A clone. Data may have a `clone` that is no copy, so the script calls that. It cannot inside
    /// a loop or a branch, which the clone might outlive.
    pub fn cloned(&mut self, value: Value) -> Value {
        match &value {
            Value::Host(host @ Host { name, .. }) if name.depth == 0 => {
                host.part(self.script.hoist(quote!(&#name.clone())), "", None, host.span)
            }
            _ => value,
        }
    }

    fn host_items(&mut self, host: &Host) -> Name {
        self.script.hoist(host.call(quote!(Items::items)))
    }

    /// The value where Rust expects a slice. Data becomes one, whatever owns its elements.
    pub fn unsized_value(&mut self, value: Value) -> Value {
        let Value::Host(host) = &value else { return value };
        host.part(self.host_items(host), "", None, host.span)
    }

    pub(super) fn host_len(&mut self, host: &Host) -> Value {
        let items = self.host_items(host);
        Value::Late(self.script.hoist(quote!(__gopt::Scalar::size(#items.len()))), Class::Int)
    }

    pub(super) fn host_item(&mut self, host: &Host, index: &Value, source: &str) -> Flow<Value> {
        let (items, index) = (self.host_items(host), self.scalar(index)?);
        let index = self.script.bind(quote!(#index.index(#items.len(), #source)?));
        let name = self.script.bind(quote!(&#items[#index]));
        Ok(host.part(name, "[{}]", Some(index), self.span))
    }

    /// `len` items from `start` on, which the caller knows to exist.
    pub(super) fn host_window(&mut self, host: &Host, start: &Value, len: &Value) -> Flow<Value> {
        let (items, start, len) = (self.host_items(host), self.scalar(start)?, self.scalar(len)?);
        let start = self.script.bind(quote!(#start.count(#items.len(), "a slice")?));
        let name = self
            .script
            .bind(quote!(&#items[#start..][..#len.count(#items.len() - #start, "a slice")?]));
        Ok(host.part(name, "[{}..]", Some(start), self.span))
    }
}
