//! Integers that depend on the variables.
//!
//! Each is a real of the graph, with a whole value wherever the integer variables have one. Every
//! jump is put halfway between two integers, so all is smooth once those are fixed. Where the plain
//! fn would panic, a constraint fails.

use quote::quote;

use super::state::{Flow, Machine};
use super::value::{Value, Width};
use crate::graph::{Comparison, Extremum, Function, Id, Node, Planar};
use crate::library::Operator::{self, *};
use crate::library::{IntegerType, NumberMethod};

pub(super) const UNSUPPORTED: &str = "this is not supported on an integer that depends on the variables: \
                                      write it with `+ - * / %`, `pow`, `min` and `max`";
const UNTYPED: &str = "the macro cannot tell the type of this integer, and so where it overflows: \
                       write the type, with `let`";

impl Machine {
    pub(super) fn on_wholes(
        &mut self,
        operator: Operator,
        left: &Value,
        right: &Value,
    ) -> Flow<Value> {
        let (a, b, both) = (self.node(left)?, self.node(right)?, [left, right]);
        let ty = both.into_iter().find_map(known_type);
        let graph = &mut self.graph;
        let exact = match operator {
            _ if operator.is_comparison() => return self.compare_wholes(operator, a, b),
            Div | Rem | DivEuclid | RemEuclid | DivCeil => return self.divide(operator, both),
            Min => return Ok(Value::Whole(graph.add(Node::Extremum(Extremum::Min, a, b)), ty)),
            Max => return Ok(Value::Whole(graph.add(Node::Extremum(Extremum::Max, a, b)), ty)),
            AbsDiff => {
                let unsigned = ty.map(|ty| IntegerType { signed: false, ..ty });
                return Ok(Value::Whole(self.distance(a, b), unsigned));
            }
            SaturatingSub if ty.is_some_and(|ty| !ty.signed) => {
                let (difference, zero) = (graph.minus(a, b), graph.number(0.0));
                return Ok(Value::Whole(
                    graph.add(Node::Extremum(Extremum::Max, difference, zero)),
                    ty,
                ));
            }
            Pow => {
                let power = match graph.integer(b) {
                    Some(exponent) => Node::Unary(Function::Powi(exponent), a),
                    None => Node::Planar(Planar::Powf, a, b),
                };
                let power = graph.add(power);
                return self.checked(power, &[left]);
            }
            Add => graph.plus(a, b),
            Sub => graph.minus(a, b),
            Mul => graph.times(a, b),
            _ => return self.refuse(UNSUPPORTED),
        };
        self.checked(exact, &both)
    }

