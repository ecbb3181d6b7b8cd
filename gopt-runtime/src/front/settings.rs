//! What a solver has been told, with the defaults and the checks.

use std::time::Duration;

use crate::front::audience::{Bar, Observer};
use crate::methods::{Accelerators, Method};
use crate::search::{CancelToken, Tolerance};
use crate::vocabulary::error::Error;
use crate::vocabulary::interval::Interval;

#[derive(Clone)]
pub(super) struct Settings {
    pub eps: f64,
    pub absolute_tolerance: f64,
    pub equality_tolerance: f64,
    pub integers: Vec<usize>,
    pub method: Method,
    pub threads: usize,
    pub time_limit: Option<Duration>,
    pub box_limit: u64,
    pub memory_limit: usize,
    pub value_only: bool,
    pub start: Option<Vec<f64>>,
    pub token: Option<CancelToken>,
    pub observer: Option<Observer>,
    /// Makes the progress bar for one solve.
    pub bar: Option<fn(Tolerance) -> Bar>,
    pub accelerators: Accelerators,
    #[cfg(feature = "checkpoint")]
    pub hosting: super::host::Hosting,
}

impl Settings {
    pub fn new(eps: f64) -> Self {
        Self {
            eps,
            absolute_tolerance: eps,
            equality_tolerance: 0.0,
            integers: Vec::new(),
            method: Method::Auto,
            threads: 0,
            time_limit: None,
            box_limit: u64::MAX,
            memory_limit: 1 << 30,
            value_only: false,
            start: None,
            token: None,
            observer: None,
            bar: None,
            accelerators: Accelerators::default(),
            #[cfg(feature = "checkpoint")]
            hosting: super::host::Hosting::DEFAULT,
        }
    }

    pub fn check(&self, outer: &[Interval]) -> Result<(), Error> {
        if !(self.eps > 0.0 && self.eps.is_finite()) {
            return Err(Error::InvalidEps { eps: self.eps });
        }
        for (name, tolerance) in [
            ("absolute_tolerance", self.absolute_tolerance),
            ("equality_tolerance", self.equality_tolerance),
        ] {
            if !(tolerance >= 0.0 && tolerance.is_finite()) {
                let reason = format!("must be finite and not negative, but is {tolerance:?}");
                return Err(Error::InvalidArgument { name, reason });
            }
        }
        self.start.as_ref().map_or(Ok(()), |start| {
            let outside = start.iter().zip(outer).position(|(&x, bound)| !bound.contains(x));
            let reason = match outside {
                _ if start.len() != outer.len() => {
                    format!("has length {}, but `bounds` has {}", start.len(), outer.len())
                }
                Some(index) => format!(
                    "has {:?} at index {index}, which is outside `bounds[{index}]`",
                    start[index]
                ),
                None => return Ok(()),
            };
            Err(Error::InvalidArgument { name: "start", reason })
        })
    }
}
