//! Polynomials with exact coefficients, to prove two expressions equal.
//!
//! An operation returns `None` where a coefficient would be rounded, or the result is too long.

use std::collections::BTreeMap;

use crate::graph::Id;
use crate::literal::Literal;

const MAX_TERMS: usize = 64;

/// A real number that is no coefficient.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Node(Id),
    /// A positive literal that is no float.
    Decimal(Literal),
}

/// The exponent of each symbol. It may be negative, and is never 0.
type Monomial = BTreeMap<Symbol, i32>;

/// The coefficient of each monomial. It is never 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polynomial(BTreeMap<Monomial, f64>);

/// Whether products of such numbers are far from overflow and underflow.
fn is_moderate(x: f64) -> bool {
    x == 0.0 || (1e-100..1e100).contains(&x.abs())
}

fn exact_sum(a: f64, b: f64) -> Option<f64> {
    // Subtracting the larger operand from the sum never rounds.
    Some(a + b).filter(|&sum| sum - a == b && sum - b == a && is_moderate(sum))
}

pub fn exact_product(a: f64, b: f64) -> Option<f64> {
    Some(a * b).filter(|&product| a.mul_add(b, -product) == 0.0)
}

impl Polynomial {
    pub fn number(value: f64) -> Option<Self> {
        Self::default().with(Monomial::new(), value)
    }

    pub fn symbol(symbol: Symbol) -> Self {
        Self([([(symbol, 1)].into(), 1.0)].into())
    }

    /// Whether it is negative or else positive, if its terms are all literals of one sign.
    pub fn is_negative(&self) -> Option<bool> {
        let is_negative = *self.0.values().next()? < 0.0;
        let agrees = |(monomial, &coefficient): (&Monomial, &f64)| {
            (coefficient < 0.0) == is_negative
                && monomial.keys().all(|symbol| matches!(symbol, Symbol::Decimal(_)))
        };
        self.0.iter().all(agrees).then_some(is_negative)
    }

    /// This, plus one term.
    fn with(mut self, monomial: Monomial, coefficient: f64) -> Option<Self> {
        let sum = exact_sum(self.0.remove(&monomial).unwrap_or(0.0), coefficient)?;
        if sum != 0.0 {
            self.0.insert(monomial, sum);
        }
        (self.0.len() <= MAX_TERMS).then_some(self)
    }

    pub fn negated(mut self) -> Self {
        self.0.values_mut().for_each(|coefficient| *coefficient = -*coefficient);
        self
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        other.0.into_iter().try_fold(self, |sum, term| sum.with(term.0, term.1))
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        let mut pairs = self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b)));
        pairs.try_fold(Self::default(), |sum, (a, b)| {
            let mut monomial = a.0.clone();
            for (&symbol, &exponent) in b.0 {
                let total = monomial.entry(symbol).or_default();
                *total = total.checked_add(exponent)?;
            }
            monomial.retain(|_, exponent| *exponent != 0);
            sum.with(monomial, exact_product(*a.1, *b.1)?)
        })
    }

    /// The reciprocal of a single term.
    pub fn reciprocal(&self) -> Option<Self> {
        let (monomial, &coefficient) = self.0.first_key_value().filter(|_| self.0.len() == 1)?;
        let inverse =
            Some(1.0 / coefficient).filter(|&x| exact_product(x, coefficient) == Some(1.0));
        let exponents = monomial.iter().map(|(&symbol, n)| Some((symbol, n.checked_neg()?)));
        Self::default().with(exponents.collect::<Option<_>>()?, inverse?)
    }
}

#[cfg(test)]
mod tests {
    use super::{Literal, Polynomial, Symbol};

    fn number(value: f64) -> Polynomial {
        Polynomial::number(value).unwrap()
    }

    #[test]
    fn equal_expressions_have_one_form() {
        let x = Polynomial::symbol(Symbol::Decimal(Literal::parse("0.1").unwrap()));
        let [above, below] = [1.5, -1.5].map(|shift| x.clone().plus(number(shift)).unwrap());
        assert_eq!(above.times(&below), x.times(&x).unwrap().plus(number(-2.25)));
        let half = x.times(&number(0.5)).unwrap();
        assert_eq!(
            (x.times(&half.reciprocal().unwrap()), above.reciprocal()),
            (Some(number(2.0)), None)
        );
        let signs = [above, half.negated(), below, number(0.0)].map(|sum| sum.is_negative());
        assert_eq!(signs, [Some(false), Some(true), None, None]);
    }

    #[test]
    fn nothing_is_rounded() {
        assert_eq!(number(1.0).plus(number(1e-30)), None);
        assert_eq!(number(1e-30).plus(number(1.0)), None);
        assert_eq!(number(0.1).times(&number(3.0)), None);
        assert_eq!((number(3.0).reciprocal(), number(0.0).reciprocal()), (None, None));
        assert_eq!(Polynomial::number(1e-200), None);
    }
}
