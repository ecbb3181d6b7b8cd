//! Taylor coefficients of any order, each from those before it by the function's differential equation.

use super::{Binary, Curve, Decorated, Powf, Unary};
use crate::arithmetic::{Arithmetic, Elementary};

/// A function of one argument.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Function<A> {
    Curve(Curve),
    /// The real power with an exponent in this interval.
    Power(A),
}

impl<A: Arithmetic> Function<A> {
    pub fn value(self, x: A) -> Decorated<A> {
        match self {
            Self::Curve(curve) => curve.value(x),
            Self::Power(exponent) => Powf { varying: true }.value(x, exponent),
        }
    }

    /// Encloses `f⁽ᵏ⁾(x) / k!` for an `x` on which the function is smooth. Returns how many of at
    /// least two `coefficients` are known.
    pub fn expand(self, x: A, coefficients: &mut [A]) -> usize {
        (coefficients[0], coefficients[1]) = match self {
            Self::Curve(curve) => {
                let site = curve.site(x).0;
                (site.y, curve.derivative(site))
            }
            Self::Power(exponent) => {
                let power = self.value(x).0;
                (power, power / x * exponent)
            }
        };
        for k in 2..coefficients.len() {
            coefficients[k] = match (self.next(x, &coefficients[..k]), self) {
                (Some(next), _) => next,
                (None, Self::Curve(curve)) if k == 2 => {
                    curve.second_derivative(curve.site(x).0) * A::point(0.5)
                }
                (None, _) => return k,
            };
        }
        coefficients.len()
    }

    /// The coefficient after the `known` ones, if the function has a recurrence.
    fn next(self, x: A, known: &[A]) -> Option<A> {
        let (k, number) = (known.len() as f64, A::point);
        let (last, before) = (known[known.len() - 1], known[known.len() - 2]);
        let of_square = || {
            let products = known.iter().zip(known.iter().rev()).map(|(&a, &b)| a * b);
            products.fold(number(0.0), |sum, product| sum + product)
        };
        let algebraic = |base: [A; 3], exponent: A| {
            // From q f'' = a q' f', where f' is a multiple of qᵃ.
            let near = (exponent - number(k - 2.0)) * base[1] * last;
            let far = (exponent + exponent - number(k - 3.0)) * base[2] * before;
            (near + far * number(k - 2.0) / number(k - 1.0)) / base[0]
        };
        let line = |at: A| [at, number(1.0), number(0.0)];
        let parabola = |constant: f64, sign: f64| {
            [number(constant) + x.square() * number(sign), x * number(2.0 * sign), number(sign)]
        };
        let curve = match self {
            Self::Power(exponent) => {
                return Some(algebraic(line(x), exponent - number(1.0)) / number(k));
            }
            Self::Curve(curve) => curve,
        };
        let of_derivative = match curve {
            Curve::Exp | Curve::ExpM1 => last,
            Curve::Exp2 => last * number(2.0).increasing(Elementary::Ln),
            Curve::Sin | Curve::Cos => -before / number(k - 1.0),
            Curve::Sinh | Curve::Cosh => before / number(k - 1.0),
            Curve::Tan => of_square(),
            Curve::Tanh => -of_square(),
            Curve::Erf | Curve::Erfc => {
                (x * last + before * number(k - 2.0) / number(k - 1.0)) * number(-2.0)
            }
            Curve::Ln | Curve::Log2 | Curve::Log10 => algebraic(line(x), number(-1.0)),
            Curve::Ln1p => algebraic(line(x + number(1.0)), number(-1.0)),
            Curve::Recip => algebraic(line(x), number(-2.0)),
            Curve::Powi(n @ ..0) => algebraic(line(x), number(n as f64) - number(1.0)),
            Curve::Sqrt => algebraic(line(x), number(-0.5)),
            Curve::Cbrt => algebraic(line(x), number(-2.0) / number(3.0)),
            Curve::Atan => algebraic(parabola(1.0, 1.0), number(-1.0)),
            Curve::Atanh => algebraic(parabola(1.0, -1.0), number(-1.0)),
            Curve::Asin | Curve::Acos => algebraic(parabola(1.0, -1.0), number(-0.5)),
            Curve::Asinh => algebraic(parabola(1.0, 1.0), number(-0.5)),
            Curve::Acosh => algebraic(parabola(-1.0, 1.0), number(-0.5)),
            _ => return None,
        };
        Some(of_derivative / number(k))
    }
}
