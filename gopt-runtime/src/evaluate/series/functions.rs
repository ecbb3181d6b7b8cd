//! Functions of a series: Taylor's formula where they are smooth, and else by the leading monomial.
//!
//! Each takes the `range` of its argument too, and returns `None` if it knows no more than a range.

use super::scale::{MAX_DEGREE, Order, Scale};
use super::terms::{Series, Term, room};
use crate::arithmetic::{Arithmetic, Elementary};
use crate::rules::{Curve, Function};

/// A series as a monomial, which is positive, times a cofactor.
struct Factored<A> {
    lead: Order<A>,
    cofactor: Series<A>,
    /// The cofactor's range.
    range: A,
}

impl<A: Arithmetic> Factored<A> {
    fn of_cofactor(&self, function: Function<A>, scale: &Scale<A>) -> Series<A> {
        let series = self.cofactor.taylor(function, self.range, scale);
        series.unwrap_or_else(|| Series::within(function.value(self.range).0))
    }
}

impl<A: Arithmetic> Series<A> {
    pub fn curve(&self, curve: Curve, range: A, scale: &Scale<A>) -> Option<Self> {
        match curve {
            Curve::Square => Some(self.square(scale)),
            Curve::Powi(n @ 1..) => Some(self.power(n.unsigned_abs(), scale)),
            Curve::TimesLn => Some(self.times(&self.curve(Curve::Ln, range, scale)?, scale)),
            _ => (self.taylor(Function::Curve(curve), range, scale))
                .or_else(|| self.singular(curve, range, scale)),
        }
    }

    pub fn over(&self, divisor: &Self, range: A, scale: &Scale<A>) -> Option<Self> {
        let [only] = divisor.terms() else {
            return Some(self.times(&divisor.curve(Curve::Recip, range, scale)?, scale));
        };
        let mut quotient = self.map(|c| c / only.coefficient);
        quotient.is_anchored &= divisor.is_anchored;
        Some(quotient.shifted(Order::constant().over(only.order)))
    }

    /// The real power, with an exponent that lies in `exponents`.
    pub fn powf(&self, range: A, exponent: &Self, exponents: A, scale: &Scale<A>) -> Option<Self> {
        let is_fixed = exponent.terms().iter().all(|term| term.order.is_constant());
        let is_positive = || {
            range.inf() > 0.0 || self.factored(range, scale).is_some_and(|f| f.range.inf() > 0.0)
        };
        if !is_fixed && is_positive() {
            let logarithm = exponent.times(&self.curve(Curve::Ln, range, scale)?, scale);
            return logarithm.curve(Curve::Exp, logarithm.range(scale), scale);
        }
        let (whole, function) = (exponents.inf() as i32, Function::Power(exponents));
        let mut power = if exponents.same(A::point(whole.into())) {
            self.curve(Curve::Powi(whole.into()), range, scale)
        } else {
            (self.taylor(function, range, scale))
                .or_else(|| self.homogeneous(function, exponents, range, scale))
        }?;
        power.is_anchored &= is_fixed && exponent.is_anchored;
        Some(power)
    }

    fn power(&self, n: u64, scale: &Scale<A>) -> Self {
        (0..n.ilog2()).rev().fold(*self, |power, bit| {
            let square = power.square(scale);
            if n >> bit & 1 == 1 { square.times(self, scale) } else { square }
        })
    }

    /// Taylor's formula about the constant term, with Lagrange's remainder.
    fn taylor(&self, function: Function<A>, range: A, scale: &Scale<A>) -> Option<Self> {
        let (centre, step) = (self.constant_term(), self.part(|order| !order.is_constant()));
        let between = centre.hull(range);
        let may_grow = step.terms().iter().any(|term| term.order.may_grow());
        if may_grow || !function.value(between).1.is_smooth() {
            return None;
        }
        let mut coefficients = [A::point(0.0); MAX_DEGREE + 1];
        let degree = function.expand(between, &mut coefficients[..=scale.style.degree]) - 1;
        let remainder = coefficients[degree];
        function.expand(centre, &mut coefficients[..degree.max(2)]);
        coefficients[degree] = remainder;

        let (mut sum, mut power) = (Self::constant(coefficients[0]), step);
        for k in 1..=degree {
            sum = sum.plus(&power.map(|c| c * coefficients[k]), scale);
            if k < degree {
                // The higher the power, the fewer of its terms matter.
                power = power.product(&step, room(scale) - k - 1, scale);
            }
        }
        Some(sum)
    }

