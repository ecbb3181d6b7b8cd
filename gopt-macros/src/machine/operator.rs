//! Operators and casts. Integers follow Rust exactly: what cannot be folded here with certainty is
//! left to the script, which checks it as a debug build would.

use quote::quote;

use super::shape::{Class, Shape};
use super::state::{Flow, Machine};
use super::value::{Reading, Value, Width};
use super::whole::UNSUPPORTED;
use crate::graph::{Comparison, Extremum, Id, Node};
use crate::library::IntegerType;
use crate::library::Operator::{self, *};

impl Machine {
    pub fn varies(&self, value: &Value) -> bool {
        matches!(value, Value::Real(id) | Value::Condition(id) | Value::Whole(id, _) if self.graph.varies(*id))
    }

    pub fn operate(&mut self, operator: Operator, left: &Value, right: &Value) -> Flow<Value> {
        let (Some(a), Some(b)) = (left.class(), right.class()) else {
            return self
                .refuse("this works only on numbers and `bool`s here: apply it to each element");
        };
        let (class, varies) = (a.with(b), self.varies(left) || self.varies(right));
        if let Some(folded) = self.folded(operator, left, right) {
            return Ok(folded);
        }
        if class == Class::Real && !operator.is_real() {
            return self.refuse("this is for integers: on reals, keep to `+ - * / %` and `powi`");
        }
        if varies && class == Class::Real {
            return self.dropping_nan(operator, [left, right], &mut |this| {
                let (a, b) = (this.node(left)?, this.node(right)?);
                this.on_reals(operator, a, b)
            });
        }
        if varies && class != Class::Bool {
            return self.on_wholes(operator, left, right);
        }
        if class == Class::Bool && (varies || matches!(left, Value::Bool(_))) {
            return self.on_truths(operator, left, right);
        }
        let result = self.in_script(operator, left, right, class)?;
        if class == Class::Real && matches!(operator, Add | Sub | Mul | Div) {
            let (constant, a, b) = (self.node(&result)?, self.node(left)?, self.node(right)?);
            let formula = self.on_reals(operator, a, b).and_then(|value| self.node(&value))?;
            self.graph.formulas.insert(constant, formula);
        }
        Ok(result)
    }

