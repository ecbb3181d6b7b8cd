//! Fits an exponential curve to measurements, and proves that no other parameters within the
//! printed bounds fit better.
//!
//! Give a file with a time and a value in each row, or no file to fit NIST's data set Misra1a.
//! `--help` lists the options.

mod model;
mod options;
mod picture;
mod table;

use std::error::Error;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use model::Fit;
use options::{Options, USAGE};
use table::Table;

/// The table to fit if no file is given. It names its source.
const MISRA1A: &[u8] = include_bytes!("misra1a.csv");

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let options = Options::parse(std::env::args_os().skip(1))?;
    let mut out = std::io::stdout();
    if options.wants_help {
        return Ok(writeln!(out, "{USAGE}")?);
    }
    let table = match &options.file {
        Some(path) => {
            let bytes = std::fs::read(path).map_err(at(path))?;
            Table::read(&bytes, options.decimal_mark).map_err(at(path))?
        }
        None => {
            eprintln!(
                "no file is given, so this is Misra1a of NIST's Statistical Reference Datasets"
            );
            Table::read(MISRA1A, None)?
        }
    };
    for line in &table.heading {
        eprintln!("line {} is read as a heading: {:?}", line.number, line.text);
    }
    if let Some([t, y]) = &table.names {
        eprintln!("t is the column {t:?}, and y is the column {y:?}");
    }
    let fit = Fit::of(&table.rows)?;
    writeln!(out, "rows: {}\n{fit}", table.rows.len())?;
    if let Some(path) = &options.svg {
        let curve = fit.curve().ok_or("no curve was found to draw")?;
        std::fs::write(path, picture::svg(&table, curve)?).map_err(at(path))?;
    }
    Ok(())
}

/// Puts a file's name before an error.
fn at<E: Error>(path: &Path) -> impl Fn(E) -> String {
    move |error| format!("{}: {error}", path.display())
}
