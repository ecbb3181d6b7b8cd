//! What rustc is to confirm, and where in the copy of a fn that goes.

use proc_macro2::{Ident, TokenStream};
use quote::format_ident;

use super::ids::{ExprId, Site};

/// Something that a stage relies on and cannot prove, so that rustc must confirm it.
#[derive(Clone)]
pub enum Assumption {
    /// A path as written is this fn or value.
    SameItem { written: TokenStream, meant: TokenStream },
    /// A type as written is this one.
    SameType { written: TokenStream, meant: TokenStream },
    /// A macro is the standard one of its name.
    StandardMacro(Ident),
    /// The macro with this path is `subject_to!`.
    SubjectTo(TokenStream),
    /// These imports do not bring in this name.
    NotImported { imports: TokenStream, name: Ident, is_type: bool },
    /// No trait gives a list or a range its own method of this name, or anything a `clone`.
    ListMethod(Ident),
    /// No trait gives this method to a number whose type is still open, where its own cannot be
    /// found. With the number of its arguments, and whether it is a real.
    OpenNumberMethod(Ident, usize, bool),
    /// No trait gives `Self` a method of this name that takes it by value.
    BorrowingMethod(Ident),
    /// The methods of this type parameter are those of `num-traits`.
    Float(Ident),
}

/// A mark in a witness, which stands for code that a later stage decides.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Hole {
    /// The statements that check the assumptions of a site.
    Site(Site),
    /// Before a literal or a call in parentheses: the type that it is taken to have.
    Type(ExprId),
}

impl Hole {
    pub fn mark(self) -> Ident {
        match self {
            Self::Site(site) => format_ident!("__gopt_site_{}", site.0),
            Self::Type(id) => format_ident!("__gopt_type_{}", id.0),
        }
    }

    pub fn of_mark(mark: &str) -> Option<Self> {
        let number = |prefix| mark.strip_prefix(prefix)?.parse().ok();
        let site = number("__gopt_site_").map(|site| Self::Site(Site(site)));
        site.or_else(|| Some(Self::Type(ExprId(number("__gopt_type_")?))))
    }
}
