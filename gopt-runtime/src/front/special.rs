//! Functions that `std` lacks. Like an objective, each has a companion type of its own name.

use std::marker::PhantomData;

use crate::arithmetic::Arithmetic;
use crate::plan::{Argument, Identity, Plan, Scalar, Slot};
use crate::program::Block;
use crate::program::pass::{Node, Pass};
use crate::rules::{Curve, Erf, Erfc, LnGamma, Regularity, Site, Slopes, Unary};
use crate::vocabulary::error::Error;

/// The error function, `2/√π ∫₀ˣ exp(-t²) dt`. Objectives can call it.
///
/// ```
/// assert!((gopt_runtime::erf(1.0) - 0.8427007929).abs() < 1e-10);
/// ```
pub fn erf(x: f64) -> f64 {
    pxfm::f_erf(x)
}

/// `1 - erf(x)`, accurate also where that is tiny. Objectives can call it.
pub fn erfc(x: f64) -> f64 {
    pxfm::f_erfc(x)
}

/// The logarithm of the gamma function, for `x > 0`. Objectives can call it.
///
/// Like `ln`, it is infinite at 0 and NaN below, and an objective is undefined there.
///
/// ```
/// assert!((gopt_runtime::ln_gamma(5.0) - 24_f64.ln()).abs() < 1e-15);
/// ```
pub fn ln_gamma(x: f64) -> f64 {
    if x < 0.0 { f64::NAN } else { pxfm::f_lgamma(x) }
}

#[doc(hidden)]
#[allow(non_camel_case_types)]
pub type ln_gamma = Applied<LnGamma>;

#[doc(hidden)]
#[allow(non_camel_case_types)]
pub type erf = Applied<Erf>;

#[doc(hidden)]
#[allow(non_camel_case_types)]
pub type erfc = Applied<Erfc>;

/// The block that applies one rule. Its cells are the argument and the value.
pub struct Applied<R>(PhantomData<R>);

impl<R: Unary + Default + Into<Curve> + 'static> Applied<R> {
    /// What a caller's name means.
    pub fn identify(called: impl Fn(f64) -> f64 + Copy + 'static) -> Identity {
        let found =
            [Identity::of(called, erf), Identity::of(called, erfc), Identity::of(called, ln_gamma)];
        if found.contains(&Identity::Objective) { Identity::Objective } else { Identity::Hidden }
    }

    /// Stands for the types of the parameters.
    pub fn parameters() -> (f64,) {
        (0.0,)
    }

    /// Lays out a call.
    pub fn plan<A: Arithmetic>(
        plan: &mut Plan<A>,
        _generics: &[Option<Scalar>],
        (x,): (impl Argument<Slot>,),
    ) -> Result<Slot, Error> {
        let x = x.pass(plan)?;
        plan.block::<Self>(&[x], &[])
    }

    fn site<A: Arithmetic>(cells: &[A]) -> Site<A> {
        Site { x: cells[0], y: cells[1], companion: cells[1] }
    }

    /// Moves the cells to the centre, and returns the sites before and after.
    fn centred<A: Arithmetic>(cells: &mut [A], centre: A) -> (Site<A>, Site<A>) {
        let over = Self::site(cells);
        cells.copy_from_slice(&[centre, R::default().value(centre).0]);
        (over, Self::site(cells))
    }
}

impl<R: Unary + Default + Into<Curve> + 'static> Block for Applied<R> {
    const INPUTS: usize = 1;
    const CONSTANTS: usize = 0;
    const CELLS: usize = 2;
    const PAIRS: &'static [(u8, u8)] = &[(0, 0)];

    fn range<A: Arithmetic>(cells: &mut [A], regularity: &mut [Regularity]) -> (A, Regularity) {
        let (range, own) = R::default().value(cells[0]);
        cells[1] = range;
        (range, own | regularity[0])
    }

    fn gradient<A: Arithmetic>(cells: &[A], partials: &mut [A]) {
        partials[0] = R::default().derivative(Self::site(cells));
    }

    fn hessian<A: Arithmetic>(cells: &[A], entries: &mut [A]) {
        entries[0] = R::default().second_derivative(Self::site(cells));
    }

    fn contract<A: Arithmetic>(
        _: &[A],
        _: &[Regularity],
        target: A,
        inputs: &mut [A],
    ) -> Option<()> {
        inputs[0] = R::default().preimage(inputs[0], target)?;
        Some(())
    }

    fn first_order<A: Arithmetic>(cells: &mut [A], _: usize, centre: A) -> (A, A) {
        let (over, centre) = Self::centred(cells, centre);
        (centre.y, R::default().slope(over, centre))
    }

    fn second_order<A: Arithmetic>(cells: &mut [A], _: usize, centre: A) -> (A, Slopes<A>) {
        let (over, centre) = Self::centred(cells, centre);
        (centre.y, R::default().slopes(over, centre))
    }

    fn enclose(pass: &mut dyn Pass, leaves: &[Node]) -> Node {
        pass.unary(R::default().into(), leaves[0])
    }
}
