//! Numbers and truth values that do not depend on the variables.
//!
//! The macro cannot see the type of a `const` or of a field of the data, so the type is part of the
//! value. The plain fn has passed the type checker, which leaves few mismatches to report here.

use std::cmp::Ordering;

use super::Plan;
use super::integer::{Integer, Kind};
use crate::arithmetic::Arithmetic;
use crate::rules::{self, Binary, Extremum, Regularity, Unary};
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;

/// A real constant.
#[derive(Clone, Copy, Debug)]
pub struct Real {
    /// What the plain fn computes. Branches and casts follow this.
    float: f64,
    /// Encloses what the source denotes.
    range: Interval,
    regularity: Regularity,
}

/// A value of a primitive type.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Scalar {
    Integer(Integer),
    Real(Real),
    Bool(bool),
}

/// An operator or method of two scalars, named as in Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
#[rustfmt::skip]
pub enum Operator {
    Add, Sub, Mul, Div, Rem, DivEuclid, RemEuclid, Min, Max, Midpoint,
    Eq, Ne, Lt, Le, Gt, Ge,
    BitAnd, BitOr, BitXor, Shl, Shr, Pow, DivCeil, AbsDiff, SaturatingSub,
}

impl Operator {
    /// The outcome, if this is a comparison.
    fn compare(self, order: Option<Ordering>) -> Option<bool> {
        let holds = match self {
            Self::Ne => return Some(order != Some(Ordering::Equal)),
            Self::Eq => Ordering::is_eq,
            Self::Lt => Ordering::is_lt,
            Self::Le => Ordering::is_le,
            Self::Gt => Ordering::is_gt,
            Self::Ge => Ordering::is_ge,
            _ => return None,
        };
        Some(order.is_some_and(holds))
    }
}

#[cold]
fn mismatch(expected: &str) -> Error {
    Error::setup(format!(
        "a constant or a value of the data is used where only {expected} is supported"
    ))
}

impl Scalar {
    /// An integer.
    pub const fn integer(value: i128, kind: Option<Kind>) -> Self {
        Self::Integer(Integer { value, kind })
    }

    /// The sum or the product of no numbers: integers of this kind, or else reals.
    pub fn neutral(operator: Operator, kind: Option<Kind>) -> Self {
        Self::exact(if operator == Operator::Mul { 1.0 } else { -0.0 }).typed(kind)
    }

    /// A length or an index.
    pub const fn size(value: usize) -> Self {
        Self::integer(value as i128, Some(Kind::USIZE))
    }

    /// A literal: the float that rustc makes of it, and the floats around its exact value.
    pub const fn literal(float: f64, inf: f64, sup: f64) -> Self {
        Self::Real(Real {
            float,
            range: Interval::between(inf, sup),
            regularity: Regularity::SMOOTH,
        })
    }

    /// A float that stands for itself.
    pub fn exact(float: f64) -> Self {
        let (range, regularity) = match float {
            f64::INFINITY => (Interval::between(f64::MAX, float), Regularity::INFINITE),
            f64::NEG_INFINITY => (Interval::between(float, f64::MIN), Regularity::INFINITE),
            _ if float.is_nan() => (Interval::ENTIRE, Regularity::VOID),
            _ => (Interval::point(float), Regularity::SMOOTH),
        };
        Self::Real(Real { float, range, regularity })
    }

    fn from_rule<A: Arithmetic>((range, regularity): (A, Regularity), float: f64) -> Self {
        // A constant has neither kinks nor jumps, however wide its enclosure.
        let regularity = regularity.without(Regularity::KINK | Regularity::EDGE | Regularity::JUMP);
        Self::Real(Real { float, range: range.interval(), regularity }).computed_as(float)
    }

    /// The enclosure of a real, or of a truth value as a condition.
    pub(super) fn decorated<A: Arithmetic>(self) -> (A, Regularity) {
        match self.enclosed() {
            Self::Real(real) => (A::from_interval(real.range), real.regularity),
            _ => (A::point(self.float()), Regularity::SMOOTH),
        }
    }

    pub(super) fn regularity(self) -> Regularity {
        if let Self::Real(real) = self { real.regularity } else { Regularity::SMOOTH }
    }

    /// Whether this has no value, neither as a real nor in the plain fn.
    pub(super) fn is_nan(self) -> bool {
        self.float().is_nan() && self.regularity().is_void()
    }

    /// Whether this is exactly the real 0.
    pub(super) fn is_zero(self) -> bool {
        matches!(self, Self::Real(real) if real.range == Interval::point(0.0) && real.regularity.is_smooth())
    }

