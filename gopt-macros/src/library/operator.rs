//! The operators, and the methods that work like one.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::BinOp;

/// An operator or method of two scalars. The runtime has one of the same name for each.
#[derive(Clone, Copy, Debug, PartialEq)]
#[rustfmt::skip]
pub enum Operator {
    Add, Sub, Mul, Div, Rem, DivEuclid, RemEuclid, Min, Max, Midpoint,
    Eq, Ne, Lt, Le, Gt, Ge,
    BitAnd, BitOr, BitXor, Shl, Shr, Pow, DivCeil, AbsDiff, SaturatingSub,
}

use Operator::*;

impl Operator {
    /// The operator of a token that only computes.
    pub fn of_token(token: BinOp) -> Option<Self> {
        Some(match token {
            BinOp::Add(_) => Add,
            BinOp::Sub(_) => Sub,
            BinOp::Mul(_) => Mul,
            BinOp::Div(_) => Div,
            BinOp::Rem(_) => Rem,
            BinOp::BitAnd(_) => BitAnd,
            BinOp::BitOr(_) => BitOr,
            BinOp::BitXor(_) => BitXor,
            BinOp::Shl(_) => Shl,
            BinOp::Shr(_) => Shr,
            BinOp::Eq(_) => Eq,
            BinOp::Ne(_) => Ne,
            BinOp::Lt(_) => Lt,
            BinOp::Le(_) => Le,
            BinOp::Gt(_) => Gt,
            BinOp::Ge(_) => Ge,
            _ => return None,
        })
    }

    /// The operator of a token that also assigns, such as `+=`.
    pub fn of_update(token: BinOp) -> Option<Self> {
        Some(match token {
            BinOp::AddAssign(_) => Add,
            BinOp::SubAssign(_) => Sub,
            BinOp::MulAssign(_) => Mul,
            BinOp::DivAssign(_) => Div,
            BinOp::RemAssign(_) => Rem,
            BinOp::BitAndAssign(_) => BitAnd,
            BinOp::BitOrAssign(_) => BitOr,
            BinOp::BitXorAssign(_) => BitXor,
            BinOp::ShlAssign(_) => Shl,
            BinOp::ShrAssign(_) => Shr,
            _ => return None,
        })
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Eq | Ne | Lt | Le | Gt | Ge)
    }

    /// Whether the right operand counts something, and so has a type of its own.
    pub fn takes_count(self) -> bool {
        matches!(self, Shl | Shr | Pow)
    }

    /// Whether `f64` has it.
    pub fn is_real(self) -> bool {
        self.is_comparison()
            || matches!(self, Add | Sub | Mul | Div | Rem | DivEuclid | RemEuclid)
            || matches!(self, Min | Max | Midpoint)
    }

    /// The outcome for integers, if this is a comparison.
    pub fn compare(self, a: i128, b: i128) -> Option<bool> {
        Some(match self {
            Eq => a == b,
            Ne => a != b,
            Lt => a < b,
            Le => a <= b,
            Gt => a > b,
            Ge => a >= b,
            _ => return None,
        })
    }

    /// The result for integers, where it is the same in every type that holds it and has at least
    /// this many bits.
    pub fn fold(self, a: i128, b: i128, bits: u32) -> Option<i128> {
        let count = u32::try_from(b).ok();
        let shift = count.filter(|&count| count < bits);
        match self {
            Add => a.checked_add(b),
            Sub => a.checked_sub(b),
            Mul => a.checked_mul(b),
            Div => a.checked_div(b),
            // The least value of a type has no remainder by -1.
            Rem if b != -1 => a.checked_rem(b),
            DivEuclid => a.checked_div_euclid(b),
            RemEuclid if b != -1 => a.checked_rem_euclid(b),
            Min => Some(a.min(b)),
            Max => Some(a.max(b)),
            Midpoint => Some(a.checked_add(b)? / 2),
            BitAnd => Some(a & b),
            BitOr => Some(a | b),
            BitXor => Some(a ^ b),
            Shl => a.checked_mul(1 << shift?),
            Shr => Some(a >> shift?),
            Pow => a.checked_pow(count?),
            DivCeil => (a >= 0 && b > 0).then(|| (a + b - 1) / b),
            SaturatingSub if (0..=a).contains(&b) => Some(a - b),
            _ => None,
        }
    }
}

impl ToTokens for Operator {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let name = format_ident!("{}", format!("{self:?}"));
        tokens.extend(quote!(__gopt::Operator::#name));
    }
}
