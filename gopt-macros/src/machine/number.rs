//! The methods of numbers.

use std::f64::consts::PI;

use proc_macro2::TokenStream;
use quote::quote;

use super::shape::{Class, Shape};
use super::state::{Flow, Machine};
use super::value::{Value, Width};
use crate::graph::{Comparison, Extremum, Function, Graph, Id, Node, Planar};
use crate::library::{NumberMethod, Operator, RealFn};
use crate::literal::Literal;

impl Machine {
    /// Calls a method of a number, the receiver first. `plain` is the path of the fn that the plain
    /// fn calls, if the number is a real.
    pub fn number_method(
        &mut self,
        method: NumberMethod,
        plain: &TokenStream,
        operands: &[Value],
    ) -> Flow<Value> {
        let class = operands.iter().filter_map(Value::class).fold(Class::Int, Class::with);
        match (method, operands) {
            (NumberMethod::Real(function), _) => self.real_fn(function, plain, operands),
            (NumberMethod::Operator(operator), [a, b]) => self.operate(operator, a, b),
            (NumberMethod::Abs, _) if class == Class::Real => {
                self.real_fn(RealFn::Rule("Abs"), plain, operands)
            }
            (NumberMethod::Signum, _) if class == Class::Real => {
                self.real_fn(RealFn::Rule("Signum"), plain, operands)
            }
            (NumberMethod::Abs, &[Value::Int(value, width @ Width::Known(ty))])
                if ty.signed && width.holds(value.abs()) =>
            {
                Ok(Value::Int(value.abs(), width))
            }
            (NumberMethod::Abs | NumberMethod::Signum, &[Value::Whole(id, ty)]) => {
                self.of_signed(method, id, ty)
            }
            (NumberMethod::Abs, [x]) => self.in_plan(quote!(abs), x),
            (NumberMethod::Signum, [x]) => self.in_plan(quote!(signum), x),
            (NumberMethod::Clamp, [x, low, high]) => {
                if self.varies(low) || self.varies(high) {
                    match class {
                        Class::Real => self.may_panic = true,
                        _ => self.in_order(low, high)?,
                    }
                } else {
                    let ordered = self.operate(Operator::Le, low, high)?;
                    self.require(&ordered, "the bounds of `clamp` are reversed")?;
                }
                if class == Class::Real {
                    return self.real_fn(RealFn::Clamp, plain, operands);
                }
                let raised = self.operate(Operator::Max, x, low)?;
                self.operate(Operator::Min, &raised, high)
            }
            (NumberMethod::SinCos, _) => {
                let sine =
                    self.real_fn(RealFn::Sin, &quote!((|__gopt_x| #plain(__gopt_x).0)), operands)?;
                Ok(Value::tuple([
                    sine,
                    self.real_fn(RealFn::Cos, &quote!((|__gopt_x| #plain(__gopt_x).1)), operands)?,
                ]))
            }
            (NumberMethod::IsFinite | NumberMethod::IsUndefined | NumberMethod::HasSign, [x]) => {
                self.classify(method, plain, x)
            }
            _ => self.refuse("this method has the wrong number of arguments"),
        }
    }

    /// Leaves a method to the script, for a number that may be of either kind.
    fn in_plan(&mut self, method: TokenStream, x: &Value) -> Flow<Value> {
        let scalar = self.scalar(x)?;
        Ok(Value::Late(
            self.script.bind(quote!(__gopt_plan.#method(#scalar)?)),
            x.class().unwrap_or(Class::Any),
        ))
    }

    /// The node of a value that must be a real. On an integer, a real's method is some trait's.
    pub fn real(&mut self, value: &Value) -> Flow<Id> {
        match value.class() {
            Some(Class::Int | Class::Bool) => {
                self.refuse("this is supported only on an `f64`: convert with `as f64` first")
            }
            Some(Class::Any) => {
                let scalar = self.scalar(value)?;
                let name = self.script.hoist(quote!(#scalar.expect_real()?));
                Ok(self.graph.add(Node::Constant(name)))
            }
            _ => self.node(value),
        }
    }

    /// The float that the plain fn sees, NaN or not.
    fn float(&mut self, value: &Value) -> Flow<TokenStream> {
        let scalar = match value {
            Value::Host(host) => host.call(quote!(Datum::scalar)),
            _ => self.scalar(value)?,
        };
        Ok(quote!(#scalar.float()))
    }

    fn classify(&mut self, method: NumberMethod, plain: &TokenStream, x: &Value) -> Flow<Value> {
        if !self.varies(x) {
            let float = self.float(x)?;
            return Ok(Value::Late(
                self.script.hoist(quote!(__gopt::Scalar::Bool(#plain(#float)))),
                Class::Bool,
            ));
        }
        let (x, greatest) = (self.real(x)?, self.graph.number(f64::MAX));
        let size = self.graph.apply("Abs", x);
        // Like every comparison, this fails where its operand is undefined.
        let is_finite = self.graph.add(Node::Compare(Comparison::AtMost, size, greatest));
        match method {
            NumberMethod::IsFinite => Ok(Value::Condition(is_finite)),
            // An undefined value may be infinite or a NaN, so there the condition stays undecided.
            NumberMethod::IsUndefined => {
                let either = self.script.hoist(quote!(__gopt::Scalar::literal(1.0, 0.0, 1.0)));
                let (never, either) =
                    (self.graph.number(0.0), self.graph.add(Node::Constant(either)));
                Ok(Value::Condition(self.graph.add(Node::Select(is_finite, never, either))))
            }
            _ => self.refuse("zero has no sign in an objective: compare with `0.0` instead"),
        }
    }

    fn real_fn(
        &mut self,
        function: RealFn,
        plain: &TokenStream,
        operands: &[Value],
    ) -> Flow<Value> {
        let is_count = |index| function == RealFn::Powi && index == 1;
        let node =
            |(index, value)| if is_count(index) { self.node(value) } else { self.real(value) };
        let nodes = operands.iter().enumerate().map(node).collect::<Flow<Vec<Id>>>()?;
        let Some(id) = real_node(&mut self.graph, function, &nodes) else {
            return self.refuse("this method has the wrong number of arguments");
        };
        if self.graph.varies(id) {
            return Ok(Value::Real(id));
        }
        // A constant also keeps the float that Rust computes, for branches and casts to follow.
        let mut floats =
            operands.iter().map(|value| self.float(value)).collect::<Flow<Vec<_>>>()?;
        if function == RealFn::Powi {
            floats[1].extend(quote!(as ::core::primitive::i32));
        }
        let enclosure = self.scalar(&Value::Real(id))?;
        let code = quote!(#enclosure.computed_as(#plain(#(#floats),*)));
        // `clamp` may panic, so it stays behind its check.
        let constant = if function == RealFn::Clamp {
            self.script.bind(code)
        } else {
            self.script.hoist(code)
        };
        Ok(self.load(constant, &Shape::Scalar(Class::Real)))
    }
}

/// The node for a real function.
fn real_node(graph: &mut Graph, function: RealFn, operands: &[Id]) -> Option<Id> {
    Some(match (function, operands) {
        (RealFn::Rule(rule), &[x]) => graph.apply(rule, x),
        (RealFn::Sin, &[x]) => graph.add(Node::Unary(Function::Sin, x)),
        (RealFn::Cos, &[x]) => graph.add(Node::Unary(Function::Cos, x)),
        (RealFn::ToRadians | RealFn::ToDegrees, &[x]) => {
            let (pi, half_turn) =
                (graph.add(Node::Literal(Literal::just_above(PI))), graph.number(180.0));
            let factor = if function == RealFn::ToRadians {
                graph.over(pi, half_turn)
            } else {
                graph.over(half_turn, pi)
            };
            graph.times(factor, x)
        }
        (RealFn::Powi | RealFn::Powf, &[x, exponent]) => match graph.integer(exponent) {
            Some(exponent) => graph.add(Node::Unary(Function::Powi(exponent), x)),
            None if graph[exponent] == Node::Literal(Literal::exact(0.5)) => graph.apply("Sqrt", x),
            None => graph.add(Node::Planar(Planar::Powf, x, exponent)),
        },
        (RealFn::Atan2, &[y, x]) => graph.add(Node::Planar(Planar::Atan2, y, x)),
        (RealFn::Hypot, &[x, y]) => {
            let [x, y] = [x, y].map(|side| graph.add(Node::Unary(Function::Square, side)));
            let sum = graph.plus(x, y);
            graph.apply("Sqrt", sum)
        }
        (RealFn::Log, &[x, base]) => {
            let (x, base) = (graph.apply("Ln", x), graph.apply("Ln", base));
            graph.over(x, base)
        }
        (RealFn::Copysign, &[x, sign]) => {
            let (size, sign) = (graph.apply("Abs", x), graph.apply("Signum", sign));
            graph.times(size, sign)
        }
        (RealFn::MulAdd, &[x, factor, term]) => {
            let product = graph.times(x, factor);
            graph.plus(product, term)
        }
        (RealFn::Clamp, &[x, low, high]) => {
            let raised = graph.add(Node::Extremum(Extremum::AtLeast, x, low));
            let clamped = graph.add(Node::Extremum(Extremum::AtMost, raised, high));
            if !graph.varies(low) && !graph.varies(high) {
                return Some(clamped);
            }
            // Where the bounds are reversed the plain fn panics, so it has no value.
            let (ordered, undefined) =
                (graph.add(Node::Compare(Comparison::AtMost, low, high)), graph.undefined());
            graph.add(Node::Select(ordered, clamped, undefined))
        }
        _ => return None,
    })
}
