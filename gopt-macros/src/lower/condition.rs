//! `if`, `match` and `while`.
//!
//! A late part of a condition, as in `i + 1 < n && x[i + 1] > 0.0`, may be all that keeps an arm's
//! index in range. So an arm may run only where the script finds that it can be reached.

use super::frame::Frame;
use crate::machine::{Flow, Machine, Value};
use crate::tree::{Arm, Expr, ExprKind, If, Label, Type};

/// The most `&&` and `||` in an `if`, its arms included, for the script to branch on each part.
///
/// That gives the tightest code, but lowers an arm once for each way to it, and so can double the
/// work with each of them.
const MAX_SPLIT: usize = 4;

/// The code of an arm that may be reached in two ways.
type Shared<'a> = &'a dyn Fn(&mut Machine) -> Flow<Value>;

/// Whether a condition is a chain with a `let` in it.
fn binds(condition: &Expr) -> bool {
    match &condition.kind {
        ExprKind::And(left, right) => binds(left) || binds(right),
        kind => matches!(kind, ExprKind::Let(..)),
    }
}

/// A condition, with what the script knows of it.
#[derive(Clone)]
struct Reach {
    holds: Value,
    /// Whether it may fail, and whether it may hold. Neither varies.
    may_be: [Value; 2],
}

impl Reach {
    fn packed(self) -> Value {
        let [may_fail, may_hold] = self.may_be;
        Value::tuple([self.holds, may_fail, may_hold])
    }

    fn unpacked(machine: &mut Machine, packed: &Value) -> Flow<Self> {
        let mut part = |index: usize| machine.member(packed, &index.into());
        Ok(Self { holds: part(0)?, may_be: [part(1)?, part(2)?] })
    }
}

impl Frame {
    pub(super) fn branch(&self, machine: &mut Machine, whole: &Expr, branch: &If) -> Flow<Value> {
        let taken = &|machine: &mut Machine| self.expression(machine, &branch.taken);
        let otherwise = &|machine: &mut Machine| {
            branch
                .otherwise
                .as_ref()
                .map_or(Ok(Value::UNIT), |otherwise| self.expression(machine, otherwise))
        };
        // An arm that does not run has no list of the right length to give.
        let is_list = matches!(self.type_of(whole), Type::Iterator(_));
        if branch.connectives <= MAX_SPLIT || is_list || binds(&branch.condition) {
            return self.split(machine, &branch.condition, taken, otherwise);
        }
        let Reach { holds, may_be: [may_fail, may_hold] } =
            self.reach(machine, &branch.condition)?;
        let is_guarded = matches!(holds, Value::Condition(_));
        let guarded = |machine: &mut Machine, may_run: &Value, arm: Shared| match is_guarded {
            true => machine.branch(may_run, &mut |machine| arm(machine), &mut |_| Ok(Value::Unset)),
            false => arm(machine),
        };
        machine.at(whole.span).branch(
            &holds,
            &mut |machine| guarded(machine, &may_hold, taken),
            &mut |machine| guarded(machine, &may_fail, otherwise),
        )
    }

    /// Branches on a condition, part by part where the script decides some parts.
    fn split(
        &self,
        machine: &mut Machine,
        condition: &Expr,
        taken: Shared,
        otherwise: Shared,
    ) -> Flow<Value> {
        let branch = |machine: &mut Machine, holds: &Value, taken: Shared| {
            machine.at(condition.span).branch(
                holds,
                &mut |machine| taken(machine),
                &mut |machine| otherwise(machine),
            )
        };
        let (left, right) = match &condition.kind {
            ExprKind::Not(inner) => return self.split(machine, inner, otherwise, taken),
            ExprKind::Let(pattern, value) => {
                let value = self.expression(machine, value)?;
                let fits = self.test(machine, pattern, &value)?;
                return branch(machine, &fits, &|machine| {
                    self.bind(machine, pattern, value.clone()).and_then(|()| taken(machine))
                });
            }
            ExprKind::And(left, right) | ExprKind::Or(left, right) => (left, right),
            _ => {
                return self
                    .operand(machine, condition)
                    .and_then(|holds| branch(machine, &holds, taken));
            }
        };
        if !binds(condition) {
            let (start, late_branches) = (machine.checkpoint(), machine.late_branches);
            let holds = self.operand(machine, condition)?;
            if !matches!(holds, Value::Condition(_)) || machine.late_branches == late_branches {
                return branch(machine, &holds, taken);
            }
            machine.rewind(&start);
        }
        let rest = &|machine: &mut Machine| self.split(machine, right, taken, otherwise);
        match condition.kind {
            ExprKind::And(..) => self.split(machine, left, rest, otherwise),
            _ => self.split(machine, left, taken, rest),
        }
    }

