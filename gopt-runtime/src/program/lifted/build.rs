//! Lifts a program's tape. Constant factors move out of products, so that more of them are shared.

use std::collections::HashMap;
use std::marker::PhantomData;

use super::form::{Form, ONE, ZERO, times};
use super::{Definition, Id, Lifted};
use crate::arithmetic::Arithmetic;
use crate::program::pass::{Node, Surface};
use crate::program::tape::{Operation, Tape};
use crate::program::{Constraint, Program};
use crate::rules::{Curve, Ln, Unary};
use crate::vocabulary::interval::Interval;

const MINUS_ONE: Interval = Interval::point(-1.0);

impl Lifted {
    pub fn of<A: Arithmetic>(program: &Program<A>) -> Self {
        let (tape, n) = (Tape::of(program), program.variables);
        let roots: Vec<Node> = program.roots().map(|slot| tape.of_slot[slot]).collect();
        let mut uses = vec![0; tape.operations.len()];
        let operands = tape.operations.iter().flat_map(|operation| operation.operands());
        operands.chain(roots.iter().copied()).for_each(|node| uses[node.index()] += 1);
        let lifted = Self {
            variables: n,
            nodes: vec![Definition::Variable; n],
            is_whole: (0..n).map(|variable| program.is_integer(variable)).collect(),
            is_required: vec![true; n],
            objective: 0,
            constraints: Vec::new(),
            known: HashMap::new(),
        };
        let mut builder = Builder::<A::Exact> {
            lifted,
            forms: Vec::with_capacity(uses.len()),
            uses,
            kernel: PhantomData,
        };
        for (index, &operation) in tape.operations.iter().enumerate() {
            let form = match operation {
                Operation::Variable => Form::term(index, ONE),
                Operation::Constant(cell) => {
                    match (program.cells[cell].interval(), program.cell_regularity[cell]) {
                        (range, regularity) if regularity.is_defined() => Form::constant(range),
                        (range, regularity) => {
                            builder.single(Definition::Irregular(range, regularity))
                        }
                    }
                }
                _ => builder.operation(operation),
            };
            builder.keep(form);
        }
        let nodes: Vec<Id> = roots.into_iter().map(|root| builder.node(root)).collect();
        let mut lifted = builder.lifted;
        nodes.iter().for_each(|&node| lifted.require(node));
        lifted.objective = nodes[nodes.len() - 1];
        let allowed = |node: Id, constraint: &Constraint| {
            let Interval { inf, sup } = constraint.allowed;
            // A whole number below an end is at least 1 below the first whole number from there.
            let below = Some(sup.ceil() - 1.0).filter(|below| below.abs() < 1e15);
            Interval::between(
                inf,
                below
                    .filter(|&below| constraint.is_strict && lifted.is_whole[node] && inf <= below)
                    .unwrap_or(sup),
            )
        };
        let constraints = nodes.into_iter().zip(&program.constraints);
        lifted.constraints = constraints.map(|(node, each)| (node, allowed(node, each))).collect();
        lifted
    }
}

struct Builder<E> {
    lifted: Lifted,
    /// The form of each node of the tape, and the number of uses that it has left.
    forms: Vec<Form>,
    uses: Vec<u32>,
    kernel: PhantomData<E>,
}

impl<E: Arithmetic> Builder<E> {
    /// Records the next node of the tape. A sum with several uses becomes a node of its own.
    fn keep(&mut self, form: Form) {
        let is_shared = self.uses[self.forms.len()] > 1;
        let is_sum = !form.terms.is_empty() && form.as_term().is_none();
        let form = if is_shared && is_sum { Form::term(self.linear(form), ONE) } else { form };
        self.forms.push(form);
    }

    /// The form of an operand. Its last use takes it away, so that a long sum is not copied.
    fn take(&mut self, node: Node) -> Form {
        self.uses[node.index()] -= 1;
        let form = &mut self.forms[node.index()];
        if self.uses[node.index()] == 0 {
            std::mem::replace(form, Form::constant(ZERO))
        } else {
            form.clone()
        }
    }

    fn linear(&mut self, form: Form) -> Id {
        let form = form.collected::<E>();
        match form.as_term() {
            Some((node, ONE)) => node,
            _ => self.lifted.node(Definition::Linear(form)),
        }
    }

    fn node(&mut self, operand: Node) -> Id {
        let form = self.take(operand);
        self.linear(form)
    }

