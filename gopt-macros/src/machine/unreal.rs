//! Follows the constants that, going by their names, are infinite or NaN.
//!
//! A name proves nothing. It only makes the script look, where that would else be a waste.

use quote::quote;

use super::shape::Class;
use super::state::{Flow, Machine, Path};
use super::value::{Unreal, Value};
use crate::graph::Node;
use crate::library::Operator;
use crate::name::Name;

impl Unreal {
    /// What a constant of this name is likely to be.
    pub fn named(name: &str) -> Option<Self> {
        name.split('_').find_map(|word| match word {
            "INF" | "INFINITY" => Some(Self::Infinite),
            "NAN" => Some(Self::Nan),
            _ => None,
        })
    }

    pub fn of(float: f64) -> Option<Self> {
        (!float.is_finite()).then_some(if float.is_nan() { Self::Nan } else { Self::Infinite })
    }
}

impl Machine {
    /// Notes what a value may be, and returns it.
    pub fn suspect(&mut self, value: Value, kind: Option<Unreal>) -> Value {
        self.unreal.extend(self.name_of(&value).zip(kind));
        value
    }

    /// What a value may be.
    pub(super) fn unreal(&self, value: &Value) -> Option<Unreal> {
        self.unreal.get(&self.name_of(value)?).copied()
    }

    fn name_of(&self, value: &Value) -> Option<Name> {
        match value {
            Value::Host(host) => Some(host.name),
            Value::Late(name, _) => Some(*name),
            Value::Real(id) => match self.graph[*id] {
                Node::Constant(name) | Node::Input(name) => Some(name),
                _ => None,
            },
            _ => None,
        }
    }

    /// Notes that what the script gives back as `new` may be `old`.
    pub(super) fn inherit(&mut self, old: &Value, new: &Value) {
        match (old, new) {
            (Value::Record(_, old), Value::Record(_, new)) => {
                old.iter().zip(new).for_each(|(old, new)| self.inherit(old, new));
            }
            _ => _ = self.suspect(new.clone(), self.unreal(old)),
        }
    }

    /// The result of `operation`, or for `min` or `max` of a constant NaN the other operand.
    pub(super) fn dropping_nan(
        &mut self,
        operator: Operator,
        [left, right]: [&Value; 2],
        operation: Path,
    ) -> Flow<Value> {
        if !matches!(operator, Operator::Min | Operator::Max) {
            return operation(self);
        }
        let is_nan = self.is_constant_nan(left)?;
        self.branch(&is_nan, &mut |_| Ok(right.clone()), &mut |this| {
            let is_nan = this.is_constant_nan(right)?;
            this.branch(&is_nan, &mut |_| Ok(left.clone()), operation)
        })
    }

    fn is_constant_nan(&mut self, value: &Value) -> Flow<Value> {
        if self.unreal(value) != Some(Unreal::Nan) {
            return Ok(Value::Bool(false));
        }
        let slot = self.slot(value)?;
        Ok(Value::Late(self.script.hoist(quote!(__gopt_plan.is_nan(#slot))), Class::Bool))
    }
}
