//! A search in two variables, over a heat map.

use plotters::prelude::*;

use super::canvas::{self, UPPER};
use crate::arithmetic::Fast;
use crate::evaluate::Ranges;
use crate::solution::Solution;
use crate::vocabulary::interval::Interval;

/// The cells of the heat map along each axis.
const CELLS: usize = 110;
/// Its shades. Each covers about the same area, so that detail shows at any scale.
const SHADES: usize = 10;

/// From deep blue for the lowest values to pale yellow for the highest, and grey for none.
fn colour(shade: Option<usize>) -> RGBColor {
    let stops = [[20.0, 36.0, 92.0], [44.0, 134.0, 166.0], [238.0, 244.0, 200.0]];
    shade.map_or(RGBColor(190, 190, 190), |shade| {
        let place = 2.0 * shade as f64 / (SHADES - 1) as f64;
        let (stop, part) = if place < 1.0 { (0, place) } else { (1, place - 1.0) };
        let [r, g, b] = [0, 1, 2]
            .map(|i| (stops[stop][i] + part * (stops[stop + 1][i] - stops[stop][i])) as u8);
        RGBColor(r, g, b)
    })
}

pub(super) fn draw(
    heading: &str,
    ranges: &mut Ranges<Fast>,
    [x, y]: [Interval; 2],
    boxes: &[[Interval; 2]],
    solution: &Solution,
) -> String {
    let cells =
        canvas::slices(y, CELLS).flat_map(|y| canvas::slices(x, CELLS).map(move |x| [x, y]));
    let value = |[x, y]: [Interval; 2]| {
        Some(ranges.at(&[x.mid(), y.mid()]))
            .filter(|at| at.regularity.is_defined())
            .map(|at| at.range.mid())
    };
    let values: Vec<Option<f64>> = cells.clone().map(value).collect();
    let mut sorted: Vec<f64> = values.iter().flatten().copied().collect();
    sorted.sort_by(f64::total_cmp);
    let shade = |value: f64| sorted.partition_point(|&lower| lower < value) * SHADES / sorted.len();
    let shaded: Vec<_> = cells.zip(values.iter().map(|value| value.map(shade))).collect();
    let corners = |[x, y]: [Interval; 2]| [(x.inf, y.inf), (x.sup, y.sup)];
    // A cell that an equality passes through stays clear.
    let (mut ruled_out, program) = (Vec::new(), ranges.program);
    for y in canvas::slices(y, 2 * CELLS).filter(|_| !program.constraints.is_empty()) {
        let runs = canvas::runs(canvas::slices(x, 2 * CELLS), |x| {
            ranges.over(&[x, y]);
            ranges.is_infeasible()
        });
        ruled_out.extend(runs.into_iter().map(|x| corners([x, y])));
    }

    canvas::page(heading, (680, 660), |area| {
        let mut chart =
            canvas::chart(area, &[canvas::axis(x, 0.0), canvas::axis(y, 0.0)], ["x[0]", "x[1]"])?;
        // Neighbours of one shade are one rectangle, which keeps the file small.
        let runs = shaded.chunks(CELLS).flat_map(|row| row.chunk_by(|a, b| a.1 == b.1));
        chart.draw_series(runs.map(|run| {
            let (([x, y], shade), last) = (run[0], run[run.len() - 1].0[0]);
            Rectangle::new(corners([x.hull(last), y]), colour(shade).filled())
        }))?;
        canvas::infeasible(&mut chart, &ruled_out)?;
        chart.draw_series(
            boxes.iter().map(|&bounds| Rectangle::new(corners(bounds), WHITE.mix(0.75))),
        )?;
        let found = || {
            solution
                .minimizers()
                .iter()
                .take(super::KEPT)
                .map(|minimizer| [minimizer.bounds()[0], minimizer.bounds()[1]])
        };
        chart.draw_series(
            found().map(|bounds| Rectangle::new(corners(bounds), UPPER.stroke_width(2))),
        )?;
        for (radius, fill) in [(7, WHITE), (5, UPPER)] {
            chart.draw_series(
                found().map(|[x, y]| Circle::new((x.mid(), y.mid()), radius, fill.filled())),
            )?;
        }
        if ruled_out.is_empty() {
            Ok(())
        } else {
            canvas::legend(&mut chart, SeriesLabelPosition::UpperRight)
        }
    })
}
