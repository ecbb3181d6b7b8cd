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
    /// Its kind, if it is an integer.
    const KIND: Option<Kind>;

    /// The type behind any references.
    type Primitive;

    /// The value in that type.
    fn primitive(&self) -> Self::Primitive;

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
    ($($type:ty),* => $kind:expr, $scalar:expr) => {$(
        impl Datum for $type {
            const KIND: Option<Kind> = $kind;

            type Primitive = Self;

            fn primitive(&self) -> Self {
                *self
            }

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

primitives!(f64 => None, Scalar::exact);
primitives!(bool => None, Scalar::Bool);
primitives!(i8, i16, i32, i64, isize => Some(Kind(Self::BITS, true)), |n| Scalar::integer(n as i128, Self::KIND));
primitives!(u8, u16, u32, u64, usize => Some(Kind(Self::BITS, false)), |n| Scalar::integer(n as i128, Self::KIND));

impl Castable for f32 {
    fn widened(&self) -> Scalar {
        Scalar::exact(f64::from(*self))
    }
}

impl<T: Datum + ?Sized> Datum for &T {
    const KIND: Option<Kind> = T::KIND;

    type Primitive = T::Primitive;

    fn primitive(&self) -> T::Primitive {
        (**self).primitive()
    }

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

pointers!(&S, &mut S, Box<S>, Rc<S>, Arc<S>);

/// An `Option` or a `Result`.
#[diagnostic::on_unimplemented(
    message = "`#[objective]` cannot take `{Self}` for an `Option` or a `Result`",
    note = "if the method is your own, put its `impl` block and the objective in a module with `#[objective]`"
)]
pub trait Fallible {
    /// The type of its value.
    type Payload;

    /// Its value, if it has one.
    fn payload(&self) -> Option<&Self::Payload>;
}

impl<T> Fallible for Option<T> {
    type Payload = T;

    fn payload(&self) -> Option<&T> {
        self.as_ref()
    }
}

impl<T, E> Fallible for Result<T, E> {
    type Payload = T;

    fn payload(&self) -> Option<&T> {
        self.as_ref().ok()
    }
}

impl<F: Fallible> Fallible for &F {
    type Payload = F::Payload;

    fn payload(&self) -> Option<&F::Payload> {
        (**self).payload()
    }
}

/// A value that the script has found to be there.
pub fn present<T>(payload: Option<T>) -> Result<T, Error> {
    payload.ok_or_else(|| Error::setup("an `Option` in the data has no value"))
}

impl Kind {
    /// The kind of what some code gives, if that is an integer. The code is never run.
    pub fn of<T: Datum>(_: impl FnOnce() -> T) -> Option<Self> {
        T::KIND
    }
}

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
