//! Reads a table of two columns, as people and spreadsheets write it.
//!
//! The encoding, the delimiter and the decimal mark are found from the file. Lines above the first
//! row of numbers are its heading. From there on, each line is a row, a comment or an error.

mod error;
mod fields;
mod number;
#[cfg(test)]
mod tests;
mod text;

use error::{Fault, ReadError};
use fields::{Delimiter, Record};
pub use number::DecimalMark;
use number::{is_number, may_be_grouped, starts_as_number};
use text::Line;

/// Measurements of a value over time.
#[derive(Debug)]
pub struct Table {
    /// The titles and the header.
    pub heading: Vec<Line>,
    /// The names of the columns, if there is a header.
    pub names: Option<[String; 2]>,
    /// The time and the value. All are finite.
    pub rows: Vec<(f64, f64)>,
}

impl Table {
    /// Reads a file's bytes. Without a `mark`, the numbers must show which they use.
    pub fn read(bytes: &[u8], mark: Option<DecimalMark>) -> Result<Self, ReadError> {
        let lines = text::lines(bytes)?;
        if lines.is_empty() {
            return Err(ReadError::Empty);
        }
        let delimiter = Delimiter::of(&lines);
        let records = delimiter.split(lines.iter())?;
        let start = first_row(&records).ok_or(ReadError::NoNumbers)?;
        let (heading, body) = (&lines[..start], &records[start..]);
        let mark = mark.map_or_else(|| decimal_mark(body, delimiter), Ok)?;
        let margin = body.iter().map(empty_columns).min().unwrap_or(0);
        let read = |record: &Record| {
            row(&record.fields[margin..], mark).map_err(|fault| fault.on_line(record.line))
        };
        Ok(Self {
            heading: heading.to_vec(),
            names: heading.last().map_or(Ok(None), |header| names(header, delimiter))?,
            rows: body.iter().map(read).collect::<Result<_, _>>()?,
        })
    }
}

/// Where the rows start. A flawed first row counts, so that it is reported and not skipped.
fn first_row(records: &[Record]) -> Option<usize> {
    let sound = records.iter().position(Record::is_numeric);
    let sound = sound.or_else(|| records.iter().position(resembles_row))?;
    let flawed = records[..sound].iter().rev().take_while(|record| resembles_row(record));
    Some(sound - flawed.count())
}

/// Whether a line is more like a flawed row than a title or a header.
fn resembles_row(record: &Record) -> bool {
    let fields: Vec<&str> = record.filled().collect();
    let has_number = fields.iter().copied().any(is_number);
    let is_numeric_at_an_end = match fields[..] {
        [] | [_] | [_, _] => has_number,
        [first, .., t, y] => {
            (has_number && starts_as_number(first)) || (is_number(t) && is_number(y))
        }
    };
    is_numeric_at_an_end || fields.into_iter().all(starts_as_number)
}

/// The mark of the first number that leaves no doubt. If all do, only the mark that is usual with
/// the delimiter is taken on trust.
fn decimal_mark(body: &[Record], delimiter: Delimiter) -> Result<DecimalMark, ReadError> {
    let fields = body.iter().flat_map(|record| record.filled().map(|field| (record.line, field)));
    let mut marked =
        fields.filter_map(|(line, field)| Some((line, field, DecimalMark::of(field)?)));
    if let Some((.., mark)) = marked.clone().find(|(_, field, _)| !may_be_grouped(field)) {
        return Ok(mark);
    }
    let usual = match delimiter {
        Delimiter::Semicolon => DecimalMark::Comma,
        _ => DecimalMark::Point,
    };
    match marked.find(|&(.., mark)| mark != usual) {
        Some((line, field, mark)) => Err(Fault::Ambiguous(field.to_owned(), mark).on_line(line)),
        None => Ok(usual),
    }
}

/// How many fields are empty at the start, as in a sheet that leaves its first column free.
fn empty_columns(record: &Record) -> usize {
    record.fields.iter().take_while(|field| field.is_empty()).count()
}

/// The names in the last line of the heading, if it has two.
fn names(header: &Line, delimiter: Delimiter) -> Result<Option<[String; 2]>, ReadError> {
    let is_tabbed = delimiter == Delimiter::Blanks && header.text.contains('\t');
    let records = if is_tabbed { Delimiter::Tab } else { delimiter }.split([header].into_iter())?;
    let names: Vec<String> = records.iter().flat_map(Record::filled).map(str::to_owned).collect();
    // Blanks hide an empty cell, so the rows may not show that there are more columns.
    if is_tabbed && names.len() > 2 {
        return Err(Fault::FieldCount(names.len()).on_line(header.number));
    }
    Ok(names.try_into().ok())
}

fn row(fields: &[String], mark: DecimalMark) -> Result<(f64, f64), Fault> {
    match fields {
        [t, y] => Ok((mark.read(t)?, mark.read(y)?)),
        _ => Err(Fault::FieldCount(fields.len())),
    }
}
