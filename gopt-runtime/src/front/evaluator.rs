//! The evaluations of an objective, for use without a search.

use std::fmt;

use crate::arithmetic::{Arithmetic, Fast};
use crate::evaluate::{Bound, Gradient, Order, Ranges, SlopeSweep};
use crate::front::bounds::Bounds;
use crate::front::solver::{NoData, WithoutData};
use crate::plan::{Layout, Objective};
use crate::program::Program;
use crate::rules::Regularity;
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;

/// Encloses an objective's range, slopes and gradient over boxes.
///
/// Each call is one evaluation, so its result may be much wider than the truth. For the range to a
/// tolerance, see [`range`](crate::range).
///
/// It ignores [`subject_to!`](crate::subject_to). An integer variable ranges over its whole bounds,
/// and the results describe the fn at the integers among them.
///
/// ```
/// use gopt_runtime::{Evaluator, objective};
///
/// #[objective]
/// fn parabola(x: f64) -> f64 {
///     x * x
/// }
///
/// let f = Evaluator::new::<Parabola>(1)?;
/// assert!(f.range([(1.0, 3.0)])?.is_some_and(|range| range.values().contains(9.0)));
/// let tuple = f.second_order([(1.0, 3.0)], 0, 2.0)?.expect("it is continuous");
/// assert!(tuple.tangent().contains(4.0) && tuple.curvature().contains(1.0));
/// # Ok::<(), gopt_runtime::Error>(())
/// ```
pub struct Evaluator(Program<Fast>);

impl fmt::Debug for Evaluator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evaluator").field("variables", &self.0.variables).finish_non_exhaustive()
    }
}

/// The objective's values on a box, and what is proved of it there.
#[derive(Clone, Copy, Debug)]
pub struct Enclosure(Bound);

impl Enclosure {
    /// Contains the value at every point of the box where the objective is defined.
    pub fn values(&self) -> Interval {
        self.0.range
    }

    /// Whether the objective is proved defined on the whole box.
    pub fn is_defined(&self) -> bool {
        self.0.regularity.is_defined()
    }

    /// Whether the objective is proved defined and continuous on the whole box.
    pub fn is_continuous(&self) -> bool {
        self.0.regularity.is_continuous()
    }
}

/// A first-order slope tuple for one component.
///
/// Let `x` be any point of the box, `c` the same point with the component at the centre, and `h`
/// their difference in that component. Then `f(x) - f(c)` lies in `slope · h`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FirstOrderTuple {
    range: Interval,
    centre_value: Interval,
    slope: Interval,
}

impl FirstOrderTuple {
    /// Contains `f(x)`.
    pub fn range(&self) -> Interval {
        self.range
    }

    /// Contains `f(c)`.
    pub fn centre_value(&self) -> Interval {
        self.centre_value
    }

    /// The first-order slope.
    pub fn slope(&self) -> Interval {
        self.slope
    }
}

/// A second-order slope tuple for one component.
///
/// Besides what a [`FirstOrderTuple`] says, `f(x) - f(c)` lies in `tangent · h + curvature · h²`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SecondOrderTuple {
    first_order: FirstOrderTuple,
    tangent: Interval,
    curvature: Interval,
}

impl SecondOrderTuple {
    /// The range, the value at the centre and the first-order slope.
    pub fn first_order(&self) -> FirstOrderTuple {
        self.first_order
    }

    /// The slope at the centre.
    pub fn tangent(&self) -> Interval {
        self.tangent
    }

    /// The second-order slope.
    pub fn curvature(&self) -> Interval {
        self.curvature
    }
}

impl Evaluator {
    /// Lays `F` out for this many variables.
    ///
    /// # Errors
    /// If `F` takes another number, or indexes out of range with this one.
    pub fn new<F: WithoutData>(variables: usize) -> Result<Self, Error> {
        Self::with_data::<F>(variables, NoData::NONE)
    }

    /// The same for an objective with `#[data]` parameters.
    ///
    /// # Errors
    /// As for `new`, and if the data has a NaN.
    pub fn with_data<F: Objective>(variables: usize, data: F::Data<'_>) -> Result<Self, Error> {
        Ok(Self(Layout::of::<F>(variables, &data)?.program(1.0)))
    }

