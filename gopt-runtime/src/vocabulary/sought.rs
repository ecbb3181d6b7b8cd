//! What a call asks for.

/// The ends of an objective's range that a call is to find.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sought {
    Minimum,
    Maximum,
    Range,
}
