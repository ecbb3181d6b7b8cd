//! Expressions that name a place, and assignment.

use super::frame::Frame;
use crate::library::Operator;
use crate::machine::{Flow, Machine, Place, Value};
use crate::tree::{Expr, ExprKind};

/// Whether an expression names a part of some other value.
pub fn is_part(expression: &Expr) -> bool {
    matches!(
        expression.kind,
        ExprKind::Dereference(_) | ExprKind::Field(..) | ExprKind::Index { .. }
    )
}

/// Whether an expression is certain not to be a reference.
fn is_computed(expression: &Expr) -> bool {
    match &expression.kind {
        ExprKind::Block(_, Some(tail)) => is_computed(tail),
        ExprKind::Binary(..) | ExprKind::Negate(_) | ExprKind::Cast(..) => true,
        kind => matches!(kind, ExprKind::Integer(..) | ExprKind::Real(..)),
    }
}

impl Frame {
    /// Evaluates an expression to the place that it names, or to its value if it names none.
    pub(super) fn place(&self, machine: &mut Machine, expression: &Expr) -> Flow<Value> {
        let span = expression.span;
        match &expression.kind {
            ExprKind::Variable(binding) => match self.variable(*binding) {
                // Each copy of the closure would need its own.
                Some(variable) if variable.is_copy => machine
                    .at(span)
                    .refuse("a `move` closure cannot change what it captures: remove `move`"),
                Some(variable) => Ok(Value::Place(Place::of(variable.cell))),
                None => self.expression(machine, expression),
            },
            ExprKind::Dereference(reference) => self.expression(machine, reference),
            ExprKind::Index { base, index, text } => {
                let (base, index) = (self.receiver(machine, base)?, self.operand(machine, index)?);
                machine.at(span).index(&base, &index, text)
            }
            ExprKind::Field(base, member) => {
                self.receiver(machine, base).and_then(|base| machine.at(span).member(&base, member))
            }
            _ => self.expression(machine, expression),
        }
    }

    /// The place of an expression, or that which it refers to, as `.` and `[]` find it.
    pub(super) fn receiver(&self, machine: &mut Machine, expression: &Expr) -> Flow<Value> {
        // A closure's copy of a reference is no place, but what it refers to is one.
        if let ExprKind::Variable(_) = expression.kind
            && let borrow = self.expression(machine, expression)?
            && borrow.is_borrow()
        {
            return Ok(borrow);
        }
        let base = self.place(machine, expression)?;
        let Value::Place(place) = &base else { return Ok(base) };
        Ok(Some(machine.read(place)?).filter(Value::is_borrow).unwrap_or(base))
    }

    /// `&mut expression`, where `target` is what `place` or `receiver` found for it.
    pub(super) fn borrow(
        &self,
        machine: &mut Machine,
        expression: &Expr,
        target: Value,
    ) -> Flow<Value> {
        machine.at(expression.span).borrow(target, is_part(expression))
    }

    fn assignable(&self, machine: &mut Machine, target: &Expr) -> Flow<Place> {
        match self.place(machine, target)? {
            Value::Place(place) => Ok(place),
            _ => machine.at(target.span).refuse("only local variables and their parts can be assigned: copy this with `let mut` first"),
        }
    }

    /// `target = value`, where the target may take a tuple or an array apart.
    pub(super) fn assign(&self, machine: &mut Machine, target: &Expr, value: Value) -> Flow<()> {
        match &target.kind {
            ExprKind::Discard => Ok(()),
            ExprKind::Tuple(targets) | ExprKind::Array(targets) => {
                targets.iter().enumerate().try_for_each(|(index, part)| {
                    let value = match target.kind {
                        ExprKind::Tuple(_) => machine.member(&value, &index.into())?,
                        _ => machine.item(&value, &Value::count(index))?,
                    };
                    self.assign(machine, part, value)
                })
            }
            kind => {
                if let ExprKind::Variable(binding) = kind
                    && let Some(variable) = self.variable(*binding)
                {
                    variable.assignments.set(variable.assignments.get() + 1);
                }
                self.assignable(machine, target)
                    .and_then(|place| machine.at(target.span).write(&place, value))
            }
        }
    }

    /// `target += value`, and its kin.
    pub(super) fn update(
        &self,
        machine: &mut Machine,
        whole: &Expr,
        operator: Operator,
        [target, value]: [&Expr; 2],
    ) -> Flow<()> {
        if self.callee(whole).is_some() {
            let target = self
                .place(machine, target)
                .and_then(|place| self.borrow(machine, target, place))?;
            let value = self.container(machine, value)?;
            return self.call_own(machine, whole, vec![target, value]).map(drop);
        }
        let (place, right) = self.sides(machine, whole, target, value)?;
        let left = machine.settled(Value::Place(place.clone()))?;
        let result = machine.at(whole.span).operate(operator, &left, &right)?;
        machine.write(&place, result)
    }

    /// The two sides of an update. Rust evaluates the right one first, unless it is a reference.
    /// Types do not tell that here, so the order must not matter then.
    fn sides(
        &self,
        machine: &mut Machine,
        whole: &Expr,
        target: &Expr,
        value: &Expr,
    ) -> Flow<(Place, Value)> {
        let start = machine.checkpoint();
        let (right, value_acts) = machine.watching(|machine| self.operand(machine, value))?;
        let (place, target_acts) = machine.watching(|machine| self.assignable(machine, target))?;
        if !(value_acts || target_acts)
            || is_computed(value)
            || matches!(target.kind, ExprKind::Variable(_))
        {
            return Ok((place, right));
        }
        if !value_acts && self.operand(machine, value)? == right {
            return Ok((place, right));
        }
        if !target_acts {
            machine.rewind(&start);
            let (before, right) =
                (self.assignable(machine, target)?, self.operand(machine, value)?);
            if self.assignable(machine, target)? == before {
                return Ok((before, right));
            }
        }
        machine.at(whole.span).refuse("one side of this changes what the other reads: compute the right side first, with `let`")
    }
}
