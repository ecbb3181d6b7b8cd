//! Every function of one argument as a value, for what is decided at run time.

use super::*;

macro_rules! curves {
    ($($rule:ident)*) => {
        /// A function of one argument, named as its rule.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(missing_docs)]
        pub enum Curve {
            Powi(i64),
            $($rule,)*
        }

        $(impl From<$rule> for Curve {
            fn from(_: $rule) -> Self {
                Self::$rule
            }
        })*

        /// Evaluates `$call` with `$name` bound to the curve's rule.
        macro_rules! by_rule {
            ($curve:expr, |$name:ident| $call:expr) => {
                match $curve {
                    Curve::Powi(exponent) => {
                        let $name = Powi(exponent);
                        $call
                    }
                    $(Curve::$rule => {
                        let $name = $rule;
                        $call
                    })*
                }
            };
        }
    };
}

curves! {
    Abs Recip Square Sqrt Cbrt Exp Exp2 ExpM1 Ln Ln1p Log2 Log10 TimesLn Erf Erfc LnGamma
    Sin Cos Tan Asin Acos Atan Sinh Cosh Tanh Asinh Acosh Atanh
    Floor Ceil Round RoundTiesEven Trunc Fract Wrap Signum
}

impl Curve {
    /// The site over `x`, as the derivatives take it, and how the function behaves there.
    pub(crate) fn site<A: Arithmetic>(self, x: A) -> (Site<A>, Regularity) {
        let ((y, companion), regularity) = match self {
            Self::Sin => (x.sin_cos(), Regularity::SMOOTH),
            Self::Cos => {
                let (sine, cosine) = x.sin_cos();
                ((cosine, sine), Regularity::SMOOTH)
            }
            _ => {
                let (y, regularity) = self.value(x);
                ((y, y), regularity)
            }
        };
        (Site { x, y, companion }, regularity)
    }
}

impl Unary for Curve {
    fn value<A: Arithmetic>(self, x: A) -> (A, Regularity) {
        by_rule!(self, |rule| rule.value(x))
    }

    fn derivative<A: Arithmetic>(self, at: Site<A>) -> A {
        by_rule!(self, |rule| rule.derivative(at))
    }

    fn second_derivative<A: Arithmetic>(self, at: Site<A>) -> A {
        by_rule!(self, |rule| rule.second_derivative(at))
    }

    fn slope<A: Arithmetic>(self, over: Site<A>, centre: Site<A>) -> A {
        by_rule!(self, |rule| rule.slope(over, centre))
    }

    fn slopes<A: Arithmetic>(self, over: Site<A>, centre: Site<A>) -> Slopes<A> {
        by_rule!(self, |rule| rule.slopes(over, centre))
    }

    fn preimage<A: Arithmetic>(self, x: A, y: A) -> Option<A> {
        by_rule!(self, |rule| rule.preimage(x, y))
    }
}
