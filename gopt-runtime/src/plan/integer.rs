//! Rust's integer arithmetic, on values whose type is known only at run time.

use super::Operator;
use crate::vocabulary::error::Error;

/// An integer type: its width in bits, and whether it is signed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(pub u32, pub bool);

impl Kind {
    /// The type of lengths and indices.
    pub const USIZE: Self = Self(usize::BITS, false);
    /// `isize`.
    pub const ISIZE: Self = Self(isize::BITS, true);

    /// What `as` makes of an integer.
    pub(super) fn wrap(self, value: i128) -> i128 {
        let spare = 128 - self.0;
        if self.1 { value << spare >> spare } else { ((value as u128) << spare >> spare) as i128 }
    }

    /// What `as` makes of a float.
    pub(super) fn saturate(self, value: f64) -> i128 {
        let (least, greatest) = self.ends();
        (value as i128).clamp(least, greatest)
    }

    /// The least value of the type, and the greatest.
    pub(super) fn ends(self) -> (i128, i128) {
        let greatest = i128::MAX >> (127 + u32::from(self.1) - self.0);
        (if self.1 { !greatest } else { 0 }, greatest)
    }
}

/// An integer. One that only counts items has no kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Integer {
    pub(super) value: i128,
    pub(super) kind: Option<Kind>,
}

impl Integer {
    /// The value, for a method that `std` gives only to signed types. On others it is some trait's.
    pub(super) fn signed(self) -> Result<i128, Error> {
        match self.kind {
            Some(Kind(_, false)) => {
                Err(Error::setup("`abs` or `signum` is called on an unsigned integer"))
            }
            _ => Ok(self.value),
        }
    }

    /// Applies an operator that gives an integer. Where Rust's overflow checks fail, so does this.
    pub(super) fn apply(self, operator: Operator, other: Self) -> Result<Self, Error> {
        let (a, b) = (self.value, other.value);
        let takes_count = matches!(operator, Operator::Shl | Operator::Shr | Operator::Pow);
        let mut kind = if takes_count { self.kind } else { self.kind.or(other.kind) };
        let count = u32::try_from(b).ok();
        let shift = count.filter(|&count| count < kind.map_or(64, |kind| kind.0));
        let fits = |kind: Option<Kind>, value| kind.is_none_or(|kind| kind.wrap(value) == value);
        let value = match operator {
            Operator::Add => a.checked_add(b),
            Operator::Sub => a.checked_sub(b),
            Operator::Mul => a.checked_mul(b),
            Operator::Div => a.checked_div(b),
            Operator::Rem => a.checked_rem(b).filter(|_| fits(kind, a / b)),
            Operator::DivEuclid => a.checked_div_euclid(b),
            Operator::RemEuclid => a.checked_rem_euclid(b).filter(|_| fits(kind, a / b)),
            Operator::DivCeil => (a >= 0 && b > 0).then(|| (a + b - 1) / b),
            Operator::Midpoint => Some((a + b) / 2),
            Operator::Pow => count.and_then(|count| a.checked_pow(count)),
            Operator::Min => Some(a.min(b)),
            Operator::Max => Some(a.max(b)),
            Operator::BitAnd => Some(a & b),
            Operator::BitOr => Some(a | b),
            Operator::BitXor => Some(a ^ b),
            Operator::Shr => shift.map(|shift| a >> shift),
            Operator::Shl => shift.zip(kind).map(|(shift, kind)| kind.wrap(a << shift)),
            Operator::AbsDiff => {
                kind = kind.map(|kind| Kind(kind.0, false));
                a.checked_sub(b).map(i128::abs)
            }
            Operator::SaturatingSub if fits(kind, a - b) => Some(a - b),
            Operator::SaturatingSub => {
                kind.map(|kind| kind.saturate((a - b) as f64 * f64::INFINITY))
            }
            _ => None,
        };
        match value.filter(|&value| fits(kind, value)) {
            Some(value) => Ok(Self { value, kind }),
            None => Err(Error::setup(format!(
                "the integer operation {operator:?} on {a} and {b} overflows or divides by zero"
            ))),
        }
    }
}