    /// The same value, which must be a real.
    pub fn expect_real(self) -> Result<Self, Error> {
        let reason = "an integer or a `bool` is chosen by the variables, or given to a method of `f64`: \
                      convert it with `as f64` first";
        if let Self::Real(_) = self { Ok(self) } else { Err(Error::setup(reason)) }
    }

    /// The float that the plain fn computes.
    pub fn float(self) -> f64 {
        match self {
            Self::Real(real) => real.float,
            Self::Integer(integer) => integer.value as f64,
            Self::Bool(holds) => f64::from(holds),
        }
    }

    /// The same enclosure, with the float that the plain fn computes.
    pub fn computed_as(self, float: f64) -> Self {
        match self {
            // Such as `1.0 / 0.0`, which is an infinite constant like any other.
            Self::Real(real) if real.regularity.is_void() && float.is_infinite() => {
                Self::exact(float)
            }
            Self::Real(real) => Self::Real(Real { float, ..real }),
            _ => self,
        }
    }

    /// The truth value.
    pub fn holds(self) -> bool {
        matches!(self, Self::Bool(true))
    }

    /// The integer.
    pub fn whole(self) -> Result<i128, Error> {
        match self {
            Self::Integer(integer) => Ok(integer.value),
            _ => Err(mismatch("an integer")),
        }
    }

    /// The integer as a count, of at most `len`.
    pub fn count(self, len: usize, expression: &'static str) -> Result<usize, Error> {
        let index = self.whole()?;
        let count = usize::try_from(index).ok().filter(|&count| count <= len);
        count.ok_or(Error::IndexOutOfRange { expression, index, len })
    }

    /// The integer as an index below `len`.
    pub fn index(self, len: usize, expression: &'static str) -> Result<usize, Error> {
        match self.count(len, expression)? {
            index if index < len => Ok(index),
            _ => Err(Error::IndexOutOfRange { expression, index: len as i128, len }),
        }
    }

    /// `as f64`.
    pub fn to_real(self) -> Self {
        match self {
            Self::Real(_) => self,
            _ => Self::exact(self.float()),
        }
    }

    /// The real with this value. Unlike `as f64`, it does not round a large integer.
    pub fn enclosed(self) -> Self {
        match (self, self.float()) {
            (Self::Integer(integer), float) if float as i128 != integer.value => {
                Self::literal(float, float.next_down(), float.next_up())
            }
            _ => self.to_real(),
        }
    }

    /// The type of an integer.
    pub fn kind(self) -> Option<Kind> {
        if let Self::Integer(integer) = self { integer.kind } else { None }
    }

    /// `as` an integer type. Without one, the value stays as it is.
    pub fn typed(self, kind: Option<Kind>) -> Self {
        let Some(kind) = kind else { return self };
        let value = match self {
            Self::Integer(integer) => kind.wrap(integer.value),
            _ => kind.saturate(self.float()),
        };
        Self::integer(value, Some(kind))
    }

    /// An integer without its type, for counting.
    pub fn untyped(self) -> Result<Self, Error> {
        Ok(Self::integer(self.whole()?, None))
    }

    /// `-self`.
    pub fn negated(self) -> Result<Self, Error> {
        match self {
            Self::Real(real) => {
                Ok(Self::Real(Real { float: -real.float, range: real.range.negated(), ..real }))
            }
            Self::Integer(n) => {
                Integer { value: 0, ..n }.apply(Operator::Sub, n).map(Self::Integer)
            }
            Self::Bool(_) => Err(mismatch("a number")),
        }
    }

    /// `!self`.
    pub fn inverted(self) -> Result<Self, Error> {
        match self {
            Self::Bool(holds) => Ok(Self::Bool(!holds)),
            Self::Integer(Integer { value, kind: Some(kind) }) => {
                Ok(Self::integer(kind.wrap(!value), Some(kind)))
            }
            _ => Err(mismatch("a bool or an integer of known type")),
        }
    }
}

impl<A: Arithmetic> Plan<A> {
    /// An operator on two scalars of one type.
    #[inline(never)]
    pub fn operate(
        &self,
        operator: Operator,
        left: Scalar,
        right: Scalar,
    ) -> Result<Scalar, Error> {
        let order = match (left, right) {
            (Scalar::Integer(a), Scalar::Integer(b)) => Some(a.value.cmp(&b.value)),
            _ => left.float().partial_cmp(&right.float()),
        };
        if let Some(holds) = operator.compare(order) {
            return Ok(Scalar::Bool(holds));
        }
        match (left, right, operator) {
            (Scalar::Integer(a), Scalar::Integer(b), _) => {
                a.apply(operator, b).map(Scalar::Integer)
            }
            (Scalar::Real(_), Scalar::Real(_), _) => Self::on_reals(operator, left, right),
            (Scalar::Bool(a), Scalar::Bool(b), Operator::BitAnd) => Ok(Scalar::Bool(a & b)),
            (Scalar::Bool(a), Scalar::Bool(b), Operator::BitOr) => Ok(Scalar::Bool(a | b)),
            (Scalar::Bool(a), Scalar::Bool(b), Operator::BitXor) => Ok(Scalar::Bool(a ^ b)),
            _ => Err(mismatch("a value of the other operand's type")),
        }
    }

