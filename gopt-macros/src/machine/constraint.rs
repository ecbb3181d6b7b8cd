//! Constraints, each of which holds only at the points that reach it.

use proc_macro2::TokenStream;
use quote::quote;

use super::state::{Context, Flow, Machine};
use super::value::Value;
use crate::graph::{Id, Node};
use crate::library::Operator;
use crate::name::Name;
use crate::script::{Body, Statement};

impl Machine {
    /// States that two numbers compare as the operator says. `text` is the source of that.
    pub fn subject_to(&mut self, operator: Operator, sides: [Value; 2], text: &str) -> Flow<()> {
        if sides.iter().any(|side| side.class().is_none()) {
            return self.refuse("a constraint compares numbers: write one for each element");
        }
        self.comparisons += 1;
        if !sides.iter().any(|side| self.varies(side)) {
            let (left, right) = (self.scalar(&sides[0])?, self.scalar(&sides[1])?);
            return self.constrain(
                quote!(__gopt_plan.subject_to_constants(#text, #operator, #left, #right)?),
            );
        }
        let [left, right] = self.prepared(sides)?;
        let (left, right) = (self.slot(&left)?, self.slot(&right)?);
        self.constrain(quote!(__gopt_plan.subject_to(#text, #operator, #left, #right)?))
    }

    /// The same comparison, with what can be done before the script has its sides.
    fn prepared(&mut self, [left, right]: [Value; 2]) -> Flow<[Value; 2]> {
        let (a, b) = (self.node(&left)?, self.node(&right)?);
        // Any other side may turn out to be an infinite constant, which cannot be subtracted.
        let is_computed = |id| self.graph.varies(id) && !matches!(self.graph[id], Node::Input(_));
        if is_computed(a) && is_computed(b) {
            return Ok([Value::Real(self.graph.minus(a, b)), Value::count(0)]);
        }
        Ok([left, right])
    }

    /// Has the script make a call that states constraints.
    pub(super) fn constrain(&mut self, call: TokenStream) -> Flow<()> {
        self.is_constrained = true;
        self.guarded(|this| this.script.code(quote!(#call;)))
    }

    /// Binds the slot that a call to another objective gives. That may state constraints too.
    pub fn call_outside(&mut self, call: TokenStream) -> Flow<Name> {
        // Equal calls share one slot, but each states the constraints under its own guard.
        let is_unguarded = self.way_here().is_empty();
        let unguarded = quote!({ #call });
        if let Some(slot) = self.script.known(&unguarded) {
            return Ok(slot);
        }
        let slot = self.script.name();
        let checked = match self.is_out_of_step {
            true => {
                quote!(__gopt_plan.out_of_step(|__gopt_plan| ::core::result::Result::Ok(#call))?)
            }
            false => call.clone(),
        };
        self.guarded(|this| this.script.code(quote!(let #slot = #checked;)))?;
        let shared = self.script.known(&call).unwrap_or(slot);
        self.script.remember(&call, shared);
        if is_unguarded {
            self.script.remember(&unguarded, shared);
        }
        Ok(shared)
    }

    /// Runs `write`. The constraints that its code states will hold only at the points that get here.
    fn guarded<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> Flow<T> {
        let Some(is_reached) = self.is_reached()? else { return Ok(write(self)) };
        let first = self.script.name();
        self.script.code(quote!(let #first = __gopt_plan.constraint_count();));
        let written = write(self);
        self.guard_since(first, is_reached).map(|()| written)
    }

    /// Writes the loop that gives each new constraint an allowed value where a condition fails.
    fn guard_since(&mut self, first: Name, condition: Id) -> Flow<()> {
        self.script.enter(Body::default());
        let [index, value, idle] = [(); 3].map(|()| self.script.name());
        self.script.code(quote!(let (#value, #idle) = __gopt_plan.constraint(#index);));
        let (value, idle) =
            (self.graph.add(Node::Input(value)), self.graph.add(Node::Constant(idle)));
        let guarded = Value::Real(self.graph.add(Node::Select(condition, value, idle)));
        let guarded = self.slot(&guarded)?;
        self.script.code(quote!(__gopt_plan.restate(#index, #guarded);));
        let head = quote!(for #index in #first..__gopt_plan.constraint_count());
        let body = self.script.leave();
        self.script.push(Statement::Compound(vec![(head, body)]));
        Ok(())
    }

    /// The condition that a point gets here, unless all do.
    fn is_reached(&mut self) -> Flow<Option<Id>> {
        let mut reached = None;
        for (condition, holds) in self.way_here().into_iter().rev() {
            let (never, always) = (self.graph.number(0.0), self.graph.number(1.0));
            let condition = match condition {
                Value::Condition(id) => id,
                // What the script decides has to be a slot too.
                late => self.slot(&late).map(|name| self.graph.add(Node::Input(name)))?,
            };
            reached = Some(match (holds, reached) {
                (true, None) => condition,
                (true, Some(rest)) => self.graph.add(Node::Select(condition, rest, never)),
                (false, rest) => {
                    self.graph.add(Node::Select(condition, never, rest.unwrap_or(always)))
                }
            });
        }
        Ok(reached)
    }

    /// The conditions that lead here, each with its outcome. They are in the order in which Rust
    /// meets them, since one may be undefined where an earlier one fails.
    fn way_here(&self) -> Vec<(Value, bool)> {
        let (mut way, mut has_returned) = (Vec::new(), Value::Bool(false));
        for context in &self.contexts {
            match context {
                Context::Function { call, .. } => {
                    let inner = self.cells[call.has_returned].clone();
                    way.push((std::mem::replace(&mut has_returned, inner), false));
                }
                Context::Varying(arm) => {
                    way.push((arm.had_returned.clone(), false));
                    way.push((Value::Condition(arm.condition), arm.holds));
                }
                Context::Loop { .. } | Context::Late => {}
            }
        }
        way.push((has_returned, false));
        let mut distinct = Vec::new();
        for step in way {
            if step != (Value::Bool(false), false) && !distinct.contains(&step) {
                distinct.push(step);
            }
        }
        distinct
    }
}
