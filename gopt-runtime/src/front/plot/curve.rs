//! A function of one variable.

use plotters::prelude::*;

use super::canvas::{self, INK, LOWER, UPPER};
use crate::arithmetic::Fast;
use crate::evaluate::Ranges;
use crate::solution::Solution;
use crate::vocabulary::interval::Interval;

pub(super) fn draw(
    heading: &str,
    ranges: &mut Ranges<Fast>,
    x: Interval,
    solution: &Solution,
) -> String {
    // The line is broken wherever the function may jump or be undefined.
    let mut lines: Vec<Vec<(f64, f64)>> = vec![Vec::new()];
    for slice in canvas::slices(x, 700) {
        if ranges.over(&[slice]).regularity.is_continuous() {
            let value = ranges.at(&[slice.mid()]).range.mid();
            lines.last_mut().into_iter().for_each(|line| line.push((slice.mid(), value)));
        } else {
            lines.push(Vec::new());
        }
    }
    let least = solution.minimum().sup;
    let values = canvas::extent(lines.iter().flatten().map(|point| point.1).chain([least]));
    let axes = [canvas::axis(x, 0.0), canvas::axis(values, 0.15)];
    let shown = |value: f64| value.clamp(axes[1].start, axes[1].end);
    let ruled_out = canvas::runs(canvas::slices(x, 700), |slice| {
        ranges.over(&[slice]);
        ranges.is_infeasible()
    });
    let ruled_out: Vec<_> =
        ruled_out.iter().map(|x| [(x.inf, axes[1].start), (x.sup, axes[1].end)]).collect();
    let enclosures = canvas::slices(x, 64)
        .map(|slice| (slice, ranges.over(&[slice])))
        .filter(|part| !part.1.regularity.is_void());

    canvas::page(heading, (760, 460), |area| {
        let mut chart = canvas::chart(area, &axes, ["x", "f(x)"])?;
        let band = LOWER.mix(0.22).filled();
        chart
            .draw_series(enclosures.map(|(x, y)| {
                Rectangle::new([(x.inf, shown(y.range.inf)), (x.sup, shown(y.range.sup))], band)
            }))?
            .label("enclosures")
            .legend(move |(x, y)| Rectangle::new([(x, y - 5), (x + 18, y + 5)], band));
        let paths = lines
            .iter()
            .filter(|line| !line.is_empty())
            .map(|line| line.iter().map(|&(x, y)| (x, shown(y))));
        chart.draw_series(
            paths.map(|path| PathElement::new(path.collect::<Vec<_>>(), INK.stroke_width(2))),
        )?;
        canvas::infeasible(&mut chart, &ruled_out)?;
        let spans = || {
            solution.minimizers().iter().take(super::KEPT).map(|minimizer| minimizer.bounds()[0])
        };
        chart.draw_series(spans().map(|x| {
            PathElement::new([(x.inf, shown(least)), (x.sup, shown(least))], UPPER.stroke_width(4))
        }))?;
        chart
            .draw_series(spans().map(|x| Circle::new((x.mid(), shown(least)), 5, UPPER.filled())))?
            .label("minimizers")
            .legend(|(x, y)| Circle::new((x + 9, y), 5, UPPER.filled()));
        canvas::legend(&mut chart, SeriesLabelPosition::UpperRight)
    })
}
