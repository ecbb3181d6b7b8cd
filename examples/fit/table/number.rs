//! Numbers with a decimal point or a decimal comma.

use std::fmt;

use super::error::Fault;

/// What sets a number's fraction apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    /// The mark in a field that is a number.
    pub fn of(field: &str) -> Option<Self> {
        let is_used = |mark: &Self| field.contains(mark.symbol()) && mark.parse(field).is_some();
        Self::BOTH.into_iter().find(is_used)
    }

    /// The finite number in a field.
    pub fn read(self, field: &str) -> Result<f64, Fault> {
        match self.parse(field) {
            Some(number) if number.is_finite() => Ok(number),
            Some(_) => Err(Fault::NotFinite(field.to_owned())),
            None if field.is_empty() => Err(Fault::Missing),
            None if has_only_digits_and_marks(field) => {
                Err(Fault::OtherMark(field.to_owned(), self))
            }
            None => Err(Fault::NotANumber(field.to_owned())),
        }
    }

    fn parse(self, field: &str) -> Option<f64> {
        if self == Self::Comma && field.contains('.') {
            return None;
        }
        field.replace(self.symbol(), ".").replace('\u{2212}', "-").parse().ok()
    }
}

impl fmt::Display for DecimalMark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Point => "point",
            Self::Comma => "comma",
        })
    }
}

/// Whether a field is a number with either mark. `inf` and `NaN` count.
pub fn is_number(field: &str) -> bool {
    DecimalMark::BOTH.iter().any(|mark| mark.parse(field).is_some())
}

/// Whether a field starts as a number does.
pub fn starts_as_number(field: &str) -> bool {
    unsigned(field).trim_start_matches(['.', ',']).starts_with(|c: char| c.is_ascii_digit())
}

/// Whether the mark in a number could be a thousands separator, as in `12,500` but not `0,125`.
pub fn may_be_grouped(field: &str) -> bool {
    unsigned(field).split_once(['.', ',']).is_some_and(|(head, tail)| {
        let is_group = tail.len() == 3 && tail.bytes().all(|byte| byte.is_ascii_digit());
        is_group && (1..=3).contains(&head.len()) && !head.starts_with('0')
    })
}

fn has_only_digits_and_marks(field: &str) -> bool {
    let is_part = |c: char| c.is_ascii_digit() || c.is_whitespace() || ".,'\u{2019}".contains(c);
    starts_as_number(field) && unsigned(field).chars().all(is_part)
}

fn unsigned(field: &str) -> &str {
    field.trim_start_matches(['+', '-', '\u{2212}'])
}
