//! Calls of closures, and of the fns in sight.
//!
//! A closure shares the variables that it changes, and copies the others. Rust may capture only
//! what a reference points to, or move a value in, and the variable can then be assigned anew unseen.

use std::collections::HashMap;
use std::rc::Rc;

use super::frame::{Frame, Variable, convert};
use super::pattern::coerce;
use crate::machine::{Flow, Machine, Value};
use crate::tree::{Binding, Closure, Const, Expr, Function, Generic, GenericKind, Type, Use};
use crate::types::{Callee, InstanceId};

impl Frame {
    pub(super) fn call(
        &self,
        machine: &mut Machine,
        callee: &Expr,
        arguments: &[Expr],
    ) -> Flow<Value> {
        let (function, arguments) =
            (self.expression(machine, callee)?, self.all(machine, arguments)?);
        machine.at(callee.span).call(&function, arguments)
    }

    /// Calls the fn in sight that a method or an operator means.
    pub(super) fn call_own(
        &self,
        machine: &mut Machine,
        whole: &Expr,
        arguments: Vec<Value>,
    ) -> Flow<Value> {
        let function = self.item(machine.at(whole.span), whole)?;
        machine.call(&function, arguments)
    }

    /// The fn or value that the types have found for a path, a method or an operator.
    pub(super) fn item(&self, machine: &mut Machine, path: &Expr) -> Flow<Value> {
        match self.callee(path) {
            Some(Callee::Instance(instance, constants)) => {
                self.instance_value(machine, *instance, constants)
            }
            Some(Callee::Library(function, subject)) => {
                self.library_value(machine, path, *function, subject)
            }
            Some(Callee::Refused(error)) => Err(error.clone().into()),
            None => machine.refuse("the macro cannot tell which fn this is: write out the types"),
        }
    }

    fn instance_value(
        &self,
        machine: &mut Machine,
        instance: InstanceId,
        constants: &[(Binding, Option<Const>)],
    ) -> Flow<Value> {
        let (mut known, typed) = (HashMap::new(), Rc::clone(&self.typed));
        for (binding, value) in constants {
            if let Some(value) = value {
                known.insert(*binding, self.constant(machine, value)?);
            }
        }
        Ok(machine.callable(move |machine, arguments| {
            let function = typed.function(instance);
            let mut constants = HashMap::new();
            for generic in &function.generics {
                let GenericKind::Const(ty) = &generic.kind else { continue };
                let value = match known.get(&generic.binding) {
                    Some(value) => value.clone(),
                    None => length_for(machine, function, generic, &arguments)?,
                };
                let value = if matches!(ty, Type::Integer(_)) {
                    convert(machine, value, ty)?
                } else {
                    value
                };
                constants.insert(generic.binding, value);
            }
            Frame::new(&typed, instance, constants).run(machine, arguments)
        }))
    }

    /// Runs this frame's fn.
    pub(super) fn run(&self, machine: &mut Machine, arguments: Vec<Value>) -> Flow<Value> {
        let function = self.function();
        let result = machine.function(&mut |machine| {
            for (parameter, argument) in function.parameters.iter().zip(&arguments) {
                let argument = coerce(machine, argument.clone(), &parameter.ty)?;
                self.bind(machine, &parameter.pattern, argument)?;
            }
            self.expression(machine, &function.body)
        })?;
        coerce(machine, result, &function.output)
    }

    pub(super) fn closure(&self, machine: &mut Machine, closure: &Rc<Closure>) -> Value {
        let (mut captured, mut perhaps_moved) = (HashMap::new(), Vec::new());
        for &(binding, how) in &closure.captures {
            let Some(variable) = self.variable(binding) else { continue };
            let value = machine.cells[variable.cell].clone();
            // A write through a reference leaves the reference as it is.
            if how == Use::Assigns || (how == Use::ChangesPart && !value.is_borrow()) {
                let is_scalar = value.class().is_some_and(|_| !matches!(value, Value::Host(_)));
                perhaps_moved.extend(
                    (!is_scalar)
                        .then(|| (variable.assignments.get(), Rc::clone(&variable.assignments))),
                );
                captured.insert(binding, Variable::new(variable.cell, variable.is_copy));
            } else {
                captured.insert(binding, Variable::new(machine.cells.add(value), true));
            }
        }
        let (frame, closure) = (self.enclosing(captured), Rc::clone(closure));
        machine.callable(move |machine, arguments| {
            // While a closure borrows a variable, nothing else can assign it.
            if perhaps_moved.iter().any(|(then, now)| *then != now.get()) {
                return machine.refuse("this closure took a value from a variable that has another now: use a new name for that");
            }
            frame.clone().run_closure(machine, &closure, &arguments)
        })
    }

    fn run_closure(
        &self,
        machine: &mut Machine,
        closure: &Closure,
        arguments: &[Value],
    ) -> Flow<Value> {
        let result = machine.function(&mut |machine| {
            let mut parameters = closure.parameters.iter().zip(arguments);
            parameters.try_for_each(|(pattern, argument)| {
                self.bind(machine, pattern, argument.clone())
            })?;
            self.expression(machine, &closure.body)
        })?;
        coerce(machine, result, &closure.output)
    }
}

/// The value of a const parameter that is the length of some argument.
fn length_for(
    machine: &mut Machine,
    function: &Function,
    generic: &Generic,
    arguments: &[Value],
) -> Flow<Value> {
    let has_length = |ty: &Type| matches!(ty.referent(), Type::Array(_, Some(Const::Parameter(own))) if *own == generic.binding);
    match function.parameters.iter().zip(arguments).find(|(parameter, _)| has_length(&parameter.ty))
    {
        Some((_, array)) => machine.len(array),
        None => {
            let name = generic.name.as_ref().map(ToString::to_string).unwrap_or_default();
            machine.refuse(format!("give `{name}` here, as in `::<3>`"))
        }
    }
}
