//! The methods. Each is one [`Step`](crate::search::Step) of the search.

mod auto;
mod backoff;
mod chain;
mod constrained;
mod line;
mod moore_skelboe;
mod relaxed;
mod slope;
mod univariate;

pub use auto::Accelerator;
pub(crate) use auto::{Accelerators, Auto};
pub(crate) use chain::Chained;
pub(crate) use constrained::Constrained;
pub(crate) use line::Line;
pub(crate) use moore_skelboe::MooreSkelboe;
pub(crate) use relaxed::Relaxed;
pub(crate) use slope::SlopePruning;
pub(crate) use univariate::{
    Kite, MeanValue, Monotonicity, OptimalCenter, SupportFunction, Univariate,
};

/// The algorithm for a solve.
///
/// Use [`Auto`](Self::Auto) to get an answer. The others follow their papers, stopping rules
/// included, and are there to compare with. They run on one thread.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The fastest combination that gopt knows.
    #[default]
    Auto,
    /// Ranges and bisection only.
    MooreSkelboe,
    /// Ratz's pruning by first-order slopes.
    FirstOrderSlope,
    /// Schnurr's pruning by second-order slopes.
    SecondOrderSlope,
    /// For one variable: the monotonicity test and bisection.
    Monotonicity,
    /// For one variable: the mean value form at its optimal centre, and bisection.
    MeanValue,
    /// For one variable: the kite enclosure of Vinkó, Lagouanelle and Csendes.
    Kite,
    /// For one variable: the support function and gradient test of Casado and others.
    SupportFunction,
    /// For one variable: Sotiropoulos and Grapsa's optimal centres, with inner and outer pruning.
    OptimalCenter,
}

impl Method {
    pub(crate) fn is_univariate(self) -> bool {
        !matches!(
            self,
            Self::Auto | Self::MooreSkelboe | Self::FirstOrderSlope | Self::SecondOrderSlope
        )
    }
}
