//! The monomials of a model, and sets of them.

/// With more offsets than this, the products do not fit a set of 64 bits, and would not pay.
const MAX_FOR_PRODUCTS: usize = 9;

/// The members of a set of bits, in order.
#[derive(Clone, Copy)]
pub(crate) struct Bits(pub u64);

impl Iterator for Bits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let first = (self.0 != 0).then_some(self.0.trailing_zeros() as usize);
        self.0 &= self.0.wrapping_sub(1);
        first
    }
}

/// A polynomial in the offsets with the range `[-1, 1]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Monomial {
    /// `dⱼ`.
    Offset(usize),
    /// `dⱼ dₖ`, with `j > k`.
    Product(usize, usize),
    /// `2 dⱼ² - 1`.
    Square(usize),
}

/// The numbering of the monomials. The offsets come first.
#[derive(Clone, Copy)]
pub(crate) struct Basis {
    pub offsets: usize,
    pub has_products: bool,
}

impl Basis {
    pub fn new(offsets: usize, wants_products: bool) -> Self {
        Self { offsets, has_products: wants_products && offsets <= MAX_FOR_PRODUCTS }
    }

    /// The number of monomials.
    #[inline(always)]
    pub fn len(self) -> usize {
        if self.has_products { self.product(self.offsets, 0) } else { self.offsets }
    }

    /// Where a model keeps the coefficient of a monomial.
    #[inline(always)]
    pub(super) fn slot(self, monomial: usize) -> usize {
        super::store::BLAME + self.offsets + monomial
    }

    /// The set of the offsets themselves.
    #[inline(always)]
    pub fn first_order(self) -> u64 {
        (1 << self.offsets) - 1
    }

    /// The number of the monomial that holds `dⱼ dₖ`.
    #[inline(always)]
    pub fn product(self, j: usize, k: usize) -> usize {
        let (greater, lesser) = (j.max(k), j.min(k));
        self.offsets + greater * (greater + 1) / 2 + lesser
    }

    /// The monomials that hold the products of two sets of offsets.
    #[inline]
    pub fn products(self, left: u64, right: u64) -> u64 {
        let pairs = Bits(left).flat_map(|j| Bits(right).map(move |k| self.product(j, k)));
        pairs.fold(0, |set, monomial| set | 1 << monomial)
    }

    pub fn monomial(self, number: usize) -> Monomial {
        let Some(greater) = (0..self.offsets).rfind(|&j| self.product(j, 0) <= number) else {
            return Monomial::Offset(number);
        };
        match number - self.product(greater, 0) {
            lesser if lesser == greater => Monomial::Square(greater),
            lesser => Monomial::Product(greater, lesser),
        }
    }
}
