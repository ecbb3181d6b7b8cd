//! Merges the values of two arms, where the branch depends on the variables.

use std::rc::Rc;

use quote::quote;

use super::shape::{Class, Shape};
use super::state::{Flow, Machine};
use super::value::{Reading, Sequence, Value};
use crate::graph::{Id, Node};
use crate::library::{IntegerType, Operator};

impl Machine {
    /// The value that is `a` where the condition holds, and `b` elsewhere.
    pub(super) fn select(&mut self, condition: Id, a: &Value, b: &Value) -> Flow<Value> {
        self.has_wall |= a != b && (self.unreal(a).is_some() || self.unreal(b).is_some());
        if a == b || *b == Value::Unset {
            return Ok(a.clone());
        }
        if *a == Value::Unset {
            return Ok(b.clone());
        }
        if a.is_borrow() || b.is_borrow() {
            return self.refuse(
                "a `&mut` cannot be chosen by a branch on the variables: use it inside each arm",
            );
        }
        if [a, b]
            .iter()
            .all(|value| matches!(value, Value::Host(_) | Value::Either(..) | Value::Row(_)))
        {
            return Ok(Value::Either(condition, Rc::new((a.clone(), b.clone()))));
        }
        if let (Value::Record(form, parts), _) | (_, Value::Record(form, parts)) = (a, b) {
            self.check_forms(a, b)?;
            let (a, b) = (self.parts(a, form, parts.len())?, self.parts(b, form, parts.len())?);
            let parts = a.iter().zip(&b).map(|(a, b)| self.select(condition, a, b));
            return Ok(Value::Record(form.clone(), parts.collect::<Flow<_>>()?));
        }
        let (a, b) = (&self.settled(a.clone())?, &self.settled(b.clone())?);
        let class = match self.common_shape([a, b])? {
            Shape::List(..) => return self.select_items(condition, a, b),
            Shape::Scalar(class) | Shape::Varying(class) if class != Class::Any => class,
            _ if matches!(a, Value::Int(..)) || matches!(b, Value::Int(..)) => Class::Int,
            _ => return self.select_reals(condition, a, b),
        };
        if (a, b) == (&Value::Bool(true), &Value::Bool(false)) {
            return Ok(Value::Condition(condition));
        }
        let node = Node::Select(condition, self.node(a)?, self.node(b)?);
        Ok(Self::varying(self.graph.add(node), class))
    }

    /// Refuses two records that are different variants of an enum.
    fn check_forms(&self, a: &Value, b: &Value) -> Flow<()> {
        match (a, b) {
            (Value::Record(form, a), Value::Record(other, b))
                if form != other || a.len() != b.len() =>
            {
                self.refuse("these values have different forms: use one struct or tuple for both")
            }
            _ => Ok(()),
        }
    }

    /// Selects between scalars of unknown type. Were they integers, dividing the result would
    /// silently differ from Rust, so the script checks that they are not.
    fn select_reals(&mut self, condition: Id, a: &Value, b: &Value) -> Flow<Value> {
        let [a, b] =
            [a, b].map(|value| self.settled(value.clone()).and_then(|value| self.real(&value)));
        self.select(condition, &Value::Real(a?), &Value::Real(b?))
    }

    /// The value to compute with: what a mutable reference refers to, and a choice as a real.
    pub fn settled(&mut self, value: Value) -> Flow<Value> {
        match self.dereferenced(value)? {
            Value::Either(condition, both) => self.select_reals(condition, &both.0, &both.1),
            Value::Row(row) => self.look_up(&row, Reading::Real),
            value => Ok(value),
        }
    }

    /// The value to compute with, where it is known to have this type.
    pub fn as_integer(&mut self, value: Value, ty: IntegerType) -> Flow<Value> {
        match self.dereferenced(value)? {
            row @ Value::Row(_) => self.convert(row, ty),
            value => self.settled(value.typed(ty)),
        }
    }

    /// Selects between the same part of two values.
    pub(super) fn part_of_either(
        &mut self,
        condition: Id,
        both: &(Value, Value),
        part: impl Fn(&mut Self, &Value) -> Flow<Value>,
    ) -> Flow<Value> {
        let (a, b) = (part(self, &both.0)?, part(self, &both.1)?);
        self.select(condition, &a, &b)
    }

    pub(super) fn common_len(&mut self, a: &Value, b: &Value) -> Flow<Value> {
        let (len, other) = (self.len(a)?, self.len(b)?);
        let equal = self.operate(Operator::Eq, &len, &other)?;
        self.require(&equal, "the length of an array depends on the variables").map(|()| len)
    }

    fn select_items(&mut self, condition: Id, a: &Value, b: &Value) -> Flow<Value> {
        self.common_len(a, b)?;
        if let (Value::Array(a), Value::Array(b)) = (a, b) {
            let items = a.iter().zip(b.iter()).map(|(a, b)| self.select(condition, a, b));
            return Ok(Value::Array(Rc::new(items.collect::<Flow<_>>()?)));
        }
        self.collect(&Sequence::Zip(a.clone(), b.clone()).into(), &mut |this, pair| {
            let (a, b, slot) = (
                this.member(&pair, &0.into())?,
                this.member(&pair, &1.into())?,
                Shape::Varying(Class::Real),
            );
            if this.shape(&a)? != slot || this.shape(&b)? != slot {
                return this.select(condition, &a, &b);
            }
            // Most elements are the same in both arms, and then must not seem to jump.
            let (left, right) = (this.spill(&a, &slot)?, this.spill(&b, &slot)?);
            let same = Value::Late(
                this.script.hoist(quote!(__gopt::Scalar::Bool(#left == #right))),
                Class::Bool,
            );
            this.branch(&same, &mut |_| Ok(a.clone()), &mut |this| this.select(condition, &a, &b))
        })
    }
}
