//! The arithmetic of coefficients: exact on floats, where a zero may be at stake, and else fast.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::arithmetic::{Arithmetic, Elementary};

/// An interval of the kernel `A`, that takes to its exact kernel when all operands are floats.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sharp<A>(A);

impl<A: Arithmetic> Sharp<A> {
    #[inline]
    fn is_float(self) -> bool {
        self.inf() == self.sup()
    }

    #[inline]
    fn exact(self) -> A::Exact {
        A::Exact::from_interval(self.interval())
    }
}

macro_rules! operators {
    ($($operator:ident::$method:ident),*) => {$(
        impl<A: Arithmetic> $operator for Sharp<A> {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                if self.is_float() && other.is_float() {
                    Self::from_interval(self.exact().$method(other.exact()).interval())
                } else {
                    Self(self.0.$method(other.0))
                }
            }
        }
    )*};
}

operators!(Add::add, Sub::sub, Mul::mul, Div::div);

impl<A: Arithmetic> Neg for Sharp<A> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<A: Arithmetic> Arithmetic for Sharp<A> {
    type Exact = A::Exact;

    #[inline]
    fn new(inf: f64, sup: f64) -> Self {
        Self(A::new(inf, sup))
    }

    #[inline]
    fn inf(self) -> f64 {
        self.0.inf()
    }

    #[inline]
    fn sup(self) -> f64 {
        self.0.sup()
    }

    fn square(self) -> Self {
        if self.is_float() { self * self } else { Self(self.0.square()) }
    }

    fn sqrt(self) -> Self {
        Self::from_interval(self.exact().sqrt().interval())
    }

    #[inline]
    fn bounds_at(function: Elementary, x: f64) -> (f64, f64) {
        A::bounds_at(function, x)
    }

    fn angle(y: f64, x: f64) -> Self {
        Self(A::angle(y, x))
    }

    fn sin_cos(self) -> (Self, Self) {
        if self.is_float() {
            let (sine, cosine) = self.exact().sin_cos();
            return (Self::from_interval(sine.interval()), Self::from_interval(cosine.interval()));
        }
        let (sine, cosine) = self.0.sin_cos();
        (Self(sine), Self(cosine))
    }
}
