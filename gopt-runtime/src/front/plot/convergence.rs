//! The two bounds on the minimum, closing over time.

use std::time::Duration;

use plotters::prelude::*;

use super::canvas::{self, INK, LOWER, UPPER};
use crate::vocabulary::interval::Interval;

/// The steps of a quantity that holds until the next report. Infinite values are left out.
fn steps(history: &[(f64, Interval)], of: impl Fn(Interval) -> f64) -> Vec<(f64, f64)> {
    let points: Vec<(f64, f64)> = history
        .iter()
        .map(|&(time, bounds)| (time, of(bounds)))
        .filter(|point| point.1.abs() <= canvas::LARGEST)
        .collect();
    points
        .windows(2)
        .flat_map(|pair| [pair[0], (pair[1].0, pair[0].1)])
        .chain(points.last().copied())
        .collect()
}

pub(super) fn draw(heading: &str, history: &[(Duration, Interval)]) -> String {
    let end = history.last().map_or(0.0, |last| last.0.as_secs_f64());
    let (scale, unit) = if end < 1.0 { (1e3, "milliseconds") } else { (1.0, "seconds") };
    let history: Vec<(f64, Interval)> =
        history.iter().map(|&(time, bounds)| (scale * time.as_secs_f64(), bounds)).collect();
    let time = canvas::axis(Interval::between(0.0, scale * end), 0.0);
    let (lower, upper) = (steps(&history, Interval::inf), steps(&history, Interval::sup));
    let digits = steps(&history, |bounds| bounds.wid().log10());
    // The first bounds can be so far off that the rest would look flat.
    let later = lower.iter().chain(&upper).filter(|point| point.0 >= 0.05 * scale * end);
    let values = canvas::axis(canvas::extent(later.map(|point| point.1)), 0.2);

    canvas::page(heading, (760, 600), |area| {
        let (above, below) = area.split_vertically(330);
        let mut chart =
            canvas::chart(&above, &[time.clone(), values.clone()], ["", "bounds on the minimum"])?;
        for (line, colour, name) in [(&upper, UPPER, "upper bound"), (&lower, LOWER, "lower bound")]
        {
            let (points, style) = (
                line.iter().map(|&(time, value)| (time, value.clamp(values.start, values.end))),
                colour.stroke_width(2),
            );
            chart
                .draw_series(LineSeries::new(points, style))?
                .label(name)
                .legend(canvas::stroke(style));
        }
        canvas::legend(&mut chart, SeriesLabelPosition::LowerRight)?;
        let gaps = canvas::axis(canvas::extent(digits.iter().map(|point| point.1)), 0.1);
        let mut chart = canvas::chart(&below, &[time.clone(), gaps], [unit, "log10 of the gap"])?;
        chart.draw_series(LineSeries::new(digits.iter().copied(), INK.stroke_width(2))).map(drop)
    })
}