    /// A curve whose argument reaches a pole, a kink, an end of the domain or infinity.
    fn singular(&self, curve: Curve, range: A, scale: &Scale<A>) -> Option<Self> {
        let (one, log) = (A::point(1.0), |base: f64| A::point(base).increasing(Elementary::Ln));
        let homogeneous = |degree| self.homogeneous(Function::Curve(curve), degree, range, scale);
        let hyperbolic = |sign: f64| {
            let falling = self.map(|c| -c).exp(scale)?.map(|c| c * A::point(sign));
            Some(self.exp(scale)?.plus(&falling, scale).map(|c| c * A::point(0.5)))
        };
        let series = match curve {
            Curve::Abs if range.inf() >= 0.0 => *self,
            Curve::Abs if range.sup() <= 0.0 => self.map(|c| -c),
            Curve::Abs => homogeneous(one)?,
            Curve::Recip => homogeneous(-one)?,
            Curve::Powi(n @ ..0) => homogeneous(A::point(n as f64))?,
            Curve::Sqrt => homogeneous(A::point(0.5))?,
            Curve::Cbrt => homogeneous(one / A::point(3.0))?,
            Curve::Ln => self.ln(range, scale)?,
            Curve::Log2 => self.ln(range, scale)?.map(|c| c / log(2.0)),
            Curve::Log10 => self.ln(range, scale)?.map(|c| c / log(10.0)),
            Curve::Ln1p => self.plus_term(Term::constant(one), scale).ln(range + one, scale)?,
            Curve::LnGamma => {
                // `Γ(1 + x) = x Γ(x)`, and the left side is smooth at 0.
                let shifted = self.plus_term(Term::constant(one), scale);
                let smooth = shifted.taylor(Function::Curve(curve), range + one, scale)?;
                smooth.plus(&self.ln(range, scale)?.map(|c| -c), scale)
            }
            Curve::Exp => self.exp(scale)?,
            Curve::Exp2 => self.map(|c| c * log(2.0)).exp(scale)?,
            Curve::ExpM1 => self.exp(scale)?.plus_term(Term::constant(-one), scale),
            Curve::Sinh => hyperbolic(-1.0)?,
            Curve::Cosh => hyperbolic(1.0)?,
            _ => return None,
        };
        Some(series.unanchored())
    }

    /// A function with `f(u c) = uᵈ f(c)` for a positive `u`, where `d` is its degree.
    fn homogeneous(
        &self,
        function: Function<A>,
        degree: A,
        range: A,
        scale: &Scale<A>,
    ) -> Option<Self> {
        let factored = self.factored(range, scale)?;
        Some(factored.of_cofactor(function, scale).shifted(factored.lead.raised(degree)))
    }

    /// `ln(tᵖ Lᵐ c) = -p L + m ln L + ln c`.
    fn ln(&self, range: A, scale: &Scale<A>) -> Option<Self> {
        let factored = self.factored(range, scale)?;
        let of_power = Term { coefficient: -factored.lead.power, order: Order::new(0.0, 1.0) };
        let of_log = Term::constant(factored.lead.log * scale.log.increasing(Elementary::Ln));
        let of_cofactor = factored.of_cofactor(Function::Curve(Curve::Ln), scale);
        Some(of_cofactor.plus_term(of_power, scale).plus_term(of_log, scale))
    }

    /// For the part `g` that may grow, `exp g` is `t` to the power `-g / L`.
    fn exp(&self, scale: &Scale<A>) -> Option<Self> {
        let rate = self.part(Order::may_grow).shifted(Order::new(0.0, -1.0)).range(scale);
        let rest = self.part(|order| !order.may_grow());
        let of_rest = rest.taylor(Function::Curve(Curve::Exp), rest.range(scale), scale)?;
        Some(of_rest.shifted(Order { power: -rate, log: A::point(0.0) }))
    }

    /// Takes out the first monomial that leaves a cofactor without a zero, or else the first.
    fn factored(&self, range: A, scale: &Scale<A>) -> Option<Factored<A>> {
        let mut choices = self.terms().iter().enumerate().map(|(index, term)| {
            let cofactor = self.relative_to(index);
            let range = cofactor.range(scale).meet(range / scale.range(term.order));
            Factored { lead: term.order, cofactor, range }
        });
        let first = choices.next()?;
        let may_be_absent = first.range.has_zero() && self.terms()[0].coefficient.has_zero();
        if may_be_absent && !scale.style.keeps_lead {
            return choices.find(|choice| !choice.range.has_zero()).or(Some(first));
        }
        Some(first)
    }
}