    fn evaluated(&self, bounds: &[Interval]) -> Result<Ranges<'_, Fast>, Error> {
        if bounds.len() != self.0.variables {
            return Err(Error::BoundsCount { expected: self.0.variables, found: bounds.len() });
        }
        let mut ranges = Ranges::new(&self.0);
        ranges.over(bounds);
        Ok(ranges)
    }

    fn is_continuous(&self, ranges: &Ranges<Fast>) -> bool {
        ranges.bound().regularity.is_continuous() && ranges.is_in_domain()
    }

    /// The natural interval extension. `None` if the objective is proved undefined on the whole box.
    ///
    /// # Errors
    /// If `bounds` is invalid, or has the wrong length.
    pub fn range(&self, bounds: impl Bounds) -> Result<Option<Enclosure>, Error> {
        let mut ranges = self.evaluated(&crate::front::bounds::checked(&bounds)?)?;
        let bound = if ranges.bound().regularity.is_continuous() {
            ranges.bound()
        } else {
            ranges.exactly()
        };
        let regularity = bound.regularity | Regularity::HOLE.when(!ranges.is_in_domain());
        Ok((!regularity.is_void()).then_some(Enclosure(Bound { regularity, ..bound })))
    }

    /// The range of each partial derivative. At a kink it covers both sides. `None` unless the
    /// objective is proved defined and continuous on the box.
    ///
    /// # Errors
    /// As for [`range`](Self::range).
    pub fn gradient(&self, bounds: impl Bounds) -> Result<Option<Vec<Interval>>, Error> {
        let ranges = self.evaluated(&crate::front::bounds::checked(&bounds)?)?;
        let gradient = || {
            Gradient::new(&self.0).evaluate(&ranges).iter().map(|part| part.interval()).collect()
        };
        Ok(self.is_continuous(&ranges).then(gradient))
    }

    /// The first-order slope tuple for `component`, about `centre`. `None` unless the objective is
    /// proved defined and continuous on the box.
    ///
    /// # Errors
    /// As for [`range`](Self::range), and if `centre` is not in `bounds[component]`.
    pub fn first_order(
        &self,
        bounds: impl Bounds,
        component: usize,
        centre: f64,
    ) -> Result<Option<FirstOrderTuple>, Error> {
        Ok(self
            .tuple(&crate::front::bounds::checked(&bounds)?, component, centre, Order::First)?
            .map(|tuple| tuple.first_order))
    }

    /// The second-order slope tuple, likewise.
    ///
    /// # Errors
    /// As for [`first_order`](Self::first_order).
    pub fn second_order(
        &self,
        bounds: impl Bounds,
        component: usize,
        centre: f64,
    ) -> Result<Option<SecondOrderTuple>, Error> {
        self.tuple(&crate::front::bounds::checked(&bounds)?, component, centre, Order::Second)
    }

    fn tuple(
        &self,
        bounds: &[Interval],
        component: usize,
        centre: f64,
        order: Order,
    ) -> Result<Option<SecondOrderTuple>, Error> {
        let mut ranges = self.evaluated(bounds)?;
        let Some(bound) = bounds.get(component) else {
            let reason = format!("is {component}, but `bounds` has length {}", bounds.len());
            return Err(Error::InvalidArgument { name: "component", reason });
        };
        if !bound.contains(centre) {
            let reason = format!("is {centre:?}, which is outside `bounds[{component}]`");
            return Err(Error::InvalidArgument { name: "centre", reason });
        }
        Ok(self.is_continuous(&ranges).then(|| {
            let tuple = SlopeSweep::new(&self.0, order).tuple(&mut ranges, component, centre);
            let (range, centre_value, slopes) =
                (tuple.range.interval(), tuple.centre_value.interval(), tuple.slopes);
            let first_order =
                FirstOrderTuple { range, centre_value, slope: slopes.slope.interval() };
            SecondOrderTuple {
                first_order,
                tangent: slopes.tangent.interval(),
                curvature: slopes.curvature.interval(),
            }
        }))
    }
}

/// Hansen's second-order form as the search evaluates it, for the benchmarks. The objective must be
/// continuous on each box.
pub fn hansen_form(evaluator: &Evaluator) -> impl FnMut(&[Interval]) -> Interval {
    let (mut ranges, mut sweep) =
        (Ranges::new(&evaluator.0), SlopeSweep::new(&evaluator.0, Order::Second));
    move |bounds| {
        ranges.over(bounds);
        sweep.hansen(&mut ranges, bounds).1.interval()
    }
}
