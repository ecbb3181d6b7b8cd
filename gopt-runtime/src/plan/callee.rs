//! What a name that an objective calls turns out to be. The macro cannot see that, and rustc can.

use std::any::{TypeId, type_name};

use super::{Scalar, Slot};
use crate::vocabulary::error::Error;

/// What a called name means.
#[derive(Clone, Copy, PartialEq)]
pub enum Identity {
    /// The objective whose companion came with it.
    Objective,
    /// A plain fn that hides that objective.
    Hidden,
    /// The fn of `libm` with this name.
    Libm(&'static str),
    /// Any other fn.
    Unmarked,
}

impl Identity {
    /// That of a fn which came with the companion of `objective`.
    pub fn of<F: 'static, G: 'static>(_called: F, _objective: G) -> Self {
        if TypeId::of::<F>() == TypeId::of::<G>() { Self::Objective } else { Self::Hidden }
    }

    pub(super) fn check(self, name: &str) -> Result<(), Error> {
        match self {
            Self::Objective => Ok(()),
            Self::Hidden => Err(Error::setup(format!(
                "`{name}` is a plain fn that hides an objective of that name"
            ))),
            _ => Err(Error::setup(format!(
                "the macro cannot see `{name}`: put it and the objective in a module with `#[objective]`"
            ))),
        }
    }
}

/// Stands for the types of the parameters of a fn that cannot be called.
pub type UnknownParameters = (i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32, i32);

/// Stands in for the companion of a fn that has none, so that the error can say what to do.
pub struct NotAnObjective;

/// Implemented for nothing.
#[diagnostic::on_unimplemented(
    message = "the macro cannot see this fn",
    label = "not in sight, and not an objective in plain numbers",
    note = "put it and the objective in an inline module with `#[objective]`, or move it into this fn's body"
)]
pub trait InSight {}

impl NotAnObjective {
    /// Has nothing to add to the error of `plan`.
    pub fn identify<F>(_: F) -> Identity {
        Identity::Unmarked
    }

    /// Nor has this.
    pub fn parameters() -> UnknownParameters {
        UnknownParameters::default()
    }

    /// Cannot be called.
    pub fn plan<P, T: InSight>(
        plan: P,
        generics: &[Option<Scalar>],
        arguments: T,
    ) -> Result<Slot, Error> {
        Unmarked::plan(plan, generics, arguments)
    }
}

/// The same for a fn that is named like one of `libm`, and is fine if it is that.
pub struct Unmarked;

impl Unmarked {
    /// Goes by the fn's full name, since the user's crate may not depend on `libm` at all.
    pub fn identify<F>(_: F) -> Identity {
        let name =
            type_name::<F>().strip_prefix("libm::").and_then(|path| path.rsplit("::").next());
        name.map_or(Identity::Unmarked, Identity::Libm)
    }

    /// Fails.
    pub fn plan<P, T>(_: P, _: &[Option<Scalar>], _: T) -> Result<Slot, Error> {
        Err(Error::setup("it calls a fn that is not an objective"))
    }
}
