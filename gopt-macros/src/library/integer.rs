//! The integer types.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

/// An integer type of up to 64 bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct IntegerType {
    /// `None` for the width of a pointer.
    pub bits: Option<u32>,
    pub signed: bool,
}

impl IntegerType {
    pub const USIZE: Self = Self { bits: None, signed: false };
    pub const I32: Self = Self { bits: Some(32), signed: true };
    pub const U32: Self = Self { bits: Some(32), signed: false };

    pub fn all() -> impl Iterator<Item = Self> {
        let widths = [Some(8), Some(16), Some(32), Some(64), None];
        widths.into_iter().flat_map(|bits| [true, false].map(|signed| Self { bits, signed }))
    }

    pub fn named(name: &str) -> Option<Self> {
        name.starts_with(['i', 'u']).then(|| Self::all().find(|ty| ty.name() == name))?
    }

    pub fn name(self) -> String {
        let width = self.bits.map_or("size".to_owned(), |bits| bits.to_string());
        format!("{}{width}", if self.signed { 'i' } else { 'u' })
    }

    /// Whether the type holds every value of `other`, on every target.
    pub fn includes(self, other: Self) -> bool {
        let digits =
            |ty: Self, pointer_bits| ty.bits.unwrap_or(pointer_bits) - u32::from(ty.signed);
        (self.signed || !other.signed)
            && [32, 64].iter().all(|&bits| digits(self, bits) >= digits(other, bits))
    }

    /// Whether the type holds `value` on a target whose pointers have this many bits.
    pub fn holds(self, value: i128, pointer_bits: u32) -> bool {
        let size = 1_i128 << (self.bits.unwrap_or(pointer_bits) - u32::from(self.signed));
        value < size && value >= if self.signed { -size } else { 0 }
    }
}

impl ToTokens for IntegerType {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let name = format_ident!("{}", self.name());
        tokens.extend(quote!(::core::primitive::#name));
    }
}
