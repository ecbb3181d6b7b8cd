//! `Option` and `Result`. Whether one has a value may be known now, late, or only at each point.

use quote::quote;

use super::shape::{Class, Form};
use super::state::{Action, Flow, Machine, Path};
use super::value::Value;
use crate::graph::Node;
use crate::library::Operator;

impl Machine {
    /// The condition that it has a value.
    pub fn is_present(&mut self, optional: &Value) -> Flow<Value> {
        match self.dereferenced(optional.clone())? {
            // No way to here has given it a value, though only the script may know which was taken.
            Value::Record(Form::Optional, parts) if parts[1] == Value::Unset => Ok(Value::Bool(false)),
            Value::Record(Form::Optional, parts) => Ok(parts[0].clone()),
            Value::Entry(list, index) => {
                let len = self.host_len(&list);
                self.count(Operator::Lt, &index, &len)
            }
            Value::Host(host) => {
                let payload = host.call(quote!(Fallible::payload));
                Ok(Value::Late(self.script.hoist(quote!(__gopt::Scalar::Bool(#payload.is_some()))), Class::Bool))
            }
            _ => self.refuse("this is no `Option` or `Result` that the macro can follow: put the fn that makes it in sight"),
        }
    }

    /// Its value, where it has one.
    pub fn payload(&mut self, optional: &Value) -> Flow<Value> {
        match optional {
            Value::Record(Form::Optional, parts) => Ok(parts[1].clone()),
            Value::Entry(list, index) => self.host_item(list, index, "an element"),
            Value::Host(host) => {
                let payload = host.call(quote!(Fallible::payload));
                let name = self.script.bind(quote!(__gopt::present(#payload)?));
                Ok(host.part(name, "", None, self.span))
            }
            _ => {
                self.refuse("an `Option` cannot be changed through a `&mut`: assign it as a whole")
            }
        }
    }

    /// Runs `present` on its value, or else `absent`.
    pub fn case(&mut self, optional: &Value, present: Action<Value>, absent: Path) -> Flow<Value> {
        let is_present = self.is_present(optional)?;
        self.branch(
            &is_present,
            &mut |this| this.payload(optional).and_then(|payload| present(this, payload)),
            absent,
        )
    }

    /// The real that an objective's result stands for. Without a value it is undefined.
    pub fn defined(&mut self, result: &Value) -> Flow<Value> {
        self.has_wall |=
            matches!(result, Value::Record(Form::Optional, parts) if self.varies(&parts[0]));
        let undefined = self.graph.undefined();
        let undefined = self.script.real(undefined, 0);
        let undefined = Value::Real(self.graph.add(Node::Constant(undefined)));
        self.case(result, &mut |_, value| Ok(value), &mut |_| Ok(undefined.clone()))
    }
}
