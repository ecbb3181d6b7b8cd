//! The interval that users see.

use crate::vocabulary::error::Error;

/// A closed set of real numbers, `inf..=sup`. It is never empty, and either end may be infinite.
///
/// `Display` rounds outward, so the printed interval contains this one. It shows the digits that
/// the two ends share and two more, or as many significant digits as a precision asks for.
///
/// ```
/// use gopt_runtime::Interval;
///
/// let x = Interval::new(1.23456, 1.23789)?;
/// assert!(x.contains(1.235));
/// assert_eq!(x.to_string(), "[1.2345, 1.2379]");
/// assert_eq!(format!("{x:.2}"), "[1.2, 1.3]");
/// # Ok::<(), gopt_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub(crate) inf: f64,
    pub(crate) sup: f64,
}

impl Interval {
    pub(crate) const ENTIRE: Self = Self::between(f64::NEG_INFINITY, f64::INFINITY);

    /// The interval `inf..=sup`.
    ///
    /// # Errors
    /// [`Error::InvalidInterval`] if an end is NaN, or if no real number lies between the ends.
    pub fn new(inf: f64, sup: f64) -> Result<Self, Error> {
        if inf <= sup && inf < f64::INFINITY && sup > f64::NEG_INFINITY {
            Ok(Self { inf, sup })
        } else {
            Err(Error::InvalidInterval { inf, sup })
        }
    }

    /// The lower end.
    #[inline]
    pub fn inf(self) -> f64 {
        self.inf
    }

    /// The upper end.
    #[inline]
    pub fn sup(self) -> f64 {
        self.sup
    }

    /// The width, rounded up.
    pub fn wid(self) -> f64 {
        let width = self.sup - self.inf;
        // Subtracting the larger end from the difference is exact, and shows a rounding.
        let exact = width + self.inf == self.sup && self.sup - width == self.inf;
        if exact { width } else { width.next_up() }
    }

    /// A finite point of the interval: the midpoint, if both ends are finite.
    #[inline]
    pub fn mid(self) -> f64 {
        let mid = 0.5 * self.inf + 0.5 * self.sup;
        if mid.is_finite() { self.clamp(mid) } else { self.unbounded_mid() }
    }

    /// Whether the real number `x` lies in the interval.
    #[inline]
    pub fn contains(self, x: f64) -> bool {
        self.inf <= x && x <= self.sup && x.is_finite()
    }

    /// Repeated splits at this point reach the largest `f64` in a few dozen steps.
    #[cold]
    fn unbounded_mid(self) -> f64 {
        let beyond = |end: f64| match end {
            ..0.0 => 0.0,
            ..1.0 => 1.0,
            _ => (4.0 * end * end.sqrt()).min(f64::MAX),
        };
        if self.sup == f64::INFINITY { beyond(self.inf) } else { -beyond(-self.sup) }
    }

    /// For ends that the caller knows to be valid.
    #[inline]
    pub(crate) const fn between(inf: f64, sup: f64) -> Self {
        Self { inf, sup }
    }

    #[inline]
    pub(crate) const fn point(x: f64) -> Self {
        Self { inf: x, sup: x }
    }

    /// The width rounded to nearest, for heuristics and stopping rules.
    #[inline]
    pub(crate) fn span(self) -> f64 {
        self.sup - self.inf
    }

    /// The width, relative to the least magnitude unless zero lies inside.
    pub(crate) fn relative_span(self) -> f64 {
        if self.contains(0.0) { self.span() } else { self.span() / self.mig() }
    }

    /// The length against which a part of `outer` counts as small or large.
    pub(crate) fn scale_in(self, outer: Self) -> f64 {
        if outer.span().is_finite() { outer.span() } else { self.mig().max(1.0) }
    }

    /// What stands in for the magnitude of a number near 0 in these bounds: 1, or their width if less.
    pub(crate) fn unit(self) -> f64 {
        self.span().min(1.0)
    }

    /// The greatest magnitude.
    #[inline]
    pub(crate) fn mag(self) -> f64 {
        self.sup.max(-self.inf)
    }

    /// The least magnitude.
    #[inline]
    pub(crate) fn mig(self) -> f64 {
        self.inf.max(-self.sup).max(0.0)
    }

    #[inline]
    pub(crate) fn clamp(self, x: f64) -> f64 {
        if x > self.sup {
            self.sup
        } else if x >= self.inf {
            x
        } else {
            self.inf
        }
    }

    #[inline]
    pub(crate) fn is_point(self) -> bool {
        self.inf == self.sup
    }

    #[inline]
    pub(crate) fn is_bounded(self) -> bool {
        self.inf.is_finite() && self.sup.is_finite()
    }

    /// The hull of the whole numbers in it, if there are any.
    #[inline]
    pub(crate) fn whole(self) -> Option<Self> {
        let (inf, sup) = (self.inf.ceil() + 0.0, self.sup.floor() + 0.0);
        (inf <= sup).then_some(Self { inf, sup })
    }

    /// Whether a split at the midpoint leaves two smaller intervals.
    #[inline]
    pub(crate) fn can_split(self) -> bool {
        let mid = self.mid();
        self.inf < mid && mid < self.sup
    }

    #[inline]
    pub(crate) fn split_at(self, at: f64) -> [Self; 2] {
        [Self::between(self.inf, at), Self::between(at, self.sup)]
    }

    #[inline]
    pub(crate) fn hull(self, other: Self) -> Self {
        Self::between(self.inf.min(other.inf), self.sup.max(other.sup))
    }

    #[inline]
    pub(crate) fn intersect(self, other: Self) -> Option<Self> {
        let (inf, sup) = (self.inf.max(other.inf), self.sup.min(other.sup));
        (inf <= sup).then_some(Self { inf, sup })
    }

    #[inline]
    pub(crate) fn negated(self) -> Self {
        Self::between(-self.sup, -self.inf)
    }
}
