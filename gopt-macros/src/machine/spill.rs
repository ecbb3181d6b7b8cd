//! Hands values to the script and takes them back, where a late branch, loop or index needs them.

use std::rc::Rc;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};

use super::shape::{Class, Form, Shape};
use super::state::{Flow, Machine};
use super::value::{Host, Origin, Sequence, Value};
use crate::graph::{Id, Node};
use crate::name::Name;
use crate::script::{Body, Statement};

const UNSTORABLE: &str = "a closure, an iterator, an error or a `&mut` cannot be chosen or stored while the \
                          program runs: choose or store the numbers that it gives";

impl Machine {
    pub fn shape(&mut self, value: &Value) -> Flow<Shape> {
        Ok(match value {
            Value::Unset => Shape::Unset,
            Value::Real(id) if self.graph.varies(*id) => Shape::Varying(Class::Real),
            Value::Either(..) | Value::Row(_) => Shape::Varying(Class::Real),
            Value::Condition(_) => Shape::Varying(Class::Bool),
            Value::Whole(..) => Shape::Varying(Class::Int),
            Value::Host(_) => Shape::Host,
            Value::Entry(..) => {
                Shape::Record(Form::Optional, [Class::Bool, Class::Any].map(Shape::Scalar).into())
            }
            Value::Record(form, parts) => {
                let shape = Shape::Record(
                    form.clone(),
                    parts.iter().map(|part| self.shape(part)).collect::<Flow<_>>()?,
                );
                // A `None` has no reference to stand in its place.
                if *form == Form::Optional { shape.of_numbers() } else { shape }
            }
            Value::Array(items) => {
                Shape::List(Rc::new(self.common_shape(items.iter())?), Some(items.len()))
            }
            Value::List(_, element, len) => Shape::List(Rc::clone(element), *len),
            Value::Sequence(sequence) => {
                let Sequence::Window { base, len, .. } = &**sequence else {
                    return self.refuse(UNSTORABLE);
                };
                let Shape::List(element, _) = self.shape(base)? else {
                    return self.refuse(UNSTORABLE);
                };
                Shape::List(element, len.known_size())
            }
            _ => Shape::Scalar(value.class().map_or_else(|| self.refuse(UNSTORABLE), Ok)?),
        })
    }

    pub(super) fn joined(&mut self, shape: &Shape, value: &Value) -> Flow<Shape> {
        match shape.join(&self.shape(value)?) {
            Some(shape) => Ok(shape),
            None => {
                self.refuse("these values have different forms: use one struct or tuple for both")
            }
        }
    }

