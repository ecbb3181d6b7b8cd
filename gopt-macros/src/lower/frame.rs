//! One call of a fn or a closure: where its variables are, and what its types are.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use quote::quote;

use crate::machine::{Cell, Flow, Machine, Value, Width};
use crate::tree::{Binding, Const, Expr, Function, Source, Type};
use crate::types::{Callee, Instance, InstanceId, Typed};

#[derive(Clone)]
pub struct Variable {
    pub cell: Cell,
    /// Whether it is a closure's own copy.
    pub is_copy: bool,
    /// How often this frame has assigned it as a whole.
    pub assignments: Rc<std::cell::Cell<usize>>,
}

impl Variable {
    pub fn new(cell: Cell, is_copy: bool) -> Self {
        Self { cell, is_copy, assignments: Rc::default() }
    }
}

#[derive(Clone)]
pub struct Frame {
    pub typed: Rc<Typed>,
    instance: InstanceId,
    /// The values of the const parameters.
    constants: Rc<HashMap<Binding, Value>>,
    variables: RefCell<HashMap<Binding, Variable>>,
}

impl Frame {
    pub fn new(
        typed: &Rc<Typed>,
        instance: InstanceId,
        constants: HashMap<Binding, Value>,
    ) -> Self {
        Self {
            typed: Rc::clone(typed),
            instance,
            constants: Rc::new(constants),
            variables: RefCell::default(),
        }
    }

    /// A frame for a closure in this fn, with the variables that it captures.
    pub fn enclosing(&self, variables: HashMap<Binding, Variable>) -> Self {
        let (typed, constants) = (Rc::clone(&self.typed), Rc::clone(&self.constants));
        Self { typed, instance: self.instance, constants, variables: RefCell::new(variables) }
    }

    pub fn function(&self) -> &Function {
        self.typed.function(self.instance)
    }

    fn instance(&self) -> &Instance {
        &self.typed.instances[self.instance.0]
    }

    pub fn type_of(&self, expression: &Expr) -> &Type {
        self.instance().type_of(expression)
    }

    /// What a path, a method or an operator means, if its types decide that.
    pub fn callee(&self, expression: &Expr) -> Option<&Callee> {
        self.instance().callees.get(&expression.id)
    }

    pub fn declare(&self, machine: &mut Machine, binding: Binding, value: Value) {
        self.variables.borrow_mut().insert(binding, Variable::new(machine.cells.add(value), false));
    }

    pub fn variable(&self, binding: Binding) -> Option<Variable> {
        self.variables.borrow().get(&binding).cloned()
    }

    pub fn constant(&self, machine: &mut Machine, value: &Const) -> Flow<Value> {
        Ok(match value {
            Const::Integer(value) => Value::Int(*value, Width::USIZE),
            Const::Bool(holds) => Value::Bool(*holds),
            Const::Outer(reference) => machine.constant(reference.clone()),
            Const::Parameter(binding) => match self.constants.get(binding) {
                Some(value) => value.clone(),
                None => return machine.refuse("this const parameter is not in scope here"),
            },
        })
    }
}

/// The width of an integer whose type only rustc knows. For a real the script holds `None`.
pub fn outer_width(machine: &mut Machine, source: &Source) -> Width {
    Width::Late(machine.script.hoist(quote!(__gopt::Kind::of(|| { loop {} #source }))))
}

/// A number as one of the type `target`.
pub fn convert(machine: &mut Machine, value: Value, target: &Type) -> Flow<Value> {
    // A table is converted entry by entry, whatever their type is.
    let value = match machine.dereferenced(value)? {
        row @ Value::Row(_) => row,
        value => machine.settled(value)?,
    };
    match target {
        Type::Real => machine.convert_to_real(value),
        Type::Integer(ty) => machine.convert(value, *ty),
        _ => machine.refuse(
            "this conversion is not supported: write `as f64`, or an integer type of up to 64 bits by its own name",
        ),
    }
}
