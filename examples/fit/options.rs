//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::table::DecimalMark;

pub const USAGE: &str = "\
usage: fit [FILE] [--svg PICTURE.svg] [--decimal-point | --decimal-comma]

Fits y = size * exp(-rate * t) + floor by least squares.

  FILE             text with t and y in each row; by default NIST's data set Misra1a
  --svg PICTURE    also draws the data and the fitted curve
  --decimal-point  reads 1.250 as 1.25, where the file leaves that open
  --decimal-comma  reads 1,250 as 1.25, likewise";

/// What the user asked for.
#[derive(Debug, Default)]
pub struct Options {
    pub file: Option<PathBuf>,
    pub svg: Option<PathBuf>,
    pub decimal_mark: Option<DecimalMark>,
    pub wants_help: bool,
}

impl Options {
    /// Reads the arguments after the program's name. An error ends with the usage.
    pub fn parse(mut arguments: impl Iterator<Item = OsString>) -> Result<Self, String> {
        let misuse = |cause: &str| format!("{cause}\n\n{USAGE}");
        let mut options = Self::default();
        while let Some(argument) = arguments.next() {
            match &*argument.to_string_lossy() {
                "-h" | "--help" => options.wants_help = true,
                "--decimal-point" => options.decimal_mark = Some(DecimalMark::Point),
                "--decimal-comma" => options.decimal_mark = Some(DecimalMark::Comma),
                "--svg" => {
                    let path = arguments.next().and_then(picture_path);
                    options.svg =
                        Some(path.ok_or_else(|| misuse("--svg needs a name that ends in .svg"))?);
                }
                other if other.starts_with('-') => {
                    return Err(misuse(&format!("{other} is not an option")));
                }
                _ if options.file.is_some() => return Err(misuse("give one file only")),
                _ => options.file = Some(PathBuf::from(&argument)),
            }
        }
        Ok(options)
    }
}

/// Insisting on the extension keeps `--svg data.csv` from overwriting the data.
fn picture_path(argument: OsString) -> Option<PathBuf> {
    let path = PathBuf::from(argument);
    path.extension()?.eq_ignore_ascii_case("svg").then_some(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<Options, String> {
        Options::parse(line.split_whitespace().map(OsString::from))
    }

    #[test]
    fn options_come_in_any_order() {
        let options = parse("--svg out.svg data.csv --decimal-comma").unwrap();
        assert_eq!(options.file, Some("data.csv".into()));
        assert_eq!(options.svg, Some("out.svg".into()));
        assert_eq!(options.decimal_mark, Some(DecimalMark::Comma));
    }

    #[test]
    fn misuse_is_named() {
        let cases = [
            ("--svg data.csv", "--svg needs a name"),
            ("data.csv --svg", "--svg needs a name"),
            ("--plot", "--plot is not an option"),
            ("a.csv b.csv", "give one file only"),
        ];
        for (line, start) in cases {
            assert!(parse(line).unwrap_err().starts_with(start), "{line}");
        }
    }
}
