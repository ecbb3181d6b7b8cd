//! From bytes to the lines that have content.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::ReadError;

/// What starts a comment that takes a whole line.
const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];
/// What spreadsheets write for a missing value, in several languages.
const NOT_AVAILABLE: [&str; 4] = ["#N/A", "#NV", "#N/D", "#N/B"];

/// A line without its comment.
#[derive(Clone, Debug)]
pub struct Line {
    /// Counted from 1, as in an editor.
    pub number: usize,
    pub text: String,
}

/// The lines of a file, but for comments and empty rows.
pub fn lines(bytes: &[u8]) -> Result<Vec<Line>, ReadError> {
    // A byte-order mark overrides the guess. A malformed byte becomes U+FFFD, which no number has.
    let (text, ..) = likely_encoding(bytes).decode(bytes);
    if text.contains('\0') {
        return Err(ReadError::NotText);
    }
    // DOS ends a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}').replace("\r\n", "\n");
    let numbered = (1..).zip(text.split(['\n', '\r']).map(without_comment));
    let filled = numbered.filter(|(_, text)| !text.chars().all(is_separator));
    Ok(filled.map(|(number, text)| Line { number, text: text.to_owned() }).collect())
}

/// A wrong guess among the one-byte encodings can change only names, as numbers are ASCII.
fn likely_encoding(bytes: &[u8]) -> &'static Encoding {
    // In UTF-16 one byte of each ASCII character is zero.
    let is_mostly_zero = |offset: usize| {
        4 * bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len()
    };
    if is_mostly_zero(1) {
        UTF_16LE
    } else if is_mostly_zero(0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

fn without_comment(line: &str) -> &str {
    // Files that were joined have a byte-order mark at each seam.
    let line = line.trim_start_matches('\u{feff}');
    let start = line.trim_start().trim_start_matches('"');
    if COMMENT_MARKS.iter().any(|mark| start.starts_with(mark)) && !is_failed_cell(start) {
        return "";
    }
    let starts_comment =
        |&at: &usize| line[..at].ends_with(char::is_whitespace) && !is_failed_cell(&line[at..]);
    let comment = line.match_indices('#').map(|(at, _)| at).find(starts_comment);
    comment.map_or(line, |at| &line[..at])
}

/// Whether text starts with a spreadsheet's error, such as `#DIV/0!`, which is no comment.
fn is_failed_cell(text: &str) -> bool {
    let cell = text.split(is_separator).next().unwrap_or(text);
    let is_shouted = cell.ends_with(['!', '?']) && !cell.contains(char::is_lowercase);
    is_shouted || NOT_AVAILABLE.contains(&cell)
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '"')
}
