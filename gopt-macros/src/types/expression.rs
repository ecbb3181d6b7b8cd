//! The types of expressions. Each is checked against what its place expects, as rustc does it.

use super::inference::{Claim, Inference};
use super::table::{Term, Ty};
use crate::library::Operator;
use crate::tree::{Closure, Const, Expr, ExprKind, Label, Statement, Type};

/// Whether a cast gives an expression its type, as in `255 as u8`.
fn is_literal(expression: &Expr) -> bool {
    match &expression.kind {
        ExprKind::Negate(inner) | ExprKind::Not(inner) | ExprKind::Block(_, Some(inner)) => {
            is_literal(inner)
        }
        kind => matches!(kind, ExprKind::Integer(_, None)),
    }
}

impl Inference<'_> {
    pub(super) fn infer(&mut self, expression: &Expr) -> Ty {
        let ty = self.table.fresh();
        self.check(expression, ty);
        ty
    }

    pub(super) fn check(&mut self, expression: &Expr, ty: Ty) {
        self.expressions.push((expression.id, ty));
        match &expression.kind {
            ExprKind::Integer(_, Some(integer)) => self.table.expect(ty, Term::Integer(*integer)),
            ExprKind::Integer(_, None) => {
                let integer = self.table.some_integer();
                self.table.unify(ty, integer);
                self.claims.push((expression.id, integer, Claim::Literal));
            }
            ExprKind::Real(_, true) => self.table.expect(ty, Term::Real),
            ExprKind::Real(_, false) => {
                let real = self.table.some_real();
                self.table.unify(ty, real);
            }
            ExprKind::Bool(_) => self.table.expect(ty, Term::Bool),
            ExprKind::Variable(binding) | ExprKind::Const(Const::Parameter(binding)) => {
                let variable = self.variable(*binding);
                self.table.unify(ty, variable);
            }
            ExprKind::Dereference(inner)
            | ExprKind::Borrow(inner)
            | ExprKind::BorrowMut(inner)
            | ExprKind::Unsize(inner)
            | ExprKind::Not(inner) => self.check(inner, ty),
            ExprKind::Negate(inner) => {
                let operand = self.infer(inner);
                if !self.own_operator(expression, "Neg", &[operand], ty) {
                    self.table.unify(ty, operand);
                }
            }
            ExprKind::Binary(operator, left, right) => {
                self.binary(expression, *operator, [left, right], ty)
            }
            ExprKind::Update(operator, target, value) => {
                self.binary(expression, *operator, [target, value], ty)
            }
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, ty),
            ExprKind::MethodCall(call) => self.method_call(expression, call, ty),
            ExprKind::Outer(_)
            | ExprKind::Function(..)
            | ExprKind::Associated(..)
            | ExprKind::Library(_)
            | ExprKind::Constructor(_) => self.item(expression, ty),
            _ => self.structure(expression, ty),
        }
    }

    fn binary(&mut self, whole: &Expr, operator: Operator, operands: [&Expr; 2], ty: Ty) {
        let [left, right] = operands.map(|operand| self.infer(operand));
        let is_update = matches!(whole.kind, ExprKind::Update(..));
        let name = format!("{operator:?}{}", if is_update { "Assign" } else { "" });
        if self.own_operator(whole, &name, &[left, right], ty) {
            return;
        }
        if !operator.takes_count() {
            self.table.unify(left, right);
        }
        if operator.is_comparison() {
            self.table.expect(ty, Term::Bool);
        } else if !is_update {
            self.table.unify(ty, left);
        }
    }

    /// Expressions that build a value, or take one apart.
    fn structure(&mut self, expression: &Expr, ty: Ty) {
        match &expression.kind {
            ExprKind::Cast(value, target) => {
                self.expect_written(ty, target);
                let from = if is_literal(value) && matches!(target, Type::Integer(_)) {
                    self.written(target)
                } else {
                    self.table.fresh()
                };
                self.check(value, from);
            }
            ExprKind::Assign(target, value) => {
                let target = self.infer(target);
                self.check(value, target);
            }
            ExprKind::Tuple(parts) => {
                let types = self.table.as_tuple(ty, parts.len());
                parts.iter().zip(types).for_each(|(part, ty)| self.check(part, ty));
            }
            ExprKind::Array(items) => {
                let item = self.list(ty, &Type::Const(Const::Integer(items.len() as i128)));
                items.iter().for_each(|each| self.check(each, item));
            }
            ExprKind::Repeat(each, len) => {
                let extent = if let ExprKind::Const(len) = &len.kind {
                    Type::Const(len.clone())
                } else {
                    Type::Unknown
                };
                let (item, size) = (self.list(ty, &extent), self.usize());
                self.check(each, item);
                self.check(len, size);
            }
            ExprKind::Vec(array) => {
                let (item, extent) = self.table.as_sequence(ty);
                self.table.expect(extent, Term::Unsized);
                let contents = self.table.sequence(item, Term::Unsized);
                self.check(array, contents);
            }
            ExprKind::Record { ty: written, fields, rest } => {
                let record = self.written(written);
                self.table.unify(ty, record);
                for (member, value) in fields {
                    let field = self.field(record, member);
                    self.check(value, field);
                }
                rest.iter().for_each(|rest| self.check(rest, record));
            }
            ExprKind::Field(base, member) => {
                let base = self.infer(base);
                let field = self.field(base, member);
                self.table.unify(ty, field);
            }
            ExprKind::Index { base, index, .. } => {
                let base = self.infer(base);
                let part = self.indexed(base, index);
                self.table.unify(ty, part);
            }
            ExprKind::Range { start, end, .. } => {
                let (item, extent) = self.table.as_sequence(ty);
                self.table.expect(extent, Term::Lazy);
                start.iter().chain(end).for_each(|end| self.check(end, item));
            }
            ExprKind::Closure(closure) => self.closure(closure, ty),
            _ => self.control(expression, ty),
        }
    }

    /// Makes `ty` an array of this extent. Returns the type of its items.
    fn list(&mut self, ty: Ty, len: &Type) -> Ty {
        let (item, extent) = self.table.as_sequence(ty);
        self.expect_written(extent, len);
        item
    }

    /// The type of `base[index]`, with a number or a range.
    pub(super) fn indexed(&mut self, base: Ty, index: &Expr) -> Ty {
        let (item, index, size) = (self.table.as_sequence(base).0, self.infer(index), self.usize());
        if let Term::Sequence { item: end, .. } = *self.table.term(index) {
            self.table.unify(end, size);
            return self.table.sequence(item, Term::Unsized);
        }
        self.table.unify(index, size);
        item
    }

    fn closure(&mut self, closure: &Closure, ty: Ty) {
        let inputs: Vec<Ty> = closure.parameters.iter().map(|_| self.table.fresh()).collect();
        let output = self.written(&closure.output);
        self.table.expect(ty, Term::Function(inputs.clone(), output));
        closure.parameters.iter().zip(inputs).for_each(|(pattern, ty)| self.pattern(pattern, ty));
        let around = std::mem::replace(&mut self.output, output);
        self.check(&closure.body, output);
        self.output = around;
    }

    fn condition(&mut self, condition: &Expr) {
        let truth = self.bool();
        self.check(condition, truth);
    }

    /// Expressions that steer the evaluation. One without a value fits any type.
    fn control(&mut self, expression: &Expr, ty: Ty) {
        match &expression.kind {
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                self.table.expect(ty, Term::Bool);
                self.condition(left);
                self.condition(right);
            }
            ExprKind::Assert(condition, _) | ExprKind::Constraint(condition, _) => {
                self.condition(condition)
            }
            ExprKind::Block(statements, tail) => {
                statements.iter().for_each(|statement| self.statement(statement));
                tail.iter().for_each(|tail| self.check(tail, ty));
            }
            ExprKind::If(branch) => {
                self.condition(&branch.condition);
                [&branch.taken]
                    .into_iter()
                    .chain(&branch.otherwise)
                    .for_each(|arm| self.check(arm, ty));
            }
            ExprKind::Let(pattern, value) => {
                let value = self.infer(value);
                self.pattern(pattern, value);
            }
            ExprKind::Match(value, arms) => {
                let value = self.infer(value);
                arms.iter().for_each(|arm| self.pattern(&arm.pattern, value));
                for arm in arms {
                    arm.guard.iter().for_each(|guard| self.condition(guard));
                    self.check(&arm.body, ty);
                }
            }
            ExprKind::Labelled(label, body) => {
                self.labels.push((*label, ty));
                self.check(body, ty);
            }
            ExprKind::For { pattern, sequence, body, .. } => {
                let sequence = self.infer(sequence);
                let item = self.table.as_sequence(sequence).0;
                self.pattern(pattern, item);
                self.infer(body);
            }
            ExprKind::While { label, condition, body } => {
                self.labels.push((*label, ty));
                condition.iter().for_each(|condition| self.condition(condition));
                self.infer(body);
            }
            ExprKind::Break(label, Some(value)) => {
                let ty = self.label(*label);
                self.check(value, ty);
            }
            ExprKind::Return(Some(value)) => self.check(value, self.output),
            ExprKind::Try(value) => {
                let optional = self.infer(value);
                let payload = self.table.payload(optional);
                self.table.unify(ty, payload);
            }
            _ => {}
        }
    }

    fn label(&mut self, label: Label) -> Ty {
        let known = self.labels.iter().rfind(|known| known.0 == label).map(|known| known.1);
        known.unwrap_or_else(|| self.table.fresh())
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Expr(expression) => _ = self.infer(expression),
            Statement::Let { pattern, value, otherwise } => {
                let ty = self.written(pattern.declared_type());
                value.iter().for_each(|value| self.check(value, ty));
                self.pattern(pattern, ty);
                otherwise.iter().for_each(|otherwise| _ = self.infer(otherwise));
            }
        }
    }
}
