//! How an objective receives its parameters: from the solver, or from an objective that calls it.

use std::borrow::Cow;

use super::{Datum, List, Plan, Scalar, Slot};
use crate::arithmetic::Arithmetic;
use crate::vocabulary::error::Error;

/// Hands out the variables in order.
pub struct Variables {
    pub(super) next: u32,
    pub(super) spare: usize,
}

impl Variables {
    /// The next variable.
    pub fn one(&mut self) -> Slot {
        self.next += 1;
        Slot(self.next - 1)
    }

    /// An array of `len` elements.
    pub fn array<T: Clone>(
        &mut self,
        len: usize,
        mut element: impl FnMut(&mut Self) -> T,
    ) -> List<T> {
        (0..len).map(|_| element(self)).collect()
    }

    /// The variables that no parameter of fixed size takes.
    pub fn slice(&mut self, element: impl FnMut(&mut Self) -> Slot) -> List<Slot> {
        self.array(self.spare, element)
    }
}

/// What a caller may pass for a parameter that the callee holds as a `T`.
#[diagnostic::on_unimplemented(
    message = "this argument cannot be passed to the objective that is called",
    note = "a `#[data]` parameter takes only values that do not depend on the variables"
)]
pub trait Argument<T> {
    /// The parameter.
    fn pass<A: Arithmetic>(self, plan: &mut Plan<A>) -> Result<T, Error>;
}

impl Argument<Slot> for Slot {
    fn pass<A: Arithmetic>(self, _: &mut Plan<A>) -> Result<Slot, Error> {
        Ok(self)
    }
}

impl Argument<Slot> for Scalar {
    fn pass<A: Arithmetic>(self, plan: &mut Plan<A>) -> Result<Slot, Error> {
        plan.sum(self, &[])
    }
}

impl Argument<Scalar> for Scalar {
    fn pass<A: Arithmetic>(self, _: &mut Plan<A>) -> Result<Scalar, Error> {
        Ok(self)
    }
}

impl<D: Datum> Argument<Scalar> for &D {
    fn pass<A: Arithmetic>(self, _: &mut Plan<A>) -> Result<Scalar, Error> {
        // The caller's argument may be a named constant.
        self.scalar().named().checked(|| "an argument of a call to another objective".into())
    }
}

impl<D: Datum> Argument<Slot> for &D {
    fn pass<A: Arithmetic>(self, plan: &mut Plan<A>) -> Result<Slot, Error> {
        Argument::<Scalar>::pass(self, plan)?.pass(plan)
    }
}

impl<T: Clone, U: Clone + Argument<T>> Argument<List<T>> for List<U> {
    fn pass<A: Arithmetic>(self, plan: &mut Plan<A>) -> Result<List<T>, Error> {
        self.iter().map(|item| item.clone().pass(plan)).collect()
    }
}

impl<S: super::Items<Item: Datum> + ?Sized, T: Clone> Argument<List<T>> for &S
where
    Scalar: Argument<T>,
{
    fn pass<A: Arithmetic>(self, plan: &mut Plan<A>) -> Result<List<T>, Error> {
        self.items().iter().map(|item| Argument::<Scalar>::pass(item, plan)?.pass(plan)).collect()
    }
}

impl<'a, S: super::Items<Item = f64> + ?Sized> Argument<Cow<'a, [f64]>> for &'a S {
    fn pass<A: Arithmetic>(self, _: &mut Plan<A>) -> Result<Cow<'a, [f64]>, Error> {
        Ok(Cow::Borrowed(self.items()))
    }
}

impl<'a, U: Clone + Argument<Scalar>> Argument<Cow<'a, [f64]>> for List<U> {
    /// Data is the floats that it is, so here the caller's constants become what Rust computes.
    fn pass<A: Arithmetic>(self, plan: &mut Plan<A>) -> Result<Cow<'a, [f64]>, Error> {
        self.iter().map(|item| item.clone().pass(plan).map(Scalar::float)).collect()
    }
}
