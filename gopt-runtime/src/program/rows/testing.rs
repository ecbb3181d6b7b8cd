//! Families put together by hand, and their values at a point, for the unit tests.

use super::family::{Call, Constants, Family, Nodes, Output};
use super::trace::Trace;
use super::{Variables, linear};
use crate::arithmetic::Arithmetic;
use crate::arithmetic::testing::Tight;
use crate::program::pass::{Enclose, Node, Pass, Surface};
use crate::rules::*;
use crate::vocabulary::interval::Interval;

/// A family with one output, call by call.
pub(crate) struct Draft(Family);

impl Draft {
    pub fn new(variables: usize, rows: usize) -> Self {
        let (calls, constants, outputs) = Default::default();
        Self(Family {
            variables,
            calls,
            rows,
            constants,
            outputs,
            is_live: vec![],
            quotients: vec![],
        })
    }

    /// Adds a call on variables or earlier calls, and returns its number.
    pub fn call(&mut self, code: Enclose, operands: &[usize]) -> usize {
        self.0.calls.push(Call { code: Some(code), operands: operands.to_vec(), constants: 0 });
        self.0.variables + self.0.calls.len() - 1
    }

    /// Adds a constant with a value for each row, and returns its number.
    pub fn constant(&mut self, value: impl FnMut(usize) -> f64) -> usize {
        self.push_column(value);
        let number = self.call(|_, leaves| leaves[0], &[]);
        self.0.calls[number - self.0.variables].constants = 1;
        number
    }

    fn push_column(&mut self, value: impl FnMut(usize) -> f64) {
        let mut column = Constants::default();
        (0..self.0.rows).map(value).for_each(|x| column.push(Interval::point(x)));
        self.0.constants.push(column);
    }

    /// The family whose output is the last call, the variables that it reads, and the linear ones.
    pub fn finish(mut self) -> (Family, Variables, Variables) {
        self.push_column(|_| 1.0);
        let node = *Trace::of(&self.0).nodes.values.last().unwrap();
        self.0.outputs.push(Output { node, scale: self.0.constants.len() - 1 });
        let (read, linear) = linear::variables(&[self.0.finish()]);
        (self.0, read, linear)
    }
}

/// A row's output at a point, by the rules. `None` if the plain fn would have no number there.
pub(crate) fn output_at(family: &Family, row: usize, point: &[f64]) -> Option<Tight> {
    let values = point.iter().map(|&x| (Tight::point(x), Regularity::SMOOTH)).collect();
    let (mut pass, mut nodes) =
        (AtPoint { family, row, values, is_in_doubt: false }, Nodes::default());
    family.run(&mut pass, &mut nodes);
    let (value, regularity) = pass.values[nodes.outputs[0].index()];
    (!regularity.is_void() && !pass.is_in_doubt).then_some(value)
}

struct AtPoint<'f> {
    family: &'f Family,
    row: usize,
    values: Vec<(Tight, Regularity)>,
    /// Whether rounding has left it open if some operation is defined.
    is_in_doubt: bool,
}

impl AtPoint<'_> {
    fn push(&mut self, value: (Tight, Regularity)) -> Node {
        self.values.push(value);
        Node(self.values.len() as u32 - 1)
    }

    /// An operation that keeps a NaN.
    fn strict(
        &mut self,
        a: Node,
        b: Node,
        rule: impl Fn(Tight, Tight) -> (Tight, Regularity),
    ) -> Node {
        let (a, b) = (self.values[a.index()], self.values[b.index()]);
        let (value, own) = rule(a.0, b.0);
        self.is_in_doubt |= !(own.is_defined() || (own | a.1 | b.1).is_void());
        self.push((value, own | a.1 | b.1))
    }
}

impl Pass for AtPoint<'_> {
    fn constant(&mut self, column: usize) -> Node {
        self.push((
            Tight::from_interval(self.family.constants[column].get(self.row)),
            Regularity::SMOOTH,
        ))
    }

    fn neg(&mut self, a: Node) -> Node {
        self.strict(a, a, |a, _| (-a, Regularity::SMOOTH))
    }

    fn add(&mut self, a: Node, b: Node) -> Node {
        self.strict(a, b, |a, b| (a + b, Regularity::SMOOTH))
    }

    fn sub(&mut self, a: Node, b: Node) -> Node {
        self.strict(a, b, |a, b| (a - b, Regularity::SMOOTH))
    }

    fn mul(&mut self, a: Node, b: Node) -> Node {
        self.strict(a, b, |a, b| (a * b, Regularity::SMOOTH))
    }

    fn div(&mut self, a: Node, b: Node) -> Node {
        self.strict(a, b, divide)
    }

    fn unary(&mut self, curve: Curve, a: Node) -> Node {
        self.strict(a, a, |x, _| curve.value(x))
    }

    fn planar(&mut self, surface: Surface, a: Node, b: Node) -> Node {
        self.strict(a, b, |u, v| match surface {
            Surface::Powf => Powf { varying: true }.value(u, v),
            Surface::Atan2 => Atan2.value(u, v),
        })
    }

    fn extremum(&mut self, which: Extremum, a: Node, b: Node) -> Node {
        self.push(which.value(self.values[a.index()], self.values[b.index()]))
    }

    fn compare(&mut self, how: Comparison, a: Node, b: Node) -> Node {
        self.push(how.value(self.values[a.index()], self.values[b.index()]))
    }

    fn select(&mut self, condition: Node, a: Node, b: Node) -> Node {
        let [condition, a, b] = [condition, a, b].map(|node| self.values[node.index()]);
        self.push(select(condition, a, b))
    }
}
