//! Sends each kind of expression to the machine's operation for it.

use std::rc::Rc;

use syn::Member;

use super::frame::{Frame, convert, outer_width};
use crate::graph::Node;
use crate::library::{IntegerType, Operator};
use crate::machine::{Class, Flow, Form, Host, Machine, Sequence, Stop, Value, Width};
use crate::tree::{Binding, Expr, ExprKind, Statement, Type};

impl Frame {
    pub(super) fn expression(&self, machine: &mut Machine, expression: &Expr) -> Flow<Value> {
        let value =
            machine.at(expression.span).step(|machine| self.operation(machine, expression))?;
        // The script may know less of a scalar's type than the source tells.
        Ok(match (&value, self.type_of(expression)) {
            (Value::Late(_, Class::Any), Type::Real) => Value::Real(machine.real(&value)?),
            (&Value::Late(name, Class::Any), Type::Integer(_)) => Value::Late(name, Class::Int),
            (&Value::Late(name, Class::Any), Type::Bool) => Value::Late(name, Class::Bool),
            (Value::Whole(..) | Value::Row(_), Type::Integer(ty)) => {
                machine.as_integer(value, *ty)?
            }
            _ => value,
        })
    }

    /// Evaluates an expression to compute with, looking through a mutable reference.
    pub(super) fn operand(&self, machine: &mut Machine, expression: &Expr) -> Flow<Value> {
        self.expression(machine, expression).and_then(|value| machine.settled(value))
    }

    /// Evaluates an expression to read a part of.
    pub(super) fn container(&self, machine: &mut Machine, expression: &Expr) -> Flow<Value> {
        self.expression(machine, expression).and_then(|value| machine.dereferenced(value))
    }

    pub(super) fn all(&self, machine: &mut Machine, expressions: &[Expr]) -> Flow<Vec<Value>> {
        expressions.iter().map(|expression| self.expression(machine, expression)).collect()
    }

    /// The common kinds. The others are kept apart, so that deep expressions need little stack.
    fn operation(&self, machine: &mut Machine, expression: &Expr) -> Flow<Value> {
        match &expression.kind {
            ExprKind::Binary(operator, left, right) => {
                self.binary(machine, expression, *operator, [left, right])
            }
            ExprKind::Call(callee, arguments) => self.call(machine, callee, arguments),
            ExprKind::MethodCall(call) => self.method_call(machine, expression, call),
            ExprKind::Block(statements, tail) => self.block(machine, statements, tail.as_deref()),
            ExprKind::If(branch) => self.branch(machine, expression, branch),
            _ => self.scalar(machine, expression),
        }
    }

    /// Literals, names, and operators with one operand.
    fn scalar(&self, machine: &mut Machine, expression: &Expr) -> Flow<Value> {
        let span = expression.span;
        match &expression.kind {
            ExprKind::Refused(error) => Err(error.clone().into()),
            ExprKind::Opaque(used) => self.opaque(machine, used),
            ExprKind::Integer(value, written) => self.integer(machine, *value, written, expression),
            ExprKind::Real(literal, _) => {
                Ok(Value::Real(machine.graph.add(Node::Literal(*literal))))
            }
            ExprKind::Bool(holds) => Ok(Value::Bool(*holds)),
            ExprKind::Const(value) => self.constant(machine, value),
            ExprKind::Variable(binding) => {
                match self.variable(*binding).map(|variable| &machine.cells[variable.cell]) {
                    Some(Value::Host(host)) => Ok(Value::Host(Host { span, ..host.clone() })),
                    Some(value) => Ok(value.clone()),
                    None => machine.refuse("this variable is not in scope here"),
                }
            }
            ExprKind::Outer(outer) if self.callee(expression).is_none() => {
                self.outer(machine, expression, outer)
            }
            ExprKind::Outer(_)
            | ExprKind::Function(..)
            | ExprKind::Associated(..)
            | ExprKind::Library(_) => self.item(machine, expression),
            ExprKind::Constructor(_) => {
                Ok(machine.callable(|machine, parts| record(machine, Form::Tuple, parts)))
            }
            ExprKind::Negate(operand) => {
                let operand = self.operand(machine, operand)?;
                match self.callee(expression) {
                    Some(_) => self.call_own(machine, expression, vec![operand]),
                    None => machine.at(span).negate(&operand),
                }
            }
            ExprKind::Not(operand) => {
                self.operand(machine, operand).and_then(|operand| machine.at(span).not(&operand))
            }
            ExprKind::Cast(value, target) => self
                .container(machine, value)
                .and_then(|value| convert(machine.at(span), value, target)),
            _ => self.structure(machine, expression),
        }
    }

    /// The description of a failure. What it is given must not let it change a variable.
    fn opaque(&self, machine: &Machine, used: &[Binding]) -> Flow<Value> {
        let mut values =
            used.iter().filter_map(|&binding| Some(&machine.cells[self.variable(binding)?.cell]));
        if values.any(|value| {
            value.holds_borrow() || value.is_iterator() || matches!(value, Value::Function(_))
        }) {
            return machine.refuse("an error cannot be built from a closure, an iterator or a `&mut`: build it from numbers");
        }
        Ok(Value::Opaque)
    }

