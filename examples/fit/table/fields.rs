//! From lines to fields.

use std::io::{Cursor, SeekFrom};

use csv::{Position, Reader, ReaderBuilder, StringRecord};

use super::error::{Fault, ReadError};
use super::number::is_number;
use super::text::Line;

/// About how many lines decide on the delimiter.
const SAMPLE: usize = 500;

/// What stands between two fields.
#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
pub enum Delimiter {
    Semicolon = b';',
    /// Only for a header, whose names may have spaces. In rows, tabs are blanks.
    Tab = b'\t',
    Comma = b',',
    /// Any run of white space.
    Blanks = b' ',
}

/// The fields of a line, trimmed, up to the last that is not empty.
pub struct Record {
    pub line: usize,
    pub fields: Vec<String>,
}

impl Record {
    /// The fields that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.fields.iter().map(String::as_str).filter(|field| !field.is_empty())
    }

    /// Whether it has several numbers and nothing else.
    pub fn is_numeric(&self) -> bool {
        self.filled().count() > 1 && self.filled().all(is_number)
    }
}

impl Delimiter {
    /// The one that gives the most rows of numbers, or failing that, the most numbers.
    pub fn of(lines: &[Line]) -> Self {
        let sample = || lines.iter().step_by(1 + lines.len() / SAMPLE);
        let score = |delimiter: &Self| {
            let records = delimiter.split(sample()).unwrap_or_default();
            let rows = records.iter().filter(|record| record.is_numeric()).count();
            let fields = records.iter().flat_map(Record::filled);
            (rows, if rows == 0 { fields.filter(|field| is_number(field)).count() } else { 0 })
        };
        // The last wins a tie, so that `1, 2` is not taken for `1,` and `2`.
        let candidates = [Self::Blanks, Self::Comma, Self::Semicolon];
        candidates.into_iter().max_by_key(score).unwrap_or(Self::Blanks)
    }

    /// A record for each line. Each is split by itself, so that a stray quote swallows no rows.
    pub fn split<'a>(
        self,
        lines: impl Iterator<Item = &'a Line>,
    ) -> Result<Vec<Record>, ReadError> {
        let mut reader = ReaderBuilder::new()
            .delimiter(self as u8)
            .has_headers(false)
            .flexible(true)
            .from_reader(Cursor::default());
        let record = |line: &Line| match self.fields(&mut reader, &line.text) {
            Ok(fields) => Ok(Record { line: line.number, fields }),
            Err(error) => Err(Fault::Unsplittable(error).on_line(line.number)),
        };
        lines.map(record).collect()
    }

    fn fields(self, reader: &mut Reader<Cursor<String>>, text: &str) -> csv::Result<Vec<String>> {
        let text = match self {
            Self::Blanks => text.split_whitespace().collect::<Vec<_>>().join(" "),
            _ => text.to_owned(),
        };
        *reader.get_mut() = Cursor::new(text);
        reader.seek_raw(SeekFrom::Start(0), Position::new())?;
        let mut record = StringRecord::new();
        reader.read_record(&mut record)?;
        // After a blank, `csv` takes a quote for part of the field.
        let trimmed = record.iter().map(|field| field.trim().trim_matches('"').trim().to_owned());
        let mut fields: Vec<String> = trimmed.collect();
        while fields.pop_if(|field| field.is_empty()).is_some() {}
        Ok(fields)
    }
}