    fn single(&mut self, definition: Definition) -> Form {
        Form::term(self.lifted.node(definition), ONE)
    }

    /// A form as a node times a constant that is not 0.
    fn factored(&mut self, form: Form) -> (Id, Interval) {
        form.as_term()
            .filter(|term| !term.1.contains(0.0))
            .unwrap_or_else(|| (self.linear(form), ONE))
    }

    fn operation(&mut self, operation: Operation) -> Form {
        let definition = match operation {
            Operation::Neg(a) => return self.take(a).scaled::<E>(MINUS_ONE),
            Operation::Add(a, b) => return self.sum(a, ONE, b),
            Operation::Sub(a, b) => return self.sum(a, MINUS_ONE, b),
            Operation::Mul(a, b) => return self.product(a, b),
            Operation::Div(a, b) => return self.quotient(a, b),
            Operation::Unary(curve, a) => {
                let argument = self.take(a);
                return self.curve(curve, argument);
            }
            Operation::Planar(Surface::Powf, a, b) => return self.power(a, b),
            Operation::Planar(surface, a, b) => {
                Definition::Surface(surface, self.node(a), self.node(b))
            }
            Operation::Extremum(which, a, b) => {
                Definition::Extremum(which, self.node(a), self.node(b))
            }
            Operation::Compare(how, a, b) => {
                Definition::Comparison(how, self.node(a), self.node(b))
            }
            Operation::Select(condition, a, b) => {
                Definition::Select(self.node(condition), self.node(a), self.node(b))
            }
            Operation::Variable | Operation::Constant(_) => unreachable!("a leaf has no operands"),
        };
        self.single(definition)
    }

    fn sum(&mut self, a: Node, sign: Interval, b: Node) -> Form {
        let mut sum = self.take(a);
        sum.add::<E>(sign, &self.take(b));
        sum
    }

    fn product(&mut self, a: Node, b: Node) -> Form {
        match (self.take(a), self.take(b)) {
            (constant, other) | (other, constant) if constant.terms.is_empty() => {
                other.scaled::<E>(constant.constant)
            }
            (a, b) => {
                let (a, b) = (self.factored(a), self.factored(b));
                self.single(Lifted::product(a.0, b.0)).scaled::<E>(times::<E>(a.1, b.1))
            }
        }
    }

    fn quotient(&mut self, a: Node, b: Node) -> Form {
        let inverse = |x: Interval| (E::point(1.0) / E::from_interval(x)).interval();
        match (self.take(a), self.take(b)) {
            (a, b) if b.terms.is_empty() && !b.constant.contains(0.0) => {
                a.scaled::<E>(inverse(b.constant))
            }
            (a, b) if a.terms.is_empty() => self.curve(Curve::Recip, b).scaled::<E>(a.constant),
            (a, b) => {
                let (a, b) = (self.factored(a), self.factored(b));
                self.single(Definition::Quotient(a.0, b.0))
                    .scaled::<E>(times::<E>(a.1, inverse(b.1)))
            }
        }
    }

    fn curve(&mut self, curve: Curve, argument: Form) -> Form {
        if let Curve::Square | Curve::Recip | Curve::Powi(_) = curve {
            // A power of a product is the product of the powers.
            let (node, factor) = self.factored(argument);
            let power = if factor == ONE {
                ONE
            } else {
                curve.value(E::from_interval(factor)).0.interval()
            };
            return self.single(Definition::Curve(curve, node)).scaled::<E>(power);
        }
        let node = self.linear(argument);
        self.single(Definition::Curve(curve, node))
    }

    fn power(&mut self, base: Node, exponent: Node) -> Form {
        let (base, exponent) = (self.take(base), self.take(exponent));
        let (fixed_base, fixed) = (base.constant, exponent.constant);
        if base.terms.is_empty() && fixed_base.inf > 0.0 {
            let logarithm = Ln.value(E::from_interval(fixed_base)).0.interval();
            return self.curve(Curve::Exp, exponent.scaled::<E>(logarithm));
        }
        if exponent.terms.is_empty() && fixed.is_point() && fixed.inf == f64::from(fixed.inf as i32)
        {
            return self.curve(Curve::Powi(fixed.inf as i64), base);
        }
        let base = self.linear(base);
        let definition = if exponent.terms.is_empty() && fixed.inf.ceil() > fixed.sup {
            Definition::Power(base, fixed)
        } else {
            Definition::Surface(Surface::Powf, base, self.linear(exponent))
        };
        self.single(definition)
    }
}
