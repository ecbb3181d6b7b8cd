//! Reading the user's data and constants.

use std::f64::consts as c;
use std::rc::Rc;
use std::sync::Arc;

use super::{Kind, Scalar};
use crate::vocabulary::error::Error;

/// A type that an objective can compute with.
#[diagnostic::on_unimplemented(
    message = "`#[objective]` cannot compute with a value of type `{Self}`",
    label = "not an `f64`, an integer or a `bool`",
    note = "read a field, take it apart with `match`, or convert an `f32` with `as f64` first"
)]
pub trait Datum {
    /// The value.
    fn scalar(&self) -> Scalar;
}

/// A type that `as` can convert.
#[diagnostic::on_unimplemented(
    message = "`#[objective]` cannot convert a value of type `{Self}`",
    note = "convert a float, an integer or a `bool`; take an enum apart with `match`"
)]
pub trait Castable {
    /// The value, with an `f32` widened.
    fn widened(&self) -> Scalar;
}

macro_rules! primitives {
    ($($type:ty),* => $scalar:expr) => {$(
        impl Datum for $type {
            fn scalar(&self) -> Scalar {
                $scalar(*self)
            }
        }

        impl Castable for $type {
            fn widened(&self) -> Scalar {
                self.scalar()
            }
        }
    )*};
}

primitives!(f64 => Scalar::exact);
primitives!(bool => Scalar::Bool);
primitives!(i8, i16, i32, i64, isize => |n: Self| Scalar::integer(n as i128, Some(Kind(Self::BITS, true))));
primitives!(u8, u16, u32, u64, usize => |n: Self| Scalar::integer(n as i128, Some(Kind(Self::BITS, false))));

impl Castable for f32 {
    fn widened(&self) -> Scalar {
        Scalar::exact(f64::from(*self))
    }
}

impl<T: Datum + ?Sized> Datum for &T {
    fn scalar(&self) -> Scalar {
        (**self).scalar()
    }
}

impl<T: Castable + ?Sized> Castable for &T {
    fn widened(&self) -> Scalar {
        (**self).widened()
    }
}

/// A type that an objective can iterate over.
#[diagnostic::on_unimplemented(
    message = "`#[objective]` cannot iterate over `{Self}`",
    note = "pass the values as a slice, an array or a `Vec`"
)]
pub trait Items {
    /// The type of an element.
    type Item;

    /// The elements.
    fn items(&self) -> &[Self::Item];
}

impl<T> Items for [T] {
    type Item = T;

    fn items(&self) -> &[T] {
        self
    }
}

impl<T, const N: usize> Items for [T; N] {
    type Item = T;

    fn items(&self) -> &[T] {
        self
    }
}

impl<T> Items for Vec<T> {
    type Item = T;

    fn items(&self) -> &[T] {
        self
    }
}

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        impl<S: Items + ?Sized> Items for $pointer {
            type Item = S::Item;

            fn items(&self) -> &[S::Item] {
                (**self).items()
            }
        }
    )*};
}

pointers!(&S, Box<S>, Rc<S>, Arc<S>);

/// The constants of `std::f64::consts`.
#[rustfmt::skip]
const IRRATIONAL: [f64; 21] = [
    c::PI, c::TAU, c::E, c::SQRT_2, c::FRAC_1_SQRT_2,
    c::FRAC_PI_2, c::FRAC_PI_3, c::FRAC_PI_4, c::FRAC_PI_6, c::FRAC_PI_8,
    c::FRAC_1_PI, c::FRAC_2_PI, c::FRAC_2_SQRT_PI,
    c::LN_2, c::LN_10, c::LOG2_E, c::LOG2_10, c::LOG10_E, c::LOG10_2,
    // The golden ratio and Euler's gamma, which only newer versions of `std` name.
    f64::from_bits(0x3FF9_E377_9B97_F4A8), f64::from_bits(0x3FE2_788C_FC6F_B619),
];

impl Scalar {
    /// A value read from the data at `place`, which must not be NaN.
    pub fn checked(self, place: impl FnOnce() -> String) -> Result<Self, Error> {
        if self.float().is_nan() { Err(Error::NanInData { place: place() }) } else { Ok(self) }
    }

    /// The value of a named constant.
    ///
    /// A name does not tell `std`'s `PI` from the user's, so the value decides. One that equals a
    /// constant of `std` is widened to cover that real number too, which is right for both.
    pub fn named(self) -> Self {
        match self.float() {
            x if IRRATIONAL.contains(&x) => Self::literal(x, x.next_down(), x.next_up()),
            _ => self,
        }
    }
}
