//! Solves that outlast one process.

pub(crate) mod checkpoint;
mod fingerprint;
mod identity;

pub(crate) use identity::Identity;