    /// Leaves an operation on values that do not vary to the script.
    fn in_script(
        &mut self,
        operator: Operator,
        left: &Value,
        right: &Value,
        class: Class,
    ) -> Flow<Value> {
        let (left, right) = (self.scalar(left)?, self.scalar(right)?);
        let code = quote!(__gopt_plan.operate(#operator, #left, #right)?);
        // Only integer arithmetic can fail.
        let name = if operator.is_comparison() || class == Class::Real {
            self.script.hoist(code)
        } else {
            self.script.bind(code)
        };
        Ok(self
            .load(name, &Shape::Scalar(if operator.is_comparison() { Class::Bool } else { class })))
    }

    /// The result, if it is known now.
    fn folded(&mut self, operator: Operator, left: &Value, right: &Value) -> Option<Value> {
        match (left, right) {
            (&Value::Int(a, own), &Value::Int(b, other)) => {
                let width = if own == Width::Counting { other } else { own };
                let value =
                    || operator.fold(a, b, width.bits()).filter(|&value| width.holds(value));
                operator
                    .compare(a, b)
                    .map(Value::Bool)
                    .or_else(|| Some(Value::Int(value()?, width)))
            }
            (Value::Late(_, Class::Int), Value::Int(0, _)) if matches!(operator, Add | Sub) => {
                Some(left.clone())
            }
            (Value::Int(0, Width::Counting), Value::Late(_, Class::Int)) if operator == Add => {
                Some(right.clone())
            }
            (Value::Int(1, Width::Counting), Value::Late(_, Class::Int)) if operator == Mul => {
                Some(right.clone())
            }
            (&Value::Real(a), &Value::Real(b)) => {
                // On small integers these operations are exact in floating point. A zero has a sign.
                let (a, b) = (self.graph.integer(a)?.into(), self.graph.integer(b)?.into());
                let exact =
                    matches!(operator, Add | Sub | Mul).then(|| operator.fold(a, b, 0)).flatten();
                let exact =
                    exact.and_then(|value| i32::try_from(value).ok()).filter(|&value| value != 0);
                operator
                    .compare(a, b)
                    .map(Value::Bool)
                    .or_else(|| Some(Value::Real(self.graph.number(exact?.into()))))
            }
            _ => None,
        }
    }

    fn on_truths(&mut self, operator: Operator, left: &Value, right: &Value) -> Flow<Value> {
        let opposite = self.not(right)?;
        match operator {
            BitAnd => self.choose(left, right, &Value::Bool(false)),
            BitOr => self.choose(left, &Value::Bool(true), right),
            BitXor | Ne => self.choose(left, &opposite, right),
            Eq => self.choose(left, right, &opposite),
            _ => self.refuse("`bool`s cannot be ordered here: use `&&`, `||` and `!`"),
        }
    }

    fn on_reals(&mut self, operator: Operator, a: Id, b: Id) -> Flow<Value> {
        let graph = &mut self.graph;
        let mut compare = |how, a, b| Value::Condition(graph.add(Node::Compare(how, a, b)));
        let id = match operator {
            Lt => return Ok(compare(Comparison::Less, a, b)),
            Gt => return Ok(compare(Comparison::Less, b, a)),
            Le => return Ok(compare(Comparison::AtMost, a, b)),
            Ge => return Ok(compare(Comparison::AtMost, b, a)),
            Eq => return Ok(compare(Comparison::Equal, a, b)),
            Ne => {
                let equal = compare(Comparison::Equal, a, b);
                return self.not(&equal);
            }
            Add => graph.plus(a, b),
            Sub => graph.minus(a, b),
            Mul => graph.times(a, b),
            Div => graph.over(a, b),
            Min => graph.add(Node::Extremum(Extremum::Min, a, b)),
            Max => graph.add(Node::Extremum(Extremum::Max, a, b)),
            Midpoint => {
                let (sum, half) = (graph.plus(a, b), graph.number(0.5));
                graph.times(half, sum)
            }
            Rem => {
                let quotient = graph.over(a, b);
                let fraction = graph.apply("Fract", quotient);
                graph.times(b, fraction)
            }
            DivEuclid | RemEuclid => {
                let (size, sign) = (graph.apply("Abs", b), graph.apply("Signum", b));
                let quotient = graph.over(a, size);
                let (part, factor) =
                    if operator == DivEuclid { ("Floor", sign) } else { ("Wrap", size) };
                let part = graph.apply(part, quotient);
                graph.times(factor, part)
            }
            _ => return self.refuse("this operator is for integers"),
        };
        Ok(Value::Real(id))
    }

    pub fn not(&mut self, value: &Value) -> Flow<Value> {
        if let Value::Bool(_) | Value::Condition(_) = value {
            return self.choose(value, &Value::Bool(false), &Value::Bool(true));
        }
        if let Value::Whole(..) = value {
            return self.refuse(UNSUPPORTED);
        }
        let scalar = self.scalar(value)?;
        Ok(Value::Late(
            self.script.bind(quote!(#scalar.inverted()?)),
            value.class().unwrap_or(Class::Any),
        ))
    }

    pub fn negate(&mut self, value: &Value) -> Flow<Value> {
        match *value {
            // Only a signed type has this operator.
            Value::Int(value, width) if width.holds(value.abs()) => Ok(Value::Int(-value, width)),
            Value::Whole(id, _) => {
                let negated = self.graph.negated(id);
                self.checked(negated, &[value])
            }
            Value::Real(id)
                if self.graph.varies(id) || matches!(self.graph[id], Node::Literal(_)) =>
            {
                Ok(Value::Real(self.graph.negated(id)))
            }
            _ => {
                let (scalar, class) = (self.scalar(value)?, value.class().unwrap_or(Class::Any));
                let name = self.script.bind(quote!(#scalar.negated()?));
                Ok(self.load(name, &Shape::Scalar(class)))
            }
        }
    }

    /// A value about to be converted, which may be an `f32` of the data.
    fn widened(&mut self, value: Value) -> Value {
        if let Value::Host(host) = &value {
            Value::Late(self.read_host(host, true), Class::Any)
        } else {
            value
        }
    }

    /// `value as f64`.
    pub fn convert_to_real(&mut self, value: Value) -> Flow<Value> {
        match self.widened(value) {
            Value::Row(row) => self.look_up(&row, Reading::Cast(None)),
            // Like `as f64`, this rounds to nearest.
            Value::Int(value, _) => Ok(Value::Real(self.graph.number(value as f64))),
            Value::Late(name, _) => {
                let name = self.script.hoist(quote!(#name.to_real()));
                Ok(self.load(name, &Shape::Scalar(Class::Real)))
            }
            value => self.node(&value).map(Value::Real),
        }
    }

    /// `value as` an integer type.
    pub fn convert(&mut self, value: Value, ty: IntegerType) -> Flow<Value> {
        let width = Width::Known(ty);
        match self.widened(value) {
            Value::Int(value, _) if width.holds(value) => Ok(Value::Int(value, width)),
            Value::Bool(holds) => Ok(Value::Int(holds.into(), width)),
            Value::Condition(id) => Ok(Value::Whole(id, Some(ty))),
            Value::Whole(id, from) => Ok(Value::Whole(self.wrapped(id, from, ty), Some(ty))),
            Value::Row(row) => {
                self.look_up(&row, Reading::Cast(Some(ty))).map(|value| value.typed(ty))
            }
            value if self.varies(&value) => self.refuse(
                "a real that depends on the variables cannot become an integer: keep it a float, \
                 with `floor`, `round` or `trunc`",
            ),
            value => {
                let scalar = self.scalar(&value)?;
                Ok(Value::Late(self.script.hoist(quote!(#scalar.typed(#width))), Class::Int))
            }
        }
    }
}
