//! The monomials `tᵖ Lᵐ` in a small positive `t` and its logarithm `L = -ln t`, and their ranges.

use crate::arithmetic::{Arithmetic, Elementary};
use crate::rules::{Ln, Unary};

/// The highest degree of a Taylor polynomial.
pub(super) const MAX_DEGREE: usize = 7;

/// A monomial. An exponent that is an interval stands for one of its members, and which one may
/// differ from point to point. So `exp(1/t)` is a monomial too, stronger than any fixed power.
#[derive(Clone, Copy, Debug)]
pub(super) struct Order<A> {
    /// `p`.
    pub power: A,
    /// `m`.
    pub log: A,
}

/// The sum of two exponents, exact if it can be.
#[inline]
fn plus<A: Arithmetic>(a: A, b: A) -> A {
    let (x, y) = (a.inf(), b.inf());
    let sum = x + y;
    // Taking the larger term from the sum is exact, and shows a rounding.
    let is_exact = x == a.sup() && y == b.sup() && sum - x == y && sum - y == x;
    if is_exact { A::point(sum) } else { a + b }
}

impl<A: Arithmetic> Order<A> {
    #[inline]
    pub fn new(power: f64, log: f64) -> Self {
        Self { power: A::point(power), log: A::point(log) }
    }

    /// The monomial 1.
    #[inline]
    pub fn constant() -> Self {
        Self::new(0.0, 0.0)
    }

    #[inline]
    pub fn times(self, other: Self) -> Self {
        Self { power: plus(self.power, other.power), log: plus(self.log, other.log) }
    }

    #[inline]
    pub fn over(self, other: Self) -> Self {
        self.times(Self { power: -other.power, log: -other.log })
    }

    pub fn raised(self, exponent: A) -> Self {
        let exact = |x: A| A::Exact::from_interval(x.interval());
        let times = |x: A| A::from_interval((exact(x) * exact(exponent)).interval());
        Self { power: times(self.power), log: times(self.log) }
    }

    /// Whether the two are one and the same function of `t`.
    #[inline]
    pub fn is(self, other: Self) -> bool {
        let agree = |a: A, b: A| a.inf() == b.sup() && a.sup() == b.inf();
        agree(self.power, other.power) && agree(self.log, other.log)
    }

    #[inline]
    pub fn is_constant(self) -> bool {
        self.is(Self::constant())
    }

    /// Whether it tends to 0 with `t`.
    pub fn vanishes(self) -> bool {
        self.power.inf() > 0.0 || (self.power.inf() == 0.0 && self.log.sup() < 0.0)
    }

    /// Whether it may be unbounded as `t` tends to 0.
    pub fn may_grow(self) -> bool {
        !self.vanishes() && !self.is_constant()
    }

    /// The less this is, the larger the monomial for a small `t`.
    #[inline]
    pub fn rank(self) -> (f64, f64) {
        (self.power.interval().clamp(0.0), -self.log.interval().clamp(0.0))
    }
}

/// How functions of a series are expanded.
#[derive(Clone, Copy)]
pub(super) struct Style {
    /// The degree of a Taylor polynomial's last term, which holds the remainder.
    pub degree: usize,
    /// Whether a divisor's first term leads even if it may be 0. For `t + y` with `y ≥ 0` that shows
    /// how large the divisor can be, and else `t` leads and shows how small.
    pub keeps_lead: bool,
}

impl Style {
    pub const FINEST: Self = Self { degree: MAX_DEGREE, keeps_lead: false };
}

/// The values that `t` takes, and how functions of it are expanded.
pub(super) struct Scale<A> {
    /// The range of `L`, which is positive.
    pub log: A,
    pub style: Style,
    /// The ranges of the first powers of `t`.
    powers: [A; MAX_DEGREE + 2],
}

impl<A: Arithmetic> Scale<A> {
    /// For the positive members of `t`, which is below 1.
    pub fn new(t: A, style: Style) -> Self {
        Self::with(t, -Ln.value(t).0, style)
    }

    /// For a positive range of `L`.
    pub fn of_log(log: A, style: Style) -> Self {
        Self::with((-log).increasing(Elementary::Exp), log, style)
    }

    fn with(t: A, log: A, style: Style) -> Self {
        debug_assert!(log.inf() > 0.0 && (1..=MAX_DEGREE).contains(&style.degree));
        let mut powers = [A::point(1.0); MAX_DEGREE + 2];
        (1..powers.len()).for_each(|n| powers[n] = powers[n - 1] * t);
        Self { log, style, powers }
    }

    /// The range of a monomial.
    #[inline]
    pub fn range(&self, order: Order<A>) -> A {
        let n = order.power.inf().abs() as usize;
        match self.powers.get(n) {
            Some(&power) if order.is(Order::new(n as f64, 0.0)) => power,
            Some(&power) if order.is(Order::new(-(n as f64), 0.0)) => A::point(1.0) / power,
            _ => self.logarithm(order).increasing(Elementary::Exp),
        }
    }

    /// The range of a monomial's logarithm, `m ln L - p L`.
    #[inline(never)]
    fn logarithm(&self, Order { power, log }: Order<A>) -> A {
        if log.same(A::point(0.0)) || !log.interval().is_bounded() {
            return log * self.log.increasing(Elementary::Ln) - power * self.log;
        }
        // It is linear in each exponent, so it is extreme where they are.
        let along = |p: f64| match p {
            f64::INFINITY => A::new(-p, f64::MIN),
            f64::NEG_INFINITY => A::new(f64::MAX, -p),
            _ => over_ends(log, |m| self.logarithm_at(p, m)),
        };
        over_ends(power, along)
    }

    /// The same for fixed exponents. It is extreme at the ends, or at its one turn, `L = m / p`.
    fn logarithm_at(&self, p: f64, m: f64) -> A {
        let at = |log: A| A::point(m) * log.increasing(Elementary::Ln) - A::point(p) * log;
        let ends = over_ends(self.log, |log| match if p == 0.0 { m } else { -p } {
            _ if log.is_finite() => at(A::point(log)),
            0.0 => A::point(0.0),
            ..0.0 => A::new(-log, f64::MIN),
            _ => A::new(f64::MAX, log),
        });
        let turn = (p != 0.0).then(|| self.log.intersect(A::point(m) / A::point(p))).flatten();
        turn.map_or(ends, |turn| ends.hull(at(turn)))
    }
}

/// The hull of the enclosures at the two ends of `x`.
fn over_ends<A: Arithmetic>(x: A, at: impl Fn(f64) -> A) -> A {
    if x.inf() == x.sup() { at(x.inf()) } else { at(x.inf()).hull(at(x.sup())) }
}