    fn integer(
        &self,
        machine: &mut Machine,
        value: i128,
        written: &Option<IntegerType>,
        literal: &Expr,
    ) -> Flow<Value> {
        let ty = match (written, self.type_of(literal)) {
            (Some(ty), _) | (_, Type::Integer(ty)) => *ty,
            (_, Type::Outer(source)) => return Ok(Value::Int(value, outer_width(machine, source))),
            _ => IntegerType::I32,
        };
        if !ty.holds(value, 64) {
            return machine.refuse(format!(
                "this number is out of range for `{}`: give it a wider type",
                ty.name()
            ));
        }
        Ok(Value::Int(value, Width::Known(ty)))
    }

    fn binary(
        &self,
        machine: &mut Machine,
        whole: &Expr,
        operator: Operator,
        [left, right]: [&Expr; 2],
    ) -> Flow<Value> {
        if self.callee(whole).is_some() {
            let (left, right) = (self.container(machine, left)?, self.container(machine, right)?);
            return self.call_own(machine, whole, vec![left, right]);
        }
        let (left, right) = (self.operand(machine, left)?, self.operand(machine, right)?);
        machine.at(whole.span).operate(operator, &left, &right)
    }

    /// Expressions that build a value, or take one apart.
    fn structure(&self, machine: &mut Machine, expression: &Expr) -> Flow<Value> {
        let span = expression.span;
        match &expression.kind {
            ExprKind::Dereference(inner) | ExprKind::Borrow(inner) => {
                self.container(machine, inner)
            }
            ExprKind::BorrowMut(inner) => {
                self.place(machine, inner).and_then(|target| self.borrow(machine, inner, target))
            }
            ExprKind::Unsize(inner) => {
                self.expression(machine, inner).map(|value| machine.unsized_value(value))
            }
            ExprKind::Vec(array) => self.expression(machine, array),
            ExprKind::Assign(target, value) => {
                let value = self.expression(machine, value)?;
                self.assign(machine, target, value).map(|()| Value::UNIT)
            }
            ExprKind::Update(operator, target, value) => {
                self.update(machine, expression, *operator, [target, value]).map(|()| Value::UNIT)
            }
            ExprKind::Tuple(parts) => self.all(machine, parts).map(Value::tuple),
            ExprKind::Array(items) => {
                self.all(machine, items).map(|items| Value::Array(Rc::new(items)))
            }
            ExprKind::Repeat(item, len) => {
                let repeated = Sequence::Repeat {
                    item: self.expression(machine, item)?,
                    len: self.operand(machine, len)?,
                };
                machine.at(span).collect(&repeated.into(), &mut |_, item| Ok(item))
            }
            ExprKind::Record { ty, fields, rest } => {
                self.record(machine, expression, ty, fields, rest.as_deref())
            }
            ExprKind::Field(base, member) => self
                .container(machine, base)
                .and_then(|base| machine.at(span).member(&base, member)),
            ExprKind::Index { base, index, text } => {
                let base = self.container(machine, base)?;
                // Rust reads the array only after the index.
                let refusal = "an index cannot change variables: compute it first, with `let`";
                let index = machine
                    .at(span)
                    .without_effects(refusal, |machine| self.operand(machine, index))?;
                machine.at(span).index(&base, &index, text)
            }
            ExprKind::Range { start, end, is_closed } => {
                let mut value = |end: &Option<Box<Expr>>| {
                    end.as_ref().map(|end| self.operand(machine, end)).transpose()
                };
                Ok(Sequence::Range {
                    start: value(start)?,
                    end: value(end)?,
                    is_closed: *is_closed,
                }
                .into())
            }
            ExprKind::Closure(closure) => Ok(self.closure(machine, closure)),
            _ => self.control(machine, expression),
        }
    }

    fn record(
        &self,
        machine: &mut Machine,
        whole: &Expr,
        ty: &Type,
        given: &[(Member, Expr)],
        rest: Option<&Expr>,
    ) -> Flow<Value> {
        let field = |(member, value): &(Member, Expr)| {
            Ok((member.clone(), self.expression(machine, value)?))
        };
        let mut fields = given.iter().map(field).collect::<Flow<Vec<_>>>()?;
        if let Some(rest) = rest {
            let rest = self.container(machine, rest)?;
            let declared = if let Type::Struct(id, _) = ty {
                self.typed.program.structs[id.0].fields.as_ref()
            } else {
                None
            };
            let members: Vec<Member> = match (declared, &rest) {
                (Some(declared), _) => declared.iter().map(|field| field.0.clone()).collect(),
                (_, Value::Record(Form::Struct(members), _)) => members.to_vec(),
                _ => {
                    return machine.refuse(
                        "the other fields of this struct are out of sight: write them out",
                    );
                }
            };
            for member in
                members.into_iter().filter(|member| given.iter().all(|field| field.0 != *member))
            {
                fields.push((member.clone(), machine.member(&rest, &member)?));
            }
        }
        let (form, parts) = Form::of_fields(fields);
        record(machine.at(whole.span), form, parts)
    }

