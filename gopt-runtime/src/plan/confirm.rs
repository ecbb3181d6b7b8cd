//! What generated code names so that rustc checks the macro's assumptions. None of it ever runs.

use std::collections::{BTreeSet, HashSet, VecDeque};
use std::ops::{Range, RangeFrom, RangeInclusive, RangeTo, RangeToInclusive};
use std::rc::Rc;
use std::sync::Arc;

/// A value of any type.
pub fn never<T>() -> T {
    unreachable!("this is only type-checked")
}

/// An array of any type and length.
pub fn some_array<T, const N: usize>() -> [T; N] {
    never()
}

/// Holds for a type and itself.
#[diagnostic::on_unimplemented(
    message = "`#[objective]` takes this name for one item, but here it means another",
    label = "the macro cannot see what this is",
    note = "give your own item a name that nothing else has, and put it and the objective in a module with `#[objective]`"
)]
pub trait Same<T: ?Sized> {}

impl<T: ?Sized> Same<T> for T {}

/// Compiles only if both are the same fn, or of the same type.
pub fn same<T: ?Sized, U: Same<T> + ?Sized>(_meant: &T, _written: &U) {}

/// A collection that keeps all its items, in order.
#[diagnostic::on_unimplemented(
    message = "`#[objective]` cannot collect into `{Self}`",
    note = "collect into a `Vec`"
)]
pub trait Collected {}

impl<T> Collected for Vec<T> {}
impl<T> Collected for VecDeque<T> {}
impl<T> Collected for Box<[T]> {}
impl<T> Collected for Rc<[T]> {}
impl<T> Collected for Arc<[T]> {}

/// Compiles only for such a collection.
pub fn collected<C: Collected>(collection: C) -> C {
    collection
}

/// A type parameter whose methods are those of `f64`, if that stands for it.
#[diagnostic::on_unimplemented(
    message = "the macro cannot see what the methods of `{Self}` do",
    note = "bound it by `num_traits::Float`, or write the fn for `f64`"
)]
pub trait KnownReal {}

#[diagnostic::do_not_recommend]
impl<T: num_traits::real::Real> KnownReal for T {}

/// Compiles only for such a type.
pub fn is_float<T: KnownReal>() {}

/// The macros that an objective can use. Imported by a glob, each clashes with any other of its name.
pub mod standard_macros {
    pub use std::{
        assert, assert_eq, assert_ne, debug_assert, debug_assert_eq, debug_assert_ne, matches, vec,
    };
}

/// Makes a call of `any` or `all` ambiguous if another trait takes it over.
pub trait ATraitHidesThisIteratorMethodSoCallItByItsPath: Iterator + Sized {
    /// Stands for `Iterator::any`.
    fn any(self, _: impl FnMut(Self::Item) -> bool) -> bool {
        never()
    }

    /// Stands for `Iterator::all`.
    fn all(self, _: impl FnMut(Self::Item) -> bool) -> bool {
        never()
    }
}

impl<I: Iterator> ATraitHidesThisIteratorMethodSoCallItByItsPath for I {}

/// A list, a range or an iterator, of which the macro needs the type of the items.
#[diagnostic::on_unimplemented(
    message = "`#[objective]` cannot iterate over `{Self}`",
    note = "pass the values as a slice, an array or a `Vec`"
)]
pub trait Elements {
    /// That type.
    type Element;

    /// Stands for an item.
    fn element(&self) -> &Self::Element {
        never()
    }
}

macro_rules! elements {
    ($($sequence:ty),* ; $($pointer:ty),*) => {
        $(impl<T> Elements for $sequence {
            type Element = T;
        })*
        $(impl<S: Elements + ?Sized> Elements for $pointer {
            type Element = S::Element;
        })*
    };
}

elements! {
    [T], Vec<T>, VecDeque<T>, BTreeSet<T>, HashSet<T>, std::slice::Iter<'_, T>, std::vec::IntoIter<T>,
    Range<T>, RangeFrom<T>, RangeInclusive<T>, RangeTo<T>, RangeToInclusive<T>;
    &S, &mut S, Box<S>, Rc<S>, Arc<S>
}

impl<T, const N: usize> Elements for [T; N] {
    type Element = T;
}

/// What `subject_to!` gives when it is asked which macro it is.
pub struct SubjectTo;
