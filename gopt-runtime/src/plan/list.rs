//! Local arrays whose length or indices are known only at run time.

use std::rc::Rc;

use super::{Scalar, Slot};
use crate::vocabulary::error::Error;

const CHUNK: usize = 64;

/// An immutable list. A changed copy shares all chunks but one with the original, so a loop can
/// store to a long array without copying it each time.
#[derive(Clone, Debug)]
pub struct List<T> {
    chunks: Rc<Vec<Rc<Vec<T>>>>,
    len: usize,
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self { chunks: Rc::default(), len: 0 }
    }
}

impl<T: Clone> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut list = Self::default();
        items.into_iter().for_each(|item| list.push(item));
        list
    }
}

impl<T: Clone> List<T> {
    /// The list of an array's elements.
    pub fn of<const N: usize>(items: [T; N]) -> Self {
        items.into_iter().collect()
    }

    /// The number of elements.
    pub fn size(&self) -> Scalar {
        Scalar::size(self.len)
    }

    /// Appends an element in place.
    pub fn push(&mut self, item: T) {
        let chunks = Rc::make_mut(&mut self.chunks);
        if self.len.is_multiple_of(CHUNK) {
            chunks.push(Rc::default());
        }
        Rc::make_mut(&mut chunks[self.len / CHUNK]).push(item);
        self.len += 1;
    }

    /// A copy with one more element.
    pub fn pushed(&self, item: T) -> Self {
        let mut copy = self.clone();
        copy.push(item);
        copy
    }

    /// Checks an index. `expression` names the access in the error.
    pub fn check(&self, index: Scalar, expression: &'static str) -> Result<usize, Error> {
        index.index(self.len, expression)
    }

    /// Checks indices in turn, each with the text of its access.
    pub fn check_all(&self, accesses: &[(usize, &'static str)]) -> Result<(), Error> {
        accesses
            .iter()
            .try_for_each(|&(index, text)| self.check(Scalar::size(index), text).map(drop))
    }

    /// An element.
    pub fn get(&self, index: Scalar) -> Result<T, Error> {
        let index = self.check(index, "an element")?;
        Ok(self.chunks[index / CHUNK][index % CHUNK].clone())
    }

    /// A copy with one element replaced.
    pub fn with(&self, index: Scalar, item: T, expression: &'static str) -> Result<Self, Error> {
        let index = index.index(self.len, expression)?;
        let mut copy = self.clone();
        Rc::make_mut(&mut Rc::make_mut(&mut copy.chunks)[index / CHUNK])[index % CHUNK] = item;
        Ok(copy)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &T> {
        self.chunks.iter().flat_map(|chunk| chunk.iter())
    }
}

impl List<Slot> {
    /// An element, whose index is checked apart, and only where the plain fn reads it. Elsewhere
    /// nothing depends on the result, so any slot will do.
    #[inline(never)]
    pub fn at(&self, index: usize) -> Slot {
        self.chunks
            .get(index / CHUNK)
            .and_then(|chunk| chunk.get(index % CHUNK))
            .copied()
            .unwrap_or_default()
    }

    /// Several elements, likewise.
    pub fn picked(&self, indices: &[usize]) -> Vec<Slot> {
        indices.iter().map(|&index| self.at(index)).collect()
    }
}
