//! What generated code needs to call the plain fn.
//!
//! A parameter may lack `Clone` or `Default`. Each pair of traits here tells that without a bound:
//! Rust tries the first on the receiver itself, and the second only on a reference to it.

use std::marker::PhantomData;

/// Hands out the coordinates of a point, in order.
pub struct Coordinates<'p> {
    rest: &'p [f64],
    spare: usize,
}

impl<'p> Coordinates<'p> {
    /// The parameters of fixed size take `fixed` of the coordinates.
    pub(crate) fn new(point: &'p [f64], fixed: usize) -> Self {
        Self { rest: point, spare: point.len() - fixed }
    }

    fn take(&mut self, count: usize) -> &'p [f64] {
        let taken;
        (taken, self.rest) = self.rest.split_at(count);
        taken
    }

    /// The next one.
    pub fn one(&mut self) -> f64 {
        self.take(1)[0]
    }

    /// Those that no parameter of fixed size takes.
    pub fn slice(&mut self) -> &'p [f64] {
        self.take(self.spare)
    }

    /// The same, in another type.
    pub fn converted<T>(&mut self, convert: fn(f64) -> T) -> Vec<T> {
        self.slice().iter().copied().map(convert).collect()
    }
}

/// What an objective returns.
pub trait Outcome {
    /// The value, or NaN if there is none.
    fn value(self) -> f64;
}

impl Outcome for f64 {
    fn value(self) -> f64 {
        self
    }
}

impl Outcome for Option<f64> {
    fn value(self) -> f64 {
        self.unwrap_or(f64::NAN)
    }
}

impl<E> Outcome for Result<f64, E> {
    fn value(self) -> f64 {
        self.ok().value()
    }
}

/// Data that the plain fn takes by value.
pub struct Given<'d, T>(pub &'d T);

/// For data that can be cloned.
pub trait WithClone<T> {
    /// A clone.
    fn copied(&self) -> Option<T>;
}

impl<T: Clone> WithClone<T> for Given<'_, T> {
    fn copied(&self) -> Option<T> {
        Some(self.0.clone())
    }
}

/// For any other.
pub trait WithoutClone<T> {
    /// Nothing.
    fn copied(&self) -> Option<T> {
        None
    }
}

impl<T> WithoutClone<T> for &Given<'_, T> {}

/// A parameter that the plain fn does not use.
pub struct Wanted<T>(PhantomData<T>);

impl<T> Wanted<T> {
    /// The only value.
    pub const NEW: Self = Self(PhantomData);
}

/// For a type with a default.
pub trait WithDefault<T> {
    /// The default.
    fn made(&self) -> Option<T>;
}

impl<T: Default> WithDefault<T> for Wanted<T> {
    fn made(&self) -> Option<T> {
        Some(T::default())
    }
}

/// For any other.
pub trait WithoutDefault<T> {
    /// Nothing.
    fn made(&self) -> Option<T> {
        None
    }
}

impl<T> WithoutDefault<T> for &Wanted<T> {}
