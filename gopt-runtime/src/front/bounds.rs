//! The forms in which a box can be given.

use std::ops::RangeInclusive;

use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;

mod sealed {
    pub trait Ends {
        fn ends(&self) -> (f64, f64);
    }

    pub trait List {
        fn list(&self) -> Vec<(f64, f64)>;
    }
}

use sealed::{Ends, List};

/// A box: an array, slice or `Vec` with one entry per variable.
///
/// An entry is a `(f64, f64)`, a `RangeInclusive<f64>` or an [`Interval`], or with the `inari`
/// feature an `inari::Interval`. An end may be infinite, and equal ends fix a variable.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a box",
    note = "give an array with one entry per variable, as in `[(-1.0, 1.0)]` or `[0.0..=5.0, 0.0..=2.0]`"
)]
pub trait Bounds: List {}

impl Ends for (f64, f64) {
    fn ends(&self) -> (f64, f64) {
        *self
    }
}

impl Ends for RangeInclusive<f64> {
    fn ends(&self) -> (f64, f64) {
        (*self.start(), *self.end())
    }
}

impl Ends for Interval {
    fn ends(&self) -> (f64, f64) {
        (self.inf, self.sup)
    }
}

#[cfg(feature = "inari")]
impl Ends for inari::Interval {
    fn ends(&self) -> (f64, f64) {
        (self.inf(), self.sup())
    }
}

impl<T: Ends> List for [T] {
    fn list(&self) -> Vec<(f64, f64)> {
        self.iter().map(T::ends).collect()
    }
}

impl<T: Ends, const N: usize> List for [T; N] {
    fn list(&self) -> Vec<(f64, f64)> {
        self[..].list()
    }
}

impl<T: Ends> List for Vec<T> {
    fn list(&self) -> Vec<(f64, f64)> {
        self[..].list()
    }
}

impl<B: List + ?Sized> List for &B {
    fn list(&self) -> Vec<(f64, f64)> {
        (**self).list()
    }
}

impl<T: Ends> Bounds for [T] {}
impl<T: Ends, const N: usize> Bounds for [T; N] {}
impl<T: Ends> Bounds for Vec<T> {}
impl<B: Bounds + ?Sized> Bounds for &B {}

/// The box as intervals, or what is wrong with it.
pub(crate) fn checked(bounds: &impl Bounds) -> Result<Vec<Interval>, Error> {
    let list = Some(bounds.list()).filter(|list| !list.is_empty()).ok_or(Error::NoBounds)?;
    let check = |(index, (inf, sup))| {
        Interval::new(inf, sup).or(Err(Error::InvalidBounds { index, inf, sup }))
    };
    list.into_iter().enumerate().map(check).collect()
}

/// Rounds the bounds of the integer variables inward, and returns those variables in order. They are the
/// `typed` ones, each with the range of its type, and the `marked` ones.
pub(crate) fn make_whole(
    outer: &mut [Interval],
    typed: &[(usize, Interval)],
    marked: &[usize],
) -> Result<Vec<u32>, Error> {
    let mut integers = Vec::new();
    for (index, range) in
        typed.iter().copied().chain(marked.iter().map(|&index| (index, Interval::ENTIRE)))
    {
        let Some(&given) = outer.get(index) else {
            let reason = format!("has {index}, but `bounds` has length {}", outer.len());
            return Err(Error::InvalidArgument { name: "integers", reason });
        };
        let whole = given.intersect(range).and_then(Interval::whole);
        outer[index] = whole.ok_or(Error::NoInteger { index, inf: given.inf, sup: given.sup })?;
        integers.push(index as u32);
    }
    integers.sort_unstable();
    integers.dedup();
    Ok(integers)
}
