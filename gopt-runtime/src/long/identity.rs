//! Tells whether two searches are the same one.

use super::fingerprint::Fingerprint;
use crate::arithmetic::Arithmetic;
use crate::methods::Method;
use crate::program::Groups;
use crate::search::Limits;
use crate::vocabulary::interval::Interval;
use crate::wire::fields;

/// A problem, and the rules by which its boxes are finished.
#[derive(Clone, PartialEq)]
pub(crate) struct Identity {
    pub(super) problem: Fingerprint,
    pub(super) criteria: Criteria,
}

/// The settings that decide when a box needs no more work.
#[derive(Clone, PartialEq)]
pub(super) struct Criteria {
    eps: f64,
    absolute: f64,
    value_only: bool,
    pub method: String,
}

impl Identity {
    pub fn of<A: Arithmetic>(
        groups: &Groups<A>,
        outer: &[Interval],
        method: Method,
        &Limits { eps, absolute, value_only, .. }: &Limits,
    ) -> Self {
        let criteria = Criteria { eps, absolute, value_only, method: format!("{method:?}") };
        Self { problem: Fingerprint::of(groups, outer), criteria }
    }
}

fields!(Identity { problem, criteria });
fields!(Criteria { eps, absolute, value_only, method });
