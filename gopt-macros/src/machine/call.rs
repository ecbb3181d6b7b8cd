//! Calls and returns. Every call is inlined.

use std::rc::Rc;

use quote::quote;

use super::state::{Activation, Context, Flow, Machine, Path, Stop};
use super::value::Value;

impl Machine {
    /// A value that can be called.
    pub fn callable(
        &mut self,
        function: impl Fn(&mut Self, Vec<Value>) -> Flow<Value> + 'static,
    ) -> Value {
        self.functions.push(Rc::new(function));
        Value::Function(self.functions.len() - 1)
    }

    pub fn call(&mut self, callee: &Value, arguments: Vec<Value>) -> Flow<Value> {
        let Value::Function(index) = self.dereferenced(callee.clone())? else {
            return self.refuse(
                "only closures and fns that the macro can see can be called: call it by name",
            );
        };
        let (function, span) = (Rc::clone(&self.functions[index]), self.span);
        let result = function(self, arguments);
        self.span = span;
        result
    }

    /// The innermost call, with its place among the contexts.
    pub(super) fn current_call(&self) -> Flow<(usize, Activation)> {
        let mut calls = self.contexts.iter().enumerate().rev();
        let call = calls.find_map(|(place, context)| Some((place, context.activation()?)));
        call.map_or_else(|| self.refuse("this is not inside a fn"), Ok)
    }

    /// Runs the body of a fn or closure, which `return` can leave.
    pub fn function(&mut self, body: Path) -> Flow<Value> {
        let call = Activation {
            has_returned: self.cells.add(Value::Bool(false)),
            result: self.cells.add(Value::Unset),
        };
        let (start, place) = (self.checkpoint(), self.contexts.len());
        let mut run = |this: &mut Self| body(this).and_then(|value| this.return_value(value));
        match self.inside(Context::Function { call, region: None }, &mut run) {
            Err(Stop::Retry(target)) if target == place => {
                self.rewind(&start);
                self.region(
                    |region| Context::Function { call, region: Some(region) },
                    &mut |this| match run(this) {
                        Ok(_) | Err(Stop::Return) => this.store_carried(place).map(|()| quote!()),
                        Err(Stop::Jumped) => Ok(quote!()),
                        Err(stop) => Err(stop),
                    },
                )?;
            }
            Ok(_) | Err(Stop::Return) => {}
            Err(stop) => return Err(stop),
        }
        Ok(self.cells[call.result].clone())
    }

    /// Notes the result, where no earlier `return` has. On a branch that varies, evaluation goes
    /// on after the branch, for the points that do not take it.
    pub fn return_value(&mut self, value: Value) -> Flow<Value> {
        let (place, call) = self.current_call()?;
        let (has_returned, earlier) =
            (self.cells[call.has_returned].clone(), self.cells[call.result].clone());
        let result = self.choose(&has_returned, &earlier, &value)?;
        self.cells.set(call.result, result);
        if self.varies_since(place) {
            self.cells.set(call.has_returned, Value::Bool(true));
        }
        self.leave_function()
    }

    /// Leaves the innermost fn, or only the block of an arm that varies, if this is in one.
    pub(super) fn leave_function(&mut self) -> Flow<Value> {
        let target = |(place, context): (usize, &Context)| match context {
            Context::Function { .. } => Some(place),
            Context::Varying(_) => Some(place + 1),
            _ => None,
        };
        let place = self.contexts.iter().enumerate().rev().find_map(target).unwrap_or(0);
        self.jump(place, quote!(break), Stop::Return)
    }
}
