//! The third stage: evaluates the typed tree on the [machine](crate::machine).
//!
//! What is left is a graph of real expressions, and a script for what only a solve knows.

mod frame;

mod call;
mod condition;
mod expression;
mod library;
mod method;
mod outer;
mod pattern;
mod place;

use std::rc::Rc;

use quote::{ToTokens, quote};

use crate::graph::Graph;
use crate::machine::{Class, Flow, Form, Host, Machine, Origin, Shape, Stop, Value};
use crate::script::Body;
use crate::signature::{self, Parameter, Role, Signature, Variables};
use crate::tree::{ExprKind, GenericKind, Type};
use crate::types::Typed;
use frame::Frame;

/// What lowering leaves.
pub struct Lowered {
    pub graph: Graph,
    /// It ends in the slot of the objective's value.
    pub script: Body,
    /// Whether the plain fn panics at some points.
    pub may_panic: bool,
    /// Whether the script states constraints of its own.
    pub is_constrained: bool,
    /// Whether a branch on the variables may choose a value that is no real.
    pub has_wall: bool,
}

/// Lowers an objective.
pub fn lower(typed: &Rc<Typed>, signature: &Signature) -> syn::Result<Lowered> {
    let mut machine = Machine::new(typed.function(typed.objective()).name.span());
    match objective(&mut machine, typed, signature) {
        Ok(()) => Ok(Lowered {
            script: machine.script.leave(),
            graph: machine.graph,
            may_panic: machine.may_panic,
            is_constrained: machine.is_constrained,
            has_wall: machine.has_wall,
        }),
        Err(Stop::Error(error)) => Err(error),
        Err(_) => Err(syn::Error::new(machine.span, "this fn never returns a value: give it one")),
    }
}

fn objective(machine: &mut Machine, typed: &Rc<Typed>, signature: &Signature) -> Flow<()> {
    let function = typed.function(typed.objective());
    let generics = function.generics.iter().enumerate();
    let constants = generics
        .filter(|(_, generic)| matches!(generic.kind, GenericKind::Const(_)))
        .map(|(index, generic)| {
            let name = machine.script.hoist(signature::generic(index).into_token_stream());
            (generic.binding, Value::Late(name, Class::Any))
        });
    let frame = Frame::new(typed, typed.objective(), constants.collect());
    let arguments = signature
        .parameters
        .iter()
        .enumerate()
        .map(|(index, parameter)| argument(machine, index, parameter))
        .collect();
    let mut value = frame.run(machine, arguments)?;
    if let ExprKind::Block(_, Some(tail)) = &function.body.kind {
        machine.at(tail.span);
    }
    // Another objective's result is a real already, even if its plain fn gives an `Option`.
    if matches!(function.output, Type::Optional(_)) && !matches!(value, Value::Real(_)) {
        value = machine.function(&mut |machine| machine.defined(&value))?;
    }
    let slot = machine.spill(&value, &Shape::Varying(Class::Real))?;
    machine.script.code(quote!(::core::result::Result::Ok(#slot)));
    Ok(())
}

/// The value of one of the objective's parameters.
fn argument(machine: &mut Machine, index: usize, parameter: &Parameter) -> Value {
    let name = machine.script.hoist(signature::argument(index).into_token_stream());
    match &parameter.role {
        Role::Variables(variables) => machine.load(name, &shape(variables)),
        Role::Scalar(Type::Real) => machine.load(name, &Shape::Scalar(Class::Real)),
        Role::Scalar(_) => Value::Late(name, Class::Any),
        Role::Floats | Role::Data => Value::Host(Host {
            name,
            origin: Origin::Data(parameter.name.clone(), Vec::new()),
            span: parameter.span,
        }),
        Role::Absent => Value::absent(),
        Role::Unused => Value::Opaque,
    }
}

fn shape(variables: &Variables) -> Shape {
    match variables {
        Variables::One(None) => Shape::Varying(Class::Real),
        Variables::One(Some(_)) => Shape::Varying(Class::Int),
        Variables::Slice(ty) | Variables::Vec(ty) => {
            Shape::List(shape(&Variables::One(*ty)).into(), None)
        }
        Variables::Array(element, len) => Shape::List(shape(element).into(), len.known),
        Variables::Record(_, fields) => {
            let (form, parts) = Form::of_fields(
                fields.iter().map(|(member, field)| (member.clone(), shape(field))).collect(),
            );
            Shape::Record(form, parts)
        }
    }
}