    /// The integer that must fit the type of these operands.
    pub(super) fn checked(&mut self, id: Id, operands: &[&Value]) -> Flow<Value> {
        let ty = operands.iter().copied().find_map(known_type);
        let kind = match (ty, operands.iter().find(|operand| !self.varies(operand))) {
            (Some(ty), _) => Width::Known(ty),
            (None, Some(late)) => {
                let scalar = self.scalar(late)?;
                Width::Late(self.script.hoist(quote!(#scalar.kind())))
            }
            (None, None) => return self.refuse(UNTYPED),
        };
        let slot = self.slot(&Value::Real(id))?;
        self.constrain(quote!(__gopt_plan.fits(#slot, #kind)?))?;
        Ok(Value::Whole(id, ty))
    }

    fn compare_wholes(&mut self, operator: Operator, a: Id, b: Id) -> Flow<Value> {
        let (a, b, gap) = match operator {
            Lt => (a, b, -0.5),
            Le => (a, b, 0.5),
            Gt => (b, a, -0.5),
            Ge => (b, a, 0.5),
            _ => (self.distance(a, b), self.graph.number(0.0), 0.5),
        };
        let holds = Value::Condition(self.is_below(a, b, gap));
        if operator == Ne { self.not(&holds) } else { Ok(holds) }
    }

    /// The condition `a < b + gap`. The gap goes to a constant, if there is one.
    pub(super) fn is_below(&mut self, a: Id, b: Id, gap: f64) -> Id {
        let graph = &mut self.graph;
        let gap = graph.number(gap);
        let (a, b) =
            if graph.varies(a) { (a, graph.plus(b, gap)) } else { (graph.minus(a, gap), b) };
        graph.add(Node::Compare(Comparison::Less, a, b))
    }

    fn distance(&mut self, a: Id, b: Id) -> Id {
        let difference = self.graph.minus(a, b);
        self.graph.apply("Abs", difference)
    }

    fn sign(&mut self, id: Id) -> Id {
        let (low, high) = (self.graph.number(-1.0), self.graph.number(1.0));
        let raised = self.graph.add(Node::Extremum(Extremum::AtLeast, id, low));
        self.graph.add(Node::Extremum(Extremum::AtMost, raised, high))
    }

    /// `a / b` rounded down, for a positive `b`. The half keeps the quotient off the integers.
    fn floored(&mut self, a: Id, b: Id) -> Id {
        let half = self.graph.number(0.5);
        let raised = self.graph.plus(a, half);
        let quotient = self.graph.over(raised, b);
        self.graph.apply("Floor", quotient)
    }

    /// The same for an integer `b` of either sign, so that the remainder is not negative.
    fn euclidean(&mut self, a: Id, b: Id) -> Id {
        let (size, sign) = (self.graph.apply("Abs", b), self.sign(b));
        let quotient = self.floored(a, size);
        self.graph.times(sign, quotient)
    }

    fn divide(&mut self, operator: Operator, operands: [&Value; 2]) -> Flow<Value> {
        let (a, b) = (self.node(operands[0])?, self.node(operands[1])?);
        let ty = operands.into_iter().find_map(known_type);
        let is_unsigned = ty.is_some_and(|ty| !ty.signed);
        let is_positive = self.graph.integer(b).is_some_and(|divisor| divisor > 0);
        if !is_positive {
            let size = if is_unsigned { b } else { self.graph.apply("Abs", b) };
            self.positive(size)?;
        }
        let quotient = match operator {
            DivCeil if is_unsigned => {
                let negated = self.graph.negated(a);
                let below = self.floored(negated, b);
                self.graph.negated(below)
            }
            DivCeil => return self.refuse(UNSUPPORTED),
            _ if is_unsigned => self.floored(a, b),
            DivEuclid | RemEuclid => self.euclidean(a, b),
            _ => {
                let (size, sign) = (self.graph.apply("Abs", a), self.sign(a));
                let quotient = self.euclidean(size, b);
                self.graph.times(sign, quotient)
            }
        };
        // The least value of a type has neither a quotient nor a remainder by -1.
        if !is_unsigned && !is_positive {
            self.checked(quotient, &operands)?;
        }
        let multiple = self.graph.times(b, quotient);
        let is_remainder = matches!(operator, Rem | RemEuclid);
        Ok(Value::Whole(if is_remainder { self.graph.minus(a, multiple) } else { quotient }, ty))
    }

    /// `abs` or `signum`, which `std` gives only to signed types. On others it is some trait's.
    pub(super) fn of_signed(
        &mut self,
        method: NumberMethod,
        id: Id,
        ty: Option<IntegerType>,
    ) -> Flow<Value> {
        match ty {
            None => self.refuse(UNTYPED),
            Some(IntegerType { signed: false, .. }) => self.refuse(UNSUPPORTED),
            _ if method == NumberMethod::Signum => Ok(Value::Whole(self.sign(id), ty)),
            _ => {
                let size = self.graph.apply("Abs", id);
                self.checked(size, &[&Value::Whole(id, ty)])
            }
        }
    }

    /// What `as` makes of an integer of one type in another.
    pub(super) fn wrapped(&mut self, id: Id, from: Option<IntegerType>, to: IntegerType) -> Id {
        if from.is_some_and(|from| to.includes(from)) {
            return id;
        }
        let mut constant = |code| {
            let name = self.script.hoist(code);
            self.graph.add(Node::Constant(name))
        };
        let least = constant(quote!(__gopt::Scalar::exact(#to::MIN as ::core::primitive::f64)));
        let modulus = constant(
            quote!(__gopt::Scalar::exact((1_u128 << #to::BITS) as ::core::primitive::f64)),
        );
        let offset = self.graph.minus(id, least);
        let turns = self.floored(offset, modulus);
        let excess = self.graph.times(modulus, turns);
        let wrapped = self.graph.minus(id, excess);
        // Nearly always nothing wraps, and then the huge modulus stays out of all bounds.
        let (size, zero) = (self.graph.apply("Abs", turns), self.graph.number(0.0));
        let fits = self.is_below(size, zero, 0.5);
        self.graph.add(Node::Select(fits, id, wrapped))
    }

    /// States that the bounds of a `clamp` are in order.
    pub(super) fn in_order(&mut self, low: &Value, high: &Value) -> Flow<()> {
        let (low, high, one) = (self.node(low)?, self.node(high)?, self.graph.number(1.0));
        let width = self.graph.minus(high, low);
        let count = self.graph.plus(width, one);
        self.positive(count)
    }

    fn positive(&mut self, id: Id) -> Flow<()> {
        let slot = self.slot(&Value::Real(id))?;
        self.constrain(quote!(__gopt_plan.is_positive(#slot)))
    }

    /// States that an index is below a length. `source` is the text of the access.
    pub(super) fn in_range(&mut self, index: &Value, len: &Value, source: &str) -> Flow<()> {
        let (index, len) = (self.slot(index)?, self.scalar(len)?);
        self.constrain(quote!(__gopt_plan.indexes(#index, #len, #source)?))
    }
}

fn known_type(value: &Value) -> Option<IntegerType> {
    match *value {
        Value::Whole(_, ty) => ty,
        Value::Int(_, Width::Known(ty)) => Some(ty),
        _ => None,
    }
}
