//! Branches, on conditions known now, late, or only at each point.

use std::collections::{BTreeMap, BTreeSet};

use quote::quote;

use super::shape::Shape;
use super::state::{Activation, Arm, Context, Flow, Machine, Path, Stop};
use super::value::{Cell, Value};
use crate::graph::{Id, Node};
use crate::script::{Body, Statement};

/// The state at the end of an arm.
struct Outcome {
    value: Value,
    changes: BTreeMap<Cell, Value>,
    has_returned: bool,
}

fn changed_by<'a>(arms: impl IntoIterator<Item = &'a Outcome>) -> BTreeSet<Cell> {
    arms.into_iter().flat_map(|arm| arm.changes.keys().copied()).collect()
}

/// No reference can stand in for a value that an arm leaves unset, so there the data must be numbers.
fn make_room_for_unset(shape: &mut Shape, value: &Value) {
    match (&mut *shape, value) {
        (_, Value::Unset) => *shape = shape.of_numbers(),
        (Shape::Record(_, shapes), Value::Record(_, parts)) => {
            shapes.iter_mut().zip(parts).for_each(|(shape, part)| make_room_for_unset(shape, part));
        }
        _ => {}
    }
}

impl Machine {
    pub fn and(&mut self, left: &Value, right: Path) -> Flow<Value> {
        self.branch(left, right, &mut |_| Ok(Value::Bool(false)))
    }

    pub fn or(&mut self, left: &Value, right: Path) -> Flow<Value> {
        self.branch(left, &mut |_| Ok(Value::Bool(true)), right)
    }

    /// One of two values that are computed already.
    pub fn choose(&mut self, condition: &Value, if_true: &Value, if_false: &Value) -> Flow<Value> {
        self.branch(condition, &mut |_| Ok(if_true.clone()), &mut |_| Ok(if_false.clone()))
    }

    pub fn branch(&mut self, condition: &Value, if_true: Path, if_false: Path) -> Flow<Value> {
        match *condition {
            Value::Bool(true) => if_true(self),
            Value::Bool(false) => if_false(self),
            Value::Condition(id) => self.varying_branch(id, if_true, if_false),
            _ => self.late_branch(condition, if_true, if_false),
        }
    }

