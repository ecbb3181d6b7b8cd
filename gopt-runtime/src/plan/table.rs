//! The terms of a very long sum, which generated code reads in a loop. Written out, they would take
//! rustc minutes.

use super::{Scalar, Slot};

/// What differs between terms of the same form, in the order in which the loop asks for it.
pub struct Table<'a> {
    /// Words of eight bytes, least significant first: a float, or a place in one of the lists.
    pub words: &'static [u8],
    /// The values that depend on the variables.
    pub slots: &'a [Slot],
    /// The constants that the script has computed.
    pub scalars: &'a [Scalar],
}

impl Table<'_> {
    fn word(&mut self) -> u64 {
        let (word, rest) = self.words.split_first_chunk().unwrap_or((&[0; 8], &[]));
        self.words = rest;
        u64::from_le_bytes(*word)
    }

    /// The next literal.
    pub fn literal(&mut self) -> Scalar {
        let [float, inf, sup] = [(); 3].map(|()| f64::from_bits(self.word()));
        Scalar::literal(float, inf, sup)
    }

    /// The next value that varies.
    pub fn slot(&mut self) -> Slot {
        self.slots[self.word() as usize]
    }

    /// The next constant.
    pub fn scalar(&mut self) -> Scalar {
        self.scalars[self.word() as usize]
    }
}
