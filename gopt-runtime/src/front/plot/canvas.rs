//! What all pictures share: the page, the axes and the colours.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::vocabulary::interval::Interval;

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Chart<'c, 'a> =
    ChartContext<'c, SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

pub(super) const LOWER: RGBColor = RGBColor(31, 104, 172);
pub(super) const UPPER: RGBColor = RGBColor(214, 60, 40);
pub(super) const INK: RGBColor = RGBColor(40, 44, 52);

/// Values are cut off here, so that no difference of two overflows.
pub(super) const LARGEST: f64 = 1e300;

/// An SVG document with a heading.
pub(super) fn page(heading: &str, size: (u32, u32), draw: impl FnOnce(&Area) -> Drawn) -> String {
    // plotters escapes markup. These characters cannot stand in XML even so.
    let heading =
        heading.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), " ");
    let mut svg = String::new();
    let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    let drawn = root
        .fill(&WHITE)
        .and_then(|()| draw(&root.margin(10, 0, 0, 0).titled(&heading, ("sans-serif", 20))?));
    // Only writing to a file can fail.
    debug_assert!(drawn.is_ok());
    drop(root);
    svg
}

/// An axis for the values, with a margin in proportion, and wide enough to carry distinct labels.
pub(super) fn axis(values: Interval, margin: f64) -> Range<f64> {
    let [low, high] = [values.inf, values.sup].map(|end| end.clamp(-LARGEST, LARGEST));
    let least = if low == high {
        0.1 * low.abs().max(1.0)
    } else {
        (1e-12 * low.abs().max(high.abs())).max(1e-290)
    };
    let room = (margin * (high - low)).max(least - (high - low));
    low - room..high + room
}

/// The hull of the finite values, or the point 0 if there are none.
pub(super) fn extent(values: impl Iterator<Item = f64>) -> Interval {
    values
        .filter(|value| value.is_finite())
        .map(Interval::point)
        .reduce(Interval::hull)
        .unwrap_or(Interval::point(0.0))
}

/// A tick's label, with as many digits as the axis needs.
fn label(value: f64, axis: &Range<f64>) -> String {
    let (step, size) = ((axis.end - axis.start) / 10.0, axis.start.abs().max(axis.end.abs()));
    if (1e-3..1e6).contains(&size) {
        let text = format!("{:.*}", (1.0 - step.log10()).max(1.0) as usize, value);
        let text = text.trim_end_matches('0').trim_end_matches('.');
        if text == "-0" { "0" } else { text }.to_owned()
    } else {
        format!("{:.*e}", (size / step).log10().ceil() as usize, value)
    }
}

/// A chart with its axes drawn and named.
pub(super) fn chart<'c, 'a>(
    area: &'c Area<'a>,
    [x, y]: &[Range<f64>; 2],
    names: [&str; 2],
) -> Drawn<Chart<'c, 'a>> {
    let mut chart = ChartBuilder::on(area)
        .margin(12)
        .margin_right(24)
        .x_label_area_size(42)
        .y_label_area_size(72)
        .build_cartesian_2d(x.clone(), y.clone())?;
    let (x_label, y_label) = (|value: &f64| label(*value, x), |value: &f64| label(*value, y));
    (chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(INK.mix(0.08))
        .x_labels(9)
        .y_labels(7))
    .x_label_formatter(&x_label)
    .y_label_formatter(&y_label)
    .label_style(("sans-serif", 15))
    .x_desc(names[0])
    .y_desc(names[1])
    .draw()?;
    Ok(chart)
}

/// A line in a legend.
pub(super) fn stroke(style: ShapeStyle) -> impl Fn((i32, i32)) -> PathElement<(i32, i32)> {
    move |(x, y)| PathElement::new([(x, y), (x + 18, y)], style)
}

pub(super) fn legend<'c, 'a: 'c>(
    chart: &mut Chart<'c, 'a>,
    position: SeriesLabelPosition,
) -> Drawn {
    let mut labels = chart.configure_series_labels();
    labels
        .position(position)
        .label_font(("sans-serif", 15))
        .background_style(WHITE.mix(0.85))
        .draw()
}

/// Veils the rectangles between these corners, and names them in the legend if there are any.
pub(super) fn infeasible(chart: &mut Chart, corners: &[[(f64, f64); 2]]) -> Drawn {
    if !corners.is_empty() {
        let veil = RGBColor(128, 128, 128).mix(0.7).filled();
        chart
            .draw_series(corners.iter().map(|&corners| Rectangle::new(corners, veil)))?
            .label("infeasible")
            .legend(move |(x, y)| Rectangle::new([(x, y - 5), (x + 18, y + 5)], veil));
    }
    Ok(())
}

/// The hulls of the runs of slices that are `chosen`.
pub(super) fn runs(
    slices: impl Iterator<Item = Interval>,
    mut chosen: impl FnMut(Interval) -> bool,
) -> Vec<Interval> {
    let marked: Vec<(Interval, bool)> = slices.map(|slice| (slice, chosen(slice))).collect();
    let runs = marked.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1);
    runs.map(|run| run[0].0.hull(run[run.len() - 1].0)).collect()
}

/// `count` equal parts of an axis.
pub(super) fn slices(axis: Interval, count: usize) -> impl Iterator<Item = Interval> + Clone {
    let at = move |index: usize| axis.clamp(axis.inf + axis.span() * (index as f64 / count as f64));
    (0..count).map(move |index| {
        Interval::between(at(index), if index + 1 == count { axis.sup } else { at(index + 1) })
    })
}
