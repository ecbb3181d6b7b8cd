//! The calls that set a solve up, and those that start one.

use std::fmt;
use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::front::backend::{Backend, Native};
use crate::front::bounds::Bounds;
use crate::front::settings::Settings;
use crate::methods::{Accelerator, Method};
use crate::plan::Objective;
use crate::search::CancelToken;
use crate::solution::{Extrema, Max, Solution};
use crate::vocabulary::error::Error;
use crate::vocabulary::progress::Progress;
use crate::vocabulary::sought::Sought;

/// An objective without `#[data]` parameters. Every such objective implements this.
pub trait WithoutData: for<'a> Objective<Data<'a>: NoData> {}

impl<F: for<'a> Objective<Data<'a>: NoData>> WithoutData for F {}

/// The data of an objective that has none.
#[diagnostic::on_unimplemented(
    message = "this objective has `#[data]` parameters of type `{Self}`",
    note = "pass them with `solve_with`, `maximize_with` or `range_with`"
)]
pub trait NoData {
    /// The empty tuple.
    const NONE: Self;
}

impl NoData for () {
    const NONE: Self = ();
}

/// A solve with more settings than [`solve`](crate::solve) takes. It can be used many times.
///
/// ```
/// use std::time::Duration;
/// use gopt_runtime::{Solver, Status, objective};
///
/// #[objective]
/// fn misfit(slope: f64, #[data] rows: &[(f64, f64)]) -> f64 {
///     rows.iter().map(|(x, y)| (slope * x - y).abs()).sum()
/// }
///
/// let rows = vec![(1.0, 2.0), (2.0, 4.0), (3.0, 7.0), (4.0, 8.0)];
/// let solver = Solver::new(1e-9).time_limit(Duration::from_secs(60));
/// let solution = solver.solve_with::<Misfit>([(-10.0, 10.0)], &rows)?;
/// assert_eq!(solution.status(), Status::Solved);
/// assert!(solution.minimum().contains(1.0) && solution.minimizers()[0].contains(&[2.0]));
/// # Ok::<(), gopt_runtime::Error>(())
/// ```
#[must_use]
pub struct Solver<B = Native> {
    pub(super) settings: Settings,
    backend: PhantomData<B>,
}

impl<B> Clone for Solver<B> {
    fn clone(&self) -> Self {
        Self { settings: self.settings.clone(), backend: PhantomData }
    }
}

impl<B> fmt::Debug for Solver<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Settings { eps, absolute_tolerance, method, time_limit, .. } = &self.settings;
        f.debug_struct("Solver")
            .field("eps", eps)
            .field("absolute_tolerance", absolute_tolerance)
            .field("method", method)
            .field("time_limit", time_limit)
            .finish_non_exhaustive()
    }
}

impl Solver {
    /// A solver for the tolerance `eps`: the enclosure of the minimum is to be no wider than
    /// `eps * max(1, |minimum|)`. For a minimum far below 1, see
    /// [`absolute_tolerance`](Self::absolute_tolerance).
    pub fn new(eps: f64) -> Self {
        Self { settings: Settings::new(eps), backend: PhantomData }
    }

    /// Runs on the IEEE 1788 arithmetic of `inari` instead, which is several times slower. With the
    /// `mpfr` feature the elementary functions come from MPFR too.
    #[cfg(feature = "inari")]
    pub fn inari(self) -> Solver<crate::front::backend::Inari> {
        Solver { settings: self.settings, backend: PhantomData }
    }
}