    /// Expressions that steer the evaluation.
    fn control(&self, machine: &mut Machine, expression: &Expr) -> Flow<Value> {
        let span = expression.span;
        let given = |machine: &mut Machine, value: &Option<Box<Expr>>| {
            value.as_ref().map_or(Ok(Value::UNIT), |value| self.expression(machine, value))
        };
        match &expression.kind {
            ExprKind::And(left, right) => {
                let left = self.operand(machine, left)?;
                machine.at(span).and(&left, &mut |machine| self.operand(machine, right))
            }
            ExprKind::Or(left, right) => {
                let left = self.operand(machine, left)?;
                machine.at(span).or(&left, &mut |machine| self.operand(machine, right))
            }
            ExprKind::Match(value, arms) => self
                .expression(machine, value)
                .and_then(|value| self.arms(machine.at(span), &value, arms)),
            ExprKind::Labelled(label, body) => {
                machine.breakable(Some(label.0), &mut |machine| self.expression(machine, body))
            }
            ExprKind::For { label, pattern, sequence, body } => {
                let items = self.expression(machine, sequence)?;
                machine.at(sequence.span).for_each(&items, Some(label.0), &mut |machine, item| {
                    self.bind(machine, pattern, item)?;
                    self.expression(machine, body).map(drop)
                })
            }
            ExprKind::While { label, condition, body } => {
                self.repeat(machine, *label, condition.as_deref(), body)
            }
            ExprKind::Break(label, value) => {
                given(machine, value).and_then(|value| machine.at(span).break_out(label.0, value))
            }
            ExprKind::Continue(label) => machine.go_on(label.0),
            ExprKind::Return(value) => {
                given(machine, value).and_then(|value| machine.at(span).return_value(value))
            }
            ExprKind::Try(value) => {
                let optional = self.container(machine, value)?;
                machine.at(span).case(&optional, &mut |_, value| Ok(value), &mut |machine| {
                    machine.return_value(Value::absent())
                })
            }
            ExprKind::Assert(condition, reason) => {
                // A release build leaves a `debug_assert!` out.
                let refusal = "an assertion cannot change variables: do that before it";
                let holds =
                    machine.without_effects(refusal, |machine| self.operand(machine, condition))?;
                machine.at(span).require(&holds, reason).map(|()| Value::UNIT)
            }
            ExprKind::Panic(reason) => machine.fail(reason),
            ExprKind::Constraint(comparison, text) => self.constraint(machine, comparison, text),
            _ => machine.refuse("this is not supported here: use an `if` or a `let`"),
        }
    }

    fn constraint(&self, machine: &mut Machine, comparison: &Expr, text: &str) -> Flow<Value> {
        let (ExprKind::Binary(operator, left, right), None) =
            (&comparison.kind, self.callee(comparison))
        else {
            return machine.refuse("a constraint compares numbers: write one for each field");
        };
        let refusal = "the plain fn does not evaluate a constraint, so one cannot change variables: do that before it";
        let mut side = |side: &Expr| {
            machine.at(side.span).without_effects(refusal, |machine| self.operand(machine, side))
        };
        let (left, right) = (side(left)?, side(right)?);
        machine.at(comparison.span).subject_to(*operator, [left, right], text).map(|()| Value::UNIT)
    }

    fn block(
        &self,
        machine: &mut Machine,
        statements: &[Statement],
        tail: Option<&Expr>,
    ) -> Flow<Value> {
        statements.iter().try_for_each(|statement| self.statement(machine, statement))?;
        tail.map_or(Ok(Value::UNIT), |tail| self.expression(machine, tail))
    }

    fn statement(&self, machine: &mut Machine, statement: &Statement) -> Flow<()> {
        let (pattern, value, otherwise) = match statement {
            Statement::Expr(expression) => return self.expression(machine, expression).map(drop),
            Statement::Let { pattern, value, otherwise } => (pattern, value, otherwise),
        };
        let value =
            value.as_ref().map_or(Ok(Value::Unset), |value| self.expression(machine, value))?;
        if let Some(otherwise) = otherwise {
            let fits = self.test(machine, pattern, &value)?;
            if fits == Value::Bool(false) {
                return self.expression(machine, otherwise).and(Err(Stop::Jumped));
            }
            machine.branch(&fits, &mut |_| Ok(Value::UNIT), &mut |machine| {
                self.expression(machine, otherwise)
            })?;
        }
        self.bind(machine, pattern, value)
    }
}

/// A struct. Its `Drop` could write through a `&mut` unseen, so it may hold none.
fn record(machine: &mut Machine, form: Form, parts: Vec<Value>) -> Flow<Value> {
    if parts.iter().any(Value::holds_borrow) {
        return machine
            .refuse("a struct cannot hold a `&mut` in an objective: pass the reference by itself");
    }
    Ok(Value::Record(form, parts))
}