    /// Evaluates a condition, and finds which outcomes it can have.
    fn reach(&self, machine: &mut Machine, condition: &Expr) -> Flow<Reach> {
        match &condition.kind {
            ExprKind::And(left, right) => self.reach_both(machine, left, right, false),
            ExprKind::Or(left, right) => self.reach_both(machine, left, right, true),
            ExprKind::Not(inner) => {
                let Reach { holds, may_be: [may_fail, may_hold] } = self.reach(machine, inner)?;
                Ok(Reach { holds: machine.not(&holds)?, may_be: [may_hold, may_fail] })
            }
            _ => Ok(match self.operand(machine, condition)? {
                holds @ Value::Condition(_) => {
                    Reach { holds, may_be: [true, true].map(Value::Bool) }
                }
                holds => Reach { may_be: [machine.not(&holds)?, holds.clone()], holds },
            }),
        }
    }

    /// The same for `left && right` or `left || right`. If `left` is `decisive`, so is the whole.
    fn reach_both(
        &self,
        machine: &mut Machine,
        left: &Expr,
        right: &Expr,
        decisive: bool,
    ) -> Flow<Reach> {
        let (left, side) =
            (machine.step(|machine| self.reach(machine, left))?, usize::from(decisive));
        let decided =
            Reach { holds: Value::Bool(decisive), may_be: [!decisive, decisive].map(Value::Bool) };
        let mut is_always_possible = false;
        let go_on = &mut |machine: &mut Machine| {
            let mut both = self.reach_after(machine, &left, right, decisive)?;
            both.may_be[side] =
                machine.or(&both.may_be[side], &mut |_| Ok(left.may_be[side].clone()))?;
            is_always_possible = both.may_be[side] == Value::Bool(true);
            Ok(both.packed())
        };
        let packed =
            machine.branch(&left.may_be[1 - side], go_on, &mut |_| Ok(decided.clone().packed()))?;
        let mut whole = Reach::unpacked(machine, &packed)?;
        if is_always_possible {
            whole.may_be[side] = Value::Bool(true);
        }
        Ok(whole)
    }

    /// The reach of `right`, where the script finds that `left` may not be `decisive`.
    fn reach_after(
        &self,
        machine: &mut Machine,
        left: &Reach,
        right: &Expr,
        decisive: bool,
    ) -> Flow<Reach> {
        if !matches!(left.holds, Value::Condition(_)) {
            return self.reach(machine, right);
        }
        let decided = Reach { holds: Value::Bool(decisive), may_be: [Value::Unset, Value::Unset] };
        let mut stop = |_: &mut Machine| Ok(decided.clone().packed());
        let mut go_on = |machine: &mut Machine| self.reach(machine, right).map(Reach::packed);
        let packed = match decisive {
            true => machine.branch(&left.holds, &mut stop, &mut go_on)?,
            false => machine.branch(&left.holds, &mut go_on, &mut stop)?,
        };
        Reach::unpacked(machine, &packed)
    }

    pub(super) fn arms(
        &self,
        machine: &mut Machine,
        value: &Value,
        mut arms: &[Arm],
    ) -> Flow<Value> {
        let span = machine.span;
        while let Some((arm, rest)) = arms.split_first() {
            let bound = |machine: &mut Machine, body: &Expr| {
                self.bind(machine, &arm.pattern, value.clone())
                    .and_then(|()| self.expression(machine, body))
            };
            // rustc has checked that the last arm catches what is left.
            let mut fits = if rest.is_empty() {
                Value::Bool(true)
            } else {
                self.test(machine, &arm.pattern, value)?
            };
            if let Some(guard) = &arm.guard {
                // Rust runs a guard once for each alternative that fits.
                let refusal = "a guard cannot change variables: do that in the arm";
                fits = machine.and(&fits, &mut |machine| {
                    machine.at(guard.span).without_effects(refusal, |machine| bound(machine, guard))
                })?;
            }
            if fits != Value::Bool(false) {
                let others = &mut |machine: &mut Machine| {
                    machine.at(span).step(|machine| self.arms(machine, value, rest))
                };
                return machine.at(span).branch(
                    &fits,
                    &mut |machine| bound(machine, &arm.body),
                    others,
                );
            }
            arms = rest;
        }
        Ok(Value::Unset)
    }

    /// A `while` loop, or a `loop` if it has no condition.
    pub(super) fn repeat(
        &self,
        machine: &mut Machine,
        label: Label,
        condition: Option<&Expr>,
        body: &Expr,
    ) -> Flow<Value> {
        let leave = &|machine: &mut Machine| machine.break_out(label.0, Value::UNIT);
        let run = &|machine: &mut Machine| self.expression(machine, body);
        machine.repeat(None, Some(label.0), &mut |machine, _| {
            match condition {
                Some(condition) if binds(condition) => return self.split(machine, condition, run, leave).map(drop),
                Some(condition) => {
                    let holds = self.operand(machine, condition)?;
                    if matches!(holds, Value::Condition(_)) {
                        return machine.at(condition.span).refuse(
                            "the end of this loop depends on the variables: loop a fixed number of times, \
                             and put the body under an `if`",
                        );
                    }
                    machine.branch(&holds, &mut |_| Ok(Value::UNIT), &mut |machine| leave(machine))?;
                }
                None => {}
            }
            run(machine).map(drop)
        })
    }
}