impl<B: Backend> Solver<B> {
    pub(super) fn set(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.settings);
        self
    }

    /// The width that is narrow enough however small the minimum is: its enclosure is to be no wider
    /// than `max(tolerance, eps * |minimum|)`. The default is `eps`, which proves no digit of a
    /// minimum below `eps`. It must be finite and not negative.
    ///
    /// With 0 the tolerance is purely relative. A minimum of exactly 0 then ends with
    /// [`Status::PrecisionLimit`](crate::Status::PrecisionLimit), unless it is enclosed exactly.
    ///
    /// Methods other than [`Method::Auto`] stop by their papers' rule, which has only `eps`. They
    /// use this where that rule does not decide: at a singularity, among very many minimizers, and
    /// with [`value_only`](Self::value_only).
    ///
    /// ```
    /// use gopt_runtime::{Solver, objective};
    ///
    /// #[objective]
    /// fn faint(x: f64) -> f64 {
    ///     1e-12 * (2.0 + x.sin())
    /// }
    ///
    /// let solver = Solver::new(1e-6).absolute_tolerance(0.0);
    /// let minimum = solver.solve::<Faint>([(0.0, 7.0)])?.minimum();
    /// assert!(minimum.contains(1e-12) && minimum.wid() <= 1e-18);
    /// # Ok::<(), gopt_runtime::Error>(())
    /// ```
    pub fn absolute_tolerance(self, tolerance: f64) -> Self {
        self.set(|settings| settings.absolute_tolerance = tolerance)
    }

    /// Solves the problem in which each equality of a [`subject_to!`](crate::subject_to) may be missed by
    /// this much: `|left - right| <= tolerance`. It must be finite and not negative.
    ///
    /// The default, 0, keeps them exact, so that an upper bound needs a proof that they have a solution.
    /// That fails where they are redundant. The minimum of the relaxed problem may be lower.
    pub fn equality_tolerance(self, tolerance: f64) -> Self {
        self.set(|settings| settings.equality_tolerance = tolerance)
    }

    /// The variables that take only whole values, by their places in `bounds`. Parameters of an integer
    /// type do so anyway.
    ///
    /// ```
    /// use gopt_runtime::{Solver, objective};
    ///
    /// #[objective]
    /// fn distance(n: f64, x: f64) -> f64 {
    ///     (n - 2.75).powi(2) + (x - n / 2.0).powi(2)
    /// }
    ///
    /// let solution = Solver::new(1e-9).integers([0]).solve::<Distance>([(0.0, 9.0), (0.0, 9.0)])?;
    /// assert!(solution.minimizers()[0].contains(&[3.0, 1.5]));
    /// # Ok::<(), gopt_runtime::Error>(())
    /// ```
    pub fn integers(self, variables: impl IntoIterator<Item = usize>) -> Self {
        self.set(|settings| settings.integers = variables.into_iter().collect())
    }

    /// The algorithm. The default is [`Method::Auto`].
    pub fn method(self, method: Method) -> Self {
        self.set(|settings| settings.method = method)
    }

    /// The most threads to use. The default, 0, means as many as rayon's pool has, and no more are
    /// ever used. They are not the pool's own, so a busy pool holds no solve up. Only long searches
    /// use more than one, and the answer does not depend on how many.
    pub fn threads(self, threads: usize) -> Self {
        self.set(|settings| settings.threads = threads)
    }

    /// Stops after about this long, with a wider answer that is still true. The default is no limit.
    pub fn time_limit(self, limit: Duration) -> Self {
        self.set(|settings| settings.time_limit = Some(limit))
    }

    /// Stops after working on this many boxes. The default is no limit.
    pub fn box_limit(self, boxes: u64) -> Self {
        self.set(|settings| settings.box_limit = boxes)
    }

    /// Stops when the boxes that are kept take this many bytes. The default is 1 GiB.
    pub fn memory_limit(self, bytes: usize) -> Self {
        self.set(|settings| settings.memory_limit = bytes)
    }

    /// Stops as soon as the value and one point are proved. The boxes still hold every minimizer,
    /// but may be coarse.
    pub fn value_only(self) -> Self {
        self.set(|settings| settings.value_only = true)
    }

    /// A point of the box that is believed to be good. It is evaluated like any other, so a bad one
    /// does no harm.
    pub fn start(self, point: impl AsRef<[f64]>) -> Self {
        self.set(|settings| settings.start = Some(point.as_ref().to_vec()))
    }

    /// Lets another thread stop the solve.
    pub fn cancel_token(self, token: CancelToken) -> Self {
        self.set(|settings| settings.token = Some(token))
    }

    /// Calls `observer` at the start, about twenty times a second, and at the end, on the thread
    /// that solves. Returning `Break` stops the solve with [`Status::Cancelled`](crate::Status::Cancelled).
    pub fn observer(
        self,
        observer: impl FnMut(&Progress) -> ControlFlow<()> + Send + 'static,
    ) -> Self {
        self.set(|settings| settings.observer = Some(Arc::new(Mutex::new(observer))))
    }

    /// Shows a progress bar on standard error, if that is a terminal.
    #[cfg(feature = "progress")]
    pub fn progress_bar(self) -> Self {
        self.set(|settings| settings.bar = Some(crate::front::bar::bar))
    }

    /// Finds the global minimum of `F` over `bounds`, and all its minimizers.
    ///
    /// # Errors
    /// If an argument is invalid, no point is feasible and defined, the objective differs from its
    /// plain fn, or a checkpoint cannot be used. See [`Error`].
    pub fn solve<F: WithoutData>(&self, bounds: impl Bounds) -> Result<Solution, Error> {
        self.solve_with::<F>(bounds, NoData::NONE)
    }

    /// [`solve`](Self::solve) for an objective with `#[data]` parameters. Several go in a tuple.
    ///
    /// # Errors
    /// As for `solve`, and if the data has a NaN or puts an index out of range.
    pub fn solve_with<F: Objective>(
        &self,
        bounds: impl Bounds,
        data: F::Data<'_>,
    ) -> Result<Solution, Error> {
        self.call::<F, _>(Sought::Minimum, (bounds, data), |problem, data| {
            self.verified::<F>(problem, data, 1.0, None)
        })
    }

    /// Finds the global maximum of `F` over `bounds`, and all its maximizers.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn maximize<F: WithoutData>(&self, bounds: impl Bounds) -> Result<Solution<Max>, Error> {
        self.maximize_with::<F>(bounds, NoData::NONE)
    }

    /// [`maximize`](Self::maximize) for an objective with `#[data]` parameters.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with).
    pub fn maximize_with<F: Objective>(
        &self,
        bounds: impl Bounds,
        data: F::Data<'_>,
    ) -> Result<Solution<Max>, Error> {
        self.call::<F, _>(Sought::Maximum, (bounds, data), |problem, data| {
            self.verified::<F>(problem, data, -1.0, None).map(Solution::negated)
        })
    }

    /// Finds the range of `F` over `bounds`, each end to the tolerance. The first end may take half
    /// of a time limit, and the other limits apply to each.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn range<F: WithoutData>(&self, bounds: impl Bounds) -> Result<Extrema, Error> {
        self.range_with::<F>(bounds, NoData::NONE)
    }

    /// [`range`](Self::range) for an objective with `#[data]` parameters.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with).
    pub fn range_with<F: Objective>(
        &self,
        bounds: impl Bounds,
        data: F::Data<'_>,
    ) -> Result<Extrema, Error> {
        let hurried = self
            .clone()
            .set(|settings| settings.time_limit = settings.time_limit.map(|limit| limit / 2));
        self.call::<F, _>(Sought::Range, (bounds, data), |problem, data| {
            Ok(Extrema {
                lowest: hurried.verified::<F>(problem, data, 1.0, None)?,
                highest: self.verified::<F>(problem, data, -1.0, None)?.negated(),
            })
        })
    }
}

/// Switches an accelerator off, to measure what it gives.
pub fn without(solver: Solver, accelerator: Accelerator) -> Solver {
    solver.set(|settings| settings.accelerators = settings.accelerators.without(accelerator))
}
