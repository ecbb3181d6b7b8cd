//! Short sums of monomials with interval coefficients, and their sums and products.

use super::scale::{MAX_DEGREE, Order, Scale};
use crate::arithmetic::Arithmetic;

/// The most terms of a series.
const CAPACITY: usize = MAX_DEGREE + 2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Term<A> {
    pub coefficient: A,
    pub order: Order<A>,
}

impl<A: Arithmetic> Term<A> {
    #[inline]
    pub fn constant(coefficient: A) -> Self {
        Self { coefficient, order: Order::constant() }
    }

    #[inline]
    pub fn range(self, scale: &Scale<A>) -> A {
        if self.order.is_constant() {
            self.coefficient
        } else {
            self.coefficient.scale(scale.range(self.order))
        }
    }

    #[inline]
    fn times(self, other: Self) -> Self {
        Self {
            coefficient: self.coefficient * other.coefficient,
            order: self.order.times(other.order),
        }
    }
}

/// At each point where a node is defined, its value is the sum of these terms, for some members of
/// their intervals. Nothing is left out: the last term holds the remainder. The largest come first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Series<A> {
    terms: [Term<A>; CAPACITY + 1],
    len: usize,
    /// Whether the constant term is the node's value at `t = 0`, and all the others vanish there.
    pub is_anchored: bool,
}

impl<A: Arithmetic> Series<A> {
    /// The series with these terms, which are in order.
    #[inline]
    pub fn new(terms: impl IntoIterator<Item = Term<A>>, is_anchored: bool) -> Self {
        let mut series =
            Self { terms: [Term::constant(A::point(0.0)); CAPACITY + 1], len: 0, is_anchored };
        for term in terms.into_iter().filter(|term| !is_zero(term.coefficient)) {
            series.terms[series.len] = term;
            series.len += 1;
        }
        series
    }

    /// A value that stays as it is while `t` is taken to 0.
    pub fn constant(value: A) -> Self {
        Self::new([Term::constant(value)], true)
    }

    /// A value of which only the range is known.
    pub fn within(range: A) -> Self {
        Self::new([Term::constant(range)], false)
    }

    pub fn unanchored(self) -> Self {
        Self { is_anchored: false, ..self }
    }

    #[inline]
    pub fn terms(&self) -> &[Term<A>] {
        &self.terms[..self.len]
    }

    /// The series of the terms that pass a test.
    pub fn part(&self, keeps: impl Fn(Order<A>) -> bool) -> Self {
        Self::new(self.terms().iter().copied().filter(|term| keeps(term.order)), self.is_anchored)
    }

    /// The coefficient of 1.
    pub fn constant_term(&self) -> A {
        let terms = self.terms().iter().filter(|term| term.order.is_constant());
        terms.map(|term| term.coefficient).reduce(|a, b| a + b).unwrap_or(A::point(0.0))
    }

    /// Applies a linear map to each coefficient.
    pub fn map(&self, new: impl Fn(A) -> A) -> Self {
        let mapped = |term: &Term<A>| Term { coefficient: new(term.coefficient), ..*term };
        Self::new(self.terms().iter().map(mapped), self.is_anchored)
    }

    /// The product with a monomial.
    pub fn shifted(&self, by: Order<A>) -> Self {
        let shifted = |term: &Term<A>| Term { order: term.order.times(by), ..*term };
        Self::new(self.terms().iter().map(shifted), self.is_anchored && by.is_constant())
    }

    /// The quotient by the monomial of one of its terms. That term becomes a constant, whichever
    /// members its exponents stand for.
    pub fn relative_to(&self, index: usize) -> Self {
        let lead = self.terms[index].order;
        let mut quotient = self.shifted(Order::constant().over(lead));
        quotient.terms[index].order = Order::constant();
        quotient
    }

    pub fn plus_term(mut self, term: Term<A>, scale: &Scale<A>) -> Self {
        self.insert(term, room(scale), scale);
        self
    }

    pub fn plus(mut self, other: &Self, scale: &Scale<A>) -> Self {
        other.terms().iter().for_each(|&term| self.insert(term, room(scale), scale));
        self.is_anchored &= other.is_anchored;
        self
    }

    pub fn times(&self, other: &Self, scale: &Scale<A>) -> Self {
        self.product(other, room(scale), scale)
    }

    /// The product, in at most `room` terms.
    pub fn product(&self, other: &Self, room: usize, scale: &Scale<A>) -> Self {
        let mut product = Self::new([], self.is_anchored && other.is_anchored);
        for a in self.terms() {
            other.terms().iter().for_each(|&b| product.insert(a.times(b), room, scale));
        }
        product
    }

    pub fn square(&self, scale: &Scale<A>) -> Self {
        let mut square = Self::new([], self.is_anchored);
        for (index, &a) in self.terms().iter().enumerate() {
            let own = Term { coefficient: a.coefficient.square(), order: a.order.times(a.order) };
            let twice = Term { coefficient: a.coefficient + a.coefficient, ..a };
            let crossed = self.terms()[index + 1..].iter().map(|&b| twice.times(b));
            crossed.chain([own]).for_each(|term| square.insert(term, room(scale), scale));
        }
        square
    }

    /// Adds a term, and keeps to `room` terms.
    fn insert(&mut self, term: Term<A>, room: usize, scale: &Scale<A>) {
        if is_zero(term.coefficient) {
            return;
        }
        if let Some(like) = self.terms().iter().position(|known| known.order.is(term.order)) {
            self.terms[like].coefficient = self.terms[like].coefficient + term.coefficient;
            // This is where a zero is proved: only a coefficient that is exactly 0 goes.
            if is_zero(self.terms[like].coefficient) {
                self.terms.copy_within(like + 1..self.len, like);
                self.len -= 1;
            }
            return;
        }
        let rank = term.order.rank();
        let mut place = self.len;
        while place > 0 && rank < self.terms[place - 1].order.rank() {
            self.terms[place] = self.terms[place - 1];
            place -= 1;
        }
        self.terms[place] = term;
        self.len += 1;
        if self.len > room {
            self.shorten(scale);
        }
    }

    /// Takes a term into the one before it, as `a u + b v = (a + b v/u) u`. That is the last one,
    /// unless a pole of uncertain order, which can never cancel, follows a term of the same sign.
    fn shorten(&mut self, scale: &Scale<A>) {
        let are_allies = |pair: &[Term<A>]| {
            let product = pair[0].coefficient * pair[1].coefficient;
            let power = pair[1].order.power;
            power.inf() < power.sup() && power.sup() < 0.0 && product.inf() >= 0.0
        };
        let has_poles = self.terms[1].order.power.sup() < 0.0;
        let allies = has_poles.then(|| self.terms().windows(2).rposition(are_allies)).flatten();
        let place = allies.unwrap_or(self.len - 2);
        let (guest, host) = (self.terms[place + 1], &mut self.terms[place]);
        let share = Term { order: guest.order.over(host.order), ..guest };
        host.coefficient = host.coefficient + share.range(scale);
        self.is_anchored &= host.order.vanishes();
        self.terms.copy_within(place + 2..self.len, place + 1);
        self.len -= 1;
    }
}

/// How many terms a series may have: those of a Taylor polynomial, and a pole.
pub(super) fn room<A>(scale: &Scale<A>) -> usize {
    scale.style.degree + 2
}

#[inline]
fn is_zero<A: Arithmetic>(x: A) -> bool {
    x.inf() == 0.0 && x.sup() == 0.0
}
