//! The report that `Display` prints.

use std::fmt::{self, Formatter};

use super::{Extrema, Goal, Solution};
use crate::vocabulary::interval::Interval;

/// The most boxes, and the most variables of each, that are listed.
const LISTED: usize = 10;

/// The leading items of a long list, and a word on the others.
fn abridged<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    let mut shown: Vec<String> = items.iter().take(LISTED).map(show).collect();
    shown.extend((items.len() > LISTED).then(|| format!("and {} more", items.len() - LISTED)));
    shown.join(separator)
}

fn product(bounds: &[Interval]) -> String {
    abridged(bounds, " × ", Interval::to_string)
}

impl<G: Goal> fmt::Display for Solution<G> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let boxes = self.stats.boxes;
        writeln!(
            f,
            "status: {} ({boxes} box{}, {:.1?})",
            self.status,
            if boxes == 1 { "" } else { "es" },
            self.stats.elapsed
        )?;
        writeln!(f, "{}: {}", G::VALUE, self.value)?;
        if let Some(shortfall) = &self.shortfall {
            writeln!(f, "why: {} in {}", shortfall.cause, product(&shortfall.bounds))?;
        }
        if let Some(point) = &self.undefined_point {
            writeln!(
                f,
                "part of the box is undefined, such as ({})",
                abridged(point, ", ", |x| format!("{x:?}"))
            )?;
        }
        let (count, coarse) = (self.boxes.len(), if self.is_coarse { "coarse " } else { "" });
        write!(f, "{}s: in {count} {coarse}box{}", G::POINT, if count == 1 { "" } else { "es" })?;
        self.table(f)?;
        if let Some(conditions) =
            self.conditions.as_ref().filter(|_| !self.is_coarse || self.best_point.is_some())
        {
            let listed = abridged(&conditions.active, "; ", String::clone);
            let place = if self.is_coarse { " at the best point" } else { "" };
            write!(
                f,
                "\nconstraints that may be active{place}: {}",
                if listed.is_empty() { "none" } else { &listed }
            )?;
        }
        self.notes().try_for_each(|note| write!(f, "\nnote: {note}"))
    }
}

impl<G> Solution<G> {
    /// A row for each box, in columns. A long box has a line for each variable instead.
    fn table(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let cells = |bounds: &[Interval]| {
            bounds.iter().take(LISTED).map(Interval::to_string).collect::<Vec<_>>()
        };
        let variables = self.boxes.first().map_or(0, |first| first.bounds.len());
        let is_long = variables > 3;
        let rows: Vec<_> = self
            .boxes
            .iter()
            .take(if is_long { 3 } else { LISTED })
            .map(|row| (cells(&row.bounds), row.is_unique))
            .collect();
        let width = |column: usize| rows.iter().map(|row| row.0[column].len()).max().unwrap_or(0);
        for (number, (cells, is_unique)) in (1..).zip(&rows) {
            let mut line = format!("{number:>4}");
            for (column, cell) in cells.iter().enumerate() {
                line += &match (is_long, column) {
                    (false, _) => format!("  {cell:<0$}", width(column)),
                    (true, 0) => format!("  x[0] {cell}"),
                    (true, _) => format!("\n      x[{column}] {cell}"),
                };
            }
            if variables > LISTED {
                line += &format!("\n      and {} more variables", variables - LISTED);
            }
            write!(
                f,
                "\n{}",
                if *is_unique { line + "  unique" } else { line.trim_end().to_owned() }
            )?;
        }
        match self.boxes.len() - rows.len() {
            0 => Ok(()),
            more => write!(f, "\n      and {more} more"),
        }
    }
}

impl fmt::Display for Extrema {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // Each end is as precise as its own enclosure.
        let (lowest, highest) = (self.lowest.value.to_string(), self.highest.value.to_string());
        let ends = lowest.split_once(", ").zip(highest.split_once(", "));
        let (inf, sup) = ends.map_or(("", ""), |(lowest, highest)| (lowest.0, highest.1));
        write!(f, "range: {inf}, {sup}\n\n{}\n\n{}", self.lowest, self.highest)
    }
}