    /// An operator on one or more scalars, from left to right.
    pub fn fold(&self, operator: Operator, operands: &[Scalar]) -> Result<Scalar, Error> {
        operands[1..]
            .iter()
            .try_fold(operands[0], |left, &right| self.operate(operator, left, right))
    }

    fn on_reals(operator: Operator, left: Scalar, right: Scalar) -> Result<Scalar, Error> {
        let (u, v) = (left.decorated::<A::Exact>(), right.decorated::<A::Exact>());
        let (a, b, both) = (left.float(), right.float(), u.1 | v.1);
        let (quotient, pole) = rules::divide(u.0, v.0);
        let floored = || rules::Floor.value(u.0 / v.0.abs()).0;
        let (value, float) = match operator {
            Operator::Add => ((u.0 + v.0, both), a + b),
            Operator::Sub => ((u.0 - v.0, both), a - b),
            Operator::Mul => ((u.0 * v.0, both), a * b),
            Operator::Div => ((quotient, both | pole), a / b),
            Operator::Rem => ((u.0 - v.0 * rules::Trunc.value(quotient).0, both | pole), a % b),
            Operator::RemEuclid => ((u.0 - v.0.abs() * floored(), both | pole), a.rem_euclid(b)),
            Operator::DivEuclid => {
                ((floored() * rules::Signum.value(v.0).0, both | pole), a.div_euclid(b))
            }
            Operator::Midpoint => (((u.0 + v.0) * A::Exact::point(0.5), both), a.midpoint(b)),
            Operator::Min | Operator::Max if left.is_nan() => return Ok(right),
            Operator::Min | Operator::Max if right.is_nan() => return Ok(left),
            Operator::Min => (Extremum::Min.value(u, v), a.min(b)),
            Operator::Max => (Extremum::Max.value(u, v), a.max(b)),
            _ => return Err(mismatch("an integer")),
        };
        // Such as `0.0 * f64::INFINITY`.
        if both.has(Regularity::INFINITE) && float.is_nan() {
            return Ok(Scalar::exact(float));
        }
        Ok(Scalar::from_rule(value, float))
    }

    /// `abs`, of either kind of number.
    pub fn abs(&self, x: Scalar) -> Result<Scalar, Error> {
        match x {
            Scalar::Integer(n) if n.signed()? >= 0 => Ok(x),
            Scalar::Integer(_) => x.negated(),
            _ => Ok(self.unary(rules::Abs, x).computed_as(x.float().abs())),
        }
    }

    /// `signum`, of either kind of number.
    pub fn signum(&self, x: Scalar) -> Result<Scalar, Error> {
        Ok(match x {
            Scalar::Integer(n) => Scalar::integer(n.signed()?.signum(), n.kind),
            Scalar::Real(real) if real.range.is_point() => Scalar::exact(real.float.signum()),
            _ => self.unary(rules::Signum, x).computed_as(x.float().signum()),
        })
    }

    /// A function of a real. Like the two below, it leaves the float to `computed_as`.
    #[inline(never)]
    pub fn unary(&self, rule: impl Unary, x: Scalar) -> Scalar {
        let (x, inherited) = x.decorated::<A::Exact>();
        let (range, regularity) = rule.value(x);
        Scalar::from_rule((range, regularity | inherited), f64::NAN)
    }

    /// A function of two reals.
    pub fn binary(&self, rule: impl Binary, left: Scalar, right: Scalar) -> Scalar {
        let (u, v) = (left.decorated::<A::Exact>(), right.decorated::<A::Exact>());
        let (range, regularity) = rule.value(u.0, v.0);
        Scalar::from_rule((range, regularity | u.1 | v.1), f64::NAN)
    }

    /// The lesser or greater of two reals.
    pub fn extremum(&self, rule: Extremum, left: Scalar, right: Scalar) -> Scalar {
        Scalar::from_rule(rule.value::<A::Exact>(left.decorated(), right.decorated()), f64::NAN)
    }
}
