//! Draws the data and the fitted curve.

use std::error::Error;
use std::ops::Range;

use plotters::prelude::*;

use crate::model::{Curve, Extent, rounded};
use crate::table::Table;

const DATA: RGBColor = RGBColor(31, 104, 172);
const CURVE: RGBColor = RGBColor(214, 60, 40);

/// The number of straight pieces in the curve.
const PIECES: u32 = 600;

/// An SVG document with a dot for each row, and the curve through them.
pub fn svg(table: &Table, curve: Curve) -> Result<String, Box<dyn Error>> {
    let times = Extent::of(table.rows.iter().map(|row| row.0));
    let steps = (0..=PIECES).map(|i| times.low + times.width() * f64::from(i) / f64::from(PIECES));
    let line: Vec<(f64, f64)> = steps.map(|t| (t, curve.at(t))).collect();
    let values = Extent::of(table.rows.iter().chain(&line).map(|point| point.1));
    let [t_name, y_name] = table.names.as_ref().map_or(["t", "y"], |[t, y]| [t, y]).map(printable);

    let mut svg = String::new();
    let page = SVGBackend::with_string(&mut svg, (800, 520)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .caption(format!("y = {curve}"), ("sans-serif", 20))
        .margin(20)
        .x_label_area_size(45)
        .y_label_area_size(80)
        .build_cartesian_2d(axis(times), axis(values))?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(("sans-serif", 15))
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .x_desc(t_name)
        .y_desc(y_name)
        .draw()?;
    chart.draw_series(table.rows.iter().map(|&row| Circle::new(row, 4, DATA.filled())))?;
    chart.draw_series(LineSeries::new(line, CURVE.stroke_width(2)))?;
    page.present()?;
    drop(chart);
    drop(page);
    Ok(svg)
}

/// An axis with a margin, wide enough to carry distinct labels.
fn axis(extent: Extent) -> Range<f64> {
    let margin = (0.04 * extent.scale()).max(1e-10 * extent.magnitude());
    extent.low - margin..extent.high + margin
}

/// A tick's label, without the rounding errors in its last digits.
fn tick(value: &f64) -> String {
    format!("{:?}", rounded(*value, 13)).trim_end_matches(".0").to_owned()
}

/// plotters escapes markup, but these characters cannot stand in XML even so.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_is_drawn_and_names_stay_text() {
        let text = "<script>a & b</script>,y\u{7}\n0,3\n1,2\n2,1.5\n";
        let table = Table::read(text.as_bytes(), None).unwrap();
        let svg = svg(&table, Curve { size: 2.0, rate: 0.7, floor: 1.0, origin: 0.0 }).unwrap();
        assert!(svg.starts_with("<svg") && svg.trim_end().ends_with("</svg>"));
        assert_eq!(svg.matches("<circle").count(), 3);
        assert!(svg.contains("&lt;script&gt;a &amp; b"));
        assert!(!svg.contains("<script") && !svg.contains('\u{7}'));
    }
}
