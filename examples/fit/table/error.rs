//! Why a file cannot be read as a table.

use std::fmt;

use super::number::DecimalMark;

/// What is wrong with a file.
#[derive(Debug)]
pub enum ReadError {
    NotText,
    Empty,
    NoNumbers,
    Line { number: usize, fault: Fault },
}

/// What is wrong with one line. A `String` is the field at fault.
#[derive(Debug)]
pub enum Fault {
    Unsplittable(csv::Error),
    FieldCount(usize),
    Missing,
    NotANumber(String),
    NotFinite(String),
    /// The field has thousands separators, or not the decimal mark of the others.
    OtherMark(String, DecimalMark),
    /// The field's mark may be a decimal one or a thousands separator.
    Ambiguous(String, DecimalMark),
}

impl Fault {
    pub fn on_line(self, number: usize) -> ReadError {
        ReadError::Line { number, fault: self }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotText => {
                write!(f, "this is not text in UTF-8, UTF-16 or Windows-1252: save it as CSV")
            }
            Self::Empty => write!(f, "the file is empty, or has only comments"),
            Self::NoNumbers => write!(f, "no row has numbers: each needs a time and a value"),
            Self::Line { number, fault } => write!(f, "line {number}: {fault}"),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SKIP: &str = "a # at the start of a line skips it";
        match self {
            Self::Unsplittable(error) => write!(f, "{error}"),
            Self::FieldCount(..=1) => {
                write!(f, "expected a time and a value, but found 1 field ({SKIP})")
            }
            Self::FieldCount(count) => write!(
                f,
                "expected a time and a value, but found {count} fields: keep only those two, \
                 without units or thousands separators"
            ),
            Self::Missing => write!(f, "a field is empty ({SKIP})"),
            Self::NotANumber(field) => write!(f, "{field:?} is not a number ({SKIP})"),
            Self::NotFinite(field) => write!(f, "{field:?} is not a finite number ({SKIP})"),
            Self::OtherMark(field, mark) => write!(
                f,
                "{field:?} does not go with the decimal {mark}: \
                 use one decimal mark throughout, and no thousands separators"
            ),
            Self::Ambiguous(field, mark) => write!(
                f,
                "{field:?} may have a decimal {mark} or a thousands separator: \
                 pass --decimal-{mark}, or remove the separators"
            ),
        }
    }
}

impl std::error::Error for ReadError {}
