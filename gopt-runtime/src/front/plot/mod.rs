//! Pictures of a solve, as SVG.

mod canvas;
mod convergence;
mod curve;
mod landscape;

use std::fmt;
use std::ops::ControlFlow;
use std::time::Duration;

use crate::arithmetic::Fast;
use crate::evaluate::Ranges;
use crate::front::bounds::Bounds;
use crate::front::job::Watcher;
use crate::front::solver::{NoData, Solver, WithoutData};
use crate::plan::Objective;
use crate::program::Program;
use crate::solution::Solution;
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;
use crate::vocabulary::progress::Progress;
use crate::vocabulary::sought::Sought;

/// The most boxes in a picture, and the most points of a curve over time.
const KEPT: usize = 1500;

/// What a solve leaves for its pictures.
struct Trace {
    outer: Vec<Interval>,
    /// The first boxes of a search in two variables.
    boxes: Vec<[Interval; 2]>,
    /// The enclosure of the minimum, at every `stride`-th report.
    history: Vec<(Duration, Interval)>,
    reports: usize,
    stride: usize,
}

impl Watcher for Trace {
    fn period(&self) -> Option<Duration> {
        Some(Duration::ZERO)
    }

    fn needs_whole_boxes(&self) -> bool {
        self.outer.len() == 2
    }

    fn visit(&mut self, variables: &[usize], bounds: &[Interval]) {
        if let (&[x, y], true) = (&self.outer[..], self.boxes.len() < KEPT) {
            let mut whole = [x, y];
            variables.iter().zip(bounds).for_each(|(&variable, &bound)| whole[variable] = bound);
            self.boxes.push(whole);
        }
    }

    fn report(&mut self, progress: Progress) -> ControlFlow<()> {
        if self.history.len() == KEPT {
            self.history = self.history.iter().copied().step_by(2).collect();
            self.stride *= 2;
        }
        if self.reports.is_multiple_of(self.stride) || progress.is_final {
            self.history.push((progress.elapsed, progress.bounds));
        }
        self.reports += 1;
        ControlFlow::Continue(())
    }
}

/// A solution, with what is needed to draw how it was found. The pictures are SVG documents.
///
/// ```
/// use gopt_runtime::{Solver, objective};
///
/// #[objective]
/// fn waves(x: f64) -> f64 {
///     x.sin() + (10.0 / 3.0 * x).sin()
/// }
///
/// let plot = Solver::new(1e-9).plot::<Waves>([(0.0, 8.0)])?.title("Two waves");
/// assert!(plot.search_svg()?.contains("Two waves"));
/// # Ok::<(), gopt_runtime::Error>(())
/// ```
pub struct Plot {
    solution: Solution,
    program: Program<Fast>,
    trace: Trace,
    title: Option<String>,
}

impl fmt::Debug for Plot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plot")
            .field("solution", &self.solution)
            .field("title", &self.title)
            .finish_non_exhaustive()
    }
}

impl Solver {
    /// Like [`solve`](Self::solve), and records the search for pictures.
    ///
    /// # Errors
    /// As for `solve`.
    pub fn plot<F: WithoutData>(&self, bounds: impl Bounds) -> Result<Plot, Error> {
        self.plot_with::<F>(bounds, NoData::NONE)
    }

    /// [`plot`](Self::plot) for an objective with `#[data]` parameters.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with).
    pub fn plot_with<F: Objective>(
        &self,
        bounds: impl Bounds,
        data: F::Data<'_>,
    ) -> Result<Plot, Error> {
        self.call::<F, _>(Sought::Minimum, (bounds, data), |problem, data| {
            let mut trace = Trace {
                outer: problem.outer.clone(),
                boxes: Vec::new(),
                history: Vec::new(),
                reports: 0,
                stride: 1,
            };
            let solution = self.verified::<F>(problem, data, 1.0, Some(&mut trace))?;
            Ok(Plot { solution, program: problem.layout.program(1.0), trace, title: None })
        })
    }
}

impl Plot {
    /// The solution.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Sets the heading of the pictures. It is plain text, and by default states the minimum.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    fn heading(&self) -> String {
        self.title.clone().unwrap_or_else(|| format!("minimum in {}", self.solution.minimum()))
    }

    /// For one variable: the function, its enclosures and the minimizers. For two: the boxes of the
    /// search and the minimizers, over a heat map that is darkest where the function is lowest.
    /// What the constraints rule out is shaded.
    ///
    /// # Errors
    /// If there are more than two variables, or the box is unbounded.
    pub fn search_svg(&self) -> Result<String, Error> {
        let refusal = |reason: String| Err(Error::InvalidArgument { name: "bounds", reason });
        if let Some(index) =
            self.trace.outer.iter().position(|bound| bound.span() > canvas::LARGEST)
        {
            return refusal(format!("is too wide to draw at index {index}: give finite ends"));
        }
        let mut ranges = Ranges::new(&self.program);
        match self.trace.outer[..] {
            [x] => Ok(curve::draw(&self.heading(), &mut ranges, x, &self.solution)),
            [x, y] => Ok(landscape::draw(
                &self.heading(),
                &mut ranges,
                [x, y],
                &self.trace.boxes,
                &self.solution,
            )),
            ref more => {
                refusal(format!("has {} variables, and only one or two can be drawn", more.len()))
            }
        }
    }

    /// For any number of variables: the two bounds on the minimum, and their gap, over time.
    pub fn convergence_svg(&self) -> String {
        convergence::draw(&self.heading(), &self.trace.history)
    }
}
