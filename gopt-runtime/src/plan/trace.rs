//! Bounds what the plain fn computes at one point, rounding and all.
//!
//! An enclosure of the real function cannot do that: the macro may rewrite `(x + 1e9) - 1e9` to `x`,
//! where the plain fn loses nine digits. So each expression also comes as a *trace* of its operations
//! as written. They are followed here, and each result is widened by more than any float operation errs.

use super::{Scalar, Slot};
use crate::arithmetic::Arithmetic;
use crate::program::Compiled;
use crate::rules::{self, Binary, Comparison, Extremum, Regularity, Unary};
use crate::vocabulary::interval::Interval;

/// The relative error that one operation may have: some hundred units in the last place.
const ROUNDING: f64 = 1e-13;
/// The absolute error that it may have, by underflow.
const UNDERFLOW: f64 = 1e-300;
/// Beyond this a result may have overflowed, also inside a function such as `hypot`.
const OVERFLOW: f64 = 1e300;

type Decorated<E> = (E, Regularity);

/// The values of the slots, in a plan that is evaluated at once.
pub(super) struct Tracer<E>(Vec<Decorated<E>>);

fn unknown<E: Arithmetic>() -> Decorated<E> {
    (E::entire(), Regularity::HOLE)
}

/// The floats that an operation with this exact result may give.
fn rounded<E: Arithmetic>((range, regularity): Decorated<E>) -> Decorated<E> {
    if !regularity.is_defined() || range.abs().sup() > OVERFLOW {
        return unknown();
    }
    (range * E::new(1.0 - ROUNDING, 1.0 + ROUNDING) + E::new(-UNDERFLOW, UNDERFLOW), regularity)
}

fn constant<E: Arithmetic>(scalar: Scalar) -> Decorated<E> {
    let ((range, regularity), float) = (scalar.decorated::<E>(), scalar.float());
    (if float.is_finite() { range.hull(E::point(float)) } else { range }, regularity)
}

impl<E: Arithmetic> Tracer<E> {
    pub fn new(point: &[f64]) -> Self {
        Self(point.iter().map(|&x| (E::point(x), Regularity::SMOOTH)).collect())
    }

    /// The values that a slot may have, if it is certain to be a number.
    pub fn value(&self, slot: Slot) -> Option<Interval> {
        let (range, regularity) = self.0[slot.0 as usize];
        regularity.is_defined().then(|| range.interval())
    }

    fn push(&mut self, value: Decorated<E>) -> Slot {
        self.0.push(value);
        Slot(self.0.len() as u32 - 1)
    }

    /// A block's value. It counts only for a fn such as `erf`, as any other is traced afterwards.
    pub fn block<A: Arithmetic<Exact = E>>(
        &mut self,
        block: &Compiled<A>,
        inputs: &[Slot],
        constants: &[Scalar],
    ) -> Slot {
        let leaves = inputs
            .iter()
            .map(|slot| self.0[slot.0 as usize])
            .chain(constants.iter().map(|&scalar| constant(scalar)));
        let blank = std::iter::repeat((E::point(0.0), Regularity::SMOOTH));
        let (mut cells, mut regularity): (Vec<_>, Vec<_>) =
            leaves.chain(blank).take(block.cells).unzip();
        self.push(rounded((block.exact_range)(&mut cells, &mut regularity)))
    }

    /// A sum's value. One with terms is traced afterwards, too.
    pub fn sum(&mut self, scalar: Scalar, terms: &[(Scalar, Slot)]) -> Slot {
        self.push(if terms.is_empty() { constant(scalar) } else { unknown() })
    }

    /// The value of a trace: lines such as `Mul 0 2`, each an operation on earlier lines.
    #[cold]
    pub fn follow(&mut self, trace: &str, inputs: &[Slot], constants: &[Scalar]) -> Slot {
        let mut values: Vec<Decorated<E>> = Vec::new();
        for line in trace.split(';') {
            let words: Vec<&str> = line.split(' ').collect();
            let value = match words[..] {
                ["Input", index] => {
                    index.parse().ok().map(|index: usize| self.0[inputs[index].0 as usize])
                }
                ["Constant", index] => {
                    index.parse().ok().map(|index: usize| constant(constants[index]))
                }
                _ => operation(&words, &values),
            };
            values.push(value.unwrap_or_else(unknown));
        }
        self.push(values.pop().unwrap_or_else(unknown))
    }
}

fn operation<E: Arithmetic>(words: &[&str], values: &[Decorated<E>]) -> Option<Decorated<E>> {
    let value = |line: &str| values.get(line.parse::<usize>().ok()?).copied();
    Some(match *words {
        ["Literal", inf, sup] => (E::new(inf.parse().ok()?, sup.parse().ok()?), Regularity::SMOOTH),
        ["Neg", x] => value(x).map(|(range, regularity)| (-range, regularity))?,
        ["Powi", exponent, x] => applied(rules::Powi(exponent.parse().ok()?), value(x)?),
        ["Select", condition, a, b] => rules::select(value(condition)?, value(a)?, value(b)?),
        [name, x] => unary(name, value(x)?)?,
        [name, a, b] => binary(name, value(a)?, value(b)?)?,
        _ => return None,
    })
}

/// A library's function may also be exact only for an argument nearby.
fn applied<E: Arithmetic>(rule: impl Unary, x: Decorated<E>) -> Decorated<E> {
    let (x, inherited) = rounded(x);
    let (range, own) = rule.value(x);
    rounded((range, own | inherited))
}

fn unary<E: Arithmetic>(name: &str, x: Decorated<E>) -> Option<Decorated<E>> {
    macro_rules! among {
        ($($rule:ident)*) => {
            match name {
                $(stringify!($rule) => Some(applied(rules::$rule, x)),)*
                _ => None,
            }
        };
    }
    among! {
        Abs Recip Square Sqrt Cbrt Exp Exp2 ExpM1 Ln Ln1p Log2 Log10 Erf Erfc
        Sin Cos Tan Asin Acos Atan Sinh Cosh Tanh Asinh Acosh Atanh
        Floor Ceil Round RoundTiesEven Trunc Fract Wrap Signum
    }
}

fn binary<E: Arithmetic>(name: &str, a: Decorated<E>, b: Decorated<E>) -> Option<Decorated<E>> {
    let (range, own) = match name {
        "Add" => (a.0 + b.0, Regularity::SMOOTH),
        "Sub" => (a.0 - b.0, Regularity::SMOOTH),
        "Mul" => (a.0 * b.0, Regularity::SMOOTH),
        "Div" => rules::divide(a.0, b.0),
        // `powi` multiplies, which errs as much as a base nearby does.
        "Powf" => rules::Powf { varying: false }.value(rounded(a).0, b.0),
        "Atan2" => rules::Atan2.value(a.0, b.0),
        "Min" => return Some(Extremum::Min.value(a, b)),
        "Max" => return Some(Extremum::Max.value(a, b)),
        "AtMost" => return Some(Extremum::AtMost.value(a, b)),
        "AtLeast" => return Some(Extremum::AtLeast.value(a, b)),
        "IsLess" => return Some(Comparison::Less.value(a, b)),
        "IsAtMost" => return Some(Comparison::AtMost.value(a, b)),
        "IsEqual" => return Some(Comparison::Equal.value(a, b)),
        _ => return None,
    };
    Some(rounded((range, own | a.1 | b.1)))
}