    /// Runs an arm, and puts the variables back. `None` if the script jumps out of it.
    fn arm(&mut self, context: Context, path: Path) -> Flow<Option<Outcome>> {
        let before = self.cells.now();
        let result = self.step(|this| this.inside(context, path));
        let changes = self.cells.undo(before);
        match result {
            Ok(value) => Ok(Some(Outcome { value, changes, has_returned: false })),
            Err(Stop::Return) => {
                Ok(Some(Outcome { value: Value::Unset, changes, has_returned: true }))
            }
            Err(Stop::Jumped) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// A cell's value at the end of an arm.
    fn after(&self, arm: &Outcome, cell: Cell) -> Value {
        arm.changes.get(&cell).unwrap_or(&self.cells[cell]).clone()
    }

    /// Runs both arms, and selects between their values and between their effects.
    fn varying_branch(&mut self, condition: Id, if_true: Path, if_false: Path) -> Flow<Value> {
        let span = self.span;
        // A late `return` breaks out of the arm's block, and the fn goes on for the other points.
        let mut arm = |holds, path: Path| {
            let had_returned = self.cells[self.current_call()?.1.has_returned].clone();
            let context = Context::Varying(Arm { condition, holds, had_returned });
            self.arm(context, &mut |this| this.breakable(None, path))
        };
        let (Some(a), Some(b)) = (arm(true, if_true)?, arm(false, if_false)?) else {
            return Err(Stop::Jumped);
        };
        self.at(span).merge(condition, &a, &b)
    }

    fn merge(&mut self, condition: Id, a: &Outcome, b: &Outcome) -> Flow<Value> {
        let Activation { has_returned, result } = self.current_call()?.1;
        let had_returned = self.cells[has_returned].clone();
        for cell in changed_by([a, b]) {
            // After a `return`, the fn's own variables no longer matter.
            let value = match (a.has_returned, b.has_returned) {
                (true, _) if cell > result => self.after(b, cell),
                (_, true) if cell > result => self.after(a, cell),
                _ if cell > result => {
                    self.select(condition, &self.after(a, cell), &self.after(b, cell))?
                }
                _ => {
                    let condition = self.unless(&had_returned, condition);
                    self.select(condition, &self.after(a, cell), &self.after(b, cell))?
                }
            };
            self.cells.set(cell, value);
        }
        if a.has_returned && b.has_returned {
            return self.leave_function();
        }
        self.select(condition, &a.value, &b.value)
    }

    /// The condition, made harmless where the fn has returned before it, if it may be undefined.
    fn unless(&mut self, had_returned: &Value, condition: Id) -> Id {
        match *had_returned {
            Value::Condition(had_returned)
                if had_returned != condition && self.graph.is_partial(condition) =>
            {
                let never = self.graph.number(0.0);
                self.graph.add(Node::Select(had_returned, never, condition))
            }
            _ => condition,
        }
    }

    /// Writes an `if` into the script. It evaluates to what the arms give or change.
    fn late_branch(&mut self, condition: &Value, if_true: Path, if_false: Path) -> Flow<Value> {
        let (condition, span) = (self.scalar(condition)?, self.span);
        self.late_branches += 1;
        let mut arm = |path: Path| {
            self.script.enter(Body::default());
            let outcome = self.arm(Context::Late, path);
            Flow::Ok((self.script.leave(), outcome?))
        };
        let arms = [arm(if_true)?, arm(if_false)?];
        self.at(span).join(quote!(if #condition.holds()), arms)
    }

    fn join(
        &mut self,
        test: proc_macro2::TokenStream,
        arms: [(Body, Option<Outcome>); 2],
    ) -> Flow<Value> {
        let changed = changed_by(arms.iter().flat_map(|arm| &arm.1));
        let results = |arm: &Outcome| {
            let changes = changed.iter().map(|&cell| self.after(arm, cell));
            Value::tuple(changes.chain([arm.value.clone()]).collect::<Vec<_>>())
        };
        let arms = arms.map(|(body, outcome)| (body, outcome.as_ref().map(results)));
        let mut shape = self.common_shape(arms.iter().flat_map(|arm| &arm.1))?;
        arms.iter()
            .flat_map(|arm| &arm.1)
            .for_each(|results| make_room_for_unset(&mut shape, results));

        let (name, mut parts, mut sources) = (self.script.name(), Vec::new(), Vec::new());
        for ((body, results), head) in
            arms.into_iter().zip([quote!(let #name = #test), quote!(else)])
        {
            self.script.enter(body);
            if let Some(results) = results {
                let spilled = self.spill(&results, &shape)?;
                self.script.code(spilled);
                sources.push(results);
            }
            parts.push((head, self.script.leave()));
        }
        self.script.push(Statement::Compound(parts));
        let joined = self.load(name, &shape);
        sources.iter().for_each(|source| self.inherit(source, &joined));
        let Value::Record(_, mut results) = joined else {
            return Err(Stop::Jumped);
        };
        let value = results.pop().unwrap_or(Value::Unset);
        changed.into_iter().zip(results).for_each(|(cell, value)| self.cells.set(cell, value));
        Ok(value)
    }

    /// Stops where the plain fn would panic for `reason`.
    pub fn fail<T>(&mut self, reason: &str) -> Flow<T> {
        let mut calls = self.contexts.iter().filter_map(Context::activation);
        if self.varies_since(0)
            || calls.any(|call| self.cells[call.has_returned] != Value::Bool(false))
        {
            return self.refuse(format!(
                "whether this panics ({reason}) depends on the variables: return `f64::NAN` or `None` where the fn is undefined"
            ));
        }
        if !self.is_late() {
            return self.refuse(format!("this always panics: {reason}"));
        }
        self.script.code(quote!(return __gopt::fail(#reason);));
        Err(Stop::Jumped)
    }

    /// Checks what the plain fn, or its meaning here, relies on. It must not vary.
    pub fn require(&mut self, condition: &Value, reason: &str) -> Flow<()> {
        if let Value::Bool(_) | Value::Condition(_) = condition {
            return self
                .branch(condition, &mut |_| Ok(Value::UNIT), &mut |this| this.fail(reason))
                .map(drop);
        }
        let condition = self.scalar(condition)?;
        self.script.code(quote!(if !#condition.holds() { return __gopt::fail(#reason); }));
        Ok(())
    }
}