    pub(super) fn common_shape<'v>(
        &mut self,
        values: impl IntoIterator<Item = &'v Value>,
    ) -> Flow<Shape> {
        values.into_iter().try_fold(Shape::Unset, |shape, value| self.joined(&shape, value))
    }

    /// The script's expression for a value, in a shape that can hold it.
    pub fn spill(&mut self, value: &Value, shape: &Shape) -> Flow<TokenStream> {
        Ok(match (value, shape) {
            (_, Shape::Unset) => quote!(()),
            // Only operations on reals are hoisted out of the branch that would guard this.
            (Value::Unset, Shape::Scalar(_)) => quote!(__gopt::Scalar::exact(0.0)),
            (Value::Unset, Shape::Varying(_)) => self.slot(&Value::count(0))?.into_token_stream(),
            (Value::Unset, Shape::List(_, len)) => {
                self.spill(&Value::Array(Rc::new(vec![Value::Unset; len.unwrap_or(0)])), shape)?
            }
            (Value::Host(host), Shape::Host) => host.name.into_token_stream(),
            (_, Shape::Host) => {
                return self.refuse("give this variable a value where it is declared");
            }
            (_, Shape::Scalar(Class::Real)) => {
                self.node(value).and_then(|id| self.scalar(&Value::Real(id)))?
            }
            (_, Shape::Scalar(_)) => self.scalar(value)?,
            (_, Shape::Varying(_)) => self.slot(value)?.into_token_stream(),
            (_, Shape::Record(form, shapes)) => {
                let parts = self.parts(value, form, shapes.len())?;
                let parts = parts.iter().zip(shapes).map(|(part, shape)| self.spill(part, shape));
                let parts = parts.collect::<Flow<Vec<_>>>()?;
                quote!((#(#parts,)*))
            }
            (_, Shape::List(element, _)) => {
                let list = self.list(value, element)?;
                quote!(#list.clone())
            }
        })
    }

    /// The script's `Slot` for a scalar.
    pub(super) fn slot(&mut self, value: &Value) -> Flow<Name> {
        let id = self.node(value)?;
        let name = self.script.real(id, self.graph.depth(id));
        Ok(if self.graph.varies(id) {
            name
        } else {
            self.script.hoist(quote!(__gopt_plan.sum(#name, &[])?))
        })
    }

    /// The script's list with the items of a sequence.
    pub(super) fn list(&mut self, value: &Value, element: &Shape) -> Flow<Name> {
        match value {
            Value::List(name, own, _) if **own == *element => Ok(*name),
            Value::Array(items) if items.is_empty() && *element == Shape::Unset => {
                Ok(self.script.hoist(quote!(__gopt::List::<()>::default())))
            }
            Value::Array(items) if items.is_empty() => Ok(self.empty_list(quote!())),
            Value::Array(items) => {
                let items =
                    items.iter().map(|item| self.spill(item, element)).collect::<Flow<Vec<_>>>()?;
                Ok(self.script.hoist(quote!(__gopt::List::of([#(#items),*]))))
            }
            _ => {
                let len = self.len(value)?;
                let (len, list) = (self.scalar(&len)?, self.empty_list(quote!(mut)));
                self.script.enter(Body::default());
                let (counter, index) = self.counter();
                let item = self.item(value, &index).and_then(|item| self.spill(&item, element))?;
                self.script.code(quote!(#list.push(#item);));
                let body = self.script.leave();
                self.script.push(Statement::Compound(vec![(
                    quote!(for #counter in 0..#len.whole()?),
                    body,
                )]));
                Ok(list)
            }
        }
    }

    /// Each has its own name, as rustc infers the type of its elements from its use.
    fn empty_list(&mut self, mutability: TokenStream) -> Name {
        let name = self.script.name();
        self.script.code(quote!(let #mutability #name = __gopt::List::default();));
        name
    }

    /// Starts the body of one of the script's loops. Returns its counter, and that as a value.
    pub(super) fn counter(&mut self) -> (Name, Value) {
        let counter = self.script.name();
        self.script.code(quote!(__gopt_plan.iterate()?;));
        let index = self
            .script
            .bind(quote!(__gopt::Scalar::integer(#counter, ::core::option::Option::None)));
        (counter, Value::Late(index, Class::Int))
    }

    /// The value that the script holds under `name`.
    pub fn load(&mut self, name: Name, shape: &Shape) -> Value {
        match shape {
            Shape::Unset => Value::Unset,
            Shape::Scalar(Class::Real) => Value::Real(self.graph.add(Node::Constant(name))),
            Shape::Scalar(class) => Value::Late(name, *class),
            Shape::Varying(class) => Self::varying(self.graph.add(Node::Input(name)), *class),
            Shape::Host => {
                Value::Host(Host { name, origin: Origin::Chosen, span: Span::call_site() })
            }
            Shape::Record(form, shapes) => {
                let part = |(index, shape)| {
                    let index = syn::Index::from(index);
                    let part = self.script.hoist(quote!(__gopt::copy(&#name.#index)));
                    self.load(part, shape)
                };
                Value::Record(form.clone(), shapes.iter().enumerate().map(part).collect())
            }
            Shape::List(element, len) => Value::List(name, Rc::clone(element), *len),
        }
    }

    pub(super) fn varying(id: Id, class: Class) -> Value {
        match class {
            Class::Bool => Value::Condition(id),
            Class::Int => Value::Whole(id, None),
            Class::Real | Class::Any => Value::Real(id),
        }
    }

    /// The script's `Scalar` for a value that does not vary.
    pub fn scalar(&mut self, value: &Value) -> Flow<TokenStream> {
        Ok(match value {
            Value::Int(value, width) => quote!(__gopt::Scalar::integer(#value, #width)),
            Value::Bool(holds) => quote!(__gopt::Scalar::Bool(#holds)),
            Value::Late(name, _) => name.into_token_stream(),
            Value::Host(host) => self.read_host(host, false).into_token_stream(),
            Value::Real(id) if !self.graph.varies(*id) => match self.graph[*id] {
                Node::Constant(name) => name.into_token_stream(),
                // Two decimals that round alike print alike, so only their nodes tell them apart.
                Node::Literal(literal) if literal.is_exact() => literal.into_token_stream(),
                _ => self.script.real(*id, self.graph.depth(*id)).into_token_stream(),
            },
            Value::Real(_) | Value::Whole(..) | Value::Condition(_) => {
                return self.refuse("this must not depend on the variables: use a fixed value, and choose with `if`");
            }
            _ => {
                return self.refuse(
                    "this is not a number: an objective computes with `f64`, integers and `bool`",
                );
            }
        })
    }

    /// The node for a scalar. A truth value is 0 or 1, and an integer is not rounded.
    pub(super) fn node(&mut self, value: &Value) -> Flow<Id> {
        Ok(match *value {
            Value::Real(id) | Value::Condition(id) | Value::Whole(id, _) => id,
            Value::Int(value, _) if value as f64 as i128 == value => {
                self.graph.number(value as f64)
            }
            Value::Bool(holds) => self.graph.number(f64::from(holds)),
            Value::Either(..) | Value::Row(_) => {
                return self.settled(value.clone()).and_then(|value| self.node(&value));
            }
            _ => {
                let scalar = self.scalar(value)?;
                let name = self.script.hoist(quote!(#scalar.enclosed()));
                self.graph.add(Node::Constant(name))
            }
        })
    }
}
