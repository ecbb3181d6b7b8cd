//! Solves that outlast one process, or take several.

pub(crate) mod checkpoint;
#[cfg(feature = "mpi")]
pub(crate) mod cluster;
mod fingerprint;
mod identity;

pub(crate) use identity::Identity;
